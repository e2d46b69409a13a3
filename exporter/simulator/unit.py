"""One simulated Modbus unit, which refuses what the real one refuses."""

import struct
from collections.abc import Callable
from itertools import chain
from time import time

from exporter.bus.errors import BusError
from exporter.bus.transaction import WRITE_REGISTERS
from exporter.history.family import SimulatedLog
from exporter.registers.fields import DISCRETE, HOLDING, INPUT, Field, Span
from exporter.registers.planner import Rules

ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE = 1, 2, 3

# A value's bytes at a Unix time.
Cell = Callable[[float], bytes]


class Refusal(Exception):
    def __init__(self, code: int) -> None:
        self.code = code


def _answer_of_log(log: SimulatedLog, pdu: bytes) -> bytes | None:
    if len(pdu) < 5:
        return None
    function, address, size = struct.unpack_from(">BHH", pdu)
    try:
        if function == WRITE_REGISTERS and size and len(pdu) == 6 + 2 * size:
            log.write(address, list(struct.unpack_from(f">{size}H", pdu, 6)))
            return pdu[:5]
        if function in (HOLDING, INPUT) and size <= 125 and (words := log.read(Span(HOLDING, address, size))):
            return struct.pack(f">BB{size}H", function, 2 * size, *words)
    except BusError as error:
        raise Refusal(error.code or ILLEGAL_VALUE) from None
    return None


class SimulatedUnit:
    def __init__(self, is_mirrored: bool) -> None:
        self._is_mirrored = is_mirrored
        self.log: SimulatedLog | None = None
        self._rules: set[Rules] = set()
        self._cells: dict[tuple[Span, object], Cell] = {}
        # What a read of exactly these registers gives instead.
        self._alone: dict[Span, dict[object, tuple[Span, Cell]]] = {}
        self._cells_of: dict[Span, list[tuple[Span, Cell]]] = {}

    def obey(self, rules: Rules) -> None:
        """Answer the reads that these rules allow. A main unit may be its own first sub-meter."""
        self._rules.add(rules)

    def put(self, field: Field, cell: Cell, shift: int = 0, alone: Span | None = None) -> None:
        """With `alone`, the cell is only in the reply to that read."""
        span = field.span._replace(table=self._table(field.span.table), address=field.span.address + shift)
        if alone:
            request = alone._replace(table=span.table)
            self._alone.setdefault(request, {})[span, field.bits] = span, cell
        else:
            self._cells[span, field.bits] = cell
        self._cells_of.clear()

    def warm_up(self) -> None:
        """Work out the day's curves now, which at the first request would outlast its timeout."""
        for cell in self._cells.values():
            cell(time())

    def answer(self, pdu: bytes) -> bytes:
        try:
            if self.log and (reply := _answer_of_log(self.log, pdu)):
                return reply
            held = chain((span for span, _ in self._cells), self._alone)
            if len(pdu) != 5 or not any(span.table == self._table(pdu[0]) for span in held):
                raise Refusal(ILLEGAL_FUNCTION)
            data = self.read(Span(self._table(pdu[0]), *struct.unpack(">HH", pdu[1:])))
        except Refusal as refusal:
            return bytes([pdu[0] | 0x80, refusal.code])
        return bytes([pdu[0], len(data)]) + data

    def read(self, span: Span, now: float | None = None) -> bytes:
        if span in self._alone:
            self._cells_of[span] = list(self._alone[span].values())
        elif span not in self._cells_of:
            cells = [(at, cell) for (at, _), cell in self._cells.items() if at.overlaps(span)]
            self._check(span, [at for at, _ in cells])
            self._cells_of[span] = cells
        now, bits = now or time(), 0
        for at, cell in self._cells_of[span]:
            if span.table <= DISCRETE:
                bits |= any(cell(now)) << at.address - span.address
            else:
                value, shift = int.from_bytes(cell(now)), 16 * (span.end - at.end)
                bits |= value << shift if shift >= 0 else value >> -shift
        bits &= (1 << 8 * span.byte_count) - 1
        return bits.to_bytes(span.byte_count, "little" if span.table <= DISCRETE else "big")

    def _table(self, function: int) -> int:
        return HOLDING if self._is_mirrored and function == INPUT else function

    def _check(self, span: Span, filled: list[Span]) -> None:
        if not 1 <= span.size <= max(rules.max_registers for rules in self._rules):
            raise Refusal(ILLEGAL_VALUE)
        asked = [span, span._replace(table=INPUT)] if self._is_mirrored else [span]
        if any(rules.aligned(each) != each for rules in self._rules for each in asked):
            raise Refusal(ILLEGAL_ADDRESS)
        is_in_block = any(rules.block_of(each) for rules in self._rules for each in asked)
        addresses = {address for at in filled for address in range(at.address, at.end)}
        if not is_in_block and not addresses.issuperset(range(span.address, span.end)):
            raise Refusal(ILLEGAL_ADDRESS)
