"""A bus's keys as flags, checked by the same code as a site file's."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click
import yaml

from exporter.cli.common import BadUsage, Command
from exporter.config.loader import site_of
from exporter.config.site import Site
from exporter.documents.document import Document
from exporter.documents.mistakes import BadFile, printable
from exporter.profiles.catalogue import Catalogue, profile_files

_FLAGS = "the flags"
# By key: what it takes, and its help.
_BUS_KEYS = {
    "tcp": ("HOST:PORT", "A gateway, or a meter on the network."),
    "udp": ("HOST:PORT", "The same, where it speaks UDP."),
    "serial": ("PATH", "A serial port."),
    "framing": ("tcp|rtu|ascii", "Default: rtu with --serial or --listen, else tcp."),
    "baud": ("N", "Default: 9600."),
    "parity": ("none|even|odd", "Default: none."),
    "data_bits": ("7|8", "Default: 8."),
    "stop_bits": ("1|2", "Default: 1."),
    "echo": ("[BOOL]", "The adapter hears what it sends."),
    "timeout": ("DURATION", "For a reply."),
    "retries": ("N", "Default: 1."),
    "gap": ("DURATION", "Silence between requests."),
    "connect_delay": ("DURATION", "Silence after connecting."),
    "keep_open": ("[BOOL]", "False frees a one-client gateway between polls."),
    "lenient": ("[BOOL]", "The gateway's replies have a wrong transaction number, unit or length."),
    "rs485": ("[BOOL]", "The kernel switches the direction of a built-in port."),
    "listen": ("[BOOL]", "Another master polls this line; never send."),
    "max_registers": ("N", "The most registers in one read."),
}


def bus_flags(command: Command) -> Command:
    """Each comes as the text that was typed, or None."""
    for key, (takes, help) in reversed(_BUS_KEYS.items()):
        names = dict.fromkeys([f"--{key.replace('_', '-')}", f"--{key}"])
        bare: dict[str, Any] = {"is_flag": False, "flag_value": "true"} if takes == "[BOOL]" else {}
        command = click.option(*names, key, metavar=takes, help=help, **bare)(command)
    return command


def profile_dirs_flag() -> Callable[[Command], Command]:
    folder = click.Path(exists=True, file_okay=False, resolve_path=True)
    return click.option(
        "--profile-dir", "profile_dirs", type=folder, multiple=True, help="A folder of your own profiles."
    )


def catalogue_with(profile_dirs: Sequence[str]) -> Catalogue:
    return Catalogue(path for folder in profile_dirs for path in profile_files(Path(folder)))


def given(flags: Mapping[str, str | None]) -> dict[str, str]:
    return {key: value for key in _BUS_KEYS if (value := flags[key]) is not None}


def site_from_flags(
    bus: Mapping[str, str], meters: Sequence[object], profile_dirs: Sequence[str] = ()
) -> Site:
    if sum(way in bus for way in ("tcp", "udp", "serial")) != 1:
        raise click.UsageError("give exactly one of --tcp HOST:PORT, --udp HOST:PORT and --serial PATH")
    site = {"profile_dirs": list(profile_dirs), "buses": [{**bus, "meters": list(meters)}]}
    try:
        json.dumps(site, ensure_ascii=False).encode()
    except UnicodeEncodeError:
        raise BadUsage("a flag holds bytes that are not text; type it again") from None
    try:
        return site_of(Document(yaml.safe_dump(site, default_style='"'), _FLAGS), Path())
    except BadFile as error:
        lines = (printable(each.message) if each.file == _FLAGS else str(each) for each in error.mistakes)
        raise BadUsage("\n".join(lines)) from None
