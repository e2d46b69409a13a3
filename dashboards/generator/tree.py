"""What feeds what, among the meters in view. Each set is a vector with the labels of a circuit.

A filter can hide a parent, and its children then stand at the top. A circuit with no position is a load
with no parent.
"""

from dataclasses import dataclass

from dashboards.generator.energy import END, IMPORTED, NET
from dashboards.generator.promql import CHOSEN_CIRCUITS, CIRCUIT, SITE, as_parents, only, series

POWER = "active_power_watts"


def kept(expression: str) -> str:
    """Drop the meters and circuits in Leave out. No selector can match on two labels together."""
    paths = f'label_join({expression}, "path", "/", "meter", "circuit")'
    marked = f'label_replace({paths}, "left_out", "yes", "path", "($leave_out)(/.*)?")'
    return f"({marked} and on (left_out) vector(1))"


def within(expression: str, circuits: str) -> str:
    return f"({expression} and on ({CIRCUIT}) {circuits})"


def latest(name: str, *matchers: str) -> str:
    """The series that were there when the exporter was last scraped, and those of meters that had gone."""
    gone = f"last_over_time({series(name, *matchers, only('unclosed'))}[$__range] @ {END})"
    return f"({series(name, *matchers)} @ $scraped or on ({CIRCUIT}) {gone})"


def newest(name: str, chosen: str, labels: str) -> str:
    """1 for each circuit, with the last values of these labels. A join takes only one series."""
    gone = f"present_over_time({series(name, chosen, only('unclosed'))}[${{step}}s]) * time()"
    times = (
        f"{series(name, chosen)} @ $scraped ^ 0 * Inf or max_over_time(({gone})[$__range:${{step}}s] @ {END})"
    )
    return f"group by ({CIRCUIT}, {labels}) (topk by ({CIRCUIT}) (1, {times}))"


def named(expression: str, chosen: str = CHOSEN_CIRCUITS) -> str:
    """Add each circuit's last name in the range."""
    unnamed = " or ".join(latest(name, chosen) for name in ("position_info", IMPORTED, NET))
    known = f"{newest('circuit_info', chosen, 'name')} or on ({CIRCUIT}) group by ({CIRCUIT}) ({unnamed})"
    return f"({expression}) * on ({CIRCUIT}) group_left (name) ({known})"


@dataclass(frozen=True)
class Tree:
    # For a panel that shows the present, whatever the range.
    is_now: bool = False

    def _of(self, name: str, *matchers: str) -> str:
        return (series if self.is_now else latest)(name, CHOSEN_CIRCUITS, *matchers)

    def positions(self, *matchers: str) -> str:
        return kept(self._of("position_info", *matchers))

    def everything(self) -> str:
        found = " or ".join(self._of(name) for name in ("position_info", IMPORTED, NET, POWER))
        return f"group by ({CIRCUIT}) {kept(found)}"

    def with_role(self, roles: str) -> str:
        return self.positions(f'role=~"{roles}"')

    def _children(self, of: str) -> str:
        """By the parent's name alone, since it may be in another job or have another `site`."""
        return f"({self.positions()} and on (parent) {as_parents(f'group by ({CIRCUIT}) ({of})')})"

    def _parents(self, circuits: str) -> str:
        paths = as_parents(f"group by ({CIRCUIT}) ({self.positions()})")
        return within(circuits, f"({paths} and on (parent) {self.positions()})")

    def _off_grid(self, circuits: str) -> str:
        return f"({circuits} unless on ({SITE}) {self.with_role('grid')})"

    def supply(self) -> str:
        """The grid meters; for a site without one, the loads at the top."""
        not_top = f"({self.with_role('generation|storage')} or {self._children(self.positions())})"
        top = self._off_grid(f"({self.everything()} unless on ({CIRCUIT}) {not_top})")
        return f"group by ({CIRCUIT}) ({self.with_role('grid')} or {top})"

    def sources(self, roles: str = "generation|storage") -> str:
        """One that is below another, such as an inverter below a generation meter, is counted by that."""
        nested = self._children(self.with_role("generation|storage"))
        return f"({self.with_role(roles)} unless on ({CIRCUIT}) {nested})"

    def sources_behind_supply(self, roles: str = "generation|storage") -> str:
        """Those whose output lessens what the supply counts."""
        return f"({self.sources(roles)} unless on ({CIRCUIT}) {self._beside()})"

    def feeders(self) -> str:
        """The supply, but for loads that feed nothing."""
        return f"({self.with_role('grid')} or {self._parents(self.supply())})"

    def below_feeders(self) -> str:
        """A meter with no parent in view is below the grid meter of its site."""
        others = self.with_role("load|generation|storage")
        in_grid_site = f"{self.everything()} and on ({SITE}) {self.with_role('grid')}"
        elsewhere = f"({self.with_role('grid')} or {self._children(others)})"
        return f"({in_grid_site} unless on ({CIRCUIT}) {elsewhere} or {self._children(self.supply())})"

    def _beside(self) -> str:
        """Whatever has neither a grid meter nor a parent above it."""
        return self._off_grid(
            f"({self.positions()} unless on ({CIRCUIT}) {self._children(self.positions())})"
        )

    def not_end_loads(self) -> str:
        """The grid, the sources, and the loads that feed other loads."""
        paths = as_parents(f"group by ({CIRCUIT}) ({self.positions()})")
        parents = f"{paths} and on (site, parent) {self.with_role('load')}"
        return f"({self.with_role('grid|generation|storage')} or {parents})"

    def end_loads(self, expression: str) -> str:
        return within(expression, f"({self.everything()} unless on ({CIRCUIT}) {self.not_end_loads()})")

    def may_count_twice(self) -> str:
        """The sites with several meters, of which none has a role or a parent."""
        placed = " or ".join(self.positions(each) for each in ('role!="load"', 'parent!=""'))
        return f"(count by ({SITE}) ({self.everything()}) > 1 unless on ({SITE}) ({placed}))"
