"""The page that Prometheus scrapes."""

from collections.abc import Iterator

from exporter.collector.board import Board
from exporter.profiles.vocabulary import Metric


def render(board: Board, is_openmetrics: bool = False) -> list[bytes]:
    """The board's families, one to an item."""
    return [_header(metric, is_openmetrics) + lines for metric, lines in board.pages()]


def pieces(board: Board, is_openmetrics: bool) -> Iterator[bytes]:
    """The same, made as they are needed."""
    for metric, lines in board.pages():
        yield _header(metric, is_openmetrics)
        yield lines


def _header(metric: Metric, is_openmetrics: bool) -> bytes:
    name, kind = metric.name, str(metric.type)
    text = metric.help.replace("\\", r"\\").replace("\n", r"\n")
    if is_openmetrics:
        text = text.replace('"', r"\"")
        if kind == "counter":
            # OpenMetrics demands _total of a counter, and adding it would rename a user's series.
            name, kind = name.removesuffix("_total"), kind if name.endswith("_total") else "unknown"
    return f"# HELP {name} {text}\n# TYPE {name} {kind}\n".encode(errors="replace")
