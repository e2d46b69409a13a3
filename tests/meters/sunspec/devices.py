"""SunSpec devices, laid out by the SunSpec Alliance's own model files and not by the exporter's tables."""

import math
import struct
from functools import cache

from sunspec2.device import get_model_def

from tests.meters.served import served
from tests.support.images import Image, poll

END = [0xFFFF, 0]
_NOT_IMPLEMENTED = {
    "int16": 0x8000,
    "sunssf": 0x8000,
    "pad": 0x8000,
    "acc32": 0,
    "string": "",
    "float32": math.nan,
}


@cache
def points(model_id):
    """By name: offset, and definition."""
    found, offset = {}, 0
    for point in get_model_def(model_id)["group"]["points"]:
        found[point["name"]] = offset, point
        offset += point["size"]
    return found


def model(model_id, swapped=False, **values):
    """A model's words. What is not given is not implemented."""
    assert values.keys() <= points(model_id).keys()
    values = {"ID": model_id, "L": sum(point["size"] for _, point in points(model_id).values()) - 2, **values}
    words = []
    for name, (_, point) in points(model_id).items():
        value, size = values.get(name, _NOT_IMPLEMENTED.get(point["type"], -1)), 2 * point["size"]
        if point["type"] == "string":
            data = value.encode().ljust(size, b"\0")
        elif point["type"] == "float32":
            data = struct.pack(">f", value)
            data = data[2:] + data[:2] if swapped else data
        else:
            data = (value % 256**size).to_bytes(size)
        words += struct.unpack(f">{size // 2}H", data)
    return words[: 2 + values["L"]]


def common(maker="Acme", **values):
    return model(1, **{"Mn": maker, "Md": "M1", "Vr": "1.0", "SN": "SN0042", **values})


def inverter(**values):
    usual = {"W": 2500, "W_SF": 0, "Hz": 5001, "Hz_SF": -2, "WH": 70_000, "WH_SF": 0}
    return model(103, **usual | values)


def meter(model_id=203, **values):
    usual = {"W": 120, "W_SF": 1, "Hz": 4999, "Hz_SF": -2, "TotWhImp": 9000, "TotWhExp": 400, "TotWh_SF": 0}
    return model(model_id, **usual | values)


def chain(*models, end=END):
    return [0x5375, 0x6E53, *(word for each in models for word in each), *end]


def device(*models, base=40000, end=END, **rules):
    return Image({base: chain(*models, end=end)}, functions=(3,), **rules)


async def readings(*models, **meter_keys):
    page = await poll({1: device(*models)}, "sunspec", **meter_keys)
    assert page.value("meter_up") == 1
    return served(page)
