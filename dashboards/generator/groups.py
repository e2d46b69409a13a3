"""Sums by a label of the user's choice, in which each kWh counts once."""

from dashboards.generator.energy import IMPORTED, NET, Flows
from dashboards.generator.promql import (
    CHOSEN_CIRCUITS,
    CIRCUIT,
    SITE,
    as_parents,
    side_by_side,
    tagged,
    with_path,
)
from dashboards.generator.tree import latest, newest

# How many parents up a label is sought, for a meter that lacks it.
GENERATIONS = 3


def _own() -> str:
    """From the totals if there are any, since a position has a `role` and a `parent` of its own."""
    found = (newest(name, CHOSEN_CIRCUITS, "$group") for name in (IMPORTED, NET, "position_info"))
    copied = f'label_replace({f" or on ({CIRCUIT}) ".join(found)}, "group", "$1", "$group", "(.*)")'
    return f"group by ({CIRCUIT}, group) ({copied})"


def _parents() -> str:
    """Each circuit with its parent's `path`, and the parent's job as `home`: its own, if that has one.

    A meter with no parent is below the grid meter of its site.
    """

    def found(circuits: str) -> str:
        return _addressed(f"group by ({CIRCUIT}) {circuits}")

    places = newest("position_info", CHOSEN_CIRCUITS, "parent")
    grids = latest("position_info", CHOSEN_CIRCUITS, 'role="grid"')
    known = as_parents(found(latest("position_info", CHOSEN_CIRCUITS)))
    ways = (
        (places, f"{SITE}, parent", known),
        (places, "site, parent", known),
        (f"({places} unless on ({CIRCUIT}) {grids})", SITE, found(grids)),
    )
    joins = (
        f"{child} * on ({on}) group_left (home, path) topk by ({on}) (1, {to})" for child, on, to in ways
    )
    return f"({f' or on ({CIRCUIT}) '.join(joins)})"


def _addressed(circuits: str) -> str:
    return f'label_replace({with_path(circuits, "path")}, "home", "$1", "job", "(.*)")'


def _from_parent(groups: str) -> str:
    joined = f"{_parents()} * on (home, site, path) group_left (group) {_addressed(groups)}"
    return f"group by ({CIRCUIT}, group) ({joined})"


def _labelled() -> str:
    own = found = f"({_own()} unless on (group) vector(1))"
    for _ in range(GENERATIONS):
        found = f"({own} or on ({CIRCUIT}) {_from_parent(found)})"
    return found


def of_circuits() -> str:
    """1 for each circuit, with the label `group` if it or a parent has one."""
    return f"({_labelled()} or on ({CIRCUIT}) {_own()})"


def imported(flows: Flows) -> str:
    """A group's net is above its import if a child exported what its parent then used."""
    both = side_by_side(f"{flows.imported()} or 0 * {flows.exported()}", flows.net())
    own, of_parent = (
        f"({both}) * on ({CIRCUIT}) group_left (group) {groups}"
        for groups in (_labelled(), _from_parent(_labelled()))
    )
    return f"max by (group) (sum by (group, part) ({own} or {tagged(f'-({of_parent})', 'of', 'parent')}))"


def count(circuits: str) -> str:
    """How many of these circuits add to each group, or come off it."""
    groups = side_by_side(_labelled(), _from_parent(_labelled()))
    return f"count by (group) (group by ({CIRCUIT}, group) ({groups}) and on ({CIRCUIT}) {circuits})"
