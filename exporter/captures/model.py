"""What a capture holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from exporter.captures.display import Shown
from exporter.registers.fields import DISCRETE, Span

# A register, or a coil as 0 or 1. None has been blanked.
Word = int | None


class Reply(NamedTuple):
    """One read, and the one thing that came of it: words, an exception code, or a failure's reason."""

    unit: int
    span: Span
    words: tuple[Word, ...] = ()
    exception: int | None = None
    failure: str | None = None


@dataclass(frozen=True)
class Recording:
    """One meter. `profile` is "" for a device of which only ranges were read."""

    name: str
    bus: str
    unit: int
    replies: tuple[Reply, ...]
    profile: str = ""
    options: Mapping[str, str] = field(default_factory=dict)
    collect: tuple[str, ...] = ()
    display: tuple[Shown, ...] = ()


def words_of(span: Span, data: bytes) -> tuple[int, ...]:
    if span.table <= DISCRETE:
        return tuple(data[at >> 3] >> (at & 7) & 1 for at in range(span.size))
    return tuple(int.from_bytes(data[at : at + 2]) for at in range(0, len(data), 2))


def data_of(span: Span, words: tuple[Word, ...]) -> bytes:
    """What was blanked reads as 0."""
    if span.table <= DISCRETE:
        return sum(bool(word) << at for at, word in enumerate(words)).to_bytes(span.byte_count, "little")
    return b"".join((word or 0).to_bytes(2) for word in words)
