from pathlib import Path

import click

from exporter.bus.line import FramingName
from exporter.captures.file import load_capture
from exporter.captures.playback import played
from exporter.cli.common import BadUsage, log_flags, run, told_to_stop
from exporter.documents.mistakes import unknown
from exporter.profiles.catalogue import Catalogue, is_profile_file
from exporter.profiles.model import Profile
from exporter.simulator.building import building, on_one_line, showroom
from exporter.simulator.site import answering, simulated


def _profile(name: str) -> tuple[Profile, list[str]]:
    """A built-in profile or one in a file, with the `profile_dirs` that it needs."""
    path = Path(name)
    if is_profile_file(path):
        return Catalogue([path])[path.stem.lower()], [str(path.absolute().parent)]
    if name.lower() not in (catalogue := Catalogue()).files:
        raise BadUsage(f"--profile: {unknown('profile', name, catalogue.files)}")
    return catalogue[name.lower()], []


@click.command()
@click.option("--pty", is_flag=True, help="Serve on a pseudo-terminal, not on TCP.")
@click.option("--udp", is_flag=True, help="Serve on UDP, not on TCP.")
@click.option("--master", is_flag=True, help="Give the line a master of its own, to practise `listen` on.")
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="On 127.0.0.1; by default a free one.")
@click.option(
    "--framing",
    type=click.Choice(["tcp", "rtu", "ascii"], False),
    help="Default: tcp; rtu with --pty or --master.",
)
@click.option("--baud", type=click.IntRange(50, 4_000_000), help="Take the time that a real line would.")
@click.option(
    "--profile", "names", multiple=True, metavar="NAME|FILE", help="Only a meter of this; may repeat."
)
@click.option(
    "--capture",
    type=click.Path(path_type=Path, readable=False),
    help="Play back what `capture` recorded. Then --profile names another profile for it.",
)
@log_flags()
def simulate(
    pty: bool,
    port: int,
    framing: FramingName | None,
    baud: int | None,
    names: tuple[str, ...],
    udp: bool = False,
    master: bool = False,
    capture: Path | None = None,
) -> None:
    """Run simulated meters on one line, and print a site file for them."""
    if pty and framing == "tcp":
        raise BadUsage("a pseudo-terminal has no tcp framing; choose rtu or ascii")
    if pty and udp:
        raise BadUsage("give only one of --pty and --udp")
    if master and framing not in (None, "rtu"):
        raise BadUsage("only rtu framing can be listened to; leave out --framing")
    chosen = [_profile(name) for name in names]
    folders = sorted({folder for _, folders in chosen for folder in folders})
    if not capture:
        lines = showroom([profile for profile, _ in chosen]) if chosen else on_one_line(building())
        serving = simulated(
            lines, pty, port, framing, baud, on_udp=udp, has_master=master, profile_dirs=folders
        )
    elif len(chosen) > 1:
        raise BadUsage("a capture is played under one profile; give --profile once")
    elif master:
        raise BadUsage("give only one of --capture and --master")
    else:
        recorded = played(load_capture(capture), chosen[0][0].name if chosen else "")
        serving = answering(recorded, pty, port, framing, baud, on_udp=udp, profile_dirs=folders)

    async def work() -> None:
        stopped = told_to_stop()
        async with serving as text:
            click.echo(text, nl=False)
            click.echo("The meters answer until Ctrl-C.", err=True)
            await stopped

    try:
        run(work())
    except OSError as error:
        raise BadUsage(f"cannot open the line: {error.strerror}; choose another --port") from None
