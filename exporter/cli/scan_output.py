"""Where the site file of a scan goes. What a scan found is never lost, and no file is replaced unasked."""

import os
from pathlib import Path

import click

from exporter.cli.common import BadUsage
from exporter.cli.terminal import Terminal
from exporter.documents.mistakes import printable
from exporter.history.output import whole_file


class SiteOutput:
    def __init__(self, path: Path | None, may_replace: bool, terminal: Terminal) -> None:
        """Raises BadUsage at once, so that a bad path does not waste a scan."""
        self._path = None if str(path) == "-" else path
        self._may_replace, self._terminal = may_replace, terminal
        if self._path:
            self._check(self._path)

    def write(self, text: str, is_whole: bool) -> None:
        if self._path and is_whole:
            try:
                self._save(self._path, text)
            except BadUsage:
                click.echo(text.encode(), nl=False)
                raise
            self._terminal.say(f"Wrote {self._path}.")
            return
        if self._path:
            self._terminal.say(f"{self._path} is not written. This is what was found so far:", "yellow")
        click.echo(text.encode(), nl=False)

    def _save(self, path: Path, text: str) -> None:
        self._check(path)
        try:
            with whole_file(path) as out:
                out.write(text)
        except OSError as error:
            raise _cannot_write(path, error.strerror) from None

    def _check(self, path: Path) -> None:
        try:
            is_file, is_there = path.is_file(), path.exists()
        except OSError as error:
            raise _cannot_write(path, error.strerror) from None
        if is_file and not self._may_replace:
            raise BadUsage(printable(f"{path} is there already; choose another --output, or add --force"))
        folder = Path(os.path.realpath(path)).parent
        if (is_file or not is_there) and not (folder.is_dir() and os.access(folder, os.W_OK)):
            raise _cannot_write(path, "its folder is missing or read-only")


def _cannot_write(path: Path, why: str | None) -> BadUsage:
    return BadUsage(printable(f"cannot write {path}: {why}; choose another --output"))
