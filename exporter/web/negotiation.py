"""Choose a page's format and packing by the q values of a request's headers."""

from collections.abc import Iterator
from typing import NamedTuple

TEXT = "text/plain; version=0.0.4; charset=utf-8"
OPENMETRICS = "application/openmetrics-text; version=1.0.0; charset=utf-8"


class _Wish(NamedTuple):
    name: str
    version: str
    weight: float


def choose_content_type(accept: str) -> str:
    """One of the two formats that are written; text where the header allows neither."""
    wishes = list(_wishes(accept))
    return OPENMETRICS if _rank(OPENMETRICS, wishes) > _rank(TEXT, wishes) else TEXT


def takes_gzip(accept_encoding: str) -> bool:
    weights = {wish.name: wish.weight for wish in _wishes(accept_encoding)}
    weight = weights.get("gzip", weights.get("*", 0))
    return weight > 0 and weight >= weights.get("identity", 0)


def _rank(content_type: str, wishes: list[_Wish]) -> tuple[float, int]:
    """The weight of the closest wish that fits. Of equal weights, the one that is listed first wins."""
    name, version, _ = next(_wishes(content_type))
    for fitting in (name, version), (name, ""), (name.partition("/")[0] + "/*", ""), ("*/*", ""):
        for place, wish in enumerate(wishes):
            if (wish.name, wish.version) == fitting:
                return (wish.weight, -place) if wish.weight else (0, 0)
    return 0, 0


def _wishes(header: str) -> Iterator[_Wish]:
    for item in header.lower().split(","):
        name, *rest = item.split(";")
        pairs = (each.partition("=") for each in rest)
        parameters = {key.strip(): value.strip(' \t"') for key, _, value in pairs}
        try:
            weight = float(parameters.get("q", 1))
        except ValueError:
            continue
        if 0 <= weight <= 1:
            yield _Wish(name.strip(), parameters.get("version", ""), weight)
