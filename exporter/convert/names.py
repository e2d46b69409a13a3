"""Names that were free in modbus_exporter, where each module had a page of its own, but clash here."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from itertools import count

from exporter.convert.entries import Notes
from exporter.convert.metrics import Definition, Kind
from exporter.convert.modules import Module
from exporter.documents.mistakes import quoted
from exporter.profiles.catalogue import Catalogue
from exporter.profiles.naming import is_exporters_own
from exporter.profiles.vocabulary import READINGS, UNRESERVED

_VOCABULARY = {metric.name: metric.type for metric in READINGS.values() if metric not in UNRESERVED}
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_LONGEST_STEM = 50


def fit_on_one_page(modules: list[Module], notes: Notes) -> list[Module]:
    """The modules, with one type to a name, and with no name or label that is the exporter's."""
    uses: dict[str, list[Definition]] = defaultdict(list)
    for module in modules:
        for definition in module.definitions:
            uses[definition.name].append(definition)
    names = {name: _metric_name(used[0], uses, notes) for name, used in uses.items()}
    served = {*names.values(), *_VOCABULARY}
    kinds = {name: _kind(names[name], used, served, notes) for name, used in uses.items()}

    def fitted(module: Module) -> Module:
        label = _meter_label(module, notes)
        definitions = (
            replace(
                each,
                name=names[each.name],
                kind=kinds[each.name],
                labels=tuple((label if name == "meter" else name, value) for name, value in each.labels),
            )
            for each in module.definitions
        )
        return replace(module, definitions=tuple(definitions))

    return [fitted(module) for module in modules]


def exported(name: str, taken: Collection[str]) -> str:
    """As Prometheus renames a label that clashes with its own."""
    return next(new for times in count(1) if (new := "exported_" * times + name) not in taken)


def _metric_name(first: Definition, taken: Collection[str], notes: Notes) -> str:
    if not is_exporters_own(first.name) and f"{first.name}_total" not in _VOCABULARY:
        return first.name
    name = exported(first.name, taken)
    notes.of(first.file).add(
        first.line, f"{first.name} clashes with one of the exporter's metrics, so it is served as {name}"
    )
    return name


def _kind(name: str, used: list[Definition], served: Collection[str], notes: Notes) -> Kind:
    kind = used[0].kind
    gauge = next((each for each in used if each.kind == "gauge"), used[0])
    if name in _VOCABULARY:
        kind, why = _VOCABULARY[name], "as the exporter's metric of that name is"
    elif name.endswith("_total") and (stem := name.removesuffix("_total")) in served:
        kind, why = "gauge", f"since OpenMetrics would take the counter for {stem}"
    elif any(each.kind != kind for each in used):
        kind, why = "gauge", "since the entry on {gauge} makes it one"
    for changed in [each for each in used if each.kind != kind][:1]:
        here = notes.of(changed.file)
        why = why.format(gauge=here.where(gauge.file, gauge.line))
        here.add(changed.line, f"{name} is served as a {kind}, {why}; its name stays")
    return kind


def _meter_label(module: Module, notes: Notes) -> str:
    label = exported("meter", {name for each in module.definitions for name, _ in each.labels})
    for first in [each for each in module.definitions if "meter" in dict(each.labels)][:1]:
        message = f"the label `meter` is the exporter's, so this module's is served as `{label}`"
        notes.of(first.file).add(first.line, message)
    return label


def profile_names(modules: list[Module], notes: Notes) -> dict[str, str]:
    """By module name: one that is safe for a file, and is no other profile's, whatever its case."""
    built_in, taken, names = Catalogue().files, set[str](), {}
    # A name that needs no change is never displaced by one that does.
    for module in sorted(modules, key=lambda module: _stem(module.name) != module.name):
        stem = _stem(module.name)
        if stem.lower() in built_in or _WINDOWS_DEVICE.fullmatch(stem):
            stem = f"converted-{stem}"
        tries = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
        names[module.name] = name = next(each for each in tries if each.lower() not in taken)
        taken.add(name.lower())
        if name != module.name:
            why = "its own name is taken, or is not safe for a file; its `module` label stays"
            message = f"the module {quoted(module.name)} becomes the profile {name}: {why}"
            notes.of(module.file).add(module.line, message)
    return names


def _stem(name: str) -> str:
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        # This locale cannot spell the file's name, so it loses its accents.
        name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^\w.-]+", "-", name).lstrip(".-")[:_LONGEST_STEM].rstrip(".-") or "module"
