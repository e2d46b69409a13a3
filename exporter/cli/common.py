"""Flags and plumbing that several commands share."""

import asyncio
import functools
import os
import signal
import sys
import threading
from collections.abc import Callable, Coroutine
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from exporter.cli.logs import FORMATS, LEVELS, log_to_stderr
from exporter.cli.repeats import warn_ignored
from exporter.documents.scalars import parse_period

Result = TypeVar("Result")
Command = Callable[..., None]

_LONGEST_SHUTDOWN = 1.5


class BadUsage(click.ClickException):
    """A mistake that the command's usage line would not help with."""

    exit_code = 2


class Parsed(click.ParamType[Any]):
    """A flag that is read like the same key of a site file."""

    def __init__(self, name: str, parse: Callable[[str], object]) -> None:
        self.name, self._parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except ValueError as error:
            self.fail(str(error), param, ctx)


PERIOD = Parsed("duration", parse_period)


def config_file(required: bool = True) -> Callable[[Command], Command]:
    """The site file, as a plain argument or as a flag. The command gets it as `config_file`."""
    kind = click.Path(path_type=Path, readable=False)

    def decorate(command: Command) -> Command:
        @click.argument("site_file", type=kind, required=False)
        @click.option("--config.file", "config_file", type=kind, help="The site file, in place of SITE_FILE.")
        @functools.wraps(command)
        def with_site_file(site_file: Path | None, config_file: Path | None, **flags: Any) -> None:
            if site_file and config_file and site_file != config_file and is_typed("config_file"):
                warn_ignored(f"--config.file {config_file}", str(site_file))
            if required and not (site_file or config_file):
                raise click.UsageError("name the site file, as in site.yaml or --config.file site.yaml")
            command(config_file=site_file or config_file, **flags)

        return with_site_file

    return decorate


def is_typed(parameter: str) -> bool:
    """Whether it is on the command line, and not a default or from the environment."""
    return click.get_current_context().get_parameter_source(parameter) is ParameterSource.COMMANDLINE


def log_flags(level: str = "info") -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        @click.option(
            "--log.level", "log_level", type=click.Choice(LEVELS, False), default=level, show_default=True
        )
        @click.option("--log.format", "log_format", type=click.Choice(FORMATS, False), default=FORMATS[0])
        @functools.wraps(command)
        def with_logs(log_level: str, log_format: str, **flags: Any) -> None:
            log_to_stderr(log_level, log_format)
            command(**flags)

        return with_logs

    return decorate


def run(work: Coroutine[Any, Any, Result]) -> Result:
    if sys.platform == "win32":
        return asyncio.run(work)
    import uvloop

    return uvloop.run(work)


def allow_many_descriptors() -> None:
    """Each bus takes one, and the usual soft limit is 1024."""
    if sys.platform != "win32":
        import resource

        _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


def on_signal(name: str, action: Callable[[], object]) -> None:
    loop = asyncio.get_running_loop()
    if sys.platform != "win32":
        loop.add_signal_handler(signal.Signals[name], action)
    elif name in signal.Signals.__members__:
        signal.signal(signal.Signals[name], lambda *_: loop.call_soon_threadsafe(action))


async def until_interrupted(work: Coroutine[Any, Any, None]) -> bool:
    """Whether the work got to its end. Ctrl-C or SIGTERM cancels it, and the command goes on."""
    task = asyncio.create_task(work)
    on_signal("SIGINT", task.cancel)
    on_signal("SIGTERM", task.cancel)
    await asyncio.wait([task])
    if not task.cancelled():
        task.result()
    return not task.cancelled()


def told_to_stop() -> asyncio.Future[None]:
    """Ends at SIGTERM or Ctrl-C."""
    stopped: asyncio.Future[None] = asyncio.get_running_loop().create_future()

    def stop() -> None:
        if not stopped.done():
            stopped.set_result(None)
            # A name lookup cannot be cancelled, and nothing needs saving.
            deadline = threading.Timer(_LONGEST_SHUTDOWN, os._exit, [0])
            deadline.daemon = True
            deadline.start()

    on_signal("SIGTERM", stop)
    on_signal("SIGINT", stop)
    return stopped
