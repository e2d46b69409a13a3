"""Walk the units of a line, and name what answers."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from exporter.bus.errors import UNANSWERED, BusError, Reason
from exporter.bus.line import LAST_UNIT, Line
from exporter.commissioning.careful_bus import ABSENT, CarefulBus
from exporter.commissioning.device import Device, describe
from exporter.commissioning.identify import Identity, identify
from exporter.commissioning.owners import at_its_base, owner_of, submeter_of
from exporter.commissioning.trial import Trial
from exporter.profiles.model import Profile
from exporter.registers.fields import HOLDING, Span
from exporter.registers.timing import Timing

# A refusal shows that a unit is there as well as data does, so any short read will do.
_GREETING = Span(HOLDING, 0, 2)


class Scan:
    def __init__(self, line: Line, profiles: Sequence[Profile]) -> None:
        self.line, self._profiles, self._bus = line, profiles, CarefulBus(line, profiles)
        self.devices: list[Device] = []
        self.unknown: dict[int, Identity] = {}
        # Units after whose request came bytes that were no reply.
        self.garbled: dict[int, BusError] = {}
        # How the other units failed to answer.
        self.absences: Counter[Reason] = Counter()
        # Why the scan ended early.
        self.error: BusError | None = None
        # The unit at which it ended early, if it did.
        self.stopped_at: int | None = None
        self._passed: set[int] = set()

    @property
    def taken(self) -> set[int]:
        return {unit for device in self.devices for unit in device.units}

    @property
    def has_answers(self) -> bool:
        return bool(self.devices or self.unknown)

    async def run(self, units: Sequence[int], on_unit: Callable[[int], None] = lambda _: None) -> None:
        """`units` ascend, so that a device is met before its sub-meters."""
        try:
            for unit in units:
                self.stopped_at = unit
                on_unit(unit)
                if unit not in self.taken and await self._is_there(unit):
                    if await self._is_first_device_again(unit):
                        self.devices = [replace(self.devices[0], answers_every_unit=True)]
                        break
                    await self._examine(unit, units)
                self._passed.add(unit)
            self.stopped_at = None
        except BusError as error:
            self.error = error
        finally:
            self._bus.close()

    async def _is_there(self, unit: int) -> bool:
        for _ in range(self.line.retries + 1):
            try:
                await self._bus.answer(unit, _GREETING, Timing(), retries=0)
            except BusError as error:
                if error.reason is Reason.CONNECT:
                    raise
                if error.reason in ABSENT:
                    self.absences[error.reason] += 1
                    return False
                if error.reason in UNANSWERED:
                    self.garbled[unit] = error
                    continue
            self.garbled.pop(unit, None)
            return True
        return False

    async def _examine(self, unit: int, scanned: Sequence[int]) -> None:
        identity = await identify(self._bus, unit, self._profiles)
        try:
            if identity.profile:
                found: Device | Identity = await describe(self._bus, unit, identity.profile)
            else:
                found = await self._as_submeter(unit, identity)
            if isinstance(found, Device):
                found = await at_its_base(self._bus, found, scanned, self.taken)
        except BusError as error:
            if error.reason is Reason.CONNECT:
                raise
            found = Identity(doubt=str(error), candidates=(identity.profile,) if identity.profile else ())
        if isinstance(found, Identity):
            self.unknown[unit] = found
            return
        self.devices.append(found)
        for part in found.units:
            self.unknown.pop(part, None)
            self.garbled.pop(part, None)

    async def _as_submeter(self, unit: int, identity: Identity) -> Device | Identity:
        for profile in await submeter_of(self._bus, unit, self._profiles):
            if owner := await owner_of(self._bus, unit, profile, self._passed | self.taken):
                return owner
            if profile.sections[-1].identify and not identity.candidates:
                identity = Identity(doubt=f"it is a sub-meter of {profile.name}, but no main unit claims it")
        return identity

    async def _is_first_device_again(self, unit: int) -> bool:
        """A meter on the network may ignore the unit, and must not be listed and billed many times."""
        if self.line.framing != "tcp" or len(self.devices) != 1 or self.absences or self.devices[0].submeters:
            return False
        first, far = self.devices[0], LAST_UNIT if unit != LAST_UNIT else LAST_UNIT - 1
        for other in unit, far:
            # One counter, read three times, can only rise.
            before, between, after = [
                await self._energy(at, first.profile) for at in (first.unit, other, first.unit)
            ]
            if before is None or between is None or after is None or not before <= between <= after:
                return False
        return True

    async def _energy(self, unit: int, profile: Profile) -> float | None:
        trial = Trial.of(self._bus, unit, profile, retries=0)
        try:
            await trial.measure(trial.points_of("active_energy_imported_watthours_total"))
        except BusError:
            return None
        return next(iter(trial.values.values()), None)
