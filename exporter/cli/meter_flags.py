"""The flags that choose meters: some of a site file's, or one that the flags describe."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from exporter.cli.bus_flags import bus_flags, given, profile_dirs_flag, site_from_flags
from exporter.cli.common import BadUsage, Command, config_file, is_typed
from exporter.cli.repeats import warn_ignored
from exporter.config.loader import load_site
from exporter.config.site import Site
from exporter.documents.mistakes import printable, quoted, unknown
from exporter.profiles.catalogue import is_profile_file

_WHOLE_SITE = "exporter.whole_site"


def meter_flags(command: Command) -> Command:
    """The command gets the chosen meters as `site`."""

    @config_file(required=False)
    @click.option("--meter", "names", multiple=True, metavar="NAME", help="Only this meter; may repeat.")
    @click.option("--profile", metavar="NAME|FILE", help="Without a site file: the meter's profile.")
    @click.option("--unit", metavar="N", help="Without a site file: its Modbus address.")
    @click.option(
        "--option", "options", multiple=True, metavar="NAME=VALUE", help="One of its options; may repeat."
    )
    @click.option(
        "--collect",
        multiple=True,
        metavar="GROUPS",
        help="As power,energy or all. Default: all but harmonics and phase_energy.",
    )
    @bus_flags
    @profile_dirs_flag()
    @functools.wraps(command)
    def with_site(config_file: Path | None, names: Sequence[str], **flags: Any) -> None:
        own = {key: flags.pop(key) for key in ("profile", "unit", "options", "collect", "profile_dirs")}
        bus = given(flags)
        bus_keys = given(dict.fromkeys(flags, ""))
        others = {key: value for key, value in flags.items() if key not in bus_keys}
        is_described = bool(bus) or any(value not in (None, ()) for value in own.values())
        if is_described and (is_typed("config_file") or is_typed("site_file")):
            raise click.UsageError(
                "the site file describes the bus and the meters; give it or their flags, not both"
            )
        if config_file and not is_described:
            command(site=_chosen(load_site(config_file), names), **others)
        else:
            command(site=_one_meter(names or ["meter"], bus, **own), **others)

    return with_site


def whole_site(chosen: Site) -> Site:
    """The site file's meters, also those that --meter left out."""
    site: Site = click.get_current_context().meta.get(_WHOLE_SITE, chosen)
    return site


def _chosen(site: Site, names: Sequence[str]) -> Site:
    if not any(bus.meters for bus in site.buses):
        raise BadUsage("the site file has no meters; add one")
    click.get_current_context().meta[_WHOLE_SITE] = site
    return only_meters(site, names)


def only_meters(site: Site, names: Sequence[str]) -> Site:
    """The whole site if there are no names."""
    known = dict.fromkeys(meter.name for bus in site.buses for meter in bus.meters)
    if missing := [name for name in names if name not in known]:
        raise BadUsage(printable(f"--meter: {unknown('meter', missing[0], known)}"))
    return site.only(*names) if names else site


def _one_meter(
    names: Sequence[str],
    bus: Mapping[str, str],
    profile: str | None,
    unit: str | None,
    options: Sequence[str],
    collect: Sequence[str],
    profile_dirs: Sequence[str],
) -> Site:
    if profile is None or unit is None:
        raise click.UsageError("give a site file, or --tcp or --serial with --unit and --profile")
    if is_profile_file(path := Path(profile)):
        if not path.is_file():
            raise BadUsage(f"--profile: there is no file {quoted(profile)}; check the path")
        profile, profile_dirs = path.stem, [*profile_dirs, str(path.absolute().parent)]
    for name in names:
        if name != names[-1]:
            warn_ignored(f"--meter {name}", f"--meter {names[-1]}")
    meter: dict[str, object] = {"name": names[-1], "profile": profile, "unit": unit}
    meter["options"] = _options(options)
    if collect:
        meter["collect"] = ",".join(collect)
    return site_from_flags({"name": "main", **bus}, [meter], profile_dirs)


def _options(options: Sequence[str]) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for option in options:
        name, equals, value = option.partition("=")
        if not equals:
            raise BadUsage(f"--option: {quoted(option)} has no value; write NAME=VALUE")
        if chosen.get(name, value) != value:
            warn_ignored(f"--option {name}={chosen[name]}", f"--option {option}")
        chosen[name] = value
    return chosen
