"""What feeds what, and whether one poll bears that out. A place is a meter's name, or one like shops/2."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from exporter.commissioning.site_file import listed
from exporter.config.site import Position, Site
from exporter.profiles.units import power

# The meters are read at different moments, and each has its own error.
_MORE, _LEAST_WATTS = 1.5, 200
_CURE = "unless a generator makes that up, check each one's `parent`, `ct_ratio` and `reversed`"


def place_of(meter: str, circuit: str) -> str:
    return f"{meter}/{circuit}" if circuit else meter


class Tree:
    def __init__(self, site: Site) -> None:
        self._positions = {
            place_of(meter.name, circuit): meter.position_of(circuit)
            for bus in site.buses
            for meter in bus.meters
            for circuit in ("", *meter.circuits)
        }
        # By parent: the generators and batteries, and what has one somewhere below it.
        self._sources: dict[str, set[str]] = defaultdict(set)
        self._has_loose_source = False
        for place, position in self._positions.items():
            if position.role in ("generation", "storage"):
                self._has_loose_source |= not position.parent
                while (parent := self._parent_of(place)) and place not in self._sources[parent]:
                    self._sources[parent].add(place)
                    place = parent

    def feeds_a_source(self, place: str, position: Position) -> bool:
        return place in self._sources or (position.role == "grid" and self._has_loose_source)

    def overdrawn(self, watts: Mapping[str, float], parents: Mapping[str, str]) -> Iterator[tuple[str, str]]:
        """Each parent whose children draw much more than it does, with the advice. Both are by place."""
        children: dict[str, list[str]] = defaultdict(list)
        for place in watts:
            if parents[place] in watts:
                children[parents[place]].append(place)
        for parent, fed in children.items():
            drawn, own = sum(watts[child] for child in fed), watts[parent]
            # A source that was not read may make up the difference.
            is_whole = self._sources.get(parent, set()) <= watts.keys()
            if is_whole and drawn > _MORE * max(own, 0) + _LEAST_WATTS:
                names = listed(sorted(fed, key=lambda child: -watts[child]), 3)
                fact = f"it draws {power(own)}, but what it feeds draws {power(drawn)} ({names})"
                yield parent, f"{fact}; {_CURE}"

    def _parent_of(self, place: str) -> str:
        """A circuit that the site file does not list stands where its sub-meter or its meter does."""
        known = (place, place.rpartition(".")[0], place.rpartition("/")[0])
        return next((self._positions[each].parent for each in known if each in self._positions), "")
