"""The devices that Prometheus has modbus_exporter scrape."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from exporter.bus.line import LAST_UNIT
from exporter.config.schema import parse_endpoint, parse_serial
from exporter.convert.entries import Entry, Notes, Unusable
from exporter.convert.relabeling import relabeled
from exporter.convert.sources import Source
from exporter.documents.mistakes import quoted
from exporter.documents.nodes import Node
from exporter.documents.scalars import parse_period

_PARAMETERS = ("target", "module", "sub_target")


@dataclass(frozen=True)
class Target:
    file: str
    line: int
    # The bus's key, `tcp` or `serial`, and its value.
    way: tuple[str, str]
    unit: int
    module: str
    instance: str
    interval: float | None
    labels: Mapping[str, str]


def read_targets(source: Source, notes: Notes) -> Iterator[Target]:
    for node, defaults in source.jobs:
        try:
            yield from _of_job(Entry(node), defaults, notes)
        except Unusable as reason:
            notes.add(node.line, f"this job is left out: {reason}; add its meters to the site file yourself")


def _of_job(job: Entry, defaults: Node | None, notes: Notes) -> Iterator[Target]:
    if not _is_for_modbus(job):
        return
    for key, line in job.key_lines.items():
        if key in job.items and key.endswith("_sd_configs"):
            notes.add(
                line, f"only static targets are carried over; add those of {key} to the site file yourself"
            )
        elif key in job.items and key == "metric_relabel_configs":
            notes.add(line, f"{key} is not carried over; copy it to the exporter's job")
    interval = job.parsed("scrape_interval", parse_period) or job.parsed("interval", parse_period)
    if not interval and defaults:
        interval = Entry(defaults).parsed("scrape_interval", parse_period)
    for line, written in _static_targets(job):
        if labels := relabeled(written, job.nodes("relabel_configs")):
            try:
                yield _target(labels, notes.file, line, interval)
            except (Unusable, ValueError) as reason:
                notes.add(line, f"this target is left out: {reason}")


def _is_for_modbus(job: Entry) -> bool:
    rules = map(Entry, job.nodes("relabel_configs"))
    return (
        job.text("metrics_path").endswith("/modbus")
        or "sub_target" in job.entry("params").items
        or any(rule.text("target_label") == "__param_sub_target" for rule in rules)
    )


def _static_targets(job: Entry) -> Iterator[tuple[int, dict[str, str]]]:
    """Each one's line, and its labels before they are relabeled."""
    params = job.entry("params")
    shared = {f"__param_{name}": text for name in params.items for text in params.texts(name)[:1]}
    shared["job"] = job.text("job_name")
    if "job_name" not in job.items:
        # A ServiceMonitor's endpoint has the device in its parameters.
        yield job.line, shared
    for group in map(Entry, job.nodes("static_configs")):
        labels = group.entry("labels")
        own = {name: labels.text(name) for name in labels.items}
        for node, address in zip(group.nodes("targets"), group.texts("targets"), strict=True):
            yield node.line, shared | own | {"__address__": address}


def _target(labels: Mapping[str, str], file: str, line: int, interval: float | None) -> Target:
    for name in _PARAMETERS:
        if f"__param_{name}" not in labels:
            raise Unusable(f"it has no parameter `{name}`")
    address, module, unit = (labels[f"__param_{name}"] for name in _PARAMETERS)
    if address.startswith("/"):
        way, units = ("serial", parse_serial(address)), range(1, LAST_UNIT + 1)
    else:
        host, port = parse_endpoint(address)
        way, units = ("tcp", f"[{host}]:{port}" if ":" in host else f"{host}:{port}"), range(LAST_UNIT + 1)
    if not unit.isdecimal() or not (int(unit) in units or (way[0], int(unit)) == ("tcp", 255)):
        raise Unusable(f"its sub_target {quoted(unit)} is no Modbus address; write 1 to {LAST_UNIT}")
    own = {
        name: value for name, value in labels.items() if name[:2] != "__" and name not in ("job", "instance")
    }
    return Target(file, line, way, int(unit), module, labels.get("instance", address), interval, own)
