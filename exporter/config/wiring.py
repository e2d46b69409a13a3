"""What feeds what: a site's parents must exist, and make a tree with the grid meters at its top."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from exporter.config.schema import MeterEntry, Wiring, parse_circuit
from exporter.config.site import MeterConfig
from exporter.documents.document import Document
from exporter.documents.mistakes import quoted, unknown

_SHOWN_OF_A_CIRCLE = 6


class _Place(NamedTuple):
    meter: str
    circuit: str = ""

    def __str__(self) -> str:
        return f"{self.meter}/{self.circuit}" if self.circuit else self.meter


class Tree:
    def __init__(self, document: Document, entries: Iterable[MeterEntry]) -> None:
        self._document = document
        self._entries = {entry.name: entry for entry in entries}
        # Where each place's keys are written, the nearest first.
        self._written: dict[_Place, list[Wiring]] = {}

    def spell_parents(self) -> None:
        """Give each parent the one spelling that the `parent` label has, so that shops/02 is shops/2."""
        for entry in self._entries.values():
            wirings: list[Wiring] = [entry, *entry.circuits.values()]
            for each in wirings:
                if not each.parent:
                    continue
                if place := self._place(each.parent) or self._place(each.parent.strip()):
                    each.parent = str(place)
                else:
                    self._document.complain(each, "parent", unknown("parent", each.parent, self._entries))
                    each.parent = None
            for written, circuit in entry.circuits.items():
                # An inverter may be fed through the grid meter that is its own circuit.
                is_its_parent = entry.parent == f"{entry.name}/{parse_circuit(written)}"
                if is_its_parent and circuit.role == "grid" and circuit.parent is None:
                    circuit.parent = ""

    def check(self, meters: Iterable[MeterConfig]) -> None:
        by_name = {meter.name: meter for meter in meters}
        sound: set[_Place] = set()
        for meter in by_name.values():
            for circuit in "", *meter.circuits:
                place = _Place(meter.name, circuit)
                if self._parent(place):
                    self._check_parent(place, by_name)
                    self._check_circle(place, sound)
        if not self._document.mistakes:
            self._check_grids(by_name)

    def _check_parent(self, place: _Place, meters: dict[str, MeterConfig]) -> None:
        parent = self._parent(place)
        if not parent or not (meter := meters.get(parent.meter)):
            return
        submeters, name = meter.profile.submeters, quoted(meter.name)
        if parent.circuit and not (submeters or meter.profile.survey != "none"):
            self._complain(place, "parent", f"the meter {name} has no circuits; write only its name")
        elif parent.circuit and submeters and float(parent.circuit) >= submeters.count + 1:
            self._complain(place, "parent", f"the circuits of {name} are 1 to {submeters.count}; name one")
        elif submeters and not parent.circuit and not meter.measures_energy:
            cure = f"name the one that feeds this, as in {quoted(meter.name + '/1')}"
            self._complain(place, "parent", f"the meter {name} measures only its circuits; {cure}")

    def _check_circle(self, place: _Place, sound: set[_Place]) -> None:
        path: dict[_Place, None] = {}
        each: _Place | None = place
        while each and each not in sound and each not in path:
            path[each], each = None, self._parent(each)
        if each in path:
            circle = [*list(path)[list(path).index(each) :], each]
            shown = " > ".join(quoted(str(step)) for step in circle[:_SHOWN_OF_A_CIRCLE])
            more = " and so on" * (len(circle) > _SHOWN_OF_A_CIRCLE)
            self._complain(each, "parent", f"the parents go in a circle, {shown}{more}; remove or change one")
        sound.update(path)

    def _check_grids(self, meters: dict[str, MeterConfig]) -> None:
        for meter in meters.values():
            for circuit in "", *meter.circuits:
                place = _Place(meter.name, circuit)
                if self._is_grid(place) and (upper := next(filter(self._is_grid, self._above(place)), None)):
                    said = f"the grid meter {quoted(str(place))} is below the grid meter {quoted(str(upper))}"
                    self._complain(place, "role", f"{said} and would count twice; give it `role: load`")

    def _above(self, place: _Place) -> Iterator[_Place]:
        while parent := self._parent(place):
            yield (place := parent)

    def _is_grid(self, place: _Place) -> bool:
        owner = self._owner(place, "role")
        return bool(owner and owner.role == "grid")

    def _parent(self, place: _Place) -> _Place | None:
        owner = self._owner(place, "parent")
        return self._place(owner.parent) if owner and owner.parent else None

    def _place(self, text: str) -> _Place | None:
        """A meter's own name may hold a slash too."""
        if text in self._entries:
            return _Place(text)
        name, _, written = text.rpartition("/")
        circuit = parse_circuit(written)
        return _Place(name, circuit) if circuit and name in self._entries else None

    def _owner(self, place: _Place, key: str) -> Wiring | None:
        """The entry from which the place takes that key."""
        if place not in self._written:
            entry = self._entries[place.meter]
            circuits = {parse_circuit(written): each for written, each in entry.circuits.items()}
            keys = place.circuit, place.circuit.partition(".")[0]
            self._written[place] = [*(circuits[each] for each in keys if each and each in circuits), entry]
        return next((each for each in self._written[place] if getattr(each, key) is not None), None)

    def _complain(self, place: _Place, key: str, message: str) -> None:
        self._document.complain(self._owner(place, key), key, message)
