"""Run simulated lines, and describe them in a site file."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Any

import yaml

from exporter.bus.line import FramingName
from exporter.simulator.building import Lines
from exporter.simulator.device import Device
from exporter.simulator.wire import Wire


@asynccontextmanager
async def simulated(
    lines: Lines,
    on_pty: bool = False,
    port: int = 0,
    framing: FramingName | None = None,
    baud: int | None = None,
    **site_keys: Any,
) -> AsyncIterator[str]:
    """Yields the site file's text."""
    buses, framing = [], framing or ("rtu" if on_pty else "tcp")
    async with AsyncExitStack() as stack:
        for name, devices in lines.items():
            units = {at: unit for device in devices for at, unit in device.units.items()}
            for unit in units.values():
                unit.warm_up()
            wire = Wire(units, framing, baud)
            where = await stack.enter_async_context(wire.on_pty() if on_pty else wire.on_tcp(port))
            bus = {"name": name, "serial" if on_pty else "tcp": where, "framing": framing, "baud": baud}
            buses.append(_given(bus | {"meters": [_meter(device) for device in devices]}))
        yield yaml.safe_dump(_given({**site_keys, "timezone": "UTC", "buses": buses}), sort_keys=False)


def _meter(device: Device) -> dict[str, Any]:
    options = {name: str(value) for name, value in device.options.items()}
    meter = {"name": device.name, "profile": device.profile.name, "unit": device.unit}
    return _given(meter | {"options": options, "collect": "all"} | getattr(device, "site_keys", {}))


def _given(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value}
