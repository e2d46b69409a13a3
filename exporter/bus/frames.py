"""Cut another master's RTU traffic into frames, by length and CRC.

Silences say little here: adapters and gateways split one frame and join several.
"""

import re
import struct
from enum import Enum, auto

from pymodbus.framer import FramerRTU

from exporter.registers.fields import DISCRETE, INPUT, Span

REQUEST_SIZE = 8
_MOST_BITS, _MOST_REGISTERS = 2000, 125
_EXCEPTION_SIZE = 5
# Any unit; then a read, a write, or the exception to one.
_START = re.compile(rb".[\x01-\x06\x0f\x10\x81-\x86\x8f\x90]", re.DOTALL)


class Kind(Enum):
    REQUEST = auto()
    REPLY = auto()
    EXCEPTION = auto()
    # Or the reply to one.
    WRITE = auto()
    STRAY = auto()


def is_sound(frame: bytes) -> bool:
    return FramerRTU.check_CRC(frame[:-2], int.from_bytes(frame[-2:]))


def span_of(request: bytes) -> Span:
    return Span(*struct.unpack_from(">BHH", request, 1))


def is_request(frame: bytes) -> bool:
    """Whether these eight bytes are a read that a meter could answer."""
    if len(frame) != REQUEST_SIZE or not frame[0] or not 1 <= frame[1] <= INPUT:
        return False
    span = span_of(frame)
    most = _MOST_BITS if span.table <= DISCRETE else _MOST_REGISTERS
    return 1 <= span.size <= most and span.end <= 0x10000 and is_sound(frame)


def reply_head(request: bytes) -> bytes:
    """The unit, function and byte count with which its reply begins."""
    return request[:2] + bytes([span_of(request).byte_count])


def first_frame(data: bytes, is_final: bool) -> tuple[Kind, int] | None:
    """What `data` begins with, and its length; None if more bytes must tell. `is_final`: none will come."""
    if not (start := _START.search(data)):
        # The last byte may be the unit of the next frame.
        size = len(data) - (not is_final)
        return (Kind.STRAY, size) if size > 0 else None
    if start.start():
        return Kind.STRAY, start.start()
    for kind, size in _shapes(data):
        if size > len(data):
            if not is_final:
                return None
        elif (is_request if kind is Kind.REQUEST else is_sound)(data[:size]):
            return kind, size
    return Kind.STRAY, 1


def _shapes(data: bytes) -> list[tuple[Kind, int]]:
    """The lengths that the function allows, in the order in which they are believed."""
    function = data[1]
    if function & 0x80:
        return [(Kind.EXCEPTION, _EXCEPTION_SIZE)]
    if function > INPUT:
        has_data = function >= 15 and len(data) > 6
        return [(Kind.WRITE, 8), *([(Kind.WRITE, 9 + data[6])] if has_data else [])]
    count = data[2] if len(data) > 2 else 0
    could_be_reply = 1 <= count <= 2 * _MOST_REGISTERS and (function <= DISCRETE or count % 2 == 0)
    return [(Kind.REQUEST, REQUEST_SIZE), *([(Kind.REPLY, 5 + count)] if could_be_reply else [])]
