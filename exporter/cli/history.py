import logging
import time
from dataclasses import replace
from typing import Any, get_args

import click

from exporter.cli.common import BadUsage, Parsed, is_typed, log_flags
from exporter.cli.log_download import (
    download_flags,
    explained,
    fetch,
    for_each_meter,
    log_plainly_on_a_terminal,
    progress_bar,
)
from exporter.cli.prometheus_flags import prometheus_flags
from exporter.config.site import MeterConfig
from exporter.documents.mistakes import quoted
from exporter.history.clock import Treatment
from exporter.history.download import LoggedSeries, Request, download_history
from exporter.history.formats import write_csv, write_openmetrics
from exporter.history.live import LiveSeries
from exporter.profiles.health import RESERVED_LABELS
from exporter.profiles.vocabulary import LABEL_NAME
from exporter.prometheus.client import Prometheus

log = logging.getLogger(__name__)

_WRITERS = {"openmetrics": write_openmetrics, "csv": write_csv}
# Prometheus keeps up to this much in memory, and drops whatever a new block reaches into.
_HEAD_SECONDS = 3 * 3600


def _parse_label(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not LABEL_NAME.fullmatch(name):
        raise ValueError(f"{quoted(text)} is no label; write one like job=meters")
    if name in RESERVED_LABELS - {"job", "instance"}:
        raise ValueError(f"the exporter sets {name!r} itself; leave it out")
    return name, value


def _with_labels(config: MeterConfig, labels: tuple[tuple[str, str], ...]) -> MeterConfig:
    taken = {*config.labels, *(name for circuit in config.circuits.values() for name in circuit.labels)}
    for name, _ in labels:
        if name in taken:
            raise BadUsage(f"--label: {name!r} is set already, here or in the site file; leave it out")
        taken.add(name)
    return replace(config, labels={**config.labels, **dict(labels)})


def _safe_to_import(requests: list[Request], is_until_given: bool) -> list[Request]:
    latest = time.time() - _HEAD_SECONDS
    if is_until_given:
        if any(each.window.until > latest for each in requests):
            log.warning(
                "--until reaches into the last three hours. Importing such samples can make a running"
                " Prometheus drop its recent samples, of every job. Leave --until out to be safe."
            )
        return requests
    if any(each.window.since > latest for each in requests):
        raise BadUsage(
            "--since lies in the last three hours, which are not safe to import into Prometheus;"
            " use --format csv, or insist with --until now"
        )
    return [replace(each, window=each.window._replace(until=latest)) for each in requests]


@click.command()
@download_flags
@click.option("--format", "form", type=click.Choice(list(_WRITERS), False), default="openmetrics")
@click.option(
    "--label",
    "labels",
    type=Parsed("K=V", _parse_label),
    multiple=True,
    help="Add a label, or choose among live series; may repeat.",
)
@click.option(
    "--clock",
    type=click.Choice(get_args(Treatment), False),
    default="check",
    help="If the meter's clock is out: refuse the log (the default), move its times, or keep them.",
)
@prometheus_flags(required=False, help="Write only what this Prometheus lacks, under its labels.")
@log_flags()
def history(
    form: str,
    labels: tuple[tuple[str, str], ...],
    clock: Treatment,
    prometheus: Prometheus | None,
    **given: Any,
) -> None:
    """Download a meter's own energy log.

    OpenMetrics output is for importing into Prometheus. Unless --until is given, it stops three hours ago.
    """
    log_plainly_on_a_terminal()
    each_meter = for_each_meter(**given)
    requests = [flags.request() for flags in each_meter]
    requests = [replace(each, config=_with_labels(each.config, labels), clock=clock) for each in requests]
    if form == "openmetrics":
        requests = _safe_to_import(requests, is_until_given=given["until"] is not None)
        if not prometheus:
            log.warning(
                "without --prometheus.url, the output may overlap live samples. Each overlap can count as a"
                " counter reset, which books the meter's whole total again."
            )
    elif not is_typed("prometheus_url"):
        prometheus = None  # A URL in the environment must not cut a spreadsheet down to the gaps.
    with each_meter[0].opened_output() as out:
        # Prometheus is asked first, so that a mistake does not waste a download.
        lives = [_live_series(prometheus, each.config, dict(labels)) for each in requests]
        found = [series for pair in zip(requests, lives, strict=True) for series in _download(*pair)]
        _WRITERS[form](found, out)
    log.info("wrote %d samples of %d series", _count(found), len(found))


def _live_series(
    prometheus: Prometheus | None, config: MeterConfig, labels: dict[str, str]
) -> LiveSeries | None:
    with explained(config):
        return LiveSeries(prometheus, config, labels) if prometheus else None


def _download(request: Request, live: LiveSeries | None) -> list[LoggedSeries]:
    name, found = request.config.name, fetch(download_history, request)
    if not found:
        log.warning("the log of meter %r is empty for that time", name)
    if not (found and live):
        return found
    with explained(request.config), progress_bar(f"{name} in Prometheus") as on_progress:
        lacking = live.lacking(found, on_progress)
    log.info("meter %r: %d of %d samples fit into gaps", name, _count(lacking), _count(found))
    return lacking


def _count(found: list[LoggedSeries]) -> int:
    return sum(len(series.times) for series in found)
