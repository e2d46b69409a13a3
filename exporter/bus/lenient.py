"""Modbus TCP from a gateway that puts a wrong transaction number, unit or length in its replies."""

import re
import struct
from typing import NamedTuple

from exporter.bus.errors import BusError, Reason
from exporter.bus.frames import is_sound
from exporter.bus.transaction import GAVE_UP, RECENT_TRANSACTIONS, WRITE_REGISTERS, Transaction

# The header, the function and one more byte. So few stray bytes cannot hide the start of another frame.
_SHORTEST = 9


class _Frame(NamedTuple):
    number: int
    length: int
    unit: int
    pdu: bytes


class Habits:
    """A field that the gateway has shown to get right still tells one request's reply from another's."""

    def __init__(self) -> None:
        self.units_asked: set[int] = set()
        # One match could be chance: a gateway may name unit 1 in every reply.
        self._right_units: set[int] = set()
        self._right_numbers: set[int] = set()
        self._had_wrong_unit = self._had_wrong_number = False

    @property
    def tells_units_apart(self) -> bool:
        by_unit = len(self._right_units) > 1 and not self._had_wrong_unit
        return by_unit or (len(self._right_numbers) > 1 and not self._had_wrong_number)

    def is_anothers(self, frame: _Frame, asked: Transaction) -> bool:
        if len(self._right_numbers) > 1 and _is_earlier(frame, asked):
            return True
        return len(self._right_units) > 1 and frame.unit != asked.unit and frame.unit in self.units_asked

    def note(self, frame: _Frame, asked: Transaction) -> None:
        if frame.unit == asked.unit:
            self._right_units.add(frame.unit)
        else:
            self._had_wrong_unit = True
        if frame.number != asked.number:
            self._had_wrong_number = True
        elif len(self._right_numbers) < 2:
            self._right_numbers.add(frame.number)


class LenientTransaction(Transaction):
    """A reply must have this request's function and byte count, and must not name another request."""

    def __init__(self, habits: Habits, unit: int, pdu: bytes, reply_size: int, number: int) -> None:
        super().__init__("tcp", unit, pdu, reply_size, number)
        self._habits = habits
        habits.units_asked.add(unit)

    def replies(self, heard: bytes, is_final: bool = False) -> list[bytes]:
        fitting = _fitting(self, heard)
        frames = [frame for frame in fitting if not self._habits.is_anothers(frame, self)]
        for frame in frames:
            self._habits.note(frame, self)
        return [frame.pdu for frame in frames]

    def likeness(self, is_exception: bool = False) -> bytes:
        return b"" if is_exception else self.head[7:]

    def is_given_up_in(self, data: bytes) -> bool:
        ending = re.escape(bytes([self.pdu[0] | 0x80, GAVE_UP]))
        found = re.finditer(rb"..\0\0..." + ending, data, re.DOTALL)
        return any(not self._habits.is_anothers(frame, self) for each in found for frame in _frames(each[0]))

    def failure(self, heard: bytes) -> Reason:
        data = heard.replace(self.frame, b"", 1)
        is_cut = data[7:].startswith(self.head[7:]) and len(data) < self.reply_length
        return Reason.SHORT_REPLY if is_cut else super().failure(heard)


def blame_header(transaction: Transaction, heard: bytes) -> BusError | None:
    """The error that names the wrong fields, if `heard` has a reply that only its header spoils."""
    for frame in _fitting(transaction, heard):
        if _is_earlier(frame, transaction):
            words = "the reply to an earlier request; raise `timeout`, or restart the gateway"
            return BusError(Reason.UNEXPECTED_REPLY, words=words)
        fields = (
            ("transaction number", frame.number, transaction.number),
            ("unit", frame.unit, transaction.unit),
            ("length", frame.length, len(frame.pdu) + 1),
        )
        if wrong := [(name, got, due) for name, got, due in fields if got != due]:
            # The number that was due differs each time, and would make each message news.
            named = " and ".join(
                f"{name} ({got}, not {due})" if name in ("unit", "length") else name + " (0)" * (got == 0)
                for name, got, due in wrong
            )
            cure = "if the gateway always does that, set `lenient: true` on its bus"
            return BusError(Reason.UNEXPECTED_REPLY, words=f"a reply with the wrong {named}; {cure}")
    return None


def _is_earlier(frame: _Frame, asked: Transaction) -> bool:
    return frame.number != 0 and 0 < (asked.number - frame.number) % 0xFFFF < RECENT_TRANSACTIONS


def _fitting(asked: Transaction, heard: bytes) -> list[_Frame]:
    """The frames whose PDU could answer the request. Stray bytes may come first, but none be left over."""
    data, start, exception = heard.replace(asked.frame, b"", 1), asked.head[7:], asked.pdu[0] | 0x80
    if asked.frame.startswith(data):
        return []
    for skipped in range(_SHORTEST):
        frames = _frames(data[skipped:])
        if fitting := [each for each in frames if each.pdu.startswith(start) or each.pdu[0] == exception]:
            return fitting
        if data[skipped + 2 : skipped + 4] == b"\0\0" and data.startswith(start, skipped + 7):
            break  # The reply has begun here, and its data must not be searched for another.
    return []


def _frames(data: bytes) -> list[_Frame]:
    """Cut by what each PDU says of its length. None, unless the bytes are all whole frames."""
    frames = []
    while data:
        if len(data) < _SHORTEST or data[2:4] != b"\0\0":
            return []
        end = _SHORTEST + (0 if data[7] & 0x80 else 3 if data[7] == WRITE_REGISTERS else data[8])
        if end > len(data):
            return []
        number, length, unit = struct.unpack_from(">H2xHB", data)
        frames.append(_Frame(number, length, unit, data[7:end]))
        # Some gateways leave the serial line's CRC on.
        has_crc = len(data) == end + 2 and is_sound(data[6:])
        data = b"" if has_crc else data[end:]
    return frames
