"""What the status page shows beyond the polls: files that were refused, and what other shards have."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

from exporter.config.site import Site
from exporter.documents.mistakes import Mistake, printable
from exporter.web.config_file import WebConfig

_MOST_LINES = 10


@dataclass(frozen=True)
class Shard(Site):
    """One exporter's part of a site."""

    # Parents that have a child on another shard.
    shared_parents: frozenset[str] = frozenset()

    @classmethod
    def of(cls, site: Site, index: int, count: int) -> Self:
        buses = site.shard(index, count).buses
        own = {bus.name for bus in buses}
        others = (meter for bus in site.buses if bus.name not in own for meter in bus.meters)
        parents = {meter.position_of(circuit).parent for meter in others for circuit in ("", *meter.circuits)}
        return cls(buses, frozenset(parents - {""}))


class Refusal(NamedTuple):
    title: str
    lines: list[str]


@dataclass
class Context:
    web_config: WebConfig = field(default_factory=WebConfig)
    # Why the last reload of the site file failed.
    site_mistakes: list[Mistake] = field(default_factory=list)
    shared_parents: frozenset[str] = frozenset()

    @property
    def refusals(self) -> list[Refusal]:
        found = {
            "The site file was not reloaded": list(map(str, self.site_mistakes)),
            "The web config was refused": list(map(_discreet, self.web_config.mistakes)),
        }
        return [Refusal(title, _shortened(lines)) for title, lines in found.items() if lines]


def _discreet(mistake: Mistake) -> str:
    """A message about a line may quote it, and the line may hold a password or a key."""
    if not mistake.line:
        return str(mistake)
    return printable(f"{mistake.file}:{mistake.line}: has a mistake, which the log explains")


def _shortened(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], f"and {more:,} more, in the log"] if more > 0 else lines
