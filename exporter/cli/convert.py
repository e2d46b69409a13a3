import glob
from pathlib import Path
from typing import get_args

import click

from exporter.cli.terminal import Terminal
from exporter.convert.conversion import convert_files
from exporter.convert.files import write_profiles
from exporter.convert.metrics import Release
from exporter.convert.writing import site_text

_PATH = click.Path(path_type=Path, readable=False)


def _matches(path: Path) -> list[Path]:
    """modbus_exporter expands a pattern itself, so its users have one in quotes."""
    names = [] if path.exists() else glob.glob(str(path))  # noqa: PTH207
    return [Path(name) for name in sorted(names)] or [path]


@click.command()
@click.argument("file", type=_PATH, nargs=-1, required=True)
@click.option("--output", type=_PATH, required=True, metavar="DIR", help="The folder for the profiles.")
@click.option(
    "--bool-bits",
    type=click.Choice(get_args(Release)),
    default="main",
    show_default=True,
    help="The modbus_exporter that you ran. They count a register's bits differently.",
)
@click.option("--force", is_flag=True, help="Replace profiles that are there already.")
def convert(file: tuple[Path, ...], output: Path, bool_bits: Release, force: bool) -> None:
    """Turn modbus_exporter configs into profiles.

    Writes one profile for each module, prints a site file, and reports what it cannot carry over.

    A FILE may also be a Kubernetes manifest or Helm values. Add your Prometheus config, and its static
    targets go into the site file.
    """
    files = dict.fromkeys(match for path in file for match in _matches(path))
    conversion = convert_files(list(files), bool_bits)
    paths = write_profiles(conversion.texts, output, may_replace=force)
    report = Terminal(stderr=True)
    for note in conversion.notes:
        report.say(str(note))
    for path, module in zip(paths, conversion.modules.values(), strict=True):
        report.say(f"Wrote {path}, with {len(module.definitions)} series.")
    click.echo(site_text(conversion.modules, output, conversion.meters).encode(), nl=False)
