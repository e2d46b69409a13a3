"""What feeds what, and the power that each parent gives to no meter."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from exporter.collector.collector import Collector
from exporter.collector.meter import Meter
from exporter.profiles.units import power
from exporter.web.pace import in_slices
from exporter.web.status.overview import ROWS_A_PAGE
from exporter.web.status.rows import Row, circuits_of, link, row_of
from exporter.web.status.states import state_of
from exporter.web.status.trends import POWER, Trends, readings_named

_DEEPEST_INDENT = 6
# Meters differ, and are not read at one moment. A shortfall within this share of the flow means nothing.
_TOLERANCE = 0.1
_TOO_MUCH = (
    "Its children draw more than it supplies. Check parent, ct_ratio and reversed, "
    "or look for a generator with no meter"
)


@dataclass(eq=False, slots=True)
class _Node:
    # As `parent` names it: incomer, or shops/2.
    key: str
    parent: str = ""
    # None for a parent that this exporter does not poll.
    meter: Meter | None = None
    circuit: str = ""
    watts: float | None = None
    why_no_power: str = ""
    children: list["_Node"] = field(default_factory=list)


class Unmetered(NamedTuple):
    power: str
    # Why there is no figure, or what is odd about it.
    note: str = ""


class Branch(NamedTuple):
    key: str
    depth: int
    row: Row | None
    note: str
    unmetered: Unmetered | None


class Tree:
    def __init__(self, page: int, shared_parents: Collection[str] = ()) -> None:
        """`shared_parents` have a child on another shard."""
        self.page, self.pages, self._shared_parents = page, 1, shared_parents
        self.branches: list[Branch] = []
        self.has_parents = False

    async def gather(self, collector: Collector, trends: Trends) -> Self:
        nodes: dict[str, _Node] = {}
        async for meter in in_slices(collector.meters):
            nodes.update((node.key, node) for node in _nodes_of(meter))
        async for node in in_slices(list(nodes.values())):
            if node.parent:
                self.has_parents = True
                if node.parent not in nodes:
                    nodes[node.parent] = _Node(node.parent, why_no_power="has no readings in this exporter")
                nodes[node.parent].children.append(node)
        ordered = [each async for each in in_slices(_from_the_top(nodes.values()))]
        self.pages = max(1, -(-len(ordered) // ROWS_A_PAGE))
        self.page = min(self.page, self.pages)
        start = (self.page - 1) * ROWS_A_PAGE
        async for node, depth in in_slices(ordered[start : start + ROWS_A_PAGE]):
            self.branches.append(self._branch(node, min(depth, _DEEPEST_INDENT), trends))
        return self

    def link(self, page: int) -> str:
        return link("tree", page=page)

    def _branch(self, node: _Node, depth: int, trends: Trends) -> Branch:
        row = replace(row_of(node.meter, node.circuit, trends), available=None) if node.meter else None
        is_parent = node.children or node.key in self._shared_parents
        unmetered = self._unmetered(node) if is_parent and row else None
        return Branch(node.key, depth, row, node.why_no_power, unmetered)

    def _unmetered(self, parent: _Node) -> Unmetered:
        if parent.key in self._shared_parents:
            return Unmetered("", "Not known, as another shard polls some of its children")
        flows = []
        for node in parent, *parent.children:
            if node.watts is None:
                return Unmetered("", f"Not known, as {node.key} {node.why_no_power}")
            flows.append(node.watts)
        rest = flows[0] - sum(flows[1:])
        return Unmetered(power(rest), _TOO_MUCH if rest < -_TOLERANCE * sum(map(abs, flows[1:])) else "")


def _nodes_of(meter: Meter) -> Iterator[_Node]:
    """What measures power or energy, and what may once it answers."""
    config, known = meter.config, circuits_of(meter)
    watts = {each.circuit: each.value for each in readings_named(meter, POWER)}

    def node(circuit: str) -> _Node:
        key = f"{config.name}/{circuit}" if circuit else config.name
        return _Node(key, config.position_of(circuit).parent, circuit=circuit)

    for circuit in "", *known:
        word = state_of(meter, circuit).word
        # Until a device's circuits are known, it stands for them.
        if circuit or not known or circuit in watts or config.measures_energy:
            found = node(circuit)
            found.meter, found.watts = meter, watts.get(circuit) if word == "up" else None
            found.why_no_power = "gives no power reading" if word == "up" else f"is {word}"
            yield found
    # A circuit that has never answered still draws from the parent that the site file gives it.
    for circuit in config.circuits:
        if circuit not in known and _may_hide(meter, circuit, known):
            missing = node(circuit)
            missing.why_no_power = "has not answered yet"
            yield missing


def _may_hide(meter: Meter, circuit: str, known: list[str]) -> bool:
    """Whether a circuit that is not known could be behind a meter or a sub-meter that does not answer."""
    submeter = circuit.partition(".")[0]
    holder = submeter if submeter in known else ""
    has_own_parent = meter.config.position_of(circuit).parent != meter.config.position_of(holder).parent
    is_split = any(each.startswith(f"{circuit}.") for each in known)
    return has_own_parent and not is_split and (not known or state_of(meter, holder).word != "up")


def _from_the_top(nodes: Collection[_Node]) -> Iterator[tuple[_Node, int]]:
    """Each node with its depth, before its children. Meters outside any tree come last."""
    roots = sorted((node for node in nodes if not node.parent), key=lambda node: not node.children)
    waiting = [(node, 0) for node in reversed(roots)]
    while waiting:
        node, depth = waiting.pop()
        yield node, depth
        waiting += ((child, depth + 1) for child in reversed(node.children))
