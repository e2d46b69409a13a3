"""Meters whose logs a test lays out itself, and downloads from them in the test's own loop."""

import struct
import time
from datetime import UTC, datetime

from exporter.bus.errors import BusError
from exporter.history.download import Request, download_history
from exporter.meters.logs import FAMILIES
from exporter.meters.multimon.simulated_files import File, FileServer
from exporter.profiles.catalogue import Catalogue
from exporter.simulator.device import Device
from exporter.simulator.loads import Consumer, steady
from exporter.simulator.wire import Wire
from tests.support.images import site

IMPORTED = "meter_active_energy_imported_watthours_total"
_LOAD = Consumer(9000, steady)


def at(text):
    """Seconds since 1970 of a time without an offset: Unix time, or a meter's local stamp."""
    return datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()


def device(profile, logs, **settings):
    """A simulated meter at unit 1, with `logs` by unit in place of its own."""
    made = Device("m", Catalogue()[profile], 1, [_LOAD], settings=settings)
    for address, log in logs.items():
        made.units[address].log = log
    return made


def multimon(log, **settings):
    """One three-phase sub-meter, with no billing register unless `settings` give one."""
    alone = {"l1_inputs": [1], "l2_inputs": [2], "l3_inputs": [3], "register_units": [0]}
    return device("emon-multimon", {1: log}, **alone | settings)


def data_file(numbers, start="2025-01-06 00:00", step=900):
    """Imported energy, which is 100000 counts at the first record and 10 more at each."""

    def record(number):
        count = number - numbers[0]
        return list(
            struct.unpack(
                "<8H", struct.pack("<IIHHI", int(at(start)) + step * count, 0, 1, 0, 100_000 + 10 * count)
            )
        )

    return File([0x1700], lambda: numbers, record)


def set_clock(meter, ahead):
    """Make the main unit's clock this many seconds fast."""
    unit, read = meter.units[meter.unit], meter.units[meter.unit].read
    unit.read = lambda span, now=None: read(span, (now or time.time()) + ahead)
    return meter


def data_log(numbers, **keys):
    return FileServer({(1, 0): data_file(numbers, **keys)})


class Script:
    """A log that takes exactly these requests: ("write" or "read", address, words[, exception])."""

    def __init__(self, addresses, *steps):
        self.addresses, self.left, self.surprises = addresses, list(steps), []

    def write(self, address, words):
        self._next("write", address, lambda expected: expected == words, words)

    def read(self, span):
        if span.address in self.addresses:
            return self._next("read", span.address, lambda reply: len(reply) == span.size, span.size)
        return None

    def _next(self, kind, address, fits, asked):
        if not self.left or self.left[0][:2] != (kind, address) or not fits(self.left[0][2]):
            self.surprises.append((kind, address, asked))
            raise BusError.of_exception(2)
        _, _, words, *exception = self.left.pop(0)
        if exception:
            raise BusError.of_exception(*exception)
        return words

    def was_followed(self):
        assert (self.surprises, self.left) == ([], [])
        return True


class Altered:
    """A log whose replies pass through `change(span, words)`, and whose writes are kept."""

    def __init__(self, log, change=lambda span, words: words):
        self.log, self.change, self.writes = log, change, []

    def write(self, address, words):
        self.writes.append((address, words))
        self.log.write(address, words)

    def read(self, span):
        words = self.log.read(span)
        return words and self.change(span, words)


class Locked(Altered):
    """A Multi-Mon's log behind the password 12345678, which is 0x00BC614E."""

    is_open = False

    def write(self, address, words):
        self.writes.append((address, words))
        if address == 44378:
            self.is_open = words == [0x614E, 0x00BC]
        elif self.is_open:
            self.log.write(address, words)
        else:
            raise BusError.of_exception(1)


def bus_of(meter, wire, address, meter_keys=None, **keys):
    entry = {"name": "m", "profile": meter.profile.name, "unit": meter.unit, **(meter_keys or {})}
    return {"name": "b", "tcp": address, "framing": wire.framing, "meters": [entry], **keys}


async def download(meter, how=download_history, wire=None, timezone="UTC", bus_keys=None, **request_keys):
    wire = wire or Wire(meter.units)
    async with wire.on_tcp() as address:
        (bus,) = site(bus_of(meter, wire, address, **bus_keys or {}), timezone=timezone).buses
        request = Request(FAMILIES[meter.profile.log_requests], bus.meters[0], bus.line, **request_keys)
        return await how(request, lambda share: None)


def samples(found, name=IMPORTED, /, **labels):
    """The times and values of the one series that matches."""
    (series,) = [s for s in found if s.metric.name == name and labels.items() <= s.labels.items()]
    return list(zip(series.times, series.values, strict=True))
