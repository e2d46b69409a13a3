"""Day files (manual 4.8 and 4.9): each holds one day of one load's kWh or kvarh."""

import logging
from collections.abc import AsyncIterator, Iterator, Sequence
from datetime import date, timedelta
from functools import cache, partial
from itertools import accumulate
from typing import NamedTuple

from exporter.bus.errors import BusError
from exporter.collector.unit import Unit
from exporter.history.family import Trace
from exporter.history.session import Interrupted, LogError, Session, is_refusal
from exporter.history.times import local_seconds, standard_midnight
from exporter.profiles.model import Point, Section
from exporter.registers.fields import HOLDING, Field, Span

log = logging.getLogger(__name__)

LOGGER = Span(HOLDING, 8704, 46)
REQUEST = Span(HOLDING, 8960, 10)
VERDICT, DAY_FILE = 8970, 9216
# The end of a day file: each tariff's total at the start of the day.
TARIFF_TOTALS = Span(HOLDING, 9353, 16)
# Within the logger's table, and within a day file.
LOWEST_INDEX, FIRST_PERIOD = 38, 17
VALID, BAD_DATE, NO_METER, NO_LOAD, NO_PARAMETER, NO_DATA = range(1, 7)

_DAY, _ROLLOVER = 86400, 100_000_000
_PARAMETERS = {
    "meter_active_energy_imported_watthours_total": 1,
    "meter_reactive_energy_imported_varhours_total": 2,
}
_TARIFF_METRICS = {
    1: "meter_tariff_active_energy_watthours_total",
    2: "meter_tariff_reactive_energy_varhours_total",
}
# The periods of a day, by its number of logs. The manual leaves open whether the hour before it counts.
_PERIODS = {96: 96, 72: 72, 48: 48, 100: 96, 75: 72, 50: 48}


class _NotLogged(Exception):
    pass


class _Day(NamedTuple):
    # The total at the start of the day, and at the end of each period.
    samples: list[tuple[float, int]]
    # Each tariff's total at the start of the day, if the meter gives them.
    tariffs: Sequence[int]


async def history(session: Session) -> AsyncIterator[Trace]:
    try:
        table = await session.persist(lambda: session.read(session.meter.config.unit, *LOGGER[1:]))
    except BusError as error:
        if not is_refusal(error):
            raise
        table = ()
    if not any(table):
        raise LogError("it has no logger, which is an option of the main unit")
    logger = _Logger(session, table)
    for unit in session.units:
        points = [
            point
            for point in unit.readings
            if _register_name(unit, point) in _PARAMETERS and point.circuit(unit.number) in session.circuits
        ]
        for done, point in enumerate(points):
            days: list[_Day] = []
            try:
                for at, index in enumerate(indexes := list(logger.indexes), 1):
                    if day := await logger.day(unit, point, index):
                        days.append(day)
                    session.advance(unit, (done + at / len(indexes)) / len(points))
            except _NotLogged:
                log.warning(
                    "%s: %s is not logged", session.title(point.circuit(unit.number)), point.metric.name
                )
            # A day's start comes after the sum of the day before, and so replaces it.
            yield Trace(unit, point, [sample for day in days for sample in day.samples])
            for trace in _tariffs(unit, point, days):
                yield trace


@cache
def _names_by_place(section: Section) -> dict[Field, str]:
    return {point.field: point.metric.name for point in section.points}


def _register_name(unit: Unit, point: Point) -> str:
    """What the meter takes the point for. Under `reversed`, its import is served as export."""
    return _names_by_place(unit.selection.section)[point.field]


def _tariffs(unit: Unit, total: Point, days: Sequence[_Day]) -> Iterator[Trace]:
    """The tariffs into which a total is divided. One that never counted is not in use."""
    wanted = _TARIFF_METRICS[_PARAMETERS[_register_name(unit, total)]], total.circuit(unit.number)
    for point in unit.readings:
        if (_register_name(unit, point), point.circuit(unit.number)) == wanted:
            at = point.variables["tariff"] - 1
            samples = [(day.samples[0][0], day.tariffs[at]) for day in days if day.tariffs]
            if any(raw for _, raw in samples):
                yield Trace(unit, point, samples)


class _Logger:
    """Days are asked for by index, which passes over the missing ones."""

    def __init__(self, session: Session, table: Sequence[int]) -> None:
        self._session, self._main, self._zone = (
            session,
            session.meter.config.unit,
            session.meter.config.timezone,
        )
        self._periods = 1440 // table[0] if table[0] in (15, 20, 30) else 96
        # In a row. After two, the totals are no longer asked for.
        self._tariff_refusals = 0
        lowest, highest, *dates = table[LOWEST_INDEX:]
        self.indexes = self._narrowed(lowest, highest, _date(dates[:3]), _date(dates[3:]))

    async def day(self, unit: Unit, point: Point, index: int) -> _Day | None:
        asked = index, unit.number, point.variables.get("load", 0), _PARAMETERS[_register_name(unit, point)]
        words, tariffs = await self._session.persist(partial(self._fetch, asked))
        day = words and _date(words[1:4])
        if not (day and words[8] in _PERIODS and (start := words[11] << 16 | words[12]) < _ROLLOVER):
            title, why = self._session.title(point.circuit(unit.number)), "damaged" if words else "missing"
            log.warning("%s: day file %d of %s is %s", title, index, point.metric.name, why)
            return None
        midnight, count, window = standard_midnight(day, self._zone), _PERIODS[words[8]], self._session.window
        if midnight + _DAY < window.since or midnight > window.until:
            self.indexes.remove(index)  # It is the same day for every other load.
        totals = accumulate(words[FIRST_PERIOD : FIRST_PERIOD + count], initial=start)
        samples = [(midnight + at * _DAY // count, total % _ROLLOVER) for at, total in enumerate(totals)]
        return _Day(samples, tariffs)

    async def _fetch(self, asked: tuple[int, int, int, int]) -> tuple[Sequence[int], Sequence[int]]:
        """A day file's words as far as its last period, and its tariff totals. None if there is no file."""
        session, main = self._session, self._main
        try:
            # Any valid date; no daylight saving; by index. No auto-increment, since a read may be repeated.
            await session.write(main, REQUEST.address, [1, 1, 10, *asked, 0, 1, 0])
            (verdict,) = await session.read(main, VERDICT, 1)
        except BusError as error:
            if is_refusal(error):
                raise LogError(f"it refuses the request for a day file (exception {error.code})") from None
            raise
        if verdict in (NO_METER, NO_LOAD, NO_PARAMETER):
            raise _NotLogged
        if verdict in (BAD_DATE, NO_DATA):
            return (), ()
        try:
            # These bear no heading, so they come first: the heading then vouches for both reads.
            tariffs = await self._tariff_totals()
            words = await session.read(main, DAY_FILE, FIRST_PERIOD + self._periods)
            if (count := _PERIODS.get(words[8], 0)) > self._periods:
                words = await session.read(main, DAY_FILE, FIRST_PERIOD + count)
        except BusError as error:
            raise Interrupted(f"a day file cannot be read: {error}") from None
        if words[4:8] != asked:
            raise Interrupted(
                "it gives another day file than the one asked for; is a second download running?"
            )
        return words, tariffs

    async def _tariff_totals(self) -> Sequence[int]:
        if self._tariff_refusals >= 2:
            return ()
        try:
            words = await self._session.read(self._main, *TARIFF_TOTALS[1:])
        except BusError as error:
            if not is_refusal(error):
                raise
            self._tariff_refusals += 1
            if self._tariff_refusals == 2:
                log.warning("%s refuses the tariff totals of its day files", self._session.title())
            return ()
        self._tariff_refusals = 0
        return [high << 16 | low for high, low in zip(words[::2], words[1::2], strict=True)]

    def _narrowed(self, lowest: int, highest: int, earliest: date | None, latest: date | None) -> list[int]:
        """The indexes that may lie in the window. An index rises by at most one a day."""
        if lowest > highest > 0:
            return [*range(lowest, 0x10000), *range(1, highest + 1)]
        first, last = max(lowest, 1), highest
        since, until = self._session.window
        if latest and since > 0:
            # On summer time, a day file ends an hour after midnight.
            first = max(first, highest - (latest - self._day_of(since - 3601)).days)
        if earliest and until < 2**32:
            last = min(last, max(lowest, 1) + (self._day_of(until) - earliest).days)
        return list(range(first, last + 1))

    def _day_of(self, moment: float) -> date:
        return date(1970, 1, 1) + timedelta(local_seconds(moment, self._zone) // _DAY)


def _date(words: Sequence[int]) -> date | None:
    day, month, year = words
    try:
        return date(2000 + year, month, day) if year < 100 else None
    except ValueError:
        return None
