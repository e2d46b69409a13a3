"""A capture as YAML, written to be read by people."""

import json
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta, Struct

from exporter import __version__
from exporter.captures.display import Shown, parse_shown
from exporter.captures.model import Recording, Reply, Word
from exporter.captures.ranges import parse_range
from exporter.documents.document import Document
from exporter.documents.mistakes import quoted
from exporter.documents.scalars import Text
from exporter.profiles.vocabulary import Group
from exporter.registers.fields import DISCRETE, Span

_BLANK, _WORDS_IN_A_ROW = "xxxx", 10
_MOST_REGISTERS, _MOST_COILS = 125, 2000
Unit = Annotated[int, Meta(ge=0, le=255)]


class _ReplyEntry(Struct):
    read: Text
    unit: Unit | None = None
    words: Text | None = None
    exception: Annotated[int, Meta(ge=1, le=255)] | None = None
    failure: Text | None = None


class _MeterEntry(Struct):
    name: Text
    unit: Unit
    replies: list[_ReplyEntry]
    bus: Text = "main"
    profile: Text = ""
    options: dict[str, Text] = {}
    collect: list[Group] = []
    display: dict[str, Text] = {}


class _CaptureEntry(Struct):
    meters: list[_MeterEntry]
    version: Literal[1] = 1
    about: Text = ""
    recorded: Text = ""
    exporter: Text = ""


def capture_text(recordings: Sequence[Recording]) -> str:
    lines = [
        "# What a device answered. Play it back with: meter-exporter simulate --capture FILE",
        f"# Words are hexadecimal, {_WORDS_IN_A_ROW} to a row. {_BLANK} is blanked, and plays as 0.",
        "version: 1",
        'about: ""  # The make, model and wiring, in your own words.',
        f'recorded: "{datetime.now(UTC):%Y-%m-%dT%H:%MZ}"',
        f'exporter: "{__version__}"',
        "meters:",
    ]
    return "\n".join([*lines, *(line for each in recordings for line in _meter_lines(each))]) + "\n"


def _meter_lines(meter: Recording) -> Iterator[str]:
    yield f"  - name: {_quoted(meter.name)}"
    keys = {"bus": meter.bus, "profile": meter.profile, "options": meter.options, "collect": meter.collect}
    yield f"    unit: {meter.unit}"
    yield from (f"    {key}: {_quoted(value)}" for key, value in keys.items() if value)
    yield "    display:"
    yield "      # What the meter's own display showed, such as:"
    yield "      # phase_voltage_volts{phase=L1}: 230.1"
    yield "    replies:"
    for reply in meter.replies:
        yield f"      - read: {reply.span}"
        others = {"exception": reply.exception, "failure": reply.failure}
        yield from [f"        unit: {reply.unit}"] if reply.unit != meter.unit else []
        yield from (f"        {key}: {value}" for key, value in others.items() if value)
        words = [_spelled(word, reply.span) for word in reply.words]
        rows = [" ".join(words[at : at + _WORDS_IN_A_ROW]) for at in range(0, len(words), _WORDS_IN_A_ROW)]
        if len(rows) == 1:
            yield f'        words: "{rows[0]}"'
        elif rows:
            yield from ("        words: |", *(f"          {row}" for row in rows))


def _quoted(value: object) -> str:
    """JSON is YAML, but for how it escapes characters beyond the first 65,536."""
    text = json.dumps(value, ensure_ascii=False)
    return "".join(char if char.isprintable() else f"\\U{ord(char):08x}" for char in text)


def _spelled(word: Word, span: Span) -> str:
    return _BLANK if word is None else str(word) if span.table <= DISCRETE else f"{word:04x}"


def load_capture(path: Path) -> list[Recording]:
    """Raises BadFile with every mistake in it."""
    document = Document.read(path)
    entry = document.build(_CaptureEntry)
    if not entry.meters:
        document.complain(entry, "meters", "there are no meters; record one with `capture`")
    recordings = [_recording(document, meter) for meter in entry.meters]
    taken: set[object] = set()
    for meter in entry.meters:
        for key, mark in (("name", meter.name), ("unit", (meter.bus, meter.unit))):
            if mark in taken:
                document.complain(meter, key, f"another meter has this {key}; change or remove one")
            taken.add(mark)
    document.check()
    return recordings


def _recording(document: Document, meter: _MeterEntry) -> Recording:
    replies = tuple(reply for entry in meter.replies if (reply := _reply(document, entry, meter.unit)))
    if not meter.replies and not document.mistakes:
        document.complain(meter, "replies", "there are no replies; record the meter again")
    display: list[Shown] = []
    for series, text in meter.display.items():
        try:
            display.append(parse_shown(series, text))
        except ValueError as error:
            document.complain(meter.display, series, str(error))
    collect = tuple(meter.collect)
    return Recording(
        meter.name, meter.bus, meter.unit, replies, meter.profile, meter.options, collect, tuple(display)
    )


def _reply(document: Document, entry: _ReplyEntry, unit: int) -> Reply | None:
    key = "read"
    try:
        span = parse_range(entry.read)
        if span.size > (most := _MOST_COILS if span.table <= DISCRETE else _MOST_REGISTERS):
            raise ValueError(f"one read holds at most {most}; split it")
        outcomes = [each for each in (entry.words, entry.exception, entry.failure) if each]
        if len(outcomes) != 1 and not document.is_faulty(entry, "exception"):
            raise ValueError("give it one of `words`, `exception` and `failure`")
        key = "words"
        words = _words(entry.words, span) if entry.words else ()
    except ValueError as error:
        document.complain(entry, key, f"{key}: {error}")
        return None
    return Reply(unit if entry.unit is None else entry.unit, span, words, entry.exception, entry.failure)


def _words(text: str, span: Span) -> tuple[Word, ...]:
    is_bits, words = span.table <= DISCRETE, text.lower().split()
    for word in words:
        if not re.fullmatch("[01]" if is_bits else f"[0-9a-f]{{4}}|{_BLANK}", word):
            cure = "0 or 1" if is_bits else f"four hexadecimal digits, or {_BLANK}"
            raise ValueError(f"{quoted(word)} is no word; write {cure}")
    if len(words) != span.size:
        raise ValueError(f"{span} takes {span.size} words, not {len(words)}; mend the range or the words")
    return tuple(None if word == _BLANK else int(word, 16) for word in words)
