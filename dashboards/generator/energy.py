"""Energy over the range, from the meters' own totals, by the rules of `report`.

`increase` does not serve for a bill. It extrapolates, it loses what was used while the series changed
its `instance`, and after a fall it counts the whole new total, as if every meter restarted from zero.

Most meters need only their readings at the two ends. PromQL evaluates every branch for every series,
so the costly branches select just the meters that a variable of `lookups` lists.
"""

from dataclasses import dataclass, replace

from dashboards.generator.promql import CIRCUIT, only, series, side_by_side

IMPORTED = "active_energy_imported_watthours_total"
EXPORTED = "active_energy_exported_watthours_total"
NET = "active_energy_net_watthours"

# Whole seconds, since Grafana ends a month a moment before midnight.
START, END = "${__from:date:seconds}", "$end"
# A thousandth and a hundredth of the range, in seconds.
STEP, COARSE = "${step}", "${step}0"
# An older reading than this gets a note.
FRESH = "15m"
# A rise is steep beyond this many Wh and four times the meter's busy hour. Beyond 1 MW too, it is a leap.
STEEP_WH, STEEP_TIMES, LEAP_WH_PER_SECOND = 16_667, 4, 278


@dataclass(frozen=True)
class Total:
    """One energy metric of the chosen meters."""

    name: str
    chosen: str
    by: str = CIRCUIT
    # False for a metric that the lookups do not watch. Every branch then takes every chosen meter.
    is_watched: bool = True
    # In seconds.
    step: str = "${stride}"
    # The share of the steps that are no busier than a busy one.
    busy: float = 0.99

    @property
    def selector(self) -> str:
        return series(self.name, self.chosen)

    @property
    def steps(self) -> str:
        return f"[$__range:{self.step}s] @ {END}"

    def among(self, lookup: str) -> "Total":
        return replace(self, chosen=f"{self.chosen}, {only(lookup)}") if self.is_watched else self

    def last(self, window: str, when: str = "") -> str:
        """Of two replicas the higher, since the other lags."""
        return f"max by ({self.by}) (last_over_time({self.selector}[{window}]{when and ' ' + when}))"

    def extreme(self, which: str) -> str:
        return f"{which} by ({self.by}) ({which}_over_time({self.selector}[$__range] @ {END}))"

    def before(self) -> str:
        """The last reading at or before the start, however old."""
        return f"({self.last(FRESH, f'@ {START}')} or {self.among('unopened').last('5y', f'@ {START}')})"

    def opening(self) -> str:
        return f"({self.before()} or {self.among('unopened').extreme('min')})"

    def closing(self) -> str:
        return (
            f"({self.last('${tail}s', f'@ {END}')} or {self.among('unclosed').last('$__range', f'@ {END}')})"
        )

    def in_steps(self) -> str:
        """The total at each step of a subquery that lies in the range."""
        return f"({self.last(FRESH)} and on () vector(time()) >= {START})"

    def _each_step(self, function: str) -> str:
        """`idelta` gives the Wh of each step, or of the gap that it ends, and `irate` the Wh a second."""
        return f"({function}({self.in_steps()}[$__range:{self.step}s]) and {self.last(FRESH)})"

    def _largest_step(self, function: str) -> str:
        return f"max_over_time({function}({self.in_steps()}[$__range:{self.step}s]){self.steps})"

    def _largest_sample(self, function: str) -> str:
        each = f"{function}({self.selector}[1h])[$__range:${{fine}}s] @ {END}"
        return f"max by ({self.by}) (max_over_time({each}))"

    def _busy_pace(self) -> str:
        return f"quantile_over_time({self.busy}, {self._each_step('irate')}{self.steps})"

    def fell(self) -> str:
        return f"(resets({self.in_steps()}{self.steps}) > 0 or {self.closing()} < {self.before()})"

    def steep_step(self, least_pace: int = 0) -> str:
        size, pace = self._largest_step("idelta"), self._largest_step("irate")
        return f"({size} > {STEEP_WH} and {pace} > {least_pace} > {STEEP_TIMES} * {self._busy_pace()})"

    def steep_sample(self) -> str:
        return f"({self._largest_sample('idelta')} > {STEEP_WH} > {STEEP_TIMES * 3600} * {self._busy_pace()})"

    def leap(self) -> str:
        """The size of the largest leap: between two samples of one series, else between two steps."""
        in_one_series = f"{self.steep_sample()} and {self._largest_sample('irate')} > {LEAP_WH_PER_SECOND}"
        # A total that stood still and then caught up has not leapt.
        still = f"sum_over_time(({self._each_step('idelta')} == bool 0){self.steps}) * {self.step}"
        caught_up = f"2 * {still} * {self._busy_pace()}"
        return f"(({in_one_series} or {self.steep_step(LEAP_WH_PER_SECOND)}) > {caught_up})"

    def rises(self) -> str:
        """The largest of four sums, none of which can exceed the sum of all the rises."""
        opening, closing, lowest = self.before(), self.closing(), self.extreme("min")
        after_a_fall = f"{closing} - {lowest}"
        # Exact for one fall, unless the new total has passed the old.
        around_a_fall = f"clamp_min({self.extreme('max')} - ({opening} > {closing}), 0) + {after_a_fall}"
        step_by_step = f"sum_over_time(({self._each_step('idelta')} > 0){self.steps})"
        sums = side_by_side(f"{closing} - {opening}", after_a_fall, around_a_fall, step_by_step)
        return f"max by ({self.by}) ({sums})"

    def energy(self) -> str:
        counted = f"{self.among('fallen').rises()} or {self.closing()} - {self.opening()}"
        leaps = f"-{self.among('leapt').leap()}"
        return f"(sum by ({self.by}) ({side_by_side(counted, leaps)}) >= 0)"

    def energy_before(self) -> str:
        """In the period of the same length before the range, if it has both its readings and no fall."""
        earlier = f"@ {START} offset $__range"
        falls = f"resets({self.last(FRESH)}[$__range:{COARSE}s] @ {START}) > 0"
        return f"({self.last(FRESH, f'@ {START}')} - {self.last(FRESH, earlier)} >= 0 unless {falls})"

    def change_in_step(self) -> str:
        """In the graph's step that begins now. An outage of up to a week falls in the step that ends it."""
        ahead = self.last("$__interval", "offset -$__interval")
        return f"idelta(last_over_time({ahead}[7d:$__interval])[1d:$__interval])"


@dataclass(frozen=True)
class Flows:
    """Imported, exported and net Wh of each circuit, over the range or in each step of a graph.

    A meter with only a net total has imported its rise, or exported its fall.
    """

    chosen: str
    is_by_step: bool = False

    def among(self, lookup: str) -> "Flows":
        return Flows(f"{self.chosen}, {only(lookup)}", self.is_by_step)

    def _counted(self, name: str) -> str:
        total = Total(name, self.chosen)
        return f"({total.change_in_step()} > 0)" if self.is_by_step else total.energy()

    def _net_total(self) -> str:
        net = Total(NET, self.chosen)
        if self.is_by_step:
            return f"({net.change_in_step()} != 0)"
        began = f"sum by ({CIRCUIT}) (delta({net.among('unopened').selector}[$__range] @ {END}))"
        return f"({net.closing()} - {net.before()} or {began})"

    def imported(self) -> str:
        return f"({self._counted(IMPORTED)} or {self._net_total()} >= 0)"

    def exported(self) -> str:
        return f"({self._counted(EXPORTED)} or -{self._net_total()} > 0)"

    def net(self) -> str:
        both = side_by_side(self._counted(IMPORTED), f"-{self._counted(EXPORTED)}")
        return f"(sum by ({CIRCUIT}) ({both}) or {self._net_total()})"
