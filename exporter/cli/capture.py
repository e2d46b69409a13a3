import functools
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from exporter.captures.file import capture_text
from exporter.captures.model import Recording
from exporter.captures.ranges import MOST_REGISTERS, parse_range
from exporter.captures.session import Session
from exporter.cli.bus_flags import catalogue_with, given, site_from_flags
from exporter.cli.common import BadUsage, Command, Parsed, is_typed, log_flags, run
from exporter.cli.meter_flags import meter_flags
from exporter.config.site import Site
from exporter.documents.mistakes import printable, quoted
from exporter.documents.scalars import parse_whole
from exporter.history.output import whole_file
from exporter.registers.fields import Span


def _meter_or_stranger(command: Command) -> Command:
    """The flags of `read`, but that with ranges the profile may be left out."""
    with_site = meter_flags(command)

    @functools.wraps(with_site)
    def choose(**flags: Any) -> None:
        has_site_file = is_typed("config_file") or is_typed("site_file")
        if has_site_file or not flags["ranges"] or flags["profile"] or flags["unit"] is None:
            return with_site(**flags, folders=flags["profile_dirs"])
        if flags["options"] or flags["collect"]:
            raise click.UsageError("--option and --collect belong to a profile; add --profile")
        site = site_from_flags({"name": "main", **given(flags)}, [])
        own = {key: flags[key] for key in ("output", "ranges", "keep_serial", "force")}
        stranger = _unit(flags["unit"], site), parse_whole(flags["max_registers"] or "0")
        return command(site=site, stranger=stranger, folders=flags["profile_dirs"], **own)

    return choose


def _unit(text: str, site: Site) -> int:
    # On a serial line 0 is a broadcast.
    units = range(256) if site.buses[0].line.framing == "tcp" else range(1, 248)
    try:
        return units[units.index(parse_whole(text))]
    except ValueError:
        raise BadUsage(
            f"--unit: {quoted(text)} is no Modbus address; write {units[0]} to {units[-1]}"
        ) from None


@click.command()
@click.option("--output", type=click.Path(dir_okay=False, path_type=Path), required=True, help="The file.")
@click.option(
    "--range",
    "ranges",
    type=Parsed("range", parse_range),
    multiple=True,
    metavar="TABLE:FIRST-LAST",
    help="Also these registers, as input:0-99; may repeat. Then no profile is needed.",
)
@click.option("--keep-serial", is_flag=True, help="Do not blank the serial number.")
@click.option("--force", is_flag=True, help="Replace the file if it is there.")
@log_flags("warn")
@_meter_or_stranger
def capture(
    site: Site,
    output: Path,
    ranges: Sequence[Span],
    keep_serial: bool,
    force: bool,
    folders: Sequence[str],
    # The unit of a device that has no profile, and the most registers in one read.
    stranger: tuple[int, int] | None = None,
) -> None:
    """Record what a device answers, for a bug report or a test."""
    _check(site, output, ranges, force)
    catalogue = catalogue_with(folders)
    profiles = [catalogue[name] for name in catalogue.files] if ranges else []
    session = Session(ranges, keep_serial, profiles, lambda line: click.echo(printable(line), err=True))

    async def record() -> list[Recording]:
        if stranger is not None:
            return await session.stranger(site.buses[0], *stranger)
        return [each for bus in site.buses if bus.meters for each in await session.meters(bus)]

    if not (recordings := run(record())):
        raise click.ClickException(printable(f"nothing was recorded, so {output} is not written"))
    try:
        with whole_file(output) as file:
            file.write(capture_text(recordings))
    except OSError as error:
        raise BadUsage(
            printable(f"cannot write {output}: {error.strerror}; choose another --output")
        ) from None
    count = sum(len(each.replies) for each in recordings)
    session.tell(f"Wrote {count} replies to {output}. Look it over before you publish it.")
    sys.exit(1 if len(recordings) < sum(len(bus.meters) for bus in site.buses) else 0)


def _check(site: Site, output: Path, ranges: Sequence[Span], force: bool) -> None:
    for bus in site.buses:
        if bus.line.listen and (bus.meters or ranges):
            cure = "choose other meters with --meter, or stop the other master and give the bus as flags"
            raise BadUsage(
                printable(f"capture has to ask, but on {quoted(bus.name)} it may only listen; {cure}")
            )
    if sum(span.size for span in ranges) > MOST_REGISTERS:
        raise BadUsage(f"--range: that is more than {MOST_REGISTERS:,} registers; ask for fewer")
    if output.is_file() and not force:
        raise BadUsage(printable(f"{output} is there already; choose another --output, or add --force"))
    if not output.absolute().parent.is_dir():
        raise BadUsage(printable(f"cannot write {output}: there is no such folder; choose another --output"))
