import pytest

from tests.meters.served import only
from tests.meters.sunspec.devices import common, inverter, meter, model, readings

POWER, FACTOR = "active_power_watts", "power_factor_ratio"
IMPORTED, EXPORTED = "active_energy_imported_watthours_total", "active_energy_exported_watthours_total"


@pytest.mark.parametrize(
    ("maker", "option", "watts"),
    [
        ("SolarEdge ", "by-maker", -1200),
        ("WattNode", "by-maker", -1200),
        ("Fronius", "by-maker", 1200),
        ("Veris Industries", "by-maker", 1200),
        ("Fronius", "export", -1200),
        ("SolarEdge", "import", 1200),
    ],
)
async def test_a_meters_power_is_positive_on_import(maker, option, watts):
    found = await readings(common(maker), meter(WphA=120), options={"positive_power": option})
    assert [found[key] for key in (POWER, f"phase_{POWER} L1", IMPORTED, EXPORTED)] == [
        watts,
        watts,
        9000,
        400,
    ]


async def test_a_hybrid_inverter_that_charges_draws_power():
    assert (await readings(common(), inverter(W=-800)))[POWER] == 800


async def test_currents_have_no_sign():
    found = await readings(common(), meter(AphA=-52, A_SF=-1))
    assert only(found, "current") == {"phase_current_amperes L1": 5.2}
    found = await readings(common("SMA"), inverter(AphA=-52, AphB=0x8000, AphC=0xFFFF, A_SF=-1))
    assert only(found, "current") == {"phase_current_amperes L1": 5.2}
    found = await readings(common(), inverter(AphA=40000, A_SF=-2))
    assert only(found, "current") == {"phase_current_amperes L1": 400}


@pytest.mark.parametrize(
    ("maker", "values", "factor"),
    [
        ("SolarEdge", {"PF": -27711, "PF_SF": -3}, -0.27711),
        ("Fronius", {"PF": 5, "PF_SF": -1}, 0.005),
        ("SMA", {"PF": -998, "PF_SF": -3}, -0.998),
        ("SMA", {"PF": 9980, "PF_SF": -2}, None),
        ("Smart Co", {"PF": 9980, "PF_SF": -2}, 0.998),
        ("Acme", {"PF": 950, "PF_SF": -3, "W": 950, "VA": 100, "VA_SF": 1}, 0.95),
        ("Acme", {"PF": 950, "PF_SF": -3, "W": 10, "VA": 100, "VA_SF": 1}, 0.0095),
        ("Acme", {"PF": 950, "PF_SF": -3}, None),
        ("Acme", {"PF": 1000, "PF_SF": -3, "W": 0, "VA": 0, "VA_SF": 0}, 1),
        ("Acme", {"PF": 0, "PF_SF": 0}, 0),
        ("Acme", {"PF": 500, "PF_SF": 0}, None),
    ],
)
async def test_power_factor_is_a_ratio(maker, values, factor):
    assert (await readings(common(maker), inverter(**values))).get(FACTOR) == factor


async def test_each_phases_power_factor_is_held_against_its_own_power():
    """The phases of a house with solar panels can cancel out."""
    powers = {"W": 0, "WphA": 90, "VA": 200, "VAphA": 100, "VA_SF": 1}
    found = await readings(common(), meter(PF=0, PFphA=900, PF_SF=-3, **powers))
    assert only(found, FACTOR) == {FACTOR: 0, f"phase_{FACTOR} L1": 0.9}


async def test_an_option_settles_the_power_factor():
    found = await readings(common(), inverter(PF=950, PF_SF=-3), options={"power_factor": "percent"})
    assert found[FACTOR] == 0.0095


@pytest.mark.parametrize("scale", [0x8000, 11, -11])
async def test_without_a_valid_scale_there_is_no_reading(scale):
    assert POWER not in await readings(common(), inverter(W_SF=scale))


async def test_a_total_of_zero_is_no_value_except_in_701():
    assert EXPORTED not in await readings(common(), inverter(WH=0))
    assert EXPORTED not in await readings(common(), model(113, W=5, WH=0))
    assert (await readings(common(), model(701, W=5, W_SF=0, TotWhInj=0, TotWh_SF=0)))[EXPORTED] == 0


async def test_a_quadrant_that_never_counted_leaves_the_other():
    found = await readings(common(), meter(TotVArhExpQ4=7523, TotVArh_SF=1))
    assert only(found, "reactive_energy") == {"reactive_energy_exported_varhours_total": 75230}


async def test_fillers_are_not_served():
    lines = {"PPV": 0, "PhVphAB": 0, "PhVphBC": -1, "PhVphA": 2301, "V_SF": -1}
    assert only(await readings(common("WattNode"), meter(**lines)), "volts") == {
        "phase_voltage_volts L1": 230.1
    }
    der = model(701, W=5, W_SF=0, AL1=-1, A_SF=0, PFL1=-1, PF_SF=-3)
    assert await readings(common("SolarEdge"), der) == {POWER: -5}
    single = model(101, W=5, W_SF=0, PhVphA=240, PhVphB=0, PhVphC=0, V_SF=0)
    assert await readings(common(), single) == {POWER: -5, "phase_voltage_volts L1": 240}
    zeros = [103, 50, *[0] * 36, 7, *[0] * 13]
    assert only(await readings(common("Fronius"), zeros), "phase_voltage", "hertz", "total") == {}


@pytest.mark.parametrize(
    ("maker", "texts", "exported"),
    [
        ("KOSTAL", {"Md": "KSEM", "Vr": "2.5.1"}, 400),
        ("TQ-Systems GmbH", {}, 400),
        ("KOSTAL", {"Md": "KSEM", "Vr": "2.6.0"}, 2**32 - 400),
        ("Acme", {}, 2**32 - 400),
    ],
)
async def test_export_that_is_sent_as_a_negative_number(maker, texts, exported):
    found = await readings(common(maker, **texts), meter(TotWhExp=-400))
    assert (found[EXPORTED], found[IMPORTED]) == (exported, 9000)


async def test_kostals_marker_in_a_total_is_no_value():
    assert EXPORTED not in await readings(common("KOSTAL"), meter(TotWhExp=0x80000000))


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize("supply", [{"Hz": 50.01, "PhVphA": 230.1}, {"Hz": 0, "PhVphA": 230.1}])
async def test_kostals_word_order_is_seen_from_the_supply(swapped, supply):
    found = await readings(common("KOSTAL"), model(113, swapped, W=4321.5, WH=1234567, **supply))
    assert (found[POWER], found[EXPORTED]) == (-4321.5, 1234567)


async def test_floats_of_an_unknown_order_are_absent():
    words = model(113, True, W=0, WH=1234567, Hz=0, PhVphA=0, St=2)
    assert await readings(common("KOSTAL"), words) == {"inverter_state": 2}


async def test_a_short_meter_model_is_read_only_as_far_as_it_is_standard():
    found = await readings(common("Accuenergy"), meter(204, L=81, TotVAhExp=5, TotVAhImp=5, TotVAh_SF=0))
    assert only(found, "energy") == {IMPORTED: 9000, EXPORTED: 400}
