"""The numbers at the top of Site energy."""

from grafana_foundation_sdk.builders import common, stat

from dashboards.generator import doubts, figures, panels
from dashboards.generator.figures import TREE
from dashboards.generator.panels import at_end, colours, number, warning_count
from dashboards.generator.tree import within

FROM_SUPPLY = "From the grid meters; without one, from the loads at the top."


def tile(title: str, description: str, unit: str, expression: str) -> stat.Panel:
    return number(title, description, unit, at_end(expression))


def energy() -> list[stat.Panel]:
    def wh(title: str, description: str, expression: str, colour: str = "text") -> stat.Panel:
        panel = tile(title, description, "watth", expression).decimals(2)
        return panel.thresholds(colours("text", (0, colour)))

    return [
        wh("Imported", FROM_SUPPLY, figures.imported(), "blue"),
        wh("Exported", FROM_SUPPLY, figures.exported(), "green"),
        wh("Generation", "What the meters with the role generation exported.", figures.generated(), "yellow"),
        wh(
            "Consumption",
            "Imported less exported, plus what generation and storage gave.",
            figures.consumed(),
        ),
        tile(
            "Self-consumption",
            "The share of generation that was not exported.",
            "percentunit",
            figures.self_consumption(),
        ).decimals(1),
        wh(
            "Unmetered",
            "What the supply counted, and the meters directly below it did not.",
            figures.unmetered(),
        ),
    ]


def money_and_peak() -> list[stat.Panel]:
    imported_kwh = f"{figures.imported()} / 1000"
    earned = f"({figures.exported()} / 1000 * ($export_price) or vector(0))"
    change = tile(
        "Change in import",
        "From the period of the same length just before, if both are whole.",
        "percentunit",
        figures.change(),
    )
    return [
        change.decimals(1).no_value("Unknown"),
        tile(
            "Cost in $currency",
            "Imported energy at one flat price, less exported energy at another.",
            "locale",
            f"{imported_kwh} * ($price) - {earned}",
        ).decimals(2),
        tile(
            "CO2 in kg", "Imported energy at one flat emission factor.", "locale", f"{imported_kwh} * ($co2)"
        ).decimals(0),
        tile(
            "Peak demand over $period",
            "The highest mean of the supply's power in any period. Periods follow the clock.",
            "watt",
            figures.peak_demand(),
        ).no_value("No period yet"),
        tile(
            "Time of the peak", "When that period ended.", "time:D MMM, HH:mm", figures.peak_time()
        ).no_value("No period yet"),
        tile(
            "Base load",
            "The consumption that 95% of periods exceed. Those with the supply unread are left out.",
            "watt",
            figures.base_load(),
        ).no_value("No period yet"),
    ]


def basis() -> stat.Panel:
    """Says what the totals are of, or that they may be wrong."""
    from_loads = f"group({TREE.supply()} unless on (job, site) {TREE.with_role('grid')})"
    panel = tile(
        "Totals are from",
        "In the site file, give the incoming meter `role: grid` and each sub-meter its `parent`.",
        "none",
        f"3 * group{TREE.may_count_twice()} or 2 * {from_loads} or group({TREE.supply()})",
    )
    words = {
        1: ("The grid meters", "text"),
        2: ("The top loads, with no grid meter in view", "text"),
        3: ("All meters, so some may count twice. Set role and parent in the site file.", "orange"),
    }
    panel.text(common.VizTextDisplayOptions().value_size(14))
    return panel.mappings(panels.in_words(words)).no_value("No data").span(9)


def warnings() -> list[stat.Panel]:
    def counted(title: str, description: str, by: str, *found: str) -> stat.Panel:
        doubtful = within(f"({' or '.join(found)})", TREE.everything())
        return warning_count(
            title, description, f"count(group by ({by}) {doubtful}) or 0 * group({TREE.everything()})"
        )

    now = [
        tile(
            "Power now", f"{FROM_SUPPLY} Below zero, the site exports.", "watt", figures.power_now()
        ).no_value("No data"),
        warning_count(
            "Down now",
            "Meters and circuits that cannot be read. Their energy is added when they return.",
            f"sum({figures.down_now()})",
        ),
    ]
    tiles = [
        *(panels.of_the_present(each) for each in now),
        counted(
            "Gap at an end",
            "Meters with no reading in the 15 minutes before the start or the end. Their energy is for a"
            " longer or shorter time. Billing names them.",
            "job, site, meter",
            *(doubts.old_opening(), doubts.began(), doubts.old_closing(), doubts.unread()),
        ),
        counted(
            "Reset or jump",
            "Meters whose total fell or leapt in the range. Billing names them.",
            "job, site, meter",
            *(doubts.reset(), doubts.leap()),
        ),
        counted(
            "Seen twice",
            "Two share a name, job and site, and count as one; or two jobs scrape one, which doubles it.",
            "site, meter",
            *(doubts.two_meters(), doubts.two_jobs()),
        ),
    ]
    return [*(each.span(3) for each in tiles), basis()]
