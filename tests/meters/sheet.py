"""A meter made from its published register table, owing nothing to its profile or to the codec.

A file in sheets/ has one row for each line of the table: addresses, type, what one count is worth, and the
reading. `0x0C..` is three values in a row, and `0x46..2` two. The meter measures the supply below.
`also` has the readings that come of `words`, and `sums` what those add to a row. `lacks` are the addresses
that the profile may ask for in vain, and `requests` is what a poll of power and energy takes.
"""

import struct
from fractions import Fraction
from pathlib import Path

import pytest
import yaml

from tests.meters.served import served
from tests.meters.tables import words
from tests.support.images import poll

FOLDER = Path(__file__).with_name("sheets")
NAMES = sorted(path.stem for path in FOLDER.glob("*.yaml"))

# Every value differs from every other, and L3 exports.
SUPPLY = {
    "V": ("phase_voltage_volts", 230.12, 232.34, 228.56),
    "U": ("line_voltage_volts", 400.51, 399.12, 397.23),
    "I": ("phase_current_amperes", 100.123, 50.456, 25.789),
    "P": ("phase_active_power_watts", 20736.4, 9378.4, -4126),
    "Q": ("phase_reactive_power_vars", 10043.1, -7033.8, 4209.4),
    "S": ("phase_apparent_power_voltamperes", 23040.3, 11722.9, 5894.3),
    "PF": ("phase_power_factor_ratio", 0.9, 0.8, -0.7),
    "cos": ("phase_displacement_power_factor_ratio", 0.91, 0.82, -0.73),
    "V-mean": ("average_phase_voltage_volts", 230.34),
    "U-mean": ("average_line_voltage_volts", 398.95),
    "I-mean": ("average_current_amperes", 58.789),
    "I-neutral": ("neutral_current_amperes", 12.345),
    "P-total": ("active_power_watts", 25988.8),
    "Q-total": ("reactive_power_vars", -7218.7),
    "S-total": ("apparent_power_voltamperes", 40657.5),
    "PF-total": ("power_factor_ratio", 0.639),
    "Hz": ("frequency_hertz", 49.9),
    "V-thd": ("phase_voltage_thd_ratio", 0.021, 0.022, 0.023),
    "I-thd": ("phase_current_thd_ratio", 0.091, 0.092, 0.093),
    "I-demand": ("phase_current_demand_amperes", 91.1, 42.2, 23.3),
    "I-peak": ("phase_current_demand_max_amperes", 191.1, 142.2, 123.3),
    "P-demand-by-phase": ("phase_active_power_demand_watts", 19100, 8200, 3300),
    "P-lowest": ("active_power_demand_min_watts", 1230),
    "varh-net": ("reactive_energy_net_varhours", -4_321_000),
    "VAh": ("apparent_energy_voltamperehours_total", 987_654_000),
    "VAh-by-phase": ("phase_apparent_energy_voltamperehours_total", 487e6, 300e6, 200_654_000),
    "Wh-partial": ("partial_active_energy_imported_watthours_total", 55_500),
}
for at, (letter, kind, unit) in enumerate([("P", "active", "watts"), ("Q", "reactive", "vars")], 1):
    SUPPLY[f"{letter}-demand-out"] = f"{kind}_power_exported_demand_{unit}", 1110 * at
    SUPPLY[f"{letter}-peak-out"] = f"{kind}_power_exported_demand_max_{unit}", 4440 * at
    hours, size = ("Wh", 123_456_000) if kind == "active" else ("varh", 45_678_000)
    total = f"{unit[:-1]}hours_total"
    for way, word, share in ("in", "imported", 1), ("out", "exported", Fraction(1, 6)):
        name = f"{kind}_energy_{word}_{total}"
        SUPPLY[f"{hours}-{way}"] = name, size * share
        SUPPLY[f"{hours}-{way}-by-phase"] = f"phase_{name}", *(size * share * n / 10 for n in (5, 3, 2))
        by_tariff = (size * share * n / 100 for n in (70, 30, 15, 10, 6, 4))
        SUPPLY[f"{hours}-{way}-by-tariff"] = f"tariff_{name.replace('_imported', '')}", *by_tariff
for at, (letter, stem, unit) in enumerate(
    [("P", "active", "watts"), ("Q", "reactive", "vars"), ("S", "apparent", "voltamperes")]
):
    for short, word, size in (
        ("demand", "", 24_100),
        ("predicted", "_predicted", 27_200),
        ("peak", "_max", 61_300),
    ):
        SUPPLY[f"{letter}-{short}"] = f"{stem}_power_demand{word}_{unit}", size + 1010 * at

_CODES = dict(u16="H", i16="h", u32="I", i32="i", u64="Q", i64="q", f32="f", f64="d")  # noqa: C408
_LABELS = {"phase": ("L1", "L2", "L3"), "line": ("L1-L2", "L2-L3", "L3-L1"), "tariff": tuple("123456")}
# What lies between the readings of a span.
_FILLER = 0x4242


class Sheet:
    """It answers only for its rows and within its spans, and never across the end of a span."""

    def __init__(self, name):
        self.name, self._keys = name, yaml.safe_load((FOLDER / f"{name}.yaml").read_text())
        self.function, self.limit = self._keys["function"], self._keys.get("limit", 125)
        self.spans = self._keys.get("spans", [])
        self.tables, self.alone = {3: {}, 4: {}}, dict(self._keys.get("alone", {}))
        self.asked, self.refused = [], []
        self.expected = dict(self._keys.get("also", {}))
        for first, last in self.spans:
            self.put(first, *[_FILLER] * (last - first + 1))
        for function, key in (self.function, "words"), (3, "holding"):
            for address, text in self._keys.get(key, {}).items():
                self.put(address, *words(text), function=function)
        for address, (length, text) in self._keys.get("texts", {}).items():
            self.spell(address, length, text)
        self.add(self._keys["rows"])
        for key, part in self._keys.get("sums", {}).items():
            self.expected[key] += part

    def __getitem__(self, key):
        return self._keys.get(key)

    def put(self, address, *words, function=None):
        self.tables[function or self.function].update(enumerate(words, address))
        return self

    def spell(self, address, length, text):
        return self.put(address, *struct.unpack(f">{length}H", text.encode().ljust(2 * length, b"\0")))

    def remove(self, first, last):
        for address in range(first, last + 1):
            self.tables[self.function].pop(address, None)
        return self

    def add(self, rows):
        for addresses, kind, worth, *readings in map(str.split, rows.strip().splitlines()):
            size = struct.calcsize(_CODES[kind]) // 2
            first, is_row, count = addresses.partition("..")
            starts = [int(each, 0) for each in first.split(",")]
            starts = range(starts[0], starts[0] + size * int(count or 3), size) if is_row else starts
            name, *values = SUPPLY[readings[0]]
            for at, (address, value) in enumerate(zip(starts, values, strict=False)):
                raw = value / Fraction(worth)
                raw = float(raw) if kind[0] == "f" else round(raw)
                words = struct.unpack(f">{size}H", struct.pack(">" + _CODES[kind], raw))
                self.put(address, *(words[::-1] if self._keys.get("low_word_first") else words))
                # On a single-phase meter, one register is both the phase and the total.
                for name, *_ in map(SUPPLY.get, readings):
                    labels = _LABELS.get(name.partition("_")[0])
                    self.expected[f"{name} {labels[at]}" if labels else name] = float(raw * Fraction(worth))
        return self

    def answer(self, pdu):
        function, address, count = request = struct.unpack(">BHH", pdu[:5])
        self.asked.append(request)
        table, wanted = self.tables.get(function, {}), range(address, address + count)
        if count == 1 and function == self.function and address in self.alone:
            return struct.pack(">BBH", function, 2, self.alone[address])
        ends = (end for first, last in self.spans for end in (first, last + 1) if function == self.function)
        is_cut = any(end in wanted[1:] for end in ends if end not in self._keys.get("joined", []))
        code = 1 if not table else 3 if count > self.limit else 2 if is_cut or set(wanted) - set(table) else 0
        if code:
            self.refused.append(request)
            return bytes([function | 0x80, code])
        return struct.pack(f">BB{count}H", function, 2 * count, *(table[at] for at in wanted))

    async def page(self, profile=None, **keys):
        return await poll({1: self}, profile or self.name, **keys)

    async def readings(self, profile=None, **keys):
        return served(await self.page(profile, **keys), self["circuit"])


def close_to(readings):
    """A 32-bit float holds seven digits."""
    return pytest.approx(readings, rel=2e-7)
