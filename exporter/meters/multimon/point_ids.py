"""Which of the profile's points a logged point ID stands for (guide 3.4, 3.5 and 3.9)."""

from dataclasses import replace
from functools import cache

from exporter.collector.unit import Unit
from exporter.profiles.model import Point
from exporter.profiles.vocabulary import PREFIX, READINGS

# The first ID of a run, its length, the address of its 32-bit value, and the step to the next.
_RUNS = (
    (0x0C00, 33, 13952, 2),  # 1-cycle values are the same quantities as the 1-second ones.
    (0x0F00, 4, 14336, 2),
    (0x1000, 5, 14464, 2),
    (0x1080, 16, 13888, 2),
    (0x1100, 33, 13952, 2),
    (0x1400, 4, 14336, 2),
    (0x1500, 5, 14464, 2),
    (0x1600, 30, 14592, 2),
    (0x1700, 9, 14720, 2),
    (0x1780, 4, 14784, 2),
    (0x3700, 17, 37632, 4),
    (0x3C00, 2, 19456, 2),
    *((0x3D00 + 0x100 * register, 6, 19584 + 128 * register, 2) for register in range(4)),
    (0x4500, 4, 20608, 2),
    (0x4600, 4, 20736, 2),
    (0x4780, 4, 37504, 4),
    (0x4800, 6, 38144, 4),
    (0x4880, 6, 38272, 4),
    (0x4900, 6, 38400, 4),
    (0x4A00, 6, 38656, 4),
)
ADDRESSES = {first + at: address + step * at for first, count, address, step in _RUNS for at in range(count)}
# Block demands have no 32-bit registers. A log holds them as it does the sliding-window ones.
_BLOCK_DEMANDS, _SLIDING_DEMANDS = range(0x4580, 0x4584), range(0x4600, 0x4604)
# A profile section names its tariffs without their register: the IDs of each register's own.
_TARIFFS = {0x7000: (0x3D00, 0x3E00, 0x3F00, 0x4000), 0x7100: (0x4800, 0x4900, 0x4A00, 0x4880)}


def in_section(point_id: int, channel: int) -> int:
    """The ID that a field of a profile section has elsewhere."""
    own = _TARIFFS.get(point_id & 0xFF00)
    return own[channel % 16] + (point_id & 0xFF) if own else point_id


def point_of(unit: Unit, point_id: int) -> Point | None:
    """A point that the sub-meter serves, or a tariff that it may have served under an earlier schedule."""
    if point_id in _BLOCK_DEMANDS:
        sliding = point_of(unit, _SLIDING_DEMANDS[_BLOCK_DEMANDS.index(point_id)])
        return sliding and _as_block_demand(sliding)
    address = ADDRESSES.get(point_id)
    tariffs = (point for point in unit.selection.points if "tariff" in point.variables)
    for point in (*unit.readings, *tariffs):
        if point.field.span.address == address:
            of_kind = (each for each in point.conditions if "register_units" in each.names)
            if all(unit.scope.evaluate(each, **point.variables) for each in of_kind):
                return point
    return None


@cache
def _as_block_demand(sliding: Point) -> Point:
    name = sliding.metric.name.removeprefix(PREFIX).replace("_demand_", "_demand_block_")
    return replace(sliding, metric=READINGS[name])
