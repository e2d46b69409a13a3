import io
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from datetime import tzinfo
from decimal import Decimal
from pathlib import Path

import click
from rich.console import Console
from rich.progress import Progress

from exporter.billing.archive import LOOK_BACK_DAYS, SITE_LABELS, Archive
from exporter.billing.period import Period, host_zone, parse_month, parse_zone
from exporter.billing.readings import DAY
from exporter.billing.records import as_csv, as_json, label_names, records
from exporter.billing.report import Report, make_report
from exporter.cli.common import BadUsage, Parsed
from exporter.cli.prometheus_flags import prometheus_flags
from exporter.cli.report_table import show_report, warn_of_notes
from exporter.documents.mistakes import printable, quoted, unknown
from exporter.history.output import whole_file
from exporter.history.window import parse_moment
from exporter.prometheus.client import Prometheus


def _parse_label(text: str) -> str:
    if not re.fullmatch(r"[a-zA-Z_][a-zA-Z0-9_]*", text):
        raise ValueError(f"{quoted(text)} is no label's name; write one like tenant")
    return text


def _parse_match(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not value.isprintable():
        raise ValueError(f"{quoted(text)} is no label with a value; write one like site=north")
    return _parse_label(name), value[1:-1] if re.fullmatch(r'".*"', value) else value


def _parse_price(text: str) -> Decimal:
    if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]{0,9})?|\.[0-9]{1,9}", text.strip()):
        raise ValueError(f"{quoted(text)} is no price; write that of one kWh with a point, like 0.28")
    return Decimal(text)


_LABEL = Parsed("label", _parse_label)


@click.command()
@click.option("--month", metavar="MONTH", help="As 2026-11, or last.")
@click.option("--since", metavar="TIME", help="As 2026-11-15 or 2026-11-15T06:00.")
@click.option("--until", metavar="TIME", help="A date means the start of that day. Default: now.")
@click.option("--timezone", type=Parsed("zone", parse_zone), help="As Europe/London. Default: this host's.")
@click.option("--by", type=_LABEL, multiple=True, help="Add up by this label, such as tenant; may repeat.")
@click.option("--price", type=Parsed("number", _parse_price), help="Of one imported kWh; adds a cost column.")
@click.option("--format", "form", type=click.Choice(["table", "csv", "json"], False), default="table")
@click.option("--decimal-comma", is_flag=True, help="Write CSV as 1,5;2,5 and not as 1.5,2.5.")
@click.option("--output", type=click.Path(path_type=Path, readable=False), help="Write this file.")
@click.option(
    "--match", type=Parsed("K=V", _parse_match), multiple=True, help="Only this site or job; may repeat."
)
@click.option(
    "--site-label",
    "site_labels",
    type=_LABEL,
    multiple=True,
    default=SITE_LABELS,
    show_default=True,
    help="Tells apart two meters of one name; may repeat.",
)
@click.option(
    "--look-back-days",
    type=click.IntRange(1, 36500),
    metavar="N",
    default=LOOK_BACK_DAYS,
    help=f"How old an opening reading may be. Default: {LOOK_BACK_DAYS}.",
)
@prometheus_flags()
def report(
    prometheus: Prometheus,
    month: str | None,
    since: str | None,
    until: str | None,
    timezone: tzinfo | None,
    by: tuple[str, ...],
    price: Decimal | None,
    form: str,
    decimal_comma: bool,
    output: Path | None,
    match: tuple[tuple[str, str], ...],
    site_labels: tuple[str, ...],
    look_back_days: int,
) -> None:
    """Give each meter's or tenant's energy for a period."""
    now = time.time()
    period = _period(month, since, until, timezone, now)
    if len(dict(match)) < len(set(match)):
        raise BadUsage("--match gives one label two values, and no meter has both; run a report for each")
    if decimal_comma and form != "csv":
        raise BadUsage("--decimal-comma is for CSV; add --format csv")
    with _progress_bar() as on_progress:
        archive = Archive(prometheus, site_labels, dict(match), look_back_days * DAY, on_progress)
        made = make_report(archive, period, now, list(dict.fromkeys(by)))
    _refuse_if_empty(made, prometheus)
    lines = records(made, price)
    with _printing_to(output, is_for_people=form == "table"):
        if form == "table":
            show_report(made, lines)
        else:
            sys.stdout.write(as_csv(lines, decimal_comma) if form == "csv" else as_json(made, lines))
    warn_of_notes(made)


def _period(
    month: str | None, since: str | None, until: str | None, zone: tzinfo | None, now: float
) -> Period:
    if (month is None) == (since is None) or (month is not None and until is not None):
        raise click.UsageError("give either --month, or --since and --until")
    try:
        zone = zone or host_zone()
        if month is not None:
            period = parse_month(month, zone, now)
        else:
            start = parse_moment(since or "", zone)
            period = Period(start, now if until is None else parse_moment(until, zone), zone)
    except ValueError as error:
        raise BadUsage(str(error)) from None
    if period.start > now - 1:
        raise BadUsage(
            f"the period begins in the future, at {period.clock(period.start)}; choose an earlier one"
        )
    if period.start > period.end - 1:
        raise BadUsage("--until must be later than --since; for one day, give the next day as --until")
    return period


def _refuse_if_empty(made: Report, prometheus: Prometheus) -> None:
    if not any(row.totals for row in made.rows):
        raise click.ClickException(
            f"Prometheus at {prometheus.url} has no energy totals for this period; check the dates and any"
            " --match, that it scrapes the exporter, and its --storage.tsdb.retention.time"
        )
    known = {"meter", *label_names(made), *(name for row in made.rows for name, _ in row.key.site)}
    known.update(name for row in made.rows for span in row.labels for name in span.labels)
    for name in made.by:
        if name not in known:
            raise BadUsage(printable(f"--by: {unknown('label', name, sorted(known))}"))


@contextmanager
def _printing_to(output: Path | None, is_for_people: bool) -> Iterator[None]:
    if output is None or str(output) == "-":
        if isinstance(sys.stdout, io.TextIOWrapper) and not is_for_people:
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        yield
        return
    try:
        with whole_file(output) as out, redirect_stdout(out):
            yield
    except OSError as error:
        raise BadUsage(
            printable(f"cannot write {output}: {error.strerror}; choose another --output")
        ) from None


@contextmanager
def _progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda *_: None
        return
    with Progress(console=console, transient=True) as bar:
        task = bar.add_task("Asking Prometheus", total=None)
        yield lambda title, done, steps: bar.update(task, description=title, completed=done, total=steps + 1)
