"""What `history` and `events` share: the flags, the progress bar, the output and the exit status."""

import asyncio
import io
import logging
import os
import re
import shutil
import signal
import sys
import textwrap
from collections.abc import Callable, Coroutine, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

import click
from rich.console import Console
from rich.progress import Progress

from exporter.bus.errors import BusError
from exporter.cli.common import BadUsage, Command, Result, config_file, is_typed, on_signal, run
from exporter.config.loader import load_site
from exporter.config.site import MeterConfig
from exporter.documents.mistakes import printable, unknown
from exporter.documents.text import read_text
from exporter.history.download import NoSuchCircuit, Request
from exporter.history.output import whole_file
from exporter.history.session import Interrupted, LogError
from exporter.history.window import Window, parse_moment
from exporter.meters.logs import FAMILIES

PASSWORD_VARIABLE = "METER_EXPORTER_PASSWORD"

Download = Callable[[Request, Callable[[float], None]], Coroutine[Any, Any, Result]]


def download_flags(command: Command) -> Command:
    """The arguments of `for_each_meter`, as flags."""
    path = click.Path(path_type=Path, readable=False)
    flags = [
        config_file(),
        click.option(
            "--meter",
            "meters",
            multiple=True,
            required=True,
            metavar="NAME",
            help="Its name in the site file; may repeat.",
        ),
        click.option("--circuit", "circuits", multiple=True, metavar="N", help="Only this one; may repeat."),
        click.option("--since", metavar="TIME", help="As 2026-03-01, 2026-03-01T06:00Z or 30d."),
        click.option("--until", metavar="TIME", help="Likewise. A date means the start of that day."),
        click.option("--output", type=path, help="Write this file, not standard output."),
        click.option(
            "--password.file", "password_file", type=path, help=f"The meter's; or set {PASSWORD_VARIABLE}."
        ),
    ]
    for flag in reversed(flags):
        command = flag(command)
    return command


@dataclass(frozen=True)
class DownloadFlags:
    config_file: Path
    meter: str
    circuits: tuple[str, ...]
    since: str | None
    until: str | None
    output: Path | None
    password_file: Path | None

    def request(self, needs_events: bool = False) -> Request:
        site = load_site(self.config_file)
        meters = {meter.name: (meter, bus.line) for bus in site.buses for meter in bus.meters}
        if self.meter not in meters:
            raise BadUsage(printable(f"--meter: {unknown('meter', self.meter, meters)}"))
        config, line = meters[self.meter]
        family = FAMILIES.get(config.profile.log_requests)
        if not family or (needs_events and not family.events):
            kind = "event log" if needs_events else "energy log"
            raise BadUsage(
                f"meter {config.name!r} has no {kind}: its profile, {config.profile.name}, knows of none;"
                " choose another meter"
            )
        if line.listen:
            raise BadUsage(
                f"meter {config.name!r} is on a bus with `listen: true`, where the exporter never sends,"
                " and a log has to be asked for. Stop the other master, and use a site file without `listen`."
            )
        password = self._password() if family.password_register else None
        circuits = [circuit.strip() for each in self.circuits for circuit in each.split(",")]
        return Request(family, config, line, self._window(config), circuits, password)

    @contextmanager
    def opened_output(self) -> Iterator[TextIO]:
        """Opened before the download, so that a bad path does not waste one."""
        path = self.output if str(self.output) != "-" else None
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
        try:
            with whole_file(path) if path else nullcontext(sys.stdout) as out:
                yield out
                out.flush()
        except BrokenPipeError:
            raise  # click ends quietly.
        except OSError as error:
            why = f"{error.strerror}; choose another --output"
            raise BadUsage(printable(f"cannot write {path or 'the output'}: {why}")) from None

    def _window(self, config: MeterConfig) -> Window:
        ends: dict[str, float] = {}
        for name, text in ("since", self.since), ("until", self.until):
            try:
                ends |= {} if text is None else {name: parse_moment(text, config.timezone)}
            except ValueError as error:
                raise BadUsage(f"--{name}: {error}") from None
        window = Window(**ends)
        if window.since > window.until:
            raise BadUsage("--since is later than --until; swap them")
        return window

    def _password(self) -> int | None:
        text = read_text(self.password_file) if self.password_file else os.environ.get(PASSWORD_VARIABLE, "")
        if not text and not self.password_file:
            return None
        if not re.fullmatch(r"[0-9]{1,8}", text.strip()):
            where = printable(str(self.password_file or PASSWORD_VARIABLE))
            raise BadUsage(
                f"{where} holds no password; write the meter's, of up to 8 digits, and nothing else"
            )
        return int(text)


def for_each_meter(meters: Sequence[str], **given: Any) -> list[DownloadFlags]:
    return [DownloadFlags(meter=name, **given) for name in dict.fromkeys(meters)]


def _for_the_terminal(text: str, start: str = "") -> str:
    """Broken between its words, if it goes to one. click puts `start` before it."""
    if not sys.stderr.isatty():
        return printable(text)
    width = max(shutil.get_terminal_size().columns, 40)
    wrapper = textwrap.TextWrapper(width, start, "  ", break_long_words=False, break_on_hyphens=False)
    return wrapper.fill(printable(text)).removeprefix(start)


class _PlainFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return _for_the_terminal("Warning: " * (record.levelno >= logging.WARNING) + record.getMessage())


def log_plainly_on_a_terminal() -> None:
    """Sentences for a person, unless `--log.format` asks for log lines."""
    if sys.stderr.isatty() and not is_typed("log_format"):
        for handler in logging.root.handlers:
            handler.setFormatter(_PlainFormatter())


def fetch(download: Download[Result], request: Request) -> Result:
    """Run a download. A signal cancels it, so that it still locks the meter and removes its draft."""

    async def work() -> Result:
        with progress_bar(request.config.name) as on_progress:
            task = asyncio.create_task(download(request, on_progress))
            on_signal("SIGINT", task.cancel)
            on_signal("SIGTERM", task.cancel)
            # Under nohup, a long download must outlive its terminal.
            if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
                on_signal("SIGHUP", task.cancel)
            return await task

    with explained(request.config):
        return run(work())


@contextmanager
def explained(config: MeterConfig) -> Iterator[None]:
    """Turn what can go wrong in a download into a message and an exit status."""
    try:
        yield
    except NoSuchCircuit as error:
        raise BadUsage(printable(f"--circuit: {error}")) from None
    except (BusError, Interrupted, LogError) as error:
        raise click.ClickException(_for_the_terminal(f"meter {config.name!r}: {error}", "Error: ")) from None
    except asyncio.CancelledError:
        raise click.ClickException("stopped; nothing was written") from None


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    console = Console(stderr=True, markup=False)
    with Progress(
        console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(printable(title).replace("[", r"\["), total=1)
        # While the bar shows, sys.stderr prints above it.
        handlers = [each for each in logging.root.handlers if isinstance(each, logging.StreamHandler)]
        streams = [(handler, handler.setStream(sys.stderr)) for handler in handlers]
        try:
            yield lambda share: bar.update(task, completed=share)
        finally:
            for handler, stream in streams:
                handler.setStream(stream or handler.stream)
