"""Tables and sentences for people. Whatever a meter or a user wrote stays plain text in them."""

import io
import os
import re
import sys
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from rich.cells import cell_len, chop_cells
from rich.console import Console
from rich.text import Text

from exporter.documents.mistakes import printable

# In a file or a pipe, a row stays on one line, unless COLUMNS is set.
_PIPE_WIDTH = 1000
_GAP, _NARROWEST = "  ", 12
# Where a line may break, from the best place to the worst.
_BREAKS = (re.compile(r"(?<=[;.]) "), re.compile(r"(?<=[:,]) | (?=\()"), re.compile(" "))


class Terminal:
    def __init__(self, stderr: bool = False) -> None:
        stream = sys.stderr if stderr else sys.stdout
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
        has_width = stream.isatty() or os.environ.get("COLUMNS", "").isdecimal()
        self.console = Console(stderr=stderr, width=None if has_width else _PIPE_WIDTH)
        self._width = self.console.width or 80

    def say(self, text: str = "", style: str = "") -> None:
        """A long line goes on indented. A long word, such as a path, stays whole."""
        text = printable(text)
        if cell_len(text) > self._width:
            words = text.lstrip(" ")
            indent = text.removesuffix(words)
            text = indent + f"\n{indent}  ".join(_wrapped(words, self._width - len(indent) - 2))
        self._print(text, style)

    def table(
        self, headings: Sequence[str], rows: Iterable[Sequence[str]], numbers_from: int | None = None
    ) -> None:
        """Columns from `numbers_from` on are set to the right. One that is empty throughout is left out."""
        if not (rows := list(rows)):
            return
        used = [index for index in range(len(headings)) if any(row[index] for row in rows)]
        cells = [[printable(row[index]) for index in used] for row in (headings, *rows)]
        are_numbers = [numbers_from is not None and index >= numbers_from for index in used]
        widths = _widths(cells, are_numbers, self._width)
        heading, *body = (_row(row, widths, are_numbers) for row in cells)
        self._print(heading, "bold")
        rule = "-" if self.console.options.ascii_only else "─"
        self._print("\n".join([rule * (sum(widths) + len(_GAP) * (len(widths) - 1)), *body]))

    def _print(self, text: str, style: str = "") -> None:
        if style:
            self.console.print(Text(text, style), soft_wrap=True)
        else:
            # rich takes a tenth of a millisecond for each line, and there may be 100,000.
            print(text, file=self.console.file, flush=True)


def _widths(cells: list[list[str]], are_numbers: list[bool], room: int) -> list[int]:
    """Columns give way in steps, the widest first. A number that was cut would be a wrong one."""
    columns = list(zip(*cells, strict=True))
    widths = [max(map(cell_len, column)) for column in columns]
    floors = [_floors(*each) for each in zip(columns, are_numbers, strict=True)]
    for least in zip(*floors, strict=True):
        while sum(widths) + len(_GAP) * (len(widths) - 1) > room:
            if not (wide := [at for at, width in enumerate(widths) if width > least[at]]):
                break
            widths[max(wide, key=widths.__getitem__)] -= 1
    return widths


def _floors(column: Sequence[str], is_number: bool) -> tuple[int, int, int, int]:
    """First a date parts from its time; text wraps; text is cut; last, a number parts from its unit."""
    word = max(map(cell_len, " ".join(column).split(" ")))
    if not is_number:
        return _PIPE_WIDTH, word, _NARROWEST, _NARROWEST
    with_unit = max([word, *(cell_len(cell) for cell in column if cell.count(" ") < 2)])
    return with_unit, with_unit, with_unit, word


def _row(cells: list[str], widths: list[int], are_numbers: list[bool]) -> str:
    columns = []
    for cell, width, is_number in zip(cells, widths, are_numbers, strict=True):
        lines = [cell]
        if cell_len(cell) > width:
            lines = [piece for line in _wrapped(cell, width) for piece in chop_cells(line, width)]
        padded = ((line, " " * (width - cell_len(line))) for line in lines)
        columns.append([pad + line if is_number else line + pad for line, pad in padded])
    return "\n".join(
        _GAP.join(text or " " * width for text, width in zip(line, widths, strict=True)).rstrip()
        for line in zip_longest(*columns)
    )


def _wrapped(text: str, width: int, breaks: Sequence[re.Pattern[str]] = _BREAKS) -> list[str]:
    if cell_len(text) <= width or not breaks:
        return [text]
    lines: list[str] = []
    for piece in breaks[0].split(text):
        for part in _wrapped(piece, width, breaks[1:]):
            if lines and cell_len(joined := f"{lines[-1]} {part}") <= width:
                lines[-1] = joined
            else:
                lines.append(part)
    return lines
