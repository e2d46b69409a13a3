"""A text point is a gauge of 1, with the text as its last label.

Labels are settled before a read is planned, so the text is also read as a setting.
"""

from collections.abc import Iterable
from dataclasses import replace

from exporter.profiles.formula import Formula, Lookup, template
from exporter.profiles.model import Point, Setting
from exporter.registers.codec import Reader


def with_text_settings(points: Iterable[Point]) -> tuple[tuple[Point, ...], dict[str, Setting]]:
    """The points, with each text served only while it is not blank, and the settings that tell."""
    tied, settings = [], {}
    for point in points:
        if point.field.type == "text":
            name = _setting_name(point)
            settings[name] = Setting(name, (point.field,), False, None, (template("Text"),), point.is_alone)
            point = replace(point, conditions=(*point.conditions, _is_not_blank(name)))
        tied.append(point)
    return tuple(tied), settings


def labelled(point: Point, lookup: Lookup) -> Point:
    """The point with the meter's text in its label; any other point as it is."""
    if point.field.type != "text":
        return point
    *others, (label, _) = point.labels
    return replace(point, labels=(*others, (label, lookup(_setting_name(point)))))


def text_reader(point: Point, text_of: Reader) -> Reader:
    """Gives 1 for as long as the meter holds the text that is in the label."""
    _, text = point.labels[-1]
    return lambda data: 1 if text_of(data) == text else None


def _setting_name(point: Point) -> str:
    kinds = ", alone" * point.is_alone + ", spaced" * bool(point.field.layout)
    return f"text at {point.field.span}, {point.field.order}{kinds}"


def _is_not_blank(name: str) -> Formula:
    return Formula(frozenset({name}), lambda lookup: lookup(name) != "", f"known({name})")
