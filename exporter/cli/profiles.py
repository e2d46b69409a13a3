from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import click

from exporter.cli.bus_flags import catalogue_with, profile_dirs_flag
from exporter.cli.common import BadUsage, log_flags
from exporter.cli.terminal import Terminal
from exporter.commissioning.site_file import ranges
from exporter.documents.mistakes import printable, quoted, unknown
from exporter.profiles.catalogue import Catalogue, is_profile_file
from exporter.profiles.model import Option, Point, Profile
from exporter.profiles.search import models_like
from exporter.profiles.vocabulary import DEFAULT_GROUPS, GROUPS, LABEL_VALUES


@click.command()
@click.argument("name", required=False)
@click.option("--yaml", "as_yaml", is_flag=True, help="Print the profile's file, as a start for your own.")
@profile_dirs_flag()
@log_flags("warn")
def profiles(name: str | None, profile_dirs: Sequence[str], as_yaml: bool = False) -> None:
    """List the profiles, or one profile's options and readings.

    NAME is a profile or its file. Anything else, such as SDM630, is searched for among the makes and models.
    """
    catalogue, terminal = catalogue_with(profile_dirs), Terminal()
    if name and is_profile_file(path := Path(name)):
        catalogue, name = Catalogue([path]), path.stem
    if name and name.lower() in catalogue.files:
        profile = catalogue[name.lower()]
        if as_yaml:
            click.echo(catalogue.files[profile.name].read_bytes(), nl=False)
        else:
            _show(profile, terminal)
        return
    listed = [catalogue[each] for each in sorted(catalogue.files)]
    if name is not None:
        _search(name, listed, terminal, as_yaml)
    elif as_yaml:
        raise BadUsage("--yaml prints one profile; name it, as in: profiles eastron-sdm630 --yaml")
    else:
        terminal.table(["Profile", "Meter"], ([each.name, each.title] for each in listed))


def _search(words: str, listed: list[Profile], terminal: Terminal, as_yaml: bool) -> None:
    found = {profile: models for profile in listed if (models := models_like(profile, words))}
    # A model's number that is nearly another's is no typo.
    if not (found or as_yaml or words.replace("-", "").isalpha()):
        cure = "`meter-exporter profiles` lists all that there are"
        raise BadUsage(printable(f"unknown profile or model {quoted(words)}; {cure}"))
    if as_yaml or not found:
        raise BadUsage(printable(unknown("profile", words, [each.name for each in found or listed])))
    rows = ([each.name, each.about.make, ", ".join(models)] for each, models in found.items())
    terminal.table(["Profile", "Make", "Models"], rows)


def _show(profile: Profile, terminal: Terminal) -> None:
    terminal.say(f"{profile.name}: {profile.title}", "bold")
    if profile.about.models:
        terminal.say(f"Models: {', '.join(profile.about.models)}")
    if profile.manual:
        terminal.say(f"Source: {profile.manual}")
    if profile.submeters:
        terminal.say(
            f"Up to {profile.submeters.count} sub-meters, which are found from the device's own unit."
        )
    terminal.say()
    if profile.options:
        options = ([name, *_option(option)] for name, option in profile.options.items())
        terminal.table(["Option", "Default", "Choices", "Help"], options)
    else:
        terminal.say("It has no options.")
    for section in profile.sections:
        if section.points:
            terminal.say()
            whose = "Readings" if section is profile.main else "Readings of each circuit"
            terminal.say(f"{whose} (* only on some models, or with some settings)", "bold")
            for group in GROUPS:
                if points := [point for point in section.points if point.group == group]:
                    terminal.say(
                        f"  {group}" + " (only if `collect` names it)" * (group not in DEFAULT_GROUPS)
                    )
                    for line in _readings(points, profile):
                        terminal.say(f"    {line}")


def _option(option: Option) -> list[str]:
    default = option.default if isinstance(option.default, str) else f"{float(option.default):g}"
    return [
        default or ("(required)" if option.is_required else "(none)"),
        ", ".join(option.choices) or ("{} to {}".format(*option.limits) if option.limits else "a number"),
        option.help,
    ]


def _readings(points: Iterable[Point], profile: Profile) -> Iterator[str]:
    # These change where a reading comes from, and not whether there is one.
    places = {name for name, option in profile.options.items() if option.side_by_side} | {"n"}
    by_metric: dict[str, list[Point]] = defaultdict(list)
    for point in points:
        by_metric[point.metric.name].append(point)
    for name, row in sorted(by_metric.items()):
        labels: dict[str, dict[str, None]] = defaultdict(dict)
        for label, value in (pair for point in row for pair in point.labels):
            labels[label][value] = None
        is_conditional = all(any(each.names - places for each in point.conditions) for point in row)
        spelled = "; ".join(_label(label, list(values)) for label, values in labels.items())
        yield name + f"{{{spelled}}}" * bool(spelled) + " *" * is_conditional


def _label(name: str, values: list[str]) -> str:
    """As in `tariff: 1-4`. All three phases or lines go without saying."""
    if set(values) in ({""}, set(LABEL_VALUES.get(name, ()))):
        return name
    are_numbers = all(value.isdecimal() and len(value) < 4 and value[0] != "0" for value in values)
    return f"{name}: {ranges(map(int, values)) if are_numbers else ', '.join(values)}"
