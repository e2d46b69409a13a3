"""The reasons not to trust a circuit's energy, which are those that `report` gives a note."""

from dashboards.generator.energy import COARSE, END, EXPORTED, FRESH, IMPORTED, NET, START, Total
from dashboards.generator.promql import CHOSEN_CIRCUITS, CHOSEN_METERS, CIRCUIT, METER, series
from dashboards.generator.tree import latest

COUNTERS = [Total(name, CHOSEN_CIRCUITS) for name in (IMPORTED, EXPORTED)]
TOTALS = [*COUNTERS, Total(NET, CHOSEN_CIRCUITS)]
# These say who scraped a meter, and nothing of the meter.
SCRAPE_LABELS = (
    "instance, pod, container, endpoint, namespace, service, node, prometheus, prometheus_replica, replica,"
    " pod_template_hash, controller_revision_hash"
)


def _any(*expressions: str) -> str:
    return f"group by ({CIRCUIT}) ({' or '.join(expressions)})"


def old_opening() -> str:
    return _any(*(f"{each.before()} unless {each.last(FRESH, f'@ {START}')}" for each in TOTALS))


def began() -> str:
    return _any(*(f"{each.closing()} unless {each.before()}" for each in TOTALS))


def old_closing() -> str:
    return _any(*(f"{each.closing()} unless {each.last(FRESH, f'@ {END}')}" for each in TOTALS))


def unread() -> str:
    """A circuit that the exporter knows, with no reading in the range."""
    placed, read = latest("position_info", CHOSEN_CIRCUITS), _any(*(each.closing() for each in TOTALS))
    # A device that has never answered has not said what circuits it has.
    silent = f"{series('up', CHOSEN_METERS)} @ {END} == 0 unless on ({METER}) ({placed} or {read})"
    return f"({_any(placed, silent)} unless {read})"


def reset() -> str:
    fallen = [each.among("fallen") for each in COUNTERS]
    return _any(*(f"resets({each.selector}[$__range] @ {END}) > 0 or {each.fell()}" for each in fallen))


def leap() -> str:
    leapt = [each.among("leapt") for each in COUNTERS]
    accepted = Total(IMPORTED, f'{CHOSEN_CIRCUITS}, meter=~"$jumped"').closing()
    return _any(accepted, *(f"{each.steep_sample()} or {each.steep_step()}" for each in leapt))


def only_net() -> str:
    *counters, net = (each.closing() for each in TOTALS)
    return _any(f"{net} unless ({' or '.join(counters)})")


def _changed(name: str, grouping: str) -> str:
    chosen = series(name, CHOSEN_CIRCUITS)
    in_steps = f"count_over_time(last_over_time({chosen}[{FRESH}])[$__range:{COARSE}s] @ {END})"
    ever, at_once = (
        f"count by ({CIRCUIT}) (group {grouping} ({each}))"
        for each in (f"{in_steps} or {chosen} @ {START} or {chosen} @ $scraped", f"{chosen} @ $scraped")
    )
    # Replicas may have a label that tells them apart.
    return _any(f"{ever} > 1 unless {ever} == {at_once}")


def labels_changed() -> str:
    return _changed(IMPORTED, f"without ({SCRAPE_LABELS})")


def position_changed() -> str:
    return _changed("position_info", f"by ({CIRCUIT}, role, parent)")


def two_meters() -> str:
    """Two totals under one name. Replicas are never a quarter of an hour apart."""
    total = f"{series(IMPORTED, CHOSEN_CIRCUITS)} @ $scraped"
    low, high = (f"{which} by ({CIRCUIT}) ({total})" for which in ("min", "max"))
    return _any(f"max by ({CIRCUIT}) ({total} offset {FRESH}) <= {high} > {low}")


def two_jobs() -> str:
    total = f"group by ({CIRCUIT}, instance) ({series(IMPORTED, CHOSEN_CIRCUITS)} @ $scraped)"
    same = "instance, site, meter, circuit"
    return _any(f"{total} and on ({same}) count by ({same}) ({total}) > 1")
