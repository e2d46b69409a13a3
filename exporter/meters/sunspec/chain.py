"""Find the marker, and walk from one model's header to the next."""

import struct
from collections.abc import Generator, Iterable
from typing import NamedTuple, TypeVar

from exporter.bus.errors import LINK_REASONS, BusError
from exporter.registers.fields import HOLDING, Span

Result = TypeVar("Result")
# It yields reads, and is sent each one's data, or None if the device refuses it.
Asking = Generator[Span, bytes | None, Result]

MARKER = b"SunS"
BASES = (40000, 50000, 0)
LAST_ADDRESS = 0xFFFF
MOST_HEADERS = 100
_END_IDS = (0xFFFF, 0)


class Header(NamedTuple):
    address: int
    id: int
    length: int

    @property
    def end(self) -> int:
        return self.address + 2 + self.length


class Chain(NamedTuple):
    base: int
    headers: tuple[Header, ...] = ()
    # The read by which the device says that nothing follows. None if the walk broke off.
    end_mark: Span | None = None
    # Why it broke off, if that was no refusal.
    failure: BusError | None = None

    @property
    def end(self) -> int:
        return self.headers[-1].end if self.headers else self.base + 2


def find_base(bases: Iterable[int]) -> Asking[int | None]:
    """Silence at one base says nothing of the next, so it is raised only if no other has the marker."""
    failure = None
    for base in bases:
        try:
            if (yield Span(HOLDING, base, 2)) == MARKER:
                return base
        except BusError as error:
            if error.reason in LINK_REASONS:
                raise
            failure = failure or error
    if failure:
        raise failure
    return None


def walk_on(chain: Chain) -> Asking[Chain]:
    """The chain with whatever now follows its last header. Only headers are read."""
    chain = Chain(chain.base, chain.headers)
    try:
        while len(chain.headers) < MOST_HEADERS and chain.end < LAST_ADDRESS:
            span = Span(HOLDING, chain.end, 2)
            if (data := (yield span)) is None:
                # Some devices hold the end's ID, and refuse its length.
                data = yield (span := span._replace(size=1))
            if is_end(data):
                return chain._replace(end_mark=span)
            if data is None or span.size == 1:
                break
            header = Header(chain.end, *struct.unpack(">HH", data))
            if header.end > LAST_ADDRESS + 1:
                break
            chain = chain._replace(headers=(*chain.headers, header))
    except BusError as error:
        if error.reason in LINK_REASONS:
            raise
        return chain._replace(failure=error)
    return chain


def is_end(data: bytes | None) -> bool:
    return data is not None and int.from_bytes(data[:2]) in _END_IDS
