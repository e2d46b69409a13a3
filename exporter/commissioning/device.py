"""What more there is to learn of a unit once its profile is known."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from exporter.bus.errors import BusError, Reason
from exporter.collector.asking import drive
from exporter.collector.board import Board
from exporter.collector.meter import Meter
from exporter.collector.owners import Owners
from exporter.commissioning.base_address import base_of, options_to_ask_at
from exporter.commissioning.careful_bus import CarefulBus
from exporter.config.site import MeterConfig
from exporter.profiles.model import Profile
from exporter.profiles.selection import select
from exporter.profiles.vocabulary import FAST_GROUPS


@dataclass(frozen=True)
class Device:
    unit: int
    profile: Profile
    # Its model, firmware and serial number, as far as it tells them.
    info: Mapping[str, str]
    # Each sub-meter's unit, by its number.
    submeters: Mapping[int, int]
    # Only those whose default would not work.
    options: Mapping[str, str] = field(default_factory=dict)
    answers_every_unit: bool = False

    @property
    def units(self) -> set[int]:
        return {self.unit, *self.submeters.values()}


async def describe(bus: CarefulBus, unit: int, profile: Profile) -> Device:
    """Raises BusError if the unit cannot be served under the profile."""
    bus.named_units.add(unit)
    base = await base_of(bus, unit, profile)
    options = profile.with_examples(options_to_ask_at(unit - base, profile))
    meter = Meter(
        MeterConfig(f"unit {base}", profile, base, options, FAST_GROUPS), "", bus.line, Board(), Owners()
    )
    await drive(meter.set_up(), bus)
    submeters = {each.number: each.access.unit for each in meter.circuits}
    # The base may be silent, and is then passed over for the first sub-meter.
    placing = options_to_ask_at(min([unit, *submeters.values()]) - base, profile)
    device = Device(base, profile, meter.report.info, submeters, {k: str(v) for k, v in placing.items()})
    if profile.survey != "none":
        return device
    # The readings are the sub-meters'. One at another unit may be down, which says nothing of the device.
    if profile.submeters and unit not in submeters.values():
        return device
    alternatives = (
        {name: choice}
        for name, option in profile.options.items()
        if option.side_by_side
        for choice in option.choices
    )
    for chosen in ({}, *alternatives):
        if await _answers(bus, replace(device, unit=unit), chosen):
            return replace(device, options={**device.options, **chosen})
    raise BusError(Reason.REFUSED)


async def _answers(bus: CarefulBus, device: Device, chosen: Mapping[str, str]) -> bool:
    """Whether the unit gives the first reading of power that these options ask for."""
    options = device.profile.with_examples(chosen)
    main, sub = select(device.profile, options, FAST_GROUPS)
    selection = sub or main
    spans = (selection.rules.aligned(point.extent) for point in selection.points if point.group == "power")
    span = next((span for span in spans if not bus.is_secret(span)), None)
    return span is None or await bus.answer(device.unit, span, device.profile.timing) is not None
