"""The one task of a bus. It starts each meter's poll when due, and picks whose request goes next."""

import asyncio
import math
from bisect import insort
from dataclasses import dataclass
from operator import attrgetter
from time import monotonic

from exporter.bus.bus import Bus
from exporter.bus.errors import LINK_REASONS, UNANSWERED, BusError
from exporter.collector.asking import Ask, Job, Urgency
from exporter.collector.board import Board
from exporter.collector.bus_task import BusTask
from exporter.collector.meter import Meter
from exporter.collector.turns import Turns
from exporter.config.site import BusConfig

# After a probe that met silence, the line is left to the living for this many times as long.
_PROBE_REST = 5
_DUE, _DEADLINE = attrgetter("due"), attrgetter("deadline")


@dataclass(slots=True, eq=False)
class _Work:
    meter: Meter
    job: Job[None]
    deadline: float
    is_poll: bool
    # None until its turn first comes, since thousands of jobs under way at once take much memory.
    request: Ask | None = None


class Poller(BusTask):
    def __init__(self, config: BusConfig, board: Board, turns: Turns, is_guarded: bool) -> None:
        super().__init__(config, board, is_guarded)
        self.bus, self._turns = Bus(config.line), turns
        # The most pressing first, in both.
        self._idle: list[Meter] = []
        self._work: list[_Work] = []
        self._next_due = self._next_probe = 0.0
        self._met_silence = False
        self._sleeper: asyncio.Future[None] | None = None

    def poll_now(self, meter: Meter) -> None:
        meter.due = meter.only_counters_until = 0
        self._idle.sort(key=_DUE)
        self._wake()

    async def run(self) -> None:
        try:
            while True:
                if monotonic() >= self._next_due:
                    await self._turns.take()
                    self._start_due_polls()
                if self._met_silence:
                    self._put_unproven_last()
                await self._go_on(self._next_due)
        finally:
            self.bus.close()

    async def run_once(self) -> None:
        """Poll each meter once, with all its groups."""
        for meter in self.meters:
            meter.due = math.inf
            self._begin(meter, meter.poll(), is_poll=True)
        try:
            while self._work:
                await self._go_on(math.inf)
        finally:
            self.bus.close()

    def _add(self, meter: Meter) -> None:
        insort(self._idle, meter, key=_DUE)
        self._next_due = 0

    def _remove(self, meter: Meter) -> None:
        for work in [work for work in self._work if work.meter is meter]:
            self._work.remove(work)
            work.job.close()
        self._idle = [each for each in self._idle if each is not meter]

    def _follow(self, config: BusConfig) -> None:
        self.bus.change_to(config.line)
        self._wake()

    def _start_due_polls(self) -> None:
        now, idle = monotonic(), self._idle
        while idle and idle[0].due <= now:
            meter = idle.pop(0)
            cadence = self._cadences[meter]
            missed = cadence.start(now)
            if missed and meter.main.is_up:
                self.report.missed.add(missed)
            meter.due = cadence.slot
            for probe in meter.probes():
                self._begin(meter, probe, is_poll=False)
            self._begin(meter, meter.poll(), is_poll=True)
        self._next_due = idle[0].due if idle else math.inf

    def _put_unproven_last(self) -> None:
        """Many dead meters take long to time out at the start, and the living are polled in between."""
        self._met_silence, now = False, monotonic()
        for work in self._work:
            if not work.meter.main.is_up:
                work.deadline = now + work.meter.config.interval
        self._work.sort(key=_DEADLINE)

    def _begin(self, meter: Meter, job: Job[None], is_poll: bool) -> None:
        work = _Work(meter, job, monotonic() + meter.config.interval, is_poll)
        insort(self._work, work, key=_DEADLINE)

    async def _go_on(self, latest: float) -> None:
        """Make the next request, or sleep until there may be one."""
        now = monotonic()
        soon, slow = max(now, self.bus.silences.line_ready_at()), None
        is_only_probing = True
        for work in self._work:
            if not (request := work.request or self._advance(work)):
                return None
            ready_at = self.bus.silences.unit_ready_at(request.unit)
            if request.urgency is Urgency.PROBE:
                ready_at = max(ready_at, self._next_probe)
            else:
                is_only_probing = False
            if ready_at > soon:
                latest = min(latest, ready_at)
            elif request.urgency is not Urgency.SLOW or work.meter.due <= now:
                return await self._make_request(work, request)
            else:
                slow = slow or (work, request)
        if slow:
            return await self._make_request(*slow)
        if not self.bus.line.keep_open and is_only_probing:
            self.bus.close()
        return await self._sleep(latest - now)

    async def _make_request(self, work: _Work, request: Ask) -> None:
        began = monotonic()
        outcome: bytes | BusError
        try:
            outcome = await self.bus.read(request.unit, request.span, request.timing)
        except BusError as error:
            outcome = error
            if error.reason in LINK_REASONS:
                await asyncio.sleep(0)  # A link that is down fails at once, which must not starve the loop.
            elif request.urgency is Urgency.PROBE:
                self._next_probe = monotonic() + _PROBE_REST * (monotonic() - began)
            else:
                self._met_silence = error.reason in UNANSWERED
        await self._turns.take()
        if work in self._work:  # Unless a reload removed the meter meanwhile.
            self._advance(work, outcome)

    def _advance(self, work: _Work, outcome: bytes | BusError | None = None) -> Ask | None:
        """Give the job its last request's outcome. Returns its next request, or None if it has ended."""
        job, meter = work.job, work.meter
        if work.is_poll and not meter.polled_at:
            meter.due = max(meter.due, self._cadences[meter].postpone(monotonic()))
        try:
            if outcome is None:
                work.request = next(job)
            else:
                work.request = job.throw(outcome) if isinstance(outcome, BusError) else job.send(outcome)
        except StopIteration:
            self._work.remove(work)
            if work.is_poll:
                self._end_poll(meter)
            return None
        return work.request

    def _end_poll(self, meter: Meter) -> None:
        if self.bus.link.error:
            meter.due = max(meter.due, self.bus.link.retry_at)
        insort(self._idle, meter, key=_DUE)
        self._next_due = min(self._next_due, meter.due)
        if self._cadences[meter].end(meter.polled_at if meter.main.is_up else 0) or self.report.is_overloaded:
            self.report.load(self._cadences.values())
        self.report.poll_ended(self.bus)

    async def _sleep(self, seconds: float) -> None:
        loop = asyncio.get_running_loop()
        self._sleeper = sleeper = loop.create_future()
        timer = loop.call_later(min(seconds, 3600) + 0.001, self._end_sleep)
        try:
            await sleeper
        finally:
            timer.cancel()

    def _end_sleep(self) -> None:
        if self._sleeper and not self._sleeper.done():
            self._sleeper.set_result(None)

    def _wake(self) -> None:
        self._next_due = 0
        self._end_sleep()
