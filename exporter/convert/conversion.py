"""A whole config, converted and checked, before anything is written."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from exporter.convert.entries import Notes
from exporter.convert.meters import meters_of
from exporter.convert.metrics import Release
from exporter.convert.modules import Module, add_modules
from exporter.convert.names import fit_on_one_page, profile_names
from exporter.convert.sources import read_source
from exporter.convert.targets import Target, read_targets
from exporter.convert.writing import profile_text
from exporter.documents.mistakes import BadFile, Mistake
from exporter.profiles.loader import load_profile

_NOTHING = "has no list of `modules` and no scrape job; give a config of modbus_exporter or of Prometheus"


@dataclass(frozen=True)
class Conversion:
    # Both by the profile's name.
    modules: dict[str, Module]
    texts: dict[str, str]
    notes: list[Mistake]
    # By the meter's name.
    meters: dict[str, Target] = field(default_factory=dict)


def convert_file(path: Path) -> Conversion:
    return convert_files([path])


def convert_files(paths: Sequence[Path], release: Release = "main") -> Conversion:
    """Each may hold modules, scrape jobs or both. Raises BadFile if nothing can be carried over."""
    notes, read, targets = Notes(str(paths[0])), dict[str, Module](), list[Target]()
    for path in paths:
        source = read_source(path, here := notes.of(str(path)))
        add_modules(read, source.modules, here, release)
        targets += (own := list(read_targets(source, here)))
        if not (source.modules or own):
            here.add(0, "has no static target of modbus_exporter" if source.jobs else _NOTHING)
    found = fit_on_one_page(list(read.values()), notes)
    names, modules, texts = profile_names(found, notes), {}, {}
    for module in found:
        name, text = names[module.name], profile_text(module)
        try:
            load_profile(name, text, name)
            modules[name], texts[name] = module, text
        except BadFile as error:
            why = f"its profile {error.mistakes[0].message}"
            notes.of(module.file).add(module.line, f"this module is left out: {why}")
    if not modules:
        raise BadFile([*notes.found, Mistake(notes.file, 0, "has no module that can be converted")])
    meters = meters_of(targets, modules.values(), notes)
    return Conversion(modules, texts, sorted(notes.found), meters)
