"""The text of a converted profile, and of a site file that uses it."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path

import yaml

from exporter.convert.metrics import Definition
from exporter.convert.modules import Module
from exporter.convert.targets import Target
from exporter.profiles.addresses import may_be_modicon
from exporter.registers.fields import DISCRETE, HOLDING, TABLE_NAMES, Span

# That of modbus_exporter.
_DEFAULT_TIMEOUT = 5.0
_UNFOLDED = 1 << 30
# Text that every YAML reader takes for text without quotes.
_BARE = re.compile(r"[a-zA-Z_/][\w./-]*|[0-9.]+m?s")
_KEYWORDS = ("null", "true", "false", "yes", "no", "on", "off", "y", "n")


def profile_text(module: Module) -> str:
    lines = [
        "# Converted from modbus_exporter. Addresses are the wire's, without the function code's digit.",
        "version: 1",
        f"title: {_flow(module.name)}",
    ]
    limits = _given(timeout=_duration(module.timeout or _DEFAULT_TIMEOUT), unit_gap=_duration(module.gap))
    lines.append(f"limits: {_flow(limits)}")
    if any(may_be_modicon(each.field.span.address, each.field.span.table) for each in module.definitions):
        lines.append("high_addresses: true")
    lines += ["points:", f"  - labels: {_flow({'module': module.name})}", "    points:"]
    return "".join(f"{line}\n" for line in (*lines, *(f"      {line}" for line in _metrics(module))))


def site_text(modules: Mapping[str, Module], folder: Path, meters: Mapping[str, Target] | None = None) -> str:
    """With `meters`, one bus for each of their addresses. Without, one to fill in for each profile."""
    advice = [
        "# Put each Prometheus `target` under tcp, and its `sub_target` under unit.",
        "# Meters that share a target share one bus.",
    ]
    lines = (
        ["# Each meter is named after its old `instance`. A name is a label, so change it now."]
        if meters
        else advice
    )
    # In an ASCII locale, the bytes of an accented path come as surrogates.
    path = os.fsencode(folder.absolute()).decode(errors="replace")
    lines += [f"profile_dirs: [{_flow(path)}]", "buses:"]
    if meters:
        lines += _known_buses(modules, meters)
    else:
        for number, (name, module) in enumerate(modules.items(), 1):
            meter = {"name": name, "profile": name, "unit": 1}
            lines += _bus(name, f"tcp: target-{number}.invalid:502", [module], [meter])
    return "".join(f"{line}\n" for line in lines)


def _known_buses(modules: Mapping[str, Module], meters: Mapping[str, Target]) -> Iterator[str]:
    profiles = {module.name: name for name, module in modules.items()}
    by_way: dict[tuple[str, str], dict[str, Target]] = defaultdict(dict)
    for name, target in meters.items():
        by_way[target.way][name] = target
    for (key, address), targets in by_way.items():
        entries = [
            _given(
                name=name,
                profile=profiles[target.module],
                unit=target.unit,
                interval=_duration(target.interval),
                labels=dict(target.labels) or None,
            )
            for name, target in targets.items()
        ]
        used = [modules[profiles[target.module]] for target in targets.values()]
        yield from _bus(address, f"{key}: {_flow(address)}", used, entries)


def _bus(name: str, way: str, modules: Sequence[Module], meters: Sequence[object]) -> Iterator[str]:
    """Delays and retries belong to a bus, which takes the most that any of its modules asks for."""
    delay, retries = (
        max(each.connect_delay or 0 for each in modules),
        max(each.retries or 0 for each in modules),
    )
    yield f"  - name: {_flow(name)}"
    yield f"    {way}"
    for key, value in _given(connect_delay=_duration(delay), retries=retries or None).items():
        yield f"    {key}: {value}"
    yield "    meters:"
    yield from (f"      - {_flow(meter)}" for meter in meters)


def _metrics(module: Module) -> Iterator[str]:
    by_name: dict[str, list[Definition]] = defaultdict(list)
    for definition in module.definitions:
        by_name[definition.name].append(definition)
    overlapping, taken = _partly_overlapping(module.definitions), set[object]()
    for name, definitions in by_name.items():
        # The first help of a name is the one that modbus_exporter serves.
        metric = _given(name=name, type=definitions[0].kind, help=definitions[0].help or None)
        yield f"- metric: {_flow(metric)}"
        yield "  points:"
        for definition in definitions:
            is_alone = not overlapping.isdisjoint(_spans(definition))
            request = frozenset(_spans(definition)) if is_alone else None
            bits = {(request, bit) for bit in _bits(definition)}
            yield f"    - {_flow(_point(definition, is_alone, is_alias=not taken.isdisjoint(bits)))}"
            taken |= bits


def _spans(definition: Definition) -> set[Span]:
    span = definition.field.span
    return {span} if definition.plus is None else {span, span._replace(address=definition.plus)}


def _partly_overlapping(definitions: Sequence[Definition]) -> set[Span]:
    """modbus_exporter asks for each by itself, and some devices answer by where a request starts."""
    holders: dict[tuple[int, int], set[Span]] = defaultdict(set)
    for span in {span for definition in definitions for span in _spans(definition)}:
        for address in range(span.address, span.end):
            holders[span.table, address].add(span)
    return {span for spans in holders.values() if len(spans) > 1 for span in spans}


def _bits(definition: Definition) -> Iterator[tuple[int, int, int]]:
    bits = definition.field.bits
    for span in _spans(definition):
        for address in range(span.address, span.end):
            yield from ((span.table, address, bit) for bit in (bits[:1] if bits else range(16)))


def _point(definition: Definition, is_alone: bool, is_alias: bool) -> dict[str, object]:
    field = definition.field
    return _given(
        table=TABLE_NAMES[field.span.table] if field.span.table != HOLDING else None,
        address=field.span.address,
        plus=definition.plus,
        type=field.type if field.span.table > DISCRETE else None,
        order=field.order if field.order != "ABCD" else None,
        bit=field.bits[0] if field.bits else None,
        scale=definition.factor if definition.factor != 1 else None,
        labels=dict(definition.labels) or None,
        alone=is_alone or None,
        alias=is_alias or None,
    )


def _given(**keys: object) -> dict[str, object]:
    return {key: value for key, value in keys.items() if value is not None}


def _duration(seconds: float | None) -> str | None:
    if not seconds:
        return None
    return f"{seconds:.0f}s" if seconds % 1 == 0 else f"{(Decimal(repr(seconds)) * 1000).normalize():f}ms"


def _flow(value: object) -> str:
    """YAML on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(each)}" for key, each in value.items()) + "}"
    if not isinstance(value, str):
        return repr(value).lower().removesuffix(".0")
    if _BARE.fullmatch(value) and value.lower() not in _KEYWORDS:
        return value
    return yaml.safe_dump(value, default_style='"', allow_unicode=True, width=_UNFOLDED).rstrip("\n")
