"""The site's own figures. Power and energy are positive from a parent into what is measured."""

from collections.abc import Callable

from dashboards.generator import lookups
from dashboards.generator.energy import END, FRESH, IMPORTED, NET, START, Flows, Total
from dashboards.generator.local_time import SHORTEST_STEP
from dashboards.generator.promql import (
    CHOSEN_CIRCUITS,
    CHOSEN_METERS,
    CIRCUIT,
    METER,
    MOST_LINES,
    only,
    series,
    tagged,
)
from dashboards.generator.tree import POWER, Tree, kept, within
from dashboards.generator.variables import Lookup, hidden

TREE = Tree()
RANGE, BY_STEP = Flows(CHOSEN_CIRCUITS), Flows(CHOSEN_CIRCUITS, is_by_step=True)
# The most steps times circuits in a query. A month of quarter hours for 1,000 circuits fits.
MOST_MEANS = 3_200_000
# Grafana ends a month at 23:59:59.999. This takes in its last period, and not the one before it.
PERIODS = f"[$__range:$period] @ {END} offset -1ms"


def of_supply(expression: str) -> str:
    return f"sum{within(expression, TREE.supply())}"


def imported(flows: Flows = RANGE) -> str:
    return of_supply(flows.among("supply").imported())


def exported(flows: Flows = RANGE) -> str:
    return of_supply(flows.among("supply").exported())


def generated(flows: Flows = RANGE) -> str:
    return f"sum{within(flows.among('sources').exported(), TREE.sources('generation'))}"


def consumed(net: Callable[[str], str] = lambda lookup: RANGE.among(lookup).net()) -> str:
    """`net` gives the power or net energy of the meters in a lookup."""
    from_sources = f"sum{within(net('sources'), TREE.sources_behind_supply())}"
    return f"({of_supply(net('supply'))} - ({from_sources} or vector(0)))"


def self_consumption() -> str:
    made = f"sum{within(RANGE.among('sources').exported(), TREE.sources_behind_supply('generation'))}"
    return f"clamp_min(1 - {exported()} / ({made} > 0), 0)"


def unmetered() -> str:
    below = f"sum{within(RANGE.net(), TREE.below_feeders())}"
    return f"sum{within(RANGE.among('supply').net(), TREE.feeders())} - {below}"


def change() -> str:
    """Only if both periods are whole for every meter of the supply."""
    total = Total(IMPORTED, CHOSEN_CIRCUITS).among("supply")
    whole = f"({total.energy_before()} and {total.last(FRESH, f'@ {END}')})"
    ratio = f"{imported()} / ({of_supply(total.energy_before())} > 0)"
    return f"{ratio} - 1 unless on () ({TREE.supply()} unless {whole})"


def power(lookup: str) -> str:
    return f"max by ({CIRCUIT}) ({series(POWER, CHOSEN_CIRCUITS, only(lookup))})"


def power_now() -> str:
    return (
        f"sum{within(f'max by ({CIRCUIT}) ({series(POWER, CHOSEN_CIRCUITS)})', Tree(is_now=True).supply())}"
    )


def mean_power(lookup: str, window: str, offset: str = "") -> str:
    """Over all the samples of a window, whichever instances they have."""
    readings = f"{series(POWER, CHOSEN_CIRCUITS, only(lookup))}[{window}]{offset}"
    total, samples = (f"sum by ({CIRCUIT}) ({each}_over_time({readings}))" for each in ("sum", "count"))
    return f"({total} / {samples})"


def whole_period(lookup: str) -> str:
    """The mean power in the demand period that has just ended, of the meters that saw it out."""
    return within(mean_power(lookup, "$period"), series(POWER, CHOSEN_CIRCUITS, only(lookup)))


def peak_demand() -> str:
    return f"max_over_time({of_supply(whole_period('supply'))}{PERIODS})"


def peak_time() -> str:
    """PromQL has no arg max, so the minutes since the start ride in the low digits of the watts."""
    room, watts = 10**7, f"round(clamp_min({of_supply(whole_period('supply'))}, 0))"
    packed = f"({watts} * {room} + (time() - {START}) / 60)"
    return f"round(max_over_time({packed}{PERIODS}) % {room} * 60 + {START}, 60) * 1000"


def while_supply_is_read(expression: str, offset: str = "") -> str:
    """A sum without one of its meters would pass for a low load."""
    meters, circuits = (
        f"max by ({CIRCUIT}) ({series(name, CHOSEN_METERS, only('supply'))}{offset}) == 0"
        for name in ("up", "circuit_up")
    )
    down = f"{meters} and on ({METER}) {TREE.supply()} or {circuits} and {TREE.supply()}"
    return f"({expression} unless on () ({down}))"


def base_load() -> str:
    return f"quantile_over_time(0.05, {while_supply_is_read(consumed(whole_period))}{PERIODS})"


def top_loads(count: int, flows: Flows = RANGE) -> str:
    return f"topk({count}, {TREE.end_loads(flows.imported())})"


def down_now() -> str:
    """1 for each meter, or circuit of a working meter, that is down; else 0."""
    meters = series("up", CHOSEN_METERS)
    circuits = f"{series('circuit_up', CHOSEN_CIRCUITS)} unless on (job, instance, meter) {meters} == 0"
    return f"(1 - max by ({CIRCUIT}) {kept(f'{meters} or {circuits}')})"


def _shortest_that_fits(name: str, description: str, wanted: str) -> Lookup:
    circuits = f"count({series(POWER, CHOSEN_CIRCUITS, only('supply'))} @ $scraped)"
    fitting = (
        tagged(f"{circuits} * count_over_time(vector(1)[$__range:{each}]) <= {MOST_MEANS}", "length", each)
        for each in (wanted, "1h", "2h", "6h")
    )
    otherwise = tagged(circuits, "length", "12h"), tagged("vector(1)", "length", wanted)
    return hidden(name, description, " or on () ".join([*fitting, *otherwise]), '/length="(.+)"/')


def needed_lookups() -> list[Lookup]:
    # Roughly, since a variable's query may have to fit into an address.
    rises = (Total(name, CHOSEN_CIRCUITS) for name in (IMPORTED, NET))
    risen = " or ".join(f"{each.closing()} - {each.opening()}" for each in rises)
    largest = f"topk({MOST_LINES}, {TREE.end_loads(f'({risen})')})"
    sources = TREE.with_role("generation|storage")
    return [
        *lookups.of_energy(CHOSEN_CIRCUITS),
        lookups.jumped(),
        lookups.meters("supply", "The meters of the site's supply.", TREE.supply(), all_if_filtered=True),
        lookups.meters("sources", "The meters of generation and storage.", sources),
        lookups.meters("top", "The largest loads.", largest, all_if_filtered=True),
        _shortest_that_fits("period", "The demand period, unless the range has too many.", "$demand"),
        _shortest_that_fits("grain", "The shortest step of the bars and the heat map.", SHORTEST_STEP),
    ]
