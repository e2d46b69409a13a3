"""A report for people."""

from collections.abc import Iterator
from decimal import Decimal

from exporter.billing.records import Cell, Record, column_of, label_names
from exporter.billing.report import Report
from exporter.billing.totals import kwh
from exporter.cli.terminal import Terminal

_AMOUNTS = {"imported_kwh": "Imported kWh", "exported_kwh": "Exported kWh", "cost": "Cost"}
# Sound meters may disagree by this share.
_METER_ERROR = Decimal("0.02")
_SITE = {
    "grid_imported": "Imported from the grid",
    "grid_exported": "Exported to the grid",
    "generated": "Generated",
    "from_storage": "From storage, net",
    "used": "Used",
    "unmetered": "Of that, unmetered",
}


def show_report(report: Report, lines: list[Record]) -> None:
    period, terminal = report.period, Terminal()
    terminal.say(f"{period.clock(period.start)} to {period.clock(period.end)}, {period.zone}", "bold")
    terminal.say()
    if report.by:
        texts = {f"By {', '.join(report.by)}": [group.title for group in report.groups]}
    else:
        texts = {"Meter": [row.key.title for row in report.rows], "Name": [row.name for row in report.rows]}
        names = label_names(report)
        texts["Labels"] = [
            " ".join(f"{name}={line[column_of(name)]}" for name in names if line[column_of(name)])
            for line in lines
        ]
    texts["Note"] = ["*" if line["notes"] else "" for line in lines]
    amounts = {title: [_text(line.get(name)) for line in lines] for name, title in _AMOUNTS.items()}
    columns = texts | amounts
    terminal.table(list(columns), zip(*columns.values(), strict=True), numbers_from=len(texts))
    if not report.by:
        terminal.say()
        headings = "Readings", "Opened", "Closed", "Opening kWh", "Closing kWh"
        terminal.table(headings, _readings(report), numbers_from=3)
    if notes := _notes(report, most_names=len(report.rows)):
        terminal.say()
    for note in notes:
        terminal.say(f"* {note}", "yellow")
    terminal.say()
    _show_site(report, terminal)


def warn_of_notes(report: Report) -> None:
    terminal = Terminal(stderr=True)
    for note in _notes(report, most_names=10):
        terminal.say(f"Warning: {note}", "yellow")
    if not report.has_positions and any(len(group.members) > 1 for group in report.groups):
        terminal.say("Warning: no meter's parent is known, so a meter that feeds another counts it twice")
    rest, used = (report.site.get(name, Decimal(0)) for name in ("unmetered", "used"))
    if rest < -_METER_ERROR * abs(used):
        cure = "check each meter's notes, `parent` and `ct_ratio`"
        terminal.say(f"Warning: the unmetered remainder is below zero, at {rest:.3f} kWh; {cure}", "yellow")


def _notes(report: Report, most_names: int) -> list[str]:
    """Each note once, after the names of those that have it."""
    names: dict[str, list[str]] = {}
    for row in report.rows:
        for note in row.notes:
            names.setdefault(note, []).append(row.key.title)
    for group in report.groups:
        for note in dict.fromkeys(group.notes):
            names.setdefault(note, []).append(group.title)

    def listed(titles: list[str]) -> str:
        if len(titles) == len(report.rows) > 1:
            return "every meter"
        more = len(titles) - most_names
        return ", ".join(titles[:most_names]) + (f" and {more} more" if more > 0 else "")

    return [f"{listed(titles)}: {note}" for note, titles in names.items()]


def _readings(report: Report) -> Iterator[list[str]]:
    for row in report.rows:
        for way, total in () if row.is_two_meters else row.totals.items():
            if way == "imported" or total.energy:
                ends = total.opening, total.closing
                # The heading has the year.
                times = [report.period.clock(end.time)[5:] for end in ends]
                title = row.key.title if way == "imported" else f"{row.key.title} {way}"
                yield [title, *times, *(_text(kwh(end)) for end in ends)]


def _show_site(report: Report, terminal: Terminal) -> None:
    names = _SITE if report.has_positions else {"used": "Sum of all meters, net"}
    figures = [[title, _text(report.site[name])] for name, title in names.items() if name in report.site]
    terminal.table(["Site", "kWh"], figures, numbers_from=1)
    if "unmetered" not in report.site:
        terminal.say("The unmetered remainder is unknown: no grid meter or other parent was read.")


def _text(cell: Cell) -> str:
    if not isinstance(cell, Decimal):
        return ""
    return f"{cell:f}" if cell.as_tuple().exponent == -2 else f"{cell:.3f}"
