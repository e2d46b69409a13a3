"""A scan as a site file, with comments on what only a person can fill in."""

import math
import re
import textwrap
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import yaml

from exporter.commissioning.device import Device
from exporter.commissioning.identify import Identity
from exporter.commissioning.scan import Scan
from exporter.documents.mistakes import printable
from exporter.profiles.model import Profile

_COMMENT_WIDTH = 68
_PLAIN = re.compile(r"(?!null$)[\w/]([\w./:-]*\w)?", re.ASCII | re.IGNORECASE)


def site_file(scan: Scan, bus: Mapping[str, str], profile_dirs: Sequence[str] = ()) -> str:
    """`bus` holds the bus's keys as they are to be written."""
    text = site_text(scan.devices, scan.unknown, bus, profile_dirs)
    if scan.stopped_at is None:
        return text
    return f"# NOT WHOLE: the scan stopped at unit {scan.stopped_at}, so meters may be missing.\n{text}"


def site_text(
    devices: Iterable[Device],
    unknown: Mapping[int, Identity],
    bus: Mapping[str, str],
    profile_dirs: Sequence[str] = (),
) -> str:
    lines = [
        "# Written by meter-exporter scan.",
        "# Rename the meters before they are served: a later change starts new series.",
    ]
    if profile_dirs:
        lines.append(f"profile_dirs: [{', '.join(map(_scalar, profile_dirs))}]")
    keys = [f"{key}: {_scalar(value)}" for key, value in bus.items()]
    entries = {device.unit: _named(device) for device in devices}
    entries |= {unit: _unknown(unit, identity) for unit, identity in unknown.items()}
    meters = (f"  {line}" for unit in sorted(entries) for line in entries[unit])
    lines += ["buses:", *(f"  {line}" for line in _item([*keys, "meters:", *meters]))]
    return "\n".join(lines) + "\n"


def ranges(numbers: Iterable[int]) -> str:
    """As in `1-3, 7`."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and runs[-1][-1] == number - 1:
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    return ", ".join("-".join(map(str, run)) for run in runs)


def counted(noun: str, numbers: Collection[int]) -> str:
    """As in `unit 7` or `units 1-3`."""
    return f"{noun}{'s' * (len(numbers) > 1)} {ranges(numbers)}"


def listed(names: Sequence[str], most: int | None = None) -> str:
    """As in `a, b and c`, or `a, b and 7 more`."""
    if most and len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def summary(device: Device) -> str:
    """What the device says of itself, by which to find it in the panel."""
    info = device.info
    parts = [info.get("model") or device.profile.title]
    parts += [f"{key} {info[key]}" for key in ("serial", "firmware") if info.get(key)]
    if device.submeters:
        parts.append(
            f"{counted('sub-meter', device.submeters)} at {counted('unit', device.submeters.values())}"
        )
    elif device.profile.submeters:
        parts.append("no sub-meters")
    if device.answers_every_unit:
        parts.append("answers at every unit")
    return ", ".join(parts)


def open_options(profile: Profile) -> dict[str, tuple[str, ...]]:
    """The options that the user must fill in, with their choices."""
    return {
        name: option.choices
        for name, option in profile.options.items()
        if option.default == "" and (option.choices or option.is_required)
    }


def _named(device: Device) -> Iterator[str]:
    yield from _comments(summary(device))
    lines = _meter(device.unit, device.profile)
    # Some devices give zeros for a serial number that they lack.
    if (serial := device.info.get("serial", "")).strip("0 "):
        lines.append(f"serial_number: {_scalar(serial)}")
    if device.options:
        lines.append(
            f"options: {{{', '.join(f'{_scalar(k)}: {_scalar(v)}' for k, v in device.options.items())}}}"
        )
    lines += _option_hints(device.profile, device.options)
    if device.submeters:
        lines += ["# circuits:", f"#   {min(device.submeters)}: {{name: Bakery, labels: {{tenant: bakery}}}}"]
    yield from _item(lines)


def _unknown(unit: int, identity: Identity) -> Iterator[str]:
    yield from _comments(f"Unit {unit} is unknown: {identity.doubt}.")
    for profile in identity.candidates:
        yield _comment(f"If its label says {profile.title}:")
        yield from map(_comment, _item([*_meter(unit, profile), *_option_hints(profile)]))


def _meter(unit: int, profile: Profile) -> list[str]:
    return [
        f"name: {_scalar(f'{profile.name}-{unit}')}",
        f"profile: {_scalar(profile.name)}",
        f"unit: {unit}",
    ]


def _option_hints(profile: Profile, known: Collection[str] = ()) -> Iterator[str]:
    """A value is never guessed. The site file is refused until a required one is filled in."""
    lacking = {name: profile.options[name] for name in open_options(profile) if name not in known}
    if lacking:
        blanks = ", ".join(f"{name}: ..." for name in lacking)
        yield _comment(f"Add to the options above: {blanks}" if known else f"options: {{{blanks}}}")
    for name, option in lacking.items():
        takes = f"one of {', '.join(option.choices)}" if option.choices else "a number"
        required = f" is REQUIRED. {option.help} It" if option.is_required else ""
        yield from _comments(f"`{name}`{required} is {takes}.")


def _item(lines: list[str]) -> list[str]:
    return [f"- {lines[0]}", *(f"  {line}" for line in lines[1:])]


def _comment(text: str) -> str:
    return f"# {printable(text)}"


def _comments(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(printable(text), _COMMENT_WIDTH, break_on_hyphens=False)]


def _scalar(text: str) -> str:
    return text if _PLAIN.fullmatch(text) else yaml.safe_dump(text, default_style='"', width=math.inf).strip()
