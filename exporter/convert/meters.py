"""Targets as the meters of a site file."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count

from exporter.convert.entries import Notes
from exporter.convert.modules import Module
from exporter.convert.names import exported
from exporter.convert.targets import Target
from exporter.documents.mistakes import quoted
from exporter.profiles.health import RESERVED_LABELS
from exporter.profiles.vocabulary import LABEL_NAME


def meters_of(targets: Iterable[Target], modules: Iterable[Module], notes: Notes) -> dict[str, Target]:
    """By the meter's name: the targets whose module was converted, each of them once."""
    by_name = {module.name: module for module in modules}
    kept: dict[tuple[object, int, str], Target] = {}
    for target in targets:
        here, place = notes.of(target.file), (target.way, target.unit, target.module)
        if target.module not in by_name:
            why = f"the module {quoted(target.module)} was not converted; give its file too"
            here.add(target.line, f"this target is left out: {why}")
        elif first := kept.get(place):
            where = here.where(first.file, first.line)
            here.add(target.line, f"this target is left out: the one on {where} is the same")
        else:
            kept[place] = replace(target, labels=_labels(target, by_name[target.module], here))
            if target.way[0] == "serial":
                here.add(target.line, "give this target's bus its `baud` and `parity` in the site file")
    used = {target.module for target in kept.values()}
    for module in by_name.values():
        if used and module.name not in used:
            notes.of(module.file).add(
                module.line, "no static target has this module, so the site file lacks it"
            )
    return _named(list(kept.values()))


def _labels(target: Target, module: Module, notes: Notes) -> Mapping[str, str]:
    taken = {"module", *RESERVED_LABELS, *(name for each in module.definitions for name, _ in each.labels)}
    labels = {}
    for name, value in target.labels.items():
        if (name, value) == ("module", module.name):
            continue
        if not LABEL_NAME.fullmatch(name):
            notes.add(target.line, f"the label {quoted(name)} is left out: use letters, digits and _")
        elif name in taken:
            labels[new := exported(name, {*taken, *target.labels})] = value
            notes.add(target.line, f"the target's label `{name}` is taken, so it is served as `{new}`")
        else:
            labels[name] = value
    return labels


def _named(targets: list[Target]) -> dict[str, Target]:
    """After the old `instance`. Where several share one, the unit and then the module tell them apart."""
    instances = Counter(target.instance for target in targets)
    units = Counter((target.instance, target.unit) for target in targets)
    meters: dict[str, Target] = {}
    for target in targets:
        name, on_unit = target.instance.strip() or target.way[1], units[target.instance, target.unit]
        name += f"-{target.unit}" * (instances[target.instance] > on_unit) + f"-{target.module}" * (
            on_unit > 1
        )
        tries = (f"{name}-{number}" if number > 1 else name for number in count(1))
        meters[next(each for each in tries if each not in meters)] = target
    return meters
