"""Thousands of meters have much in common, which need be in memory only once."""

from collections.abc import Hashable
from functools import lru_cache
from typing import TypeVar, cast

Value = TypeVar("Value", bound=Hashable)


def shared(value: Value) -> Value:
    """The first of the recent values that equal this one."""
    return cast(Value, _first(value))


@lru_cache(maxsize=1024, typed=True)
def _first(value: Hashable) -> Hashable:
    return value
