"""The modules of a config, with what cannot be carried over noted and left out."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from exporter.convert.entries import Entry, Notes, Unusable, Value, go_duration, milliseconds, whole
from exporter.convert.metrics import Definition, Release, definition_of
from exporter.documents.document import Document
from exporter.documents.mistakes import BadFile, Mistake, quoted
from exporter.documents.nodes import Node

_KEYS = ("name", "protocol", "timeout", "workarounds", "metrics")
_WORKAROUNDS = ("sleepAfterConnect", "scrapeInterludeWait", "scrapeErrorRetryCount", "scrapeErrorWait")
_MOST_RETRIES = 10


@dataclass(frozen=True)
class Module:
    """Times are in seconds, with None or 0 for one that is not given."""

    line: int
    name: str
    definitions: tuple[Definition, ...]
    timeout: float | None
    gap: float | None
    connect_delay: float | None
    retries: int | None
    file: str = ""


def read_modules(document: Document, notes: Notes) -> list[Module]:
    document.check()
    try:
        nodes = Entry(document.root).listed("modules")
    except Unusable:
        message = "has no list of `modules`; give the config file of modbus_exporter"
        raise BadFile([Mistake(document.file, document.root.line, message)]) from None
    modules: dict[str, Module] = {}
    add_modules(modules, nodes, notes)
    return list(modules.values())


def add_modules(
    modules: dict[str, Module], nodes: list[Node], notes: Notes, release: Release = "main"
) -> None:
    """Add one file's modules to those of the files before it, by name."""
    for node in nodes:
        try:
            entry = Entry(node)
            if not (name := entry.text("name")):
                raise Unusable("it has no name; add one")
            if first := modules.get(name):
                where = notes.where(first.file, first.line)
                if first.file == notes.file:
                    raise Unusable(f"only the first {quoted(name)}, on {where}, was ever used")
                raise Unusable(f"its name {quoted(name)} clashes with {where}; if they differ, rename one")
            modules[name] = _module(entry, name, notes, release)
        except Unusable as reason:
            notes.add(node.line, f"this module is left out: {reason}")


def _module(entry: Entry, name: str, notes: Notes, release: Release) -> Module:
    def given(owner: Entry, key: str, parse: Callable[[str], Value]) -> Value | None:
        try:
            return owner.parsed(key, parse)
        except Unusable as reason:
            notes.add(owner.key_lines[key], f"{key} is not carried over: {reason}")
            return None

    definitions = tuple(_one_for_each_series(_definitions(entry.listed("metrics"), notes, release), notes))
    if not definitions:
        raise Unusable("none of its metrics can be carried over")
    if entry.text("protocol") not in ("tcp/ip", ""):
        notes.add(entry.key_lines["protocol"], "the protocol belongs to a bus; give it `serial` or `tcp`")
    workarounds = entry.entry("workarounds")
    entry.note_others(_KEYS, notes, "a serial line's settings are keys of its bus in the site file")
    workarounds.note_others(_WORKAROUNDS, notes, "see whether a key of the bus does the same")
    if given(workarounds, "scrapeErrorWait", milliseconds):
        why = "a retry waits only until a late reply has passed; the bus's `gap` spaces out every request"
        notes.add(workarounds.key_lines["scrapeErrorWait"], f"scrapeErrorWait is not carried over: {why}")
    if (retries := given(workarounds, "scrapeErrorRetryCount", whole)) and retries > _MOST_RETRIES:
        retries = _MOST_RETRIES
        notes.add(
            workarounds.key_lines["scrapeErrorRetryCount"], f"scrapeErrorRetryCount is cut to {retries}"
        )
    return Module(
        entry.line,
        name,
        definitions,
        timeout=given(entry, "timeout", milliseconds),
        gap=given(workarounds, "scrapeInterludeWait", go_duration),
        connect_delay=given(workarounds, "sleepAfterConnect", go_duration),
        retries=retries,
        file=notes.file,
    )


def _definitions(nodes: list[Node], notes: Notes, release: Release) -> Iterator[Definition]:
    for node in nodes:
        what = "this metric"
        try:
            entry = Entry(node)
            what = f"the metric {quoted(entry.text('name'))}"
            yield definition_of(entry, notes, release)
        except Unusable as reason:
            notes.add(node.line, f"{what} is left out: {reason}")


def _one_for_each_series(definitions: Iterator[Definition], notes: Notes) -> Iterator[Definition]:
    """Of a repeated series, modbus_exporter serves a gauge's last value, and the sum of a counter's."""
    by_series: dict[object, list[Definition]] = defaultdict(list)
    for definition in definitions:
        by_series[definition.name, frozenset(definition.labels)].append(definition)
    for *earlier, last in by_series.values():
        if not earlier or last.kind == "gauge":
            for each in earlier:
                notes.add(each.line, f"this {each.name} is left out: line {last.line} has the same series")
            yield last
        elif len(earlier) == 1 and _can_be_added(earlier[0], last):
            yield replace(earlier[0], plus=last.field.span.address)
        else:
            why = f"it was the sum of {len(earlier) + 1} entries; give each a label of its own, and use sum()"
            notes.add(last.line, f"the metric {quoted(last.name)} is left out: {why}")


def _can_be_added(one: Definition, other: Definition) -> bool:
    """Whether the two are alike, and adjoin."""
    first, second = one.field.span, other.field.span
    is_alike = (replace(one.field, span=second), one.factor) == (other.field, other.factor)
    return is_alike and first.table == second.table and abs(first.address - second.address) == first.size
