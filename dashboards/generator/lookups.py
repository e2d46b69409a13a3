"""Hidden variables, which find the few meters that need more than two readings.

Grafana adds no label filter to a variable's query, so a list of meters may only narrow what a panel reads.
"""

from dashboards.generator.energy import COARSE, END, EXPORTED, FRESH, IMPORTED, NET, START, STEP, Total
from dashboards.generator.promql import CIRCUIT, JOB, series, tagged
from dashboards.generator.variables import Lookup, hidden, hidden_list

LONGEST_MONTH = "32d"


def number(name: str, description: str, expression: str) -> Lookup:
    return hidden(name, description, expression, r"/\} (\d+) /")


def meters(name: str, description: str, expression: str, *, all_if_filtered: bool = False) -> Lookup:
    """The names as patterns for `only`. A name is cut at the first character that could need an escape."""
    unsafe = "(?s)([-_ 0-9a-zA-Z]*)[^-_ 0-9a-zA-Z].*"
    found = f'label_replace(group by (meter) ({expression}), "pattern", "$1", "meter", "(.*)")'
    found = f'label_replace({found}, "pattern", "$1.*", "meter", "{unsafe}")'
    if all_if_filtered:
        filters = tagged("vector(1)", "filters", "${labels:percentencode}")
        found += f' or label_replace({filters}, "pattern", ".+", "filters", ".+")'
    return hidden_list(name, description, f"group by (pattern) ({found})", "pattern")


def seen(total: Total) -> str:
    """The circuits with a reading in the range."""
    in_steps = f"count_over_time(last_over_time({total.selector}[1h])[$__range:{STEP}s] @ {END})"
    return f"(group by ({CIRCUIT}) ({in_steps}) or {total.last('${tail}s', f'@ {END}')})"


def accepted(kind: str) -> str:
    """The meters of which the exporter accepted a reset, or a jump, in the range."""
    counts = series(f"exporter_accepted_{kind}_total", JOB)
    first, last = f"{counts} @ {START}", f"last_over_time({counts}[${{tail}}s] @ {END})"
    return f"(changes({counts}[$__range:{STEP}s] @ {END}) > 0 or {last} > 0 unless {last} == {first})"


def affordable_step(
    name: str, circuits: str, *, points: int, finest: str, seconds: str = "$__range_s"
) -> Lookup:
    """The finest step that keeps a subquery of these circuits within so many points."""
    step = f"clamp_min(ceil(count({circuits}) * {seconds} / {points}), {finest}) or vector($__range_s)"
    return number(name, "The finest step, in seconds, that so many circuits allow.", step)


def of_range() -> list[Lookup]:
    scraped = f"(group({series('exporter_build_info', JOB)}) * time())"
    latest = f"{scraped} or max_over_time({scraped}[$__range:1m]) or vector(time())"
    midnight = "vector(time() + (time() % 60 == bool 59))"
    return [
        number("end", "The end of the range, with 23:59:59 taken for midnight.", midnight),
        number("step", "A thousandth of the range, in seconds.", "ceil(vector($__range_s / 1000))"),
        number("scraped", "When an exporter was last scraped in the range.", latest),
        number(
            "tail", "The seconds at the end that hold the last readings.", "vector($end - $scraped + 900)"
        ),
    ]


def of_gaps(chosen: str) -> list[Lookup]:
    totals = [Total(name, chosen) for name in (IMPORTED, EXPORTED, NET)]

    def without_reading(window: str, moment: str) -> str:
        return " or ".join(f"{seen(each)} unless {each.last(window, f'@ {moment}')}" for each in totals)

    fresh = " or ".join(each.last(FRESH, f"@ {START}") for each in totals)
    silent = f"{series('position_info', chosen)} @ $scraped unless on ({CIRCUIT}) ({fresh})"
    return [
        meters(
            "unopened",
            "Meters with no reading just before the start.",
            f"{without_reading(FRESH, START)} or {silent}",
        ),
        meters("unclosed", "Meters with no reading near the end.", without_reading("${tail}s", END)),
    ]


def of_breaks(chosen: str, reads_every_sample: bool) -> list[Lookup]:
    # The exporter cannot count what happened while it was stopped. A hundred steps find that.
    totals = [Total(name, chosen, step=COARSE, busy=0.95) for name in (IMPORTED, EXPORTED)]
    falls = [accepted("resets"), *(each.fell() for each in totals)]
    if reads_every_sample:
        falls += [f"resets({each.selector}[{LONGEST_MONTH}] @ {END}) > 0" for each in totals]
    leaps = [accepted("jumps"), *(each.steep_step() for each in totals)]
    for each in (total.among("fallen") for total in totals):
        # A total that fell and still ends higher may have leapt back.
        ends_higher = f"{each.closing()} >= {each.before()}"
        leaps.append(f"resets({each.selector}[$__range] @ {END}) > 0 and on ({CIRCUIT}) {ends_higher}")
    fallen, leapt = (" or ".join(seen(each.among(name)) for each in totals) for name in ("fallen", "leapt"))
    return [
        meters("fallen", "Meters whose totals may have fallen.", " or ".join(falls)),
        meters("leapt", "Meters whose totals may have leapt.", " or ".join(leaps)),
        affordable_step("stride", f"{fallen} or {leapt}", points=100_000, finest=STEP),
        affordable_step("fine", leapt, points=2_000_000, finest="15"),
    ]


def of_energy(chosen: str, *, reads_every_sample: bool = False) -> list[Lookup]:
    """What `Total` needs. Reading every sample also finds a fall that was made up within a few hours."""
    return [*of_range(), *of_gaps(chosen), *of_breaks(chosen, reads_every_sample)]


def jumped() -> Lookup:
    """The exporter's counts lack the user's labels, so a label filter would hide them from a panel."""
    found = f"group by (meter) ({accepted('jumps')})"
    return hidden_list("jumped", "Meters of which the exporter accepted a jump.", found, "meter")
