"""Recorded replies as units that answer again."""

import struct
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from exporter.captures.model import Recording, Reply, data_of
from exporter.registers.fields import DISCRETE, Span

_ILLEGAL_FUNCTION, _ILLEGAL_ADDRESS, _ILLEGAL_VALUE = 1, 2, 3


class PlayedUnit:
    """A recorded read gets what it got then. Any other is pieced together, or refused if it cannot be."""

    def __init__(self, replies: Iterable[Reply]) -> None:
        self._replies = {reply.span: reply for reply in replies}
        # Longer reads win, since a register that is read alone may hold something else.
        self._words = {
            (span.table, address): word
            for span in sorted(self._replies, key=lambda span: span.size)
            for address, word in enumerate(self._replies[span].words, span.address)
        }

    def answer(self, pdu: bytes) -> bytes:
        """Empty where the device gave no answer."""
        if len(pdu) != 5 or not any(span.table == pdu[0] for span in self._replies):
            return bytes([pdu[0] | 0x80, _ILLEGAL_FUNCTION])
        span = Span(*struct.unpack(">BHH", pdu))
        reply = self._replies.get(span) or self._pieced(span)
        if reply.exception:
            return bytes([pdu[0] | 0x80, reply.exception])
        return bytes([pdu[0], span.byte_count]) + data_of(span, reply.words) if reply.words else b""

    def _pieced(self, span: Span) -> Reply:
        if not 1 <= span.size <= (2000 if span.table <= DISCRETE else 125):
            return Reply(0, span, exception=_ILLEGAL_VALUE)
        places = [(span.table, address) for address in range(span.address, span.end)]
        if not all(place in self._words for place in places):
            return Reply(0, span, exception=_ILLEGAL_ADDRESS)
        return Reply(0, span, tuple(self._words[place] for place in places))


class PlayedLine(NamedTuple):
    units: dict[int, PlayedUnit]
    # A site file's entries for those that have a profile.
    meters: list[dict[str, Any]]


def played(recordings: Sequence[Recording], profile: str = "") -> dict[str, PlayedLine]:
    """By the name of the bus. `profile` takes the place of the recorded one."""
    lines: dict[str, PlayedLine] = {}
    for meter in recordings:
        line = lines.setdefault(meter.bus, PlayedLine({}, []))
        for unit in {reply.unit for reply in meter.replies}:
            line.units[unit] = PlayedUnit(reply for reply in meter.replies if reply.unit == unit)
        if name := profile or meter.profile:
            options = dict(meter.options) if name == meter.profile else {}
            keys = {"options": options, "collect": list(meter.collect)}
            entry = {"name": meter.name, "profile": name, "unit": meter.unit}
            line.meters.append(entry | {key: value for key, value in keys.items() if value})
    return lines
