"""The page that Prometheus scrapes."""

from exporter.collector.board import Board
from exporter.profiles.vocabulary import Metric


def render(board: Board, is_openmetrics: bool = False) -> list[bytes]:
    """The board's families, one to an item."""
    return [b"".join([_header(metric, is_openmetrics), *lines]) for metric, lines in board.pages()]


def snapshot(board: Board, is_openmetrics: bool) -> list[list[bytes]]:
    """The page as it is at this moment, in lists of lines that are still to be joined."""
    return [part for metric, lines in board.pages() for part in ([_header(metric, is_openmetrics)], lines)]


def _header(metric: Metric, is_openmetrics: bool) -> bytes:
    name, kind = metric.name, str(metric.type)
    text = metric.help.replace("\\", r"\\").replace("\n", r"\n")
    if is_openmetrics:
        text = text.replace('"', r"\"")
        if kind == "counter":
            # OpenMetrics demands _total of a counter, and adding it would rename a user's series.
            name, kind = name.removesuffix("_total"), kind if name.endswith("_total") else "unknown"
    return f"# HELP {name} {text}\n# TYPE {name} {kind}\n".encode(errors="replace")
