"""Where a value sits in a meter, and how its bytes are laid out."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

TableName = Literal["holding", "input", "coil", "discrete"]
TypeName = Literal[
    "u16", "i16", "u32", "i32", "u64", "i64", "f16", "f32", "f64", "bcd16", "bcd32", "bcd64",
    "sm16", "sm32", "sm64", "text", "clock",
]  # fmt: skip
# A is the most significant byte. CDAB is "low word first".
Order = Literal["ABCD", "CDAB", "BADC", "DCBA"]

# A table goes by the function code that reads it.
COIL, DISCRETE, HOLDING, INPUT = 1, 2, 3, 4
TABLES: dict[str, int] = {"coil": COIL, "discrete": DISCRETE, "holding": HOLDING, "input": INPUT}
TABLE_NAMES = {code: name for name, code in TABLES.items()}
CLOCK_PARTS = ("year", "month", "day", "hour", "minute", "second")
# The layout of a text that has one letter in each register.
SPACED_TEXT = ("_", "letter")


class Span(NamedTuple):
    """Consecutive registers or coils; also what one request reads."""

    table: int
    address: int
    size: int

    @property
    def end(self) -> int:
        return self.address + self.size

    @property
    def byte_count(self) -> int:
        return (self.size + 7) // 8 if self.table <= DISCRETE else 2 * self.size

    def holds(self, other: "Span") -> bool:
        return self.table == other.table and self.address <= other.address and other.end <= self.end

    def overlaps(self, other: "Span") -> bool:
        return self.table == other.table and self.address < other.end and other.address < self.end

    def joined(self, other: "Span") -> "Span":
        start = min(self.address, other.address)
        return Span(self.table, start, max(self.end, other.end) - start)

    def __str__(self) -> str:
        last = f"-{self.end - 1}" if self.size > 1 else ""
        return f"{TABLE_NAMES[self.table]} {self.address}{last}"


@dataclass(frozen=True, slots=True)
class Field:
    span: Span
    type: TypeName = "u16"
    order: Order = "ABCD"
    # The lowest bit and the number of bits, where the value is only a part of the word.
    bits: tuple[int, int] | None = None
    # Bit patterns, most significant byte first, that mean "not applicable".
    missing: frozenset[int] = frozenset()
    # For a clock, what each byte holds: one of CLOCK_PARTS, or "_". For a text, SPACED_TEXT or nothing.
    layout: tuple[str, ...] = ()

    @property
    def is_float(self) -> bool:
        return self.type[0] == "f"


def registers_of(type_name: TypeName) -> int:
    """The width of a number; text and clocks have no fixed one."""
    return int(type_name[-2:]) // 16
