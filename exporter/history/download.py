"""Set a meter up for a download, and turn what its family reads into series and events."""

from array import array
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass, field, replace
from functools import partial

from exporter.bus.bus import Bus
from exporter.bus.errors import BusError
from exporter.bus.line import Line
from exporter.collector.asking import drive
from exporter.collector.board import Board
from exporter.collector.meter import Meter
from exporter.collector.owners import Owners
from exporter.collector.unit import Unit
from exporter.config.site import MeterConfig
from exporter.documents.mistakes import unknown
from exporter.history.clock import Treatment, offset_to_correct
from exporter.history.falls import Sample
from exporter.history.family import Event, Family, Trace
from exporter.history.late_starts import LateStarts
from exporter.history.series import samples_of
from exporter.history.session import LogError, Session
from exporter.history.window import Window
from exporter.profiles.vocabulary import Metric


class NoSuchCircuit(Exception):
    pass


@dataclass(frozen=True)
class Request:
    family: Family
    config: MeterConfig
    line: Line
    window: Window = field(default_factory=Window)
    # `circuit` labels, or none for all. "3" stands for its loads too.
    circuits: Sequence[str] = ()
    password: int | None = field(default=None, repr=False)
    # What `history` does about the offset of the meter's clock.
    clock: Treatment = "ignore"


@dataclass(frozen=True)
class LoggedSeries:
    metric: Metric
    labels: Mapping[str, str]
    circuit_name: str
    # A full log has millions of samples, which as tuples would take ten times the room.
    times: Sequence[float]
    values: Sequence[float]


async def download_history(request: Request, on_progress: Callable[[float], None]) -> list[LoggedSeries]:
    window, found = request.window, []
    late_starts = LateStarts(window.since)
    async with _session(request, on_progress) as session:
        offset = await offset_to_correct(session, request.clock, request.family.is_on_standard_time)
        # The family looks records up by the meter's clock.
        session.window = Window(window.since + offset, window.until + offset)
        async for stamped in request.family.history(session):
            trace = stamped._replace(samples=[(moment - offset, raw) for moment, raw in stamped.samples])
            late_starts.note(trace)
            if samples := await samples_of(session, trace, window):
                found.append(_series(session, trace, samples))
        late_starts.warn(session.title())
    return found


async def download_events(request: Request, on_progress: Callable[[float], None]) -> list[Event]:
    """The oldest first. An event whose time is in doubt stays behind the one recorded before it."""
    assert request.family.events
    timed, moment, circuit = [], 0.0, ""
    async with _session(request, on_progress) as session:
        async for event in request.family.events(session):
            moment = event.time or (moment if event.circuit == circuit else event.meter_time)
            circuit = event.circuit
            if request.window.holds(moment):
                timed.append((moment, event))
    return [event for _, event in sorted(timed, key=lambda pair: pair[0])]


@asynccontextmanager
async def _session(request: Request, on_progress: Callable[[float], None]) -> AsyncIterator[Session]:
    family, config = request.family, request.config
    options = config.profile.with_defaults({**dict(config.options), **family.options})
    meter = Meter(
        replace(config, groups=family.groups, options=options), "", request.line, Board(), Owners(), False
    )
    unlocking = (
        [family.password_register] if family.password_register and request.password is not None else []
    )
    bus = Bus(request.line, writable=[*family.requests, *unlocking])
    session = Session(meter, bus, request.window, on_progress, request.password)
    async with session.cleanup:
        session.cleanup.callback(bus.close)
        await drive(meter.set_up(), bus)
        await _choose_circuits(session, request.circuits)
        yield session


async def _choose_circuits(session: Session, wanted: Sequence[str]) -> None:
    meter, numbers = session.meter, {circuit.partition(".")[0] for circuit in wanted}
    for unit in meter.circuits:
        if wanted and str(unit.number) not in numbers:
            continue
        try:
            meter.circuits.claim(unit)
            await session.persist(partial(_set_up, session, unit))
        except BusError as error:
            raise LogError(f"circuit {unit.number}: {error}; --circuit can choose the others") from None
        meter.circuits.name(unit)
        session.units.append(unit)
        is_whole = not wanted or str(unit.number) in wanted
        session.circuits.update(each for each in unit.circuits if is_whole or each in wanted)
    known = dict.fromkeys(each for unit in meter.circuits for each in (str(unit.number), *unit.circuits))
    for circuit in wanted:
        if circuit not in known:
            raise NoSuchCircuit(unknown("circuit", circuit, known))


async def _set_up(session: Session, unit: Unit) -> None:
    """With the scales too, which a poll would read beside the values."""
    await drive(unit.set_up(0), session.bus)
    scales = unit.selection.settings_behind([each for point in unit.readings for each in point.scaling])
    await drive(unit.access.read_settings(scales, unit.scope, 0), session.bus)


def _series(session: Session, trace: Trace, samples: Sequence[Sample]) -> LoggedSeries:
    circuit = trace.point.circuit(trace.unit.number)
    labels = session.meter.config.labels_of(circuit) | dict(trace.point.labels)
    times, values = (array("d", [sample[part] for sample in samples]) for part in (0, 1))
    return LoggedSeries(
        trace.point.metric, labels, session.meter.report.names.get(circuit, ""), times, values
    )
