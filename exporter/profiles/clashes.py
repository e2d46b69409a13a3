"""Points that cannot stand together."""

import struct
from collections import defaultdict
from collections.abc import Iterable, Iterator

from exporter.profiles.model import Point
from exporter.profiles.source import Keys
from exporter.profiles.vocabulary import READINGS, UNRESERVED, Metric
from exporter.registers.codec import encode, limits
from exporter.registers.fields import Field

# A point is compared with this many earlier ones of its series or register, which bounds the time.
_LOOK_BACK = 32


def check_points(points: dict[Point, Keys]) -> None:
    """Note repeated series and overlapping registers within one section."""
    by_series: dict[object, list[Point]] = defaultdict(list)
    by_register: dict[object, list[tuple[Point, int]]] = defaultdict(list)
    for point, keys in points.items():
        same_series = by_series[point.series]
        for other in same_series[-_LOOK_BACK:]:
            if _together(point, other):
                keys.mistake("metric", f"repeats the series of line {points[other].line}; add a label")
        same_series.append(point)
        for register, mask in () if keys["alias"] else _registers(point):
            for other, other_mask in by_register[register][-_LOOK_BACK:]:
                if mask & other_mask and _together(point, other):
                    cure = "check the address and the type, or add `alias: true` if that is meant"
                    keys.mistake("address", f"{point.field.span} overlaps line {points[other].line}; {cure}")
            by_register[register].append((point, mask))


def type_clashes(metrics: Iterable[Metric]) -> Iterator[tuple[Metric, Metric]]:
    """Pairs of metrics that a scrape would take for one, though their types differ."""
    families: dict[str, Metric] = {}
    reserved = (metric for metric in READINGS.values() if metric not in UNRESERVED)
    for metric in (*reserved, *metrics):
        # OpenMetrics names a counter's family without its _total.
        family = metric.name.removesuffix("_total") if metric.type == "counter" else metric.name
        for name in {metric.name, family}:
            other = families.setdefault(name, metric)
            if (other.name, other.type) != (metric.name, metric.type):
                yield metric, other


def describe_clash(metric: Metric, other: Metric) -> str:
    return f"the {metric.type} {metric.name} clashes with the {other.type} {other.name}; rename or retype one"


def _together(one: Point, other: Point) -> bool:
    """Whether the two are sure to be served at once. Different conditions may exclude each other."""
    first, second = ({each.text for each in point.conditions} for point in (one, other))
    return first <= second or second <= first


def _registers(point: Point) -> Iterator[tuple[object, int]]:
    for field in filter(None, (point.field, point.plus)):
        for address, mask in enumerate(_masks(field), field.span.address):
            # Read alone, a register may hold something else than it does in a longer reply.
            request = point.extent if point.is_alone else None
            yield (point.is_on_main, request, field.span.table, address), mask


def _masks(field: Field) -> tuple[int, ...]:
    """The bits that the field takes of each of its registers."""
    if not field.bits:
        return (0xFFFF,) * field.span.size
    return struct.unpack(f">{field.span.size}H", encode(field, limits(field)[1]))
