"""Ask a device as a poll does, or for given ranges, and keep what it answers."""

import math
from collections.abc import Sequence

from exporter.bus.bus import Bus
from exporter.bus.errors import LINK_REASONS, BusError, Reason
from exporter.bus.line import Line
from exporter.bus.link import sleep_until
from exporter.captures.model import Reply, words_of
from exporter.captures.ranges import pieces
from exporter.collector.asking import Ask, ask, drive
from exporter.collector.board import Board
from exporter.collector.meter import Meter
from exporter.collector.owners import Owners
from exporter.config.site import MeterConfig
from exporter.registers.fields import Span
from exporter.registers.timing import Timing

_ILLEGAL_FUNCTION = 1
# A unit that has answered none of this many reads is taken not to be there.
_MOST_SILENCES = 3


class Recorder(Bus):
    def __init__(self, line: Line) -> None:
        super().__init__(line)
        self._replies: dict[tuple[int, Span], Reply] = {}

    async def read(self, unit: int, span: Span, timing: Timing) -> bytes:
        """Of a read that is made again, the last words are kept."""
        try:
            data = await super().read(unit, span, timing)
        except BusError as error:
            if error.reason is not Reason.CONNECT and not self._has_words(unit, span):
                failure = None if error.code else error.reason.label
                self._replies[unit, span] = Reply(unit, span, exception=error.code or None, failure=failure)
            raise
        self._replies[unit, span] = Reply(unit, span, words_of(span, data))
        return data

    def take(self) -> list[Reply]:
        """The replies since the last call."""
        replies, self._replies = self._replies, {}
        return list(replies.values())

    async def poll(self, config: MeterConfig, neighbours: Sequence[MeterConfig]) -> dict[str, BusError]:
        """Poll once, with all the meter's groups. Returns what is down, by circuit."""
        (owners := Owners()).begin(tuple(neighbours))
        meter = Meter(config, "", self.line, Board(), owners, is_guarded=False)
        meter.due = math.inf
        await drive(meter.poll(), self)
        return dict(meter.report.errors)

    async def sweep(self, unit: int, ranges: Sequence[Span], timing: Timing, most: int) -> None:
        """Read the ranges, `most` registers at a time. Raises BusError if it has to stop early."""
        reads = (piece for span in ranges for piece in pieces(span, most))
        for count, span in enumerate(reads, 1):
            try:
                await self._narrow(Ask(unit, span, timing))
            except BusError as error:
                is_absent = count >= _MOST_SILENCES and not has_answer(list(self._replies.values()))
                if is_absent or error.reason is Reason.CONNECT:
                    raise
                if error.reason in LINK_REASONS:
                    await sleep_until(self.link.retry_at)

    async def _narrow(self, request: Ask) -> bool:
        """Halve a refused read, to get what can be had of it. Returns whether there was anything."""
        try:
            await drive(ask(request, self.line.retries), self)
            return True
        except BusError as error:
            if error.reason is not Reason.REFUSED:
                raise
            if error.code == _ILLEGAL_FUNCTION or request.span.size == 1:
                return False
        size = request.span.size
        halves = pieces(request.span, 1 if size == 2 else 2 * math.ceil(size / 4))
        found = [await self._narrow(request._replace(span=half)) for half in halves]
        for half in () if any(found) else halves:
            # The refusal of the whole says as much.
            self._replies.pop((request.unit, half), None)
        return any(found)

    def _has_words(self, unit: int, span: Span) -> bool:
        return (unit, span) in self._replies and bool(self._replies[unit, span].words)


def has_answer(replies: Sequence[Reply]) -> bool:
    """Whether the device itself said anything. A gateway's exceptions are not its own."""
    gateways = Reason.GATEWAY_PATH, Reason.GATEWAY_TIMEOUT
    return any(
        reply.words or (reply.exception and BusError.of_exception(reply.exception).reason not in gateways)
        for reply in replies
    )
