"""The latest value of every series, kept as the line that a scrape sends."""

from collections.abc import Iterator, Mapping

from exporter.profiles.vocabulary import Metric

_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n"})


class Board:
    def __init__(self) -> None:
        # By metric name: the metric, and its lines by their series.
        self.families: dict[str, tuple[Metric, dict[object, bytes]]] = {}

    def lines_of(self, metric: Metric) -> dict[object, bytes]:
        known, lines = self.families.get(metric.name) or (None, {})
        if known is not metric:
            # A reloaded profile may describe its metric anew.
            self.families[metric.name] = metric, lines
        return lines

    def pages(self) -> Iterator[tuple[Metric, bytes]]:
        """Each family that has any lines, with them."""
        return ((metric, b"".join(lines.values())) for metric, lines in self.families.values() if lines)


def label_text(labels: Mapping[str, str]) -> str:
    return ",".join(f'{name}="{value.translate(_ESCAPES)}"' for name, value in labels.items() if value)


class Series:
    """One line of the page, which is absent until it is shown. The line is all that is kept of it."""

    __slots__ = ("_line", "_lines")

    def __init__(self, board: Board, metric: Metric, labels: str = "", more: str = "") -> None:
        self._lines = board.lines_of(metric)
        text = f"{metric.name}{{{labels},{more}}} " if more else f"{metric.name}{{{labels}}} "
        self._line = text.encode("utf-8", "replace")

    @property
    def is_shown(self) -> bool:
        return self._line.endswith(b"\n")

    @property
    def value(self) -> float | None:
        if not (text := self._line.rpartition(b" ")[2]):
            return None
        return int(text) if text.strip(b"-\n").isdigit() else float(text)

    def show(self, value: float) -> None:
        line = b"%b %r\n" % (self._line.rpartition(b" ")[0], value)
        if line != self._line:
            self._lines[self] = self._line = line

    def hide(self) -> None:
        if self.is_shown:
            self._line = self._line.rpartition(b" ")[0] + b" "
            self._lines.pop(self, None)

    def close(self) -> None:
        """Hide it for good, so that work which is still under way cannot bring it back."""
        self.hide()
        self._lines = {}

    def add(self, amount: float = 1) -> None:
        self.show((self.value or 0) + amount)
