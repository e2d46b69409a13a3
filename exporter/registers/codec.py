"""A field's raw value from the bytes of a reply, and back again."""

import calendar
import math
import struct
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import lru_cache
from operator import itemgetter

from exporter.registers.fields import CLOCK_PARTS, DISCRETE, Field, Span

# None is "not applicable". NaN is bytes that make no value of the type.
Raw = int | float | str | None
Reader = Callable[[bytes], Raw]

_CODES = dict(u16="H", i16="h", u32="I", i32="i", u64="Q", i64="q", f16="e", f32="f", f64="d")  # noqa: C408
# A clock's year is one byte.
_FIRST_CLOCK, _LAST_CLOCK = (calendar.timegm((year, 1, 1, 0, 0, 0)) for year in (2000, 2099))


@lru_cache(maxsize=4096)
def reader(field: Field, read: Span) -> Reader:
    """Compile the decoding of one field from the reply to `read`."""
    index = field.span.address - read.address
    if field.span.table <= DISCRETE:
        return lambda data: data[index >> 3] >> (index & 7) & 1
    start = 2 * index
    if _is_plain(field):
        unpack_from = struct.Struct(">" + _CODES[field.type]).unpack_from
        return lambda data: unpack_from(data, start)[0]
    pick = itemgetter(*(start + position for position in _byte_positions(field)))
    interpret, missing = _interpreter(field), field.missing

    def decode(data: bytes) -> Raw:
        ordered = bytes(pick(data))
        return None if missing and int.from_bytes(ordered) in missing else interpret(ordered)

    return decode


def all_at_once(fields: Sequence[Field], read: Span) -> Callable[[bytes], Sequence[Raw]] | None:
    """One unpacking of all the fields, in their order. None unless they are plain whole numbers."""
    ordered = sorted(fields, key=lambda field: field.span)
    if len(fields) < 2 or read.table <= DISCRETE or not all(map(_is_plain, fields)):
        return None
    layout, end = ">", read.address
    for field in ordered:
        if field.span.address < end:
            return None
        layout, end = f"{layout}{2 * (field.span.address - end)}x{_CODES[field.type]}", field.span.end
    unpack_from, pick = struct.Struct(layout).unpack_from, itemgetter(*map(ordered.index, fields))
    return lambda data: pick(unpack_from(data))


def encode(field: Field, value: Raw) -> bytes:
    """The field's bytes on the wire. A number that does not fit is clamped, as on a meter's display."""
    size = 2 * field.span.size
    if value is None:
        absent = struct.pack(">" + _CODES[field.type], math.nan) if field.is_float else bytes(size)
        ordered = min(field.missing).to_bytes(size) if field.missing else absent
    elif isinstance(value, str):
        spelled = "".join(f"\0{letter}" for letter in value) if field.layout else value
        ordered = spelled.encode("latin-1", "replace")[:size].ljust(size, b"\0")
    else:
        ordered = _encode_number(field, value, size)
    wire = bytearray(size)
    for byte, position in zip(ordered, _byte_positions(field), strict=True):
        wire[position] = byte
    return bytes(wire)


def limits(field: Field) -> tuple[int, int]:
    """The least and the greatest value of a whole-number field."""
    width = 16 * field.span.size
    if field.span.table <= DISCRETE:
        return 0, 1
    if field.bits:
        return 0, (1 << field.bits[1]) - 1
    if field.type.startswith("bcd"):
        return 0, 10 ** (width // 4) - 1
    if field.type.startswith("sm"):
        return 1 - (1 << width - 1), (1 << width - 1) - 1
    return (-(1 << width - 1), (1 << width - 1) - 1) if field.type[0] == "i" else (0, (1 << width) - 1)


def _is_plain(field: Field) -> bool:
    return (
        field.type in _CODES and not (field.bits or field.missing or field.is_float) and _is_big_endian(field)
    )


def _is_big_endian(field: Field) -> bool:
    return _byte_positions(field) == list(range(2 * field.span.size))


def _byte_positions(field: Field) -> list[int]:
    """Where each byte is on the wire, from the most significant down."""
    words = range(field.span.size)
    low_word_first = field.order in ("CDAB", "DCBA") and field.type not in ("text", "clock")
    pair = (1, 0) if field.order in ("BADC", "DCBA") else (0, 1)
    return [2 * word + byte for word in (words[::-1] if low_word_first else words) for byte in pair]


def _interpreter(field: Field) -> Reader:
    if field.type == "text":
        return (lambda data: _text(data[1::2])) if field.layout else _text
    if field.type == "clock":
        return lambda data: _clock(field.layout, data)
    if field.type.startswith("bcd"):
        return lambda data: int(digits) if (digits := data.hex()).isdigit() else math.nan
    if field.type.startswith("sm"):
        return _sign_and_magnitude
    if field.bits:
        shift, mask = field.bits[0], (1 << field.bits[1]) - 1
        return lambda data: int.from_bytes(data) >> shift & mask
    layout = struct.Struct(">" + _CODES[field.type])
    if field.is_float:
        return lambda data: _shortest_float(layout, data)
    return lambda data: layout.unpack(data)[0]


def _sign_and_magnitude(data: bytes) -> int:
    is_negative, magnitude = divmod(int.from_bytes(data), 1 << 8 * len(data) - 1)
    return -magnitude if is_negative else magnitude


def _text(data: bytes) -> str:
    data = data.partition(b"\0")[0].rstrip(b"\xff")
    return data.decode("utf-8", "replace").strip()


def _clock(layout: tuple[str, ...], data: bytes) -> float:
    """Seconds since 1970 on the meter's own clock. A year of 26 is 2026, and so is 126."""
    parts = dict(zip(layout, data, strict=True))
    year, month, day, hour, minute, second = (parts.get(name, 0) for name in CLOCK_PARTS)
    year += 2000 if year < 100 else 1900
    try:
        return calendar.timegm(datetime(year, month, day, hour, minute, second).timetuple())
    except ValueError:
        return math.nan


def _shortest_float(layout: struct.Struct, data: bytes) -> float | None:
    """The fewest digits that give the same bits: 230.1, not 230.10000610351562."""
    value: float = layout.unpack(data)[0]
    if not math.isfinite(value):
        return None if math.isnan(value) else math.nan
    if layout.size == 8 or value.is_integer():
        return value
    for digits in (6, 7, 8) if layout.size == 4 else (3, 4):
        if layout.pack(short := float(f"{value:.{digits}g}")) == data:
            return short
    return float(f"{value:.9g}" if layout.size == 4 else f"{value:.5g}")


def _encode_number(field: Field, value: float, size: int) -> bytes:
    if field.type == "clock":
        moment = datetime.fromtimestamp(max(_FIRST_CLOCK, min(_LAST_CLOCK, value)), UTC)
        parts = {name: getattr(moment, name) for name in CLOCK_PARTS} | {"year": moment.year - 2000, "_": 0}
        return bytes(parts[name] for name in field.layout)
    if field.is_float:
        largest = {2: 65504.0, 4: 3.4028234663852886e38, 8: math.inf}[size]
        return struct.pack(">" + _CODES[field.type], max(-largest, min(largest, value)))
    low, high = limits(field)
    whole = max(low, min(high, round(value)))
    if field.bits:
        return (whole << field.bits[0]).to_bytes(size)
    if field.type.startswith("bcd"):
        return bytes.fromhex(f"{whole:0{2 * size}d}")
    if field.type.startswith("sm"):
        return ((whole < 0) << 8 * size - 1 | abs(whole)).to_bytes(size)
    return whole.to_bytes(size, signed=low < 0)
