"""All that a formula can do. Each operation is exact, and bounded in time and size."""

import ast
import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

_MAX_BITS = 2048


def checked(value: Any) -> Fraction:
    if not isinstance(value, int | Fraction):
        raise TypeError(f"{value!r} is not a number")
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > _MAX_BITS:
        raise OverflowError("the number is too large")
    return Fraction(value)


def _whole(value: Any) -> int:
    if checked(value).denominator != 1:
        raise ValueError(f"{value} is not a whole number")
    return int(value)


def _small(value: Any) -> int:
    if abs(_whole(value)) > 64:
        raise OverflowError(f"{value} is too large for an exponent")
    return int(value)


def item_of(values: Any, number: Any) -> Any:
    """Lists count from 1, as phases and sub-meters do."""
    if _whole(number) < 1:
        raise IndexError(f"there is no item {number}")
    return values[int(number) - 1]


def begins(text: Any, *starts: Any) -> bool:
    """Whether the text begins with any of them, in upper or lower case."""
    return str.lower(text).startswith(tuple(map(str.lower, starts)))


BINARY: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: lambda base, exponent: base ** _small(exponent),
    ast.RShift: lambda value, shift: _whole(value) >> _small(shift),
    ast.BitAnd: lambda left, right: _whole(left) & _whole(right),
}
UNARY: dict[type, Callable[[Any], Any]] = {
    ast.USub: lambda value: -checked(value),
    ast.UAdd: checked,
    ast.Not: operator.not_,
}
COMPARISONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda item, among: item in among,
    ast.NotIn: lambda item, among: item not in among,
}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": abs,
    "min": min,
    "max": max,
    "round": lambda value: math.floor(value + Fraction(1, 2)),
}
