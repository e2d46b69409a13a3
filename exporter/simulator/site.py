"""Run simulated lines, and describe them in a site file."""

from collections.abc import AsyncIterator, Mapping
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Any

import yaml

from exporter.bus.line import FramingName
from exporter.registers.fields import Span
from exporter.simulator.building import Lines
from exporter.simulator.device import Device
from exporter.simulator.master import MasteredWire, reads_of
from exporter.simulator.wire import Answering, Wire


@asynccontextmanager
async def simulated(
    lines: Lines,
    on_pty: bool = False,
    port: int = 0,
    framing: FramingName | None = None,
    baud: int | None = None,
    *,
    on_udp: bool = False,
    has_master: bool = False,
    **site_keys: Any,
) -> AsyncIterator[str]:
    """Yields the site file's text."""
    served, masters = {}, {}
    for name, devices in lines.items():
        units = {at: unit for device in devices for at, unit in device.units.items()}
        for unit in units.values():
            unit.warm_up()
        served[name] = units, [_meter(device) for device in devices]
        if has_master:
            masters[name] = [read for device in devices for read in reads_of(device)]
    async with answering(
        served, on_pty, port, framing, baud, on_udp=on_udp, masters=masters, **site_keys
    ) as text:
        yield text


@asynccontextmanager
async def answering(
    lines: Mapping[str, tuple[Mapping[int, Answering], list[dict[str, Any]]]],
    on_pty: bool = False,
    port: int = 0,
    framing: FramingName | None = None,
    baud: int | None = None,
    *,
    on_udp: bool = False,
    masters: Mapping[str, list[tuple[int, Span]]] | None = None,
    **site_keys: Any,
) -> AsyncIterator[str]:
    """Serve each line's units, and yield a site file. `masters` has the reads of each line that has one."""
    buses, framing = [], framing or ("rtu" if on_pty or masters else "tcp")
    way = "serial" if on_pty else "udp" if on_udp else "tcp"
    async with AsyncExitStack() as stack:
        for name, (units, meters) in lines.items():
            reads = (masters or {}).get(name)
            wire = Wire(units, framing, baud) if reads is None else MasteredWire(units, reads, baud)
            served = wire.on_pty() if on_pty else wire.on_udp(port) if on_udp else wire.on_tcp(port)
            bus = {
                "name": name,
                way: await stack.enter_async_context(served),
                "framing": framing,
                "baud": baud,
            }
            if isinstance(wire, MasteredWire):
                await stack.enter_async_context(wire.polled())
            buses.append(_given(bus | {"listen": reads is not None, "meters": meters}))
        yield yaml.safe_dump(_given({**site_keys, "timezone": "UTC", "buses": buses}), sort_keys=False)


def _meter(device: Device) -> dict[str, Any]:
    options = {name: str(value) for name, value in device.options.items()}
    meter = {"name": device.name, "profile": device.profile.name, "unit": device.unit}
    return _given(meter | {"options": options, "collect": "all"} | getattr(device, "site_keys", {}))


def _given(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value}
