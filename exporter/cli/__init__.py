"""The command line: one small file for each command."""

import importlib
import re
import sys
from typing import Any

import click

from exporter import __version__
from exporter.cli.repeats import warn_of_repeats
from exporter.documents.mistakes import BadFile

COMMANDS = (
    *("serve", "demo", "simulate", "scan", "read", "check", "profiles"),
    *("report", "dashboards", "history", "events", "capture", "convert"),
)


def _take_from_environment(command: click.Command) -> None:
    """`--log.level` falls back on METER_EXPORTER_LOG_LEVEL, and so do `--shard` and each flag with a dot."""
    for flag in command.params:
        name = flag.opts[0]
        if isinstance(flag, click.Option) and not flag.envvar and ("." in name or name == "--shard"):
            flag.envvar = "METER_EXPORTER_" + re.sub(r"[.-]", "_", name.removeprefix("--")).upper()
            flag.show_envvar = True


def _complain(text: str) -> None:
    """A terminal would break a long line inside a word. Anywhere else each mistake stays on one line."""
    if not sys.stderr.isatty():
        click.echo(text, err=True)
        return
    from exporter.cli.terminal import Terminal

    terminal = Terminal(stderr=True)
    for line in text.split("\n"):
        terminal.say(line)


class _Commands(click.Group):
    """Imports a command only when it is run, so that `serve` carries none of the others."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(importlib.import_module(f"exporter.cli.{cmd_name}"), cmd_name)
        _take_from_environment(command)
        if ctx.resilient_parsing:
            from exporter.cli.completion import teach_completion

            teach_completion(command)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:
            warn_of_repeats(command, rest)
        return name, command, rest

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BadFile as error:
            _complain(str(error))
            sys.exit(2)
        except click.ClickException as error:
            if isinstance(error, click.UsageError) and error.ctx:
                hint = f"Try '{error.ctx.command_path} --help' for help."
                click.echo(f"{error.ctx.get_usage()}\n{hint}\n", err=True)
            _complain(f"Error: {error.format_message()}")
            sys.exit(error.exit_code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="meter-exporter")
def main() -> None:
    """Electricity meters on Modbus, as Prometheus metrics.

    \b
    To complete commands with the Tab key, in bash:
    eval "$(_METER_EXPORTER_COMPLETE=bash_source meter-exporter)"
    """
