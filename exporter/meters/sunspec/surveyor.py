"""When to walk a device's chain, and what to ask of the models in it."""

import logging
from dataclasses import replace
from itertools import product
from time import monotonic
from typing import Any

from exporter.bus.errors import BusError, Reason
from exporter.meters.sunspec.chain import (
    BASES,
    LAST_ADDRESS,
    Asking,
    Chain,
    Header,
    find_base,
    is_end,
    walk_on,
)
from exporter.meters.sunspec.makers import FactorUnits, Habits, habits_of, has_unsigned_totals
from exporter.meters.sunspec.models import COMMON_ID, MODELS, TEXTS
from exporter.meters.sunspec.part import MAINS_HERTZ, MAINS_VOLTS, Part
from exporter.meters.sunspec.writing import profile_of
from exporter.profiles.model import Options, Profile
from exporter.profiles.survey import NotThisDevice, Survey
from exporter.registers.codec import reader
from exporter.registers.fields import HOLDING, Field, Order, Span

log = logging.getLogger(__name__)

# A profile has room for the names of this many models.
MOST_CIRCUITS = 7
WALK_EVERY = 3600
# Where a chain broke off it is tried again after this many seconds, and then ever more seldom.
FIRST_PAUSE, LONGEST_PAUSE = 10, 900
_SHORTEST_COMMON = 64
_USUAL_COMMONS = (65, 66)
_ORDERS: tuple[Order, ...] = ("ABCD", "CDAB")


class Surveyor:
    def __init__(self, profile: Profile, options: Options) -> None:
        self._typical, self._options = profile, dict(profile.with_defaults(dict(options)))
        self._chain: Chain | None = None
        self._found: Profile | None = None
        # By address. One that is refused for a while still says what it said.
        self._texts: dict[int, str] = {}
        self._walk_at = self._mend_at = 0.0
        self._pause = FIRST_PAUSE
        self._was_cut_short = False

    def survey(self, is_doubted: bool, is_overheard: bool = False) -> Survey:
        earlier, found = self._chain, self._found
        if is_doubted or not earlier or not found or monotonic() >= self._walk_at:
            # Until it has succeeded, the walk stays due.
            self._walk_at = 0
            chain = yield from (self._walk_on_trust() if is_overheard else self._walk())
            found = yield from self._describe(chain)
            self._walk_at = monotonic() + WALK_EVERY
        elif (yield from self._may_have_grown(earlier)):
            chain = yield from walk_on(earlier)
            if chain.headers != earlier.headers:
                found = yield from self._describe(chain)
        else:
            return found
        is_stuck = (
            earlier and not chain.end_mark and not earlier.end_mark and chain.headers == earlier.headers
        )
        self._pause = min(2 * self._pause, LONGEST_PAUSE) if is_stuck else FIRST_PAUSE
        self._chain, self._found, self._mend_at = chain, found, monotonic() + self._pause
        return found

    def _may_have_grown(self, chain: Chain) -> Asking[bool]:
        if chain.end_mark:
            return not is_end((yield chain.end_mark))
        return monotonic() >= self._mend_at

    def _bases(self) -> list[int]:
        given = self._options["base"]
        if given == "":
            return sorted(BASES, key=lambda base: not self._chain or base != self._chain.base)
        if given not in range(LAST_ADDRESS):
            raise NotThisDevice(
                f"the option `base` is no address; write 0 to {LAST_ADDRESS - 1}, or leave it out"
            )
        return [int(given)]

    def _walk(self) -> Asking[Chain]:
        bases = self._bases()
        base = yield from find_base(bases)
        if base is None:
            places = ", ".join(map(str, bases))
            if self._chain and (yield Span(HOLDING, self._chain.base, 2)) is None:
                raise BusError(
                    Reason.REFUSED, "it refuses its SunSpec registers, as some inverters do at night"
                )
            raise NotThisDevice(f"no SunSpec marker at {places}; check the unit, and the option `base`")
        chain = yield from walk_on(Chain(base))
        # One lost reply is no reason to drop the models behind it.
        is_cut_short = bool(chain.failure and self._chain and chain.end < self._chain.end)
        is_news, self._was_cut_short = is_cut_short and not self._was_cut_short, is_cut_short
        if chain.failure and is_news:
            raise chain.failure
        return chain

    def _walk_on_trust(self) -> Asking[Chain]:
        """Another master may skip the marker. The first model is then known by its header alone."""
        bases = self._bases()
        if (yield from find_base(bases)) is not None:
            return (yield from self._walk())
        for base, length in product(bases, _USUAL_COMMONS):
            if (yield Span(HOLDING, base, 2)) is None:
                chain = yield from walk_on(Chain(base, (Header(base + 2, COMMON_ID, length),)))
                if _wanted(chain):
                    return chain
        words = "the other master is not heard to ask for a SunSpec marker or a model's header"
        raise BusError(Reason.NO_READINGS, words=f"{words}; restart it while the exporter listens")

    def _describe(self, chain: Chain) -> Asking[Profile]:
        wanted = _wanted(chain)
        if not wanted:
            listed = ", ".join(str(header.id) for header in chain.headers[:12]) or "none"
            if chain.end_mark:
                raise NotThisDevice(f"it has no SunSpec meter or inverter model; its models are {listed}")
            raise chain.failure or BusError(Reason.REFUSED, f"its SunSpec models break off at {chain.end}")
        parts: list[Part] = []
        makers: dict[Header | None, str] = {None: ""}
        for number, (header, common) in enumerate(wanted[: 1 + MOST_CIRCUITS]):
            if common and common not in makers:
                makers[common] = yield from self._text(common, "maker")
            # A meter that names no maker is presented by the device ahead of it.
            maker = makers[common] or makers[wanted[0][1]]
            parts.append((yield from self._part(Part(number, header, habits_of(maker)), common)))
        found = profile_of(self._typical, tuple(parts), wanted[0][1], makers[wanted[0][1]])
        if found is not self._found and len(wanted) > len(parts):
            left = len(wanted) - len(parts)
            log.warning(
                "a SunSpec device has %d models past the limit of %d; they are absent", left, len(parts)
            )
        return found

    def _part(self, part: Part, common: Header | None) -> Asking[Part]:
        habits = self._as_chosen(part.habits)
        if common and habits.signed_totals and part.model.kind == "meter":
            model, version = (
                (yield from self._text(common, "model")),
                (yield from self._text(common, "version")),
            )
            habits = replace(habits, signed_totals=not has_unsigned_totals(model, version))
        if habits.may_swap_floats and part.model.has_floats:
            part = replace(part, order=(yield from _float_order(part)))
        if common and part.number and part.model.kind == "meter":
            # Here SolarEdge names the meter's job, such as "Export+Import".
            part = replace(part, name=(yield from self._text(common, "options")))
        return replace(part, habits=habits)

    def _as_chosen(self, habits: Habits) -> Habits:
        if (direction := self._options["positive_power"]) != "by-maker":
            habits = replace(habits, exports_positive=direction == "export")
        unit: Any = self._options["power_factor"]
        return habits if unit == "by-maker" else replace(habits, factor_units=FactorUnits(unit, unit, unit))

    def _text(self, common: Header, name: str) -> Asking[str]:
        offset, length = TEXTS[name]
        span = Span(HOLDING, common.address + offset, length)
        if (data := (yield span)) is not None:
            self._texts[span.address] = str(reader(Field(span, "text"), span)(data))
        return self._texts.get(span.address, "")


def _wanted(chain: Chain) -> list[tuple[Header, Header | None]]:
    """The meter and inverter models, each with the common model that comes before it."""
    wanted, common = [], None
    for header in chain.headers:
        if header.id == COMMON_ID and header.length >= _SHORTEST_COMMON:
            common = header
        elif header.id in MODELS:
            part = Part(0, header, Habits())
            if all(part.holds(part.model.row(name)) for name in ("active_power_watts", "frequency_hertz")):
                wanted.append((header, common))
    return wanted


def _float_order(part: Part) -> Asking[Order | None]:
    """The one word order in which the frequency, or else the voltage, is that of a supply."""
    hertz, volts = (
        Span(HOLDING, part.header.address + part.model.row(metric).offsets[0], 2)
        for metric in ("frequency_hertz", "phase_voltage_volts")
    )
    read = hertz.joined(volts)
    data = yield read

    def fits(order: Order) -> bool:
        for span, (low, high) in ((hertz, MAINS_HERTZ), (volts, MAINS_VOLTS)):
            if data and isinstance(value := reader(Field(span, "f32", order), read)(data), float) and value:
                return low <= value <= high
        return False

    fitting = [order for order in _ORDERS if fits(order)]
    return fitting[0] if len(fitting) == 1 else None
