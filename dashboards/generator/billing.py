"""Each meter's and each tenant's energy for a period, with the figures of `report`."""

from grafana_foundation_sdk.builders import stat, table
from grafana_foundation_sdk.models.dashboard import Dashboard

from dashboards.generator import doubts, groups, lookups, tables, variables
from dashboards.generator.board import board
from dashboards.generator.energy import END, EXPORTED, FRESH, IMPORTED, START, Flows, Total
from dashboards.generator.panels import rows, transformation, warning_count
from dashboards.generator.promql import CHOSEN_CIRCUITS, CHOSEN_METERS, CIRCUIT, JOB, series, side_by_side
from dashboards.generator.tree import named

FLOWS = Flows(CHOSEN_CIRCUITS)
TOTAL = Total(IMPORTED, CHOSEN_CIRCUITS)
# How far back the time of a stale opening reading is sought.
SOUGHT_DAYS = 35
NOTES = {
    "no readings": doubts.unread(),
    "began": doubts.began(),
    "stale opening": doubts.old_opening(),
    "stale closing": doubts.old_closing(),
    "reset": doubts.reset(),
    "leap": doubts.leap(),
    "net": doubts.only_net(),
    "labels changed": doubts.labels_changed(),
    "position changed": doubts.position_changed(),
    "two meters": doubts.two_meters(),
    "seen twice": doubts.two_jobs(),
}
DOUBTFUL = f"group by ({CIRCUIT}) ({' or '.join(NOTES.values())})"


def notes() -> str:
    """A label that lists a circuit's notes. Each is first a digit of a number, since only those add up."""
    digits = side_by_side(*(f"{found} * {10**place}" for place, found in enumerate(NOTES.values())))
    found = f'count_values by ({CIRCUIT}) ("digits", sum by ({CIRCUIT}) ({digits}))'
    for place, words in enumerate(NOTES):
        found = f'label_replace({found}, "n{place}", "{words}, ", "digits", ".*1.{{{place}}}")'
    parts = ", ".join(f'"n{place}"' for place in range(len(NOTES)))
    joined = f'label_replace(label_join({found}, "notes", "", {parts}), "notes", "$1", "notes", "(.*), ")'
    return f"group by ({CIRCUIT}, notes) ({joined})"


def billed(energy: str, name: str) -> str:
    unread = f"0 * {Total(name, CHOSEN_CIRCUITS).before()} and {doubts.unread()}"
    return f"(({energy} or {unread}) unless {doubts.two_meters()}) / 1000"


def _times(lookup: str, window: str, moment: str) -> str:
    """The ends of the steps in which a reading was taken."""
    taken = f"present_over_time({TOTAL.among(lookup).selector}[${{sought}}s]) * time()"
    return f"({taken})[{window}:${{sought}}s] @ {moment}"


def time_of_last(moment: str) -> str:
    at = f"timestamp({TOTAL.selector} @ {moment})"
    shortly_before = f"max_over_time(timestamp({TOTAL.selector})[{FRESH}:15s] @ {moment})"
    return f"max by ({CIRCUIT}) ({at} or {shortly_before})"


def opening_time() -> str:
    stale = f"max by ({CIRCUIT}) (max_over_time({_times('unopened', f'{SOUGHT_DAYS}d', START)}))"
    first = f"min by ({CIRCUIT}) (min_over_time({_times('unopened', '$__range', END)}))"
    return f"({time_of_last(START)} or {stale} or {first} and {doubts.began()}) * 1000"


def closing_time() -> str:
    stale = f"max by ({CIRCUIT}) (max_over_time({_times('unclosed', '$__range', END)}))"
    return f"({time_of_last(END)} or {time_of_last('$scraped')} or {stale}) * 1000"


def with_cost(panel: table.Panel, columns: dict[str, str], imported: str) -> table.Panel:
    product = {"left": imported, "operator": "*", "right": "$price"}
    cost = transformation("calculateField", mode="binary", binary=product, alias="Cost")
    panel.transformations(
        tables.arranged(columns, cost, *tables.in_order("group", "site", "meter", "circuit"))
    )
    tables.set_column(
        panel, "Cost", unit="none", decimals=2, custom_width=120, displayName="Cost in $currency"
    )
    return tables.set_column(panel, "Imported", unit=tables.KWH, decimals=3)


def by_meter() -> table.Panel:
    closing = f"({TOTAL.closing()} or {TOTAL.before()})"
    figures = {
        "Opening": f"{TOTAL.opening()} / 1000",
        "Opened": opening_time(),
        "Closing": f"{closing} / 1000",
        "Closed": closing_time(),
        "Imported": billed(FLOWS.imported(), IMPORTED),
        "Exported": billed(FLOWS.exported(), EXPORTED),
    }
    *readings, imported, exported = tables.values(*figures).items()
    columns = {"group": "Group", **tables.headings("site", "meter", "circuit", "name")}
    columns |= dict([imported, ("Cost", "Cost"), ("notes", "Notes"), *readings, exported])
    panel = tables.listing(
        "Meters and circuits",
        "A parent's energy includes its children's. Bill a row with a reset or a leap from `report`.",
        columns,
        *map(tables.of_circuits, (*figures.values(), notes(), named(groups.of_circuits()))),
    )
    with_cost(panel, columns, imported[0])
    for heading in "Opening", "Closing", "Imported", "Exported":
        tables.set_column(panel, heading, unit=tables.KWH, decimals=3, custom_width=140)
    for heading in "Opened", "Closed":
        tables.set_column(panel, heading, unit="time:YYYY-MM-DD HH:mm:ss", custom_width=165)
    tables.set_column(panel, "Circuit", custom_width=85)
    tables.set_column(panel, "Group", displayName="$group")
    tables.set_column(panel, "Notes", custom_width=190, **tables.WARNING)
    return panel.height(20)


def by_group() -> table.Panel:
    columns = {"group": "Group", "Value #A": "Imported", "Cost": "Cost", "Value #B": "Rows with notes"}
    panel = tables.listing(
        "Energy by $group",
        "A meter's energy goes to its own group and comes off its parent's, unless a filter hides it.",
        columns,
        rows(f"{groups.imported(FLOWS)} / 1000"),
        rows(groups.count(DOUBTFUL)),
    )
    with_cost(panel, columns, "Value #A")
    tables.set_column(panel, "Group", displayName="$group")
    tables.set_column(panel, "Rows with notes", **tables.WARNING)
    return tables.with_total(panel, "Imported", "Cost").span(20).height(13)


def rows_with_notes() -> stat.Panel:
    description = "Meters and circuits whose figure needs a look. Sort the lower table by Notes to find them."
    read = " or ".join(each.closing() for each in doubts.TOTALS)
    return warning_count("Rows with notes", description, f"count({DOUBTFUL}) or 0 * group({read})").height(13)


def build() -> Dashboard:
    gaps = " or ".join(lookups.seen(TOTAL.among(each)) for each in ("unopened", "unclosed"))
    sought = f"($__range_s + {SOUGHT_DAYS} * 86400)"
    return board(
        "Billing",
        "Readings, energy and cost for a period, by meter and by tenant.",
        uid="meter-billing",
        since="now-1M/M",
        until="now-1M/M",
        refresh="",
        variables=[
            variables.any_of("meter", series("up", JOB)),
            variables.any_of("circuit", series("circuit_info", CHOSEN_METERS)),
            variables.own_labels(),
            variables.typed("group", "Group by", "tenant", "The name of a label in your site file."),
            *variables.price(),
            *lookups.of_energy(CHOSEN_CIRCUITS, reads_every_sample=True),
            lookups.jumped(),
            lookups.affordable_step("sought", gaps, points=2_000_000, finest="60", seconds=sought),
        ],
        sections={"Groups": [rows_with_notes(), by_group()], "Readings": [by_meter()]},
    )
