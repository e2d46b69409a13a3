"""The offsets against pysunspec2, the SunSpec Alliance's reference decoder."""

import pytest
from sunspec2.device import Model

from exporter.meters.sunspec.models import MODELS, TEXTS
from tests.meters.sunspec.devices import common, model, points, readings

TYPES = {"int16": "i16", "uint16": "u16", "enum16": "u16", "acc32": "u32", "uint32": "u32", "uint64": "u64"}
TYPES["float32"] = "f32"


def by_phase(metric, total, phase, letters="ABC"):
    return {metric: [total], f"phase_{metric}": [phase.replace("?", letter) for letter in letters]}


def names_in_meter(model_id):
    # The float models spell one thing otherwise.
    ph = "ph" if model_id > 210 else "Ph"
    lines = [name for name in points(model_id) if name[-4:] in ("phAB", "phBC", "phCA")]
    return {
        "phase_current_amperes": ["AphA", "AphB", "AphC"],
        "average_phase_voltage_volts": ["PhV"],
        "phase_voltage_volts": ["PhVphA", "PhVphB", "PhVphC"],
        "average_line_voltage_volts": ["PPV"],
        "line_voltage_volts": lines,
        "frequency_hertz": ["Hz"],
        **by_phase("active_power_watts", "W", "Wph?"),
        **by_phase("apparent_power_voltamperes", "VA", "VAph?"),
        **by_phase("reactive_power_vars", "VAR", "VARph?"),
        **by_phase("power_factor_ratio", "PF", "PFph?"),
        **by_phase("active_energy_exported_watthours_total", "TotWhExp", "TotWhExpPh?"),
        **by_phase("active_energy_imported_watthours_total", "TotWhImp", "TotWhImpPh?"),
        **by_phase(
            "apparent_energy_voltamperehours_total", "TotVAhExp TotVAhImp", "TotVAhExpPh? TotVAhImpPh?"
        ),
        **by_phase(
            "reactive_energy_imported_varhours_total",
            "TotVArhImpQ1 TotVArhImpQ2",
            f"TotVArhImpQ1{ph}? TotVArhImpQ2{ph}?",
        ),
        **by_phase(
            "reactive_energy_exported_varhours_total",
            "TotVArhExpQ3 TotVArhExpQ4",
            f"TotVArhExpQ3{ph}? TotVArhExpQ4{ph}?",
        ),
    }


INVERTER = {
    "phase_current_amperes": ["AphA", "AphB", "AphC"],
    "line_voltage_volts": ["PPVphAB", "PPVphBC", "PPVphCA"],
    "phase_voltage_volts": ["PhVphA", "PhVphB", "PhVphC"],
    "active_power_watts": ["W"],
    "frequency_hertz": ["Hz"],
    "apparent_power_voltamperes": ["VA"],
    "reactive_power_vars": ["VAr"],
    "power_factor_ratio": ["PF"],
    "active_energy_exported_watthours_total": ["WH"],
    "dc_current_amperes": ["DCA"],
    "dc_voltage_volts": ["DCV"],
    "inverter_dc_power_watts": ["DCW"],
    "temperature_celsius": ["TmpCab"],
    "inverter_heat_sink_temperature_celsius": ["TmpSnk"],
    "inverter_state": ["St"],
}
DER = {
    "inverter_state": ["InvSt"],
    "average_line_voltage_volts": ["LLV"],
    "average_phase_voltage_volts": ["LNV"],
    "frequency_hertz": ["Hz"],
    "temperature_celsius": ["TmpCab"],
    "inverter_heat_sink_temperature_celsius": ["TmpSnk"],
    "phase_current_amperes": ["AL1", "AL2", "AL3"],
    "line_voltage_volts": ["VL1L2", "VL2L3", "VL3L1"],
    "phase_voltage_volts": ["VL1", "VL2", "VL3"],
    **by_phase("active_power_watts", "W", "WL?", "123"),
    **by_phase("apparent_power_voltamperes", "VA", "VAL?", "123"),
    **by_phase("reactive_power_vars", "Var", "VarL?", "123"),
    **by_phase("power_factor_ratio", "PF", "PFL?", "123"),
    **by_phase("active_energy_exported_watthours_total", "TotWhInj", "TotWhInjL?", "123"),
    **by_phase("active_energy_imported_watthours_total", "TotWhAbs", "TotWhAbsL?", "123"),
    **by_phase("reactive_energy_exported_varhours_total", "TotVarhInj", "TotVarhInjL?", "123"),
    **by_phase("reactive_energy_imported_varhours_total", "TotVarhAbs", "TotVarhAbsL?", "123"),
}
IDS = [101, 102, 103, 111, 112, 113, 201, 202, 203, 204, 211, 212, 213, 214, 701]


def names(model_id):
    """The points behind each metric. Two names in one text are added up."""
    return DER if model_id == 701 else INVERTER if model_id < 200 else names_in_meter(model_id)


@pytest.mark.parametrize("model_id", IDS)
def test_offsets_types_and_scales_are_those_of_the_model_file(model_id):
    defined, ours = points(model_id), MODELS[model_id]
    assert ours.length == model(model_id)[1]
    assert {row.metric for row in ours.rows} == names(model_id).keys()
    for row in ours.rows:
        for offset, summed in zip(row.offsets, names(model_id)[row.metric], strict=True):
            places = [offset, offset + row.plus] if row.plus else [offset]
            for place, name in zip(places, summed.split(), strict=True):
                at, point = defined[name]
                scale = defined[point["sf"]][0] if "sf" in point else None
                assert (place, row.type, row.scale) == (at, TYPES[point["type"]], scale), name


def test_the_common_texts_are_those_of_the_model_file():
    defined = [points(1)[name] for name in ("Mn", "Md", "Opt", "Vr", "SN")]
    assert list(TEXTS.values()) == [(offset, point["size"]) for offset, point in defined]


@pytest.mark.parametrize("model_id", IDS)
async def test_every_reading_is_what_the_reference_decodes(model_id):
    values = {}
    for name, (offset, point) in list(points(model_id).items())[2:]:
        if point["type"] == "sunssf":
            values[name] = -3 if name == "PF_SF" else offset % 4 - 2
        elif point["type"] != "string":
            values[name] = 3 if point["type"] == "enum16" else 200 + offset
            values[name] /= 1024 if point["type"] == "float32" and name.startswith("PF") else 1
            values[name] = values[name] if point["type"] == "float32" else int(values[name])
    if "Hz_SF" in values:
        values["Hz_SF"] = -1
    words = model(model_id, **values)
    reference = Model(model_id, data=b"".join(word.to_bytes(2) for word in words))
    expected = {}
    for metric, row in names(model_id).items():
        labels = [" L1-L2", " L2-L3", " L3-L1"] if metric.startswith("line") else [" L1", " L2", " L3"]
        # An inverter's power flows out of it.
        sign = -1 if model_id not in range(200, 300) and "active_power" in metric else 1
        for label, summed in zip(labels if len(row) > 1 else [""], row, strict=True):
            expected[metric + label] = sign * sum(reference.points[name].cvalue for name in summed.split())
    if model_id == 701:
        expected["inverter_state"] += 1
    assert await readings(common(), words, options={"power_factor": "ratio"}) == pytest.approx(expected)
