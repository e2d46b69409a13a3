"""What the shell offers for a flag that takes text: profiles, meters, ports, and choices."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

import click
from click.shell_completion import CompletionItem

from exporter.documents.mistakes import BadFile

_CHOICES = re.compile(r"[a-z0-9]+(\|[a-z0-9]+)+")

Words = Callable[[click.Context], Iterable[str]]


class _Offering(click.types.StringParamType):
    """Any text is taken; the command checks it. If no word fits, files may be offered."""

    def __init__(self, words: Words, takes_files: bool = False, is_list: bool = False) -> None:
        self._words, self._takes_files, self._is_list = words, takes_files, is_list

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        before = "".join(incomplete.rpartition(",")[:2]) if self._is_list else ""
        try:
            words = [before + word for word in self._words(ctx)]
        except (BadFile, OSError):
            words = []
        items = [CompletionItem(word) for word in words if word.startswith(incomplete)]
        return items or [CompletionItem(incomplete, type="file")] * self._takes_files


def teach_completion(command: click.Command) -> None:
    for param in command.params:
        if param.type is click.STRING and (offering := _offering(command, param)):
            param.type = offering


def _offering(command: click.Command, param: click.Parameter) -> _Offering | None:
    flag, takes = param.opts[0], param.metavar or ""
    if flag == "--profile" or (command.name == "profiles" and isinstance(param, click.Argument)):
        return _Offering(_profiles, takes_files=True)
    if flag == "--meter":
        return _Offering(_meters)
    if flag == "--collect":
        return _Offering(_groups, is_list=True)
    if takes == "PATH":
        return _Offering(lambda _: (), takes_files=True)
    if takes == "[BOOL]":
        return _Offering(lambda _: ("true", "false"))
    if _CHOICES.fullmatch(takes):
        return _Offering(lambda _: takes.split("|"))
    return None


def _profiles(ctx: click.Context) -> list[str]:
    from exporter.cli.bus_flags import catalogue_with

    return sorted(catalogue_with(ctx.params.get("profile_dirs") or ()).files)


def _meters(ctx: click.Context) -> list[str]:
    from exporter.config.loader import load_site

    # While a flag lacks its value, click leaves a plain argument among those that it did not take.
    path = ctx.params.get("site_file") or next(iter(ctx.args), None) or ctx.params.get("config_file")
    return [meter.name for bus in load_site(Path(path)).buses for meter in bus.meters] if path else []


def _groups(_: click.Context) -> list[str]:
    from exporter.profiles.vocabulary import GROUPS

    return [*GROUPS, "all"]
