"""A bus for a line on which any device could be of any profile."""

from collections.abc import Sequence

from exporter.bus.bus import Bus
from exporter.bus.copies import Copies
from exporter.bus.errors import BusError, Reason
from exporter.bus.line import Line
from exporter.bus.link import sleep_until
from exporter.bus.repeats import Repeats
from exporter.bus.transaction import Transaction
from exporter.collector.asking import Ask, drive, unless_refused
from exporter.profiles.model import Profile
from exporter.registers.fields import DISCRETE, HOLDING, INPUT, Span
from exporter.registers.timing import Timing

# What asking a unit that is not there comes to.
ABSENT = frozenset({Reason.TIMEOUT, Reason.GATEWAY_TIMEOUT, Reason.GATEWAY_PATH, Reason.DISCONNECTED})


class _RepeatsInTrials(Repeats):
    """Most trials are refused, and all refusals look alike. To doubt each would double a scan's time."""

    is_trying = False

    def may_be_copy(self, transaction: Transaction, reply: bytes, now: float) -> bool:
        is_expected = self.is_trying and reply[0] & 0x80 and not self.has_repeated
        return not is_expected and super().may_be_copy(transaction, reply, now)


class _CopiesInTrials(Copies):
    def __init__(self, repeats: Repeats) -> None:
        super().__init__()
        self._repeats = repeats


class CarefulBus(Bus):
    """It keeps every profile's silences, and reads no profile's secret registers on any unit."""

    def __init__(self, line: Line, profiles: Sequence[Profile]) -> None:
        super().__init__(line)
        self._repeats = _RepeatsInTrials()
        self._copies = _CopiesInTrials(self._repeats)
        # Units whose profile is known. The other silences stay, for the sake of their neighbours.
        self.named_units: set[int] = set()
        # For a unit on which profiles are being tried: the longest pause that it may still need.
        self.unit_gaps: dict[int, float] = {}
        self._longest = Timing(*map(max, zip(*(profile.timing for profile in profiles), strict=True)))
        # Many meters give the same registers to functions 3 and 4.
        self._secrets = {
            secret._replace(table=table)
            for profile in profiles
            for section in profile.sections
            for secret in section.rules.secret
            for table in ((HOLDING, INPUT) if secret.table > DISCRETE else (secret.table,))
        }

    def is_secret(self, span: Span) -> bool:
        return any(span.overlaps(secret) for secret in self._secrets)

    async def read(self, unit: int, span: Span, timing: Timing) -> bytes:
        if self.is_secret(span):
            raise BusError(Reason.REFUSED, "not asked, since some meters keep a password there")
        if self.link.error:
            # Until then a request would fail without reaching the unit.
            await sleep_until(self.link.retry_at)
        unit_gap = (
            timing.unit_gap if unit in self.named_units else self.unit_gaps.get(unit, self._longest.unit_gap)
        )
        self._repeats.is_trying = unit in self.unit_gaps
        return await super().read(unit, span, self._longest._replace(unit_gap=unit_gap))

    async def answer(self, unit: int, span: Span, timing: Timing, retries: int | None = None) -> bytes | None:
        """The span's bytes, or None if they are refused. Raises BusError."""
        tries = self.line.retries if retries is None else retries
        return await drive(unless_refused(Ask(unit, span, timing), tries), self)
