"""One run of `capture`: each chosen meter in turn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from exporter.bus.errors import BusError
from exporter.captures.model import Recording, Reply
from exporter.captures.ranges import without
from exporter.captures.recorder import Recorder, has_answer
from exporter.captures.secrets import secrets_of
from exporter.captures.serials import blanked
from exporter.config.site import BusConfig, MeterConfig
from exporter.profiles.model import OptionValue, Profile
from exporter.profiles.selection import select
from exporter.profiles.vocabulary import GROUPS
from exporter.registers.fields import Span
from exporter.registers.timing import Timing

# Most devices answer this many registers at once.
_CAUTIOUS_READ = 32


@dataclass(frozen=True)
class Session:
    ranges: Sequence[Span]
    keeps_serial: bool
    # Their secrets are left out of the ranges.
    profiles: Sequence[Profile]
    tell: Callable[[str], None]

    async def meters(self, bus: BusConfig) -> list[Recording]:
        """Of the meters that answer."""
        recorder, recordings = Recorder(bus.line), []
        try:
            for meter in bus.meters:
                recordings += await self._meter(recorder, bus, meter)
        finally:
            recorder.close()
        return recordings

    async def stranger(self, bus: BusConfig, unit: int, most: int) -> list[Recording]:
        """Of a device that has no profile, and so is given every profile's silences."""
        timing = Timing(*map(max, zip(*(profile.timing for profile in self.profiles), strict=True)))
        recorder, name = Recorder(bus.line), "meter"
        try:
            await self._sweep(recorder, name, unit, None, timing, most or _CAUTIOUS_READ)
        finally:
            recorder.close()
        return self._kept(Recording(name, bus.name, unit, ()), recorder.take(), None)

    async def _meter(self, recorder: Recorder, bus: BusConfig, meter: MeterConfig) -> list[Recording]:
        profile = meter.profile
        for circuit, error in (await recorder.poll(meter, bus.meters)).items():
            self.tell(f"{meter.name}{f' circuit {circuit}' if circuit else ''}: {error}")
        most = select(profile, meter.options, meter.groups)[0].rules.max_registers
        most = min(most, meter.max_registers or most)
        await self._sweep(recorder, meter.name, meter.unit, profile, profile.timing, most)
        chosen = {name: _text(value) for name, value in meter.options if _is_chosen(profile, name, value)}
        groups = tuple(group for group in GROUPS if group in meter.groups)
        empty = Recording(meter.name, bus.name, meter.unit, (), profile.name, chosen, groups)
        return self._kept(empty, recorder.take(), profile)

    async def _sweep(
        self, recorder: Recorder, name: str, unit: int, profile: Profile | None, timing: Timing, most: int
    ) -> None:
        secrets = secrets_of(self.profiles, profile) if self.ranges else []
        allowed = [part for span in self.ranges for part in without(span, secrets)]
        for left_out in (part for span in self.ranges for part in without(span, allowed)):
            self.tell(f"{name}: {left_out} is left out, since some meters keep a password there")
        try:
            await recorder.sweep(unit, allowed, timing, most)
        except BusError as error:
            self.tell(f"{name}: the ranges were not read to their end: {error}")

    def _kept(self, empty: Recording, replies: list[Reply], profile: Profile | None) -> list[Recording]:
        if not has_answer(replies):
            self.tell(f"{empty.name}: nothing answered; check the unit and the line, as with `read`")
            return []
        kept = tuple(replies) if self.keeps_serial else blanked(replies, profile, empty.unit)
        if not self.keeps_serial and kept == tuple(replies) and (self.ranges or not profile):
            self.tell(f"{empty.name}: no serial number was found to blank; one may be among the words")
        return [replace(empty, replies=kept)]


def _is_chosen(profile: Profile, name: str, value: OptionValue) -> bool:
    return profile.options[name].is_required or value != profile.options[name].default


def _text(value: OptionValue) -> str:
    return str(value if isinstance(value, str) or value.denominator == 1 else float(value))
