"""Each sub-meter's data log and daily profile log, as the live series that they record."""

import logging
from collections.abc import AsyncIterator, Callable

from exporter.collector.unit import Unit
from exporter.history.family import Trace
from exporter.history.session import LogError, Session
from exporter.history.times import in_order, to_utc
from exporter.meters.multimon.point_ids import in_section, point_of
from exporter.meters.multimon.records import Record, read_records
from exporter.meters.multimon.transfer import (
    BY_CHANNEL,
    DATA_LOG,
    PROFILE_LOG,
    Info,
    Place,
    Transfer,
    long_at,
)
from exporter.profiles.model import Point

log = logging.getLogger(__name__)

# The meter's time is valid from 2000 on. A clock that was lost begins there, so that year is out too.
_EARLIEST_STAMP = 978_307_200
_FIRST_VALUE = 8
# Each billing register's energy, then each one's maximum demand.
_CHANNELS = (0, 1, 2, 3, 16, 17, 18, 19)

Samples = dict[Point, list[tuple[float, int]]]


async def history(session: Session) -> AsyncIterator[Trace]:
    has_files, main = False, session.meter.main
    # The tariff in force is the device's, whichever sub-meters log it.
    of_device = Samples()
    for unit in session.units:
        transfer, samples = Transfer(session, unit.access.unit), Samples()
        if not (files := await _files(transfer, unit)):
            log.warning("%s has neither a data log nor a profile log", session.title(unit.number))
        has_files |= bool(files)
        for done, (place, info) in enumerate(files.items()):
            if info.size:
                await _add_file(transfer, unit, place, info, samples, _progress(session, unit, files, done))
        for point, found in samples.items():
            if point in main.readings:
                of_device.setdefault(point, []).extend(found)
            elif point in unit.readings or "tariff" not in point.variables or any(raw for _, raw in found):
                yield Trace(unit, point, found)
    for point, found in of_device.items():
        yield Trace(main, point, found)
    if not has_files:
        raise LogError("it keeps no log that can be read")


def _progress(session: Session, unit: Unit, files: dict[Place, Info], done: int) -> Callable[[float], None]:
    sizes = [info.size for info in files.values()]
    return lambda share: session.advance(unit, (sum(sizes[:done]) + share * sizes[done]) / sum(sizes))


async def _files(transfer: Transfer, unit: Unit) -> dict[Place, Info]:
    """The sections of the profile log, then the data log, whose word on a moment is the last."""
    kinds = unit.scope.get("register_units") or (0,) * 4
    sections = [Place(PROFILE_LOG, BY_CHANNEL, channel) for channel in _CHANNELS if kinds[channel % 16]]
    files = {}
    # Which sections there are is told only of one that is there, and section 0 may not be.
    for place in [Place(PROFILE_LOG), *sections] if sections else []:
        if info := await transfer.info(place):
            files = {each: info for each in sections if info.channel_mask >> each.channel & 1}
            break
    if info := await transfer.info(Place(DATA_LOG)):
        files[Place(DATA_LOG)] = info
    return files


async def _add_file(
    transfer: Transfer,
    unit: Unit,
    place: Place,
    info: Info,
    samples: Samples,
    advance: Callable[[float], None],
) -> None:
    title, points = transfer.session.title(unit.number), {}
    for field, point_id in enumerate(await transfer.fields(place)):
        own_id = in_section(point_id, place.channel) if place.file == PROFILE_LOG else point_id
        if point := point_of(unit, own_id) or point_of(transfer.session.meter.main, own_id):
            points[_FIRST_VALUE + 2 * field] = point
        elif point_id:
            log.info("%s: left out point 0x%04X of %s, which is no live series", title, point_id, place)
    if not points:
        return
    records = await read_records(transfer, place, info, unit.number, advance)
    timed = _timed(transfer.session, records)
    if doubted := len(records) - len(timed):
        log.warning("%s: left out %d records of %s, whose time is in doubt", title, doubted, place)
    log.info("%s: read %d records of %s", title, len(records), place)
    for at, point in points.items():
        is_signed = point.field.type == "i32"
        found = [
            (time, long_at(each.words, at, is_signed)) for time, each in timed if at + 2 <= len(each.words)
        ]
        samples.setdefault(point, []).extend(found)


def _timed(session: Session, records: list[Record]) -> list[tuple[float, Record]]:
    dated = [record for record in records if record.stamp >= _EARLIEST_STAMP]
    times = to_utc([record.stamp for record in dated], session.meter.config.timezone, is_periodic=True)
    timed = [(time, record) for time, record in zip(times, dated, strict=True) if time is not None]
    return [timed[at] for at in in_order([time for time, _ in timed])]
