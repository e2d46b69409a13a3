"""A simulated logger, whose day files are what the sub-meters' own totals were."""

import struct
import time
from collections.abc import Mapping
from datetime import UTC, datetime
from itertools import pairwise

from exporter.bus.errors import BusError
from exporter.history.family import Registers, SimulatedLog
from exporter.meters.multicube import day_files
from exporter.meters.multicube.day_files import DAY_FILE, LOGGER, LOWEST_INDEX, REQUEST, VERDICT
from exporter.registers.fields import HOLDING, Span

_DAY, _PERIOD, _DAYS_KEPT = 86400, 900, 31
# The day of index 0, counted from 1970: the eve of 2024.
_EVE = 19722
_METER_TYPE = Span(HOLDING, 3585, 1)


def simulate(main: int, units: Mapping[int, Registers]) -> dict[int, SimulatedLog]:
    return {main: _Logger(units[main], {at - main: each for at, each in units.items() if at != main})}


class _Logger:
    """It searches by index or by date, and has neither daylight saving nor auto-increment."""

    def __init__(self, main: Registers, meters: Mapping[int, Registers]) -> None:
        self._main, self._meters = main, meters
        self._request = [0] * REQUEST.size

    def write(self, address: int, words: list[int]) -> None:
        if not REQUEST.holds(Span(HOLDING, address, len(words))):
            raise BusError.of_exception(2)
        self._request[address - REQUEST.address : address - REQUEST.address + len(words)] = words

    def read(self, span: Span) -> list[int] | None:
        tables = {
            Span(HOLDING, LOGGER.address, 48): self._status,
            Span(HOLDING, REQUEST.address, VERDICT + 1 - REQUEST.address): self._checked_request,
            Span(HOLDING, DAY_FILE, 153): self._day_file,
        }
        for table, words in tables.items():
            if table.holds(span):
                return words()[span.address - table.address : span.end - table.address]
        return None

    def _status(self) -> list[int]:
        data, kept = self._main(Span(HOLDING, LOGGER.address, 48), time.time()), _indexes()
        words = [int.from_bytes(data[at : at + 2]) for at in range(0, len(data), 2)]
        words[0], words[12:15] = _PERIOD // 60, [2, 1, 2]
        words[LOWEST_INDEX : LOWEST_INDEX + 8] = [kept[0], kept[-1], *_date(kept[0]), *_date(kept[-1])]
        return words

    def _checked_request(self) -> list[int]:
        return [*self._request, self._verdict()]

    def _index(self) -> int | None:
        asked, is_by_index = self._request, self._request[8]
        return next(
            (at for at in _indexes() if (at == asked[3] if is_by_index else _date(at) == asked[:3])), None
        )

    def _verdict(self) -> int:
        meter, load, parameter = self._request[4:7]
        if meter not in self._meters:
            return day_files.NO_METER
        if load not in ((1, 2, 3) if any(self._meters[meter](_METER_TYPE, time.time())) else (0,)):
            return day_files.NO_LOAD
        if parameter not in (1, 2):
            return day_files.NO_PARAMETER
        return day_files.VALID if self._index() else day_files.NO_DATA

    def _day_file(self) -> list[int]:
        if self._verdict() != day_files.VALID or not (index := self._index()):
            raise BusError.of_exception(2)
        meter, load, parameter = self._request[4:7]
        address = 7936 + 6 * (parameter - 1) + 2 * (load - 1) if load else 7680 + 4 * (parameter - 1)
        midnight, total = (_EVE + index) * _DAY, Span(HOLDING, address, 2)
        ends = range(midnight - 4 * _PERIOD, midnight + _DAY + 1, _PERIOD)
        totals = [int.from_bytes(self._meters[meter](total, end)) for end in ends]
        periods = [(after - before) % 100_000_000 for before, after in pairwise(totals)]
        heading = [index, *_date(index), index, meter, load, parameter, _DAY // _PERIOD, 352, 0]
        first, step = (4096 + 6 * (parameter - 1) + 2 * (load - 1), 12) if load else (4350 + 2 * parameter, 4)
        spans = (Span(HOLDING, first + step * tariff, 2) for tariff in range(8))
        tariffs = struct.unpack(">16H", b"".join(self._meters[meter](span, midnight) for span in spans))
        return [*heading, *divmod(totals[4], 0x10000), *periods, *[0] * 24, *tariffs]


def _indexes() -> range:
    today = int(time.time() // _DAY) - _EVE
    return range(today - _DAYS_KEPT, today)


def _date(index: int) -> list[int]:
    day = datetime.fromtimestamp((_EVE + index) * _DAY, UTC)
    return [day.day, day.month, day.year - 2000]
