"""A flag that takes one value and is given several: the last counts, and a warning names the others."""

import re
from collections.abc import Iterator, Sequence

import click

from exporter.documents.mistakes import printable

_URL_PASSWORD = re.compile(r"(?<=://)[^/]*@")


def warn_ignored(ignored: str, winner: str) -> None:
    text = _URL_PASSWORD.sub("", ignored), _URL_PASSWORD.sub("", winner)
    click.echo(printable("Warning: {} is ignored in favour of {}".format(*text)), err=True)


def warn_of_repeats(command: click.Command, arguments: Sequence[str]) -> None:
    for flag, values in _values_given(command, arguments):
        for value in dict.fromkeys(values):
            if value != values[-1]:
                warn_ignored(f"{flag} {value}", f"{flag} {values[-1]}")


def _values_given(command: click.Command, arguments: Sequence[str]) -> Iterator[tuple[str, tuple[str, ...]]]:
    """click keeps only the last value, so the line is parsed again by a twin whose flags all add up."""
    flags = [each for each in command.params if isinstance(each, click.Option)]
    twin = click.Command(None, params=[_adding_up(flag, f"flag{at}") for at, flag in enumerate(flags)])
    given = twin.make_context(None, list(arguments), resilient_parsing=True).params
    for at, flag in enumerate(flags):
        if not (flag.multiple or flag.is_flag or flag.count):
            yield flag.opts[0], given.get(f"flag{at}") or ()


def _adding_up(flag: click.Option, name: str) -> click.Option:
    names = [*flag.opts, *flag.secondary_opts, name]
    if flag.is_flag or flag.count:
        return click.Option(names, is_flag=True)
    if isinstance(flag.flag_value, str):
        return click.Option(names, multiple=True, is_flag=False, flag_value=flag.flag_value)
    return click.Option(names, multiple=True, nargs=flag.nargs)
