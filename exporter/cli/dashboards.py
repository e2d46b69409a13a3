from pathlib import Path

import click

import exporter
from exporter.cli.common import BadUsage
from exporter.documents.mistakes import printable
from exporter.history.output import whole_file


def _shipped() -> dict[Path, str]:
    """A wheel has the folder inside the package, and a checkout has it beside."""
    package = Path(exporter.__file__).parent
    for folder in package / "dashboards", package.parent / "dashboards":
        if paths := sorted([*folder.glob("*.json"), *folder.glob("rules/*.yaml")]):
            return {path.relative_to(folder): path.read_text("utf-8") for path in paths}
    raise click.ClickException("this installation has no dashboards; install it again from a whole checkout")


@click.command()
@click.option(
    "--output", type=click.Path(file_okay=False, path_type=Path), required=True, help="The folder to write."
)
@click.option("--force", is_flag=True, help="Replace files there that differ.")
def dashboards(output: Path, force: bool) -> None:
    """Write the Grafana dashboards and the alert rules."""
    files = {output / name: text for name, text in _shipped().items()}
    try:
        differing = [
            str(path)
            for path, text in files.items()
            if path.is_file() and path.read_text("utf-8", "replace") != text
        ]
        if differing and not force:
            names = printable(", ".join(differing))
            raise BadUsage(
                f"nothing was written, since these are edited or from another version: {names};"
                " add --force to replace them"
            )
        for path, text in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with whole_file(path) as out:
                out.write(text)
            click.echo(printable(str(path)))
    except BrokenPipeError:
        raise
    except OSError as error:
        raise BadUsage(
            printable(f"cannot write to {output}: {error.strerror}; choose another --output")
        ) from None
