"""The peer: collectd with its modbus and write_prometheus plugins, on the same readings."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from benchmarks.processes import Server, free_port, server
from exporter.profiles.catalogue import Catalogue
from exporter.profiles.model import Point
from exporter.profiles.vocabulary import FAST_GROUPS
from exporter.registers.fields import INPUT

PACKAGES = "collectd-core libmodbus5 libmicrohttpd12 libprotobuf-c1"
_TYPES = {"u32": "Uint32", "i16": "Int16", "i64": "Int64", "f32": "Float"}


def points_of(profile: str) -> list[Point]:
    return [point for point in Catalogue()[profile].points if point.group in FAST_GROUPS]


POINTS = points_of("nd-multicube")


def _block(kind: str, name: object, *lines: str) -> str:
    return "\n".join([f"<{kind} {name}>", *lines, f"</{kind}>"])


def _config(
    buses: list[dict[str, Any]], units: range, interval: float, port: int, folder: str, points: list[Point]
) -> str:
    data = [
        _block(
            "Data",
            f'"r{at}"',
            f"RegisterBase {point.field.span.address}",
            f"RegisterType {_TYPES[point.field.type]}",
            f"RegisterCmd {'ReadInput' if point.field.span.table == INPUT else 'ReadHolding'}",
            "Type gauge",
            f'Instance "r{at}"',
        )
        for at, point in enumerate(points)
    ]
    collect = [f'Collect "r{at}"' for at in range(len(points))]
    slaves = [_block("Slave", unit, f'Instance "m{unit}"', *collect) for unit in units]
    hosts = []
    for at, bus in enumerate(buses):
        if "serial" in bus:
            where = [f'Device "{bus["serial"]}"', f"Baudrate {bus['baud']}"]
        else:
            where = ['Address "127.0.0.1"', f'Port "{bus["tcp"].partition(":")[2]}"']
        hosts.append(_block("Host", f'"bus{at}"', *where, f"Interval {interval}", *slaves))
    head = ['Hostname "bench"', "FQDNLookup false", f'BaseDir "{folder}"', f"Interval {interval}"]
    plugins = [
        "LoadPlugin modbus",
        "LoadPlugin write_prometheus",
        _block("Plugin", "write_prometheus", 'Host "127.0.0.1"', f'Port "{port}"'),
        _block("Plugin", "modbus", *data, *hosts),
    ]
    return "\n".join([*head, *plugins, ""])


@contextmanager
def collectd(
    buses: list[dict[str, Any]], units: range, interval: float, profile: str = "nd-multicube"
) -> Iterator[Server]:
    if not (program := shutil.which("collectd", path=f"{os.environ['PATH']}:/usr/sbin")):
        raise SystemExit(f"collectd is missing; install the Debian packages {PACKAGES}")
    with tempfile.TemporaryDirectory() as folder:
        config = _config(buses, units, interval, port := free_port(), folder, points_of(profile))
        with server([program, "-f", "-C"], config, port) as running:
            yield running
