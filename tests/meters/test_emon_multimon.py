"""The Multi-Mon, against chapters 2 to 5 of its Modbus reference guide."""

import struct
import time
from fractions import Fraction

import pytest

from tests.meters.served import is_wrong_device, low_first, only, served, spread, without
from tests.support.images import Image, poll

BASE, COM2_BASE, STAMP = 13, 101, 1_700_000_000
SECRETS = [*range(46704, 46716), *range(46784, 46880)]
# A CT primary, and the inputs of L1, L2 and L3.
THREE_PHASE = (50, 1, 2, 3)
# Where the tariffs of billing registers 1 to 4 are: energy, scaled maxima, and maxima with their times.
TARIFF_ENERGY = {"long": (19584, 19712, 19840, 19968), "scaled": (7488, 7552, 7616, 7680)}
SCALED_MAXIMA, TIMED_MAXIMA = (8192, 8256, 8320, 8224), (38144, 38400, 38656, 38272)


def counting(first, count):
    return low_first(*range(first, first + count))


def timed(first, count):
    return low_first(*(each for at in range(first, first + count) for each in (at, STAMP + at)))


def shared(channels, pt_tenths, firmware):
    """One billing register, of kWh, under tariffs 1 and 2."""
    name = struct.unpack("<8H", b"Multi-Mon/036\0\0\0")
    assigned = [word for channel in channels for word in channel]
    return {
        240: [0, 9999, 600, 1000],
        19456: low_first(1, 4),
        44294: [0] * 148,
        46080: [*low_first(1_804_321, 136), *name, *[0] * 8, *firmware, *[0] * 106],
        # From the basic set-up on, one block runs through the passwords to the channel assignments.
        46208: [1, pt_tenths, *[0] * 47, 5, *[0] * 670, *assigned, *[50, 0, 0, 0] * (36 - len(channels))],
        55574: [0x0000, 0x011C, *[0] * 126],
        56672: [0, 1, 15, 0, *[0] * 12],
        56928: [0x1700, 0, 1000, 0, *[0] * 12],
    }


def measured():
    """A scaled register holds its own address. The longs of a block count up."""
    scaled = [(256, 53), (4640, 16), (4672, 33), (4928, 5), (4992, 30), (7104, 17)]
    scaled += [(start, 4) for start in (8000, 8032, 8064, 8160)] + [(start, 6) for start in SCALED_MAXIMA]
    phases = [2301, 2302, 2303, 1001, 1002, 1003, 2101, -1, 2103, 401, 402, -403, 2201, 2202, 2203]
    blocks = {start: range(start, start + size) for start, size in scaled} | {
        13888: low_first(2291, 2292, 2293, 0, 991, 992, 993, 0, 0, -1200, 1200, 0, -105, -1305, 1095, 0),
        13952: low_first(*phases, 951, -952, 953, *[0] * 12, 3981, 3982, 3983),
        14336: low_first(-70_000, -400, 6606, -636, *[0] * 6),
        14464: low_first(0, 35, 5001, 12, 3000),
        14592: counting(1600, 30),
        14720: low_first(999_999_999, 65_535, 0, 0, 65_536, 1705, 0, 0, 1708),
        14784: counting(1780, 4),
        5088: counting(1780, 4),
        20608: counting(4500, 4),
        20736: counting(4600, 4),
        37504: timed(4780, 4),
        37632: timed(3700, 17),
    }
    for register in range(4):
        for starts in TARIFF_ENERGY.values():
            blocks[starts[register]] = counting(100_011 + 10 * register, 6)
        blocks[TIMED_MAXIMA[register]] = timed(4811 + 10 * register, 6)
    return blocks


def device(*channels, pt_tenths=10, firmware=(1805, 6)):
    """Forty units answer, whether or not they are this device's."""
    blocks = shared(channels or [THREE_PHASE], pt_tenths, firmware) | measured()
    return set_up(set_up({BASE + at: Image(blocks) for at in range(40)}, 46450, BASE), 46466, COM2_BASE)


def set_up(units, address, *words):
    for unit in units.values():
        unit.put(address, *words)
    return units


async def polled(units, format="long", **keys):
    page = await poll(units, "emon-multimon", options={"format": format}, **keys)
    assert [read for unit in units.values() for read in unit.refused] == []
    return page


def scaled(low, high, *words):
    """The formula of 2.7.1, for one word or for three."""
    values = tuple(float(Fraction(word * (high - low), 9999) + low) for word in words)
    return values if len(values) > 1 else values[0]


IN_BOTH_FORMATS = spread(
    active_energy_imported_watthours_total=99_999_999_900,
    active_energy_exported_watthours_total=6_553_500,
    reactive_energy_imported_varhours_total=6_553_600,
    reactive_energy_exported_varhours_total=170_500,
    apparent_energy_voltamperehours_total=170_800,
    phase_voltage_demand_max_timestamp_seconds=(STAMP + 3700, STAMP + 3701, STAMP + 3702),
    phase_current_demand_max_timestamp_seconds=(STAMP + 3703, STAMP + 3704, STAMP + 3705),
    active_power_demand_max_timestamp_seconds=STAMP + 3709,
    reactive_power_demand_max_timestamp_seconds=STAMP + 3710,
    apparent_power_demand_max_timestamp_seconds=STAMP + 3711,
    active_power_exported_demand_max_timestamp_seconds=STAMP + 3715,
    reactive_power_exported_demand_max_timestamp_seconds=STAMP + 3716,
)
# Each power demand, with its value as a long and its address as a scaled word.
DEMANDS = {
    "active_power_demand_watts": (1609, 5001),
    "reactive_power_demand_vars": (1610, 5002),
    "apparent_power_demand_voltamperes": (1611, 5003),
    "active_power_demand_accumulated_watts": (1615, 5007),
    "reactive_power_demand_accumulated_vars": (1616, 5008),
    "apparent_power_demand_accumulated_voltamperes": (1617, 5009),
    "active_power_demand_predicted_watts": (1618, 5010),
    "reactive_power_demand_predicted_vars": (1619, 5011),
    "apparent_power_demand_predicted_voltamperes": (1620, 5012),
    "active_power_exported_demand_watts": (1624, 5016),
    "reactive_power_exported_demand_vars": (1625, 5017),
    "active_power_exported_demand_accumulated_watts": (1626, 5018),
    "reactive_power_exported_demand_accumulated_vars": (1627, 5019),
    "active_power_exported_demand_predicted_watts": (1628, 5020),
    "reactive_power_exported_demand_predicted_vars": (1629, 5021),
    "active_power_demand_max_watts": (3709, 7113),
    "reactive_power_demand_max_vars": (3710, 7114),
    "apparent_power_demand_max_voltamperes": (3711, 7115),
    "active_power_exported_demand_max_watts": (3715, 7119),
    "reactive_power_exported_demand_max_vars": (3716, 7120),
}
MEASURING = ["power", "energy", "demand", "quality"]
LONG = {name: long for name, (long, _) in DEMANDS.items()} | spread(
    phase_voltage_volts=(230.1, 230.2, 230.3),
    phase_current_amperes=(10.01, 10.02, 10.03),
    phase_active_power_watts=(2101, -1, 2103),
    phase_reactive_power_vars=(401, 402, -403),
    phase_apparent_power_voltamperes=(2201, 2202, 2203),
    phase_power_factor_ratio=(0.951, -0.952, 0.953),
    line_voltage_volts=(398.1, 398.2, 398.3),
    active_power_watts=-70_000,
    reactive_power_vars=-400,
    apparent_power_voltamperes=6606,
    power_factor_ratio=-0.636,
    neutral_current_amperes=0.35,
    frequency_hertz=50.01,
    voltage_unbalance_ratio=0.012,
    current_unbalance_ratio=3,
    phase_voltage_phasor_volts=(229.1, 229.2, 229.3),
    phase_current_phasor_amperes=(9.91, 9.92, 9.93),
    phase_voltage_angle_degrees=(0, -120, 120),
    phase_current_angle_degrees=(-10.5, -130.5, 109.5),
    phase_voltage_demand_volts=(160, 160.1, 160.2),
    phase_current_demand_amperes=(16.03, 16.04, 16.05),
    phase_voltage_demand_max_volts=(370, 370.1, 370.2),
    phase_current_demand_max_amperes=(37.03, 37.04, 37.05),
)
# With a CT of 50 A: 600 V, 100 A and 120 kW.
P_MAX = 120_000
SCALED = {name: scaled(0, P_MAX, word) for name, (_, word) in DEMANDS.items()} | spread(
    phase_voltage_volts=scaled(0, 600, 256, 257, 258),
    phase_current_amperes=scaled(0, 100, 259, 260, 261),
    phase_active_power_watts=scaled(-P_MAX, P_MAX, 262, 263, 264),
    phase_reactive_power_vars=scaled(-P_MAX, P_MAX, 265, 266, 267),
    phase_apparent_power_voltamperes=scaled(-P_MAX, P_MAX, 268, 269, 270),
    phase_power_factor_ratio=scaled(-1, 1, 271, 272, 273),
    line_voltage_volts=scaled(0, 600, 4702, 4703, 4704),
    power_factor_ratio=scaled(-1, 1, 274),
    active_power_watts=scaled(-P_MAX, P_MAX, 275),
    reactive_power_vars=scaled(-P_MAX, P_MAX, 276),
    apparent_power_voltamperes=scaled(-P_MAX, P_MAX, 277),
    neutral_current_amperes=scaled(0, 100, 278),
    frequency_hertz=scaled(45, 65, 279),
    voltage_unbalance_ratio=scaled(0, 3, 4931),
    current_unbalance_ratio=scaled(0, 3, 4932),
    phase_voltage_phasor_volts=scaled(0, 600, 4640, 4641, 4642),
    phase_current_phasor_amperes=scaled(0, 100, 4644, 4645, 4646),
    phase_voltage_angle_degrees=scaled(-180, 180, 4648, 4649, 4650),
    phase_current_angle_degrees=scaled(-180, 180, 4652, 4653, 4654),
    phase_voltage_demand_volts=scaled(0, 600, 4992, 4993, 4994),
    phase_current_demand_amperes=scaled(0, 100, 4995, 4996, 4997),
    phase_voltage_demand_max_volts=scaled(0, 600, 7104, 7105, 7106),
    phase_current_demand_max_amperes=scaled(0, 100, 7107, 7108, 7109),
)
EVERY_ROW = {"long": IN_BOTH_FORMATS | LONG, "scaled": IN_BOTH_FORMATS | SCALED}
both_formats = pytest.mark.parametrize("format", EVERY_ROW)


@both_formats
async def test_every_row_of_a_three_phase_circuit(format):
    assert served(await polled(device(), format, collect=MEASURING), "1") == EVERY_ROW[format]


async def test_with_a_pt_longs_are_in_volts_and_kilowatts():
    found = served(await polled(device(pt_tenths=11), collect=MEASURING), "1")
    factors = {"volts": 10, "watts": 1000, "vars": 1000, "voltamperes": 1000}
    wanted = {k: v * factors.get(k.split()[0].rpartition("_")[2], 1) for k, v in EVERY_ROW["long"].items()}
    assert found == pytest.approx(wanted, rel=1e-12)


async def test_the_examples_of_2_7_1():
    units = set_up(set_up(device(), 256, 1449, 0, 9999, 250, 0, 0, 5500, 4000), 274, 8900)
    found = served(await polled(units, "scaled", collect=["power"]), "1")
    assert [round(found[f"phase_voltage_volts L{phase}"], 1) for phase in (1, 2, 3)] == [86.9, 0, 600]
    assert round(found["phase_current_amperes L1"], 2) == 2.50
    assert round(found["phase_active_power_watts L1"] / 1000, 3) == 12.013
    assert round(found["phase_active_power_watts L2"] / 1000, 2) == -23.99
    assert round(found["power_factor_ratio"], 2) == 0.78


@pytest.mark.parametrize(
    ("volts", "pt_tenths", "ct", "v_max", "p_max"),
    [
        (144, 10, 30, 144, 17_000),  # 17,280 W
        (144, 10, 50, 144, 29_000),  # 28,800 W
        (600, 10, 5000, 600, 9_999_000),  # 12 MW, cut short
        (600, 11, 5000, 660, 13_200_000),  # With a PT it is not.
        (120, 1200, 200, 14_400, 11_520_000),
    ],
)
async def test_the_full_scales_follow_the_settings_and_the_circuit_s_own_ct(
    volts, pt_tenths, ct, v_max, p_max
):
    units = set_up(device(THREE_PHASE, (ct, 4, 5, 6), pt_tenths=pt_tenths), 242, volts)
    units[BASE + 1].put(256, *[9999] * 7, 0, 10_000)
    found = served(await polled(units, "scaled", collect=["power"]), "2")
    assert (found["phase_voltage_volts L1"], found["phase_current_amperes L1"]) == (v_max, 2 * ct)
    assert only(found, "phase_active") == spread(phase_active_power_watts=(p_max, -p_max, None))


@both_formats
async def test_a_phase_without_an_input_is_absent_and_so_is_a_sub_meter_without_any(format):
    units = device((50, 0, 36, 0), (50, 0, 0, 0), (50, 4, 0, 5), (50, 6, 7, 0))
    page = await polled(units, format, collect=MEASURING)
    partial = without(EVERY_ROW[format], "neutral", "unbalance")
    assert served(page, "1") == without(partial, "L1", "L3")
    assert served(page, "3") == without(partial, "L2")
    assert served(page, "4") == without(partial, "L3")
    assert [address for address, unit in units.items() if unit.asked] == [13, 15, 16]


@both_formats
@pytest.mark.parametrize(
    ("firmware", "lacking", "tariffs"),
    [
        ((1805, 1), [], "1 6"),
        ((1805, 0), ["exported"], "1 6"),
        ((1804, 1), ["exported"], "1 6"),
        ((1803, 9), ["exported", "phasor", "angle"], "1"),
    ],
)
async def test_what_old_firmware_lacks_is_absent(format, firmware, lacking, tariffs):
    units = set_up(device(firmware=firmware), 55575, 0x051C)
    found = served(await polled(units, format, collect=[*MEASURING, "tariffs"]), "1")
    assert without(found, "tariff", "billing") == without(EVERY_ROW[format], *lacking)
    assert [key.split()[-1] for key in only(found, "tariff_active_energy")] == tariffs.split()


@both_formats
async def test_the_four_billing_registers_have_their_own_units_and_tariffs(format):
    units = set_up(device(), 56672, 0, 1, 1, 0, 0, 2, 1, 0, 0, 3, 1, 0, 0, 1, 1, 0)
    set_up(units, 55575, 0x021C)
    set_up(units, 55701, 0x055F)
    kinds = [
        ("active", "watts", "watt"),
        ("reactive", "vars", "var"),
        ("apparent", "voltamperes", "voltampere"),
    ]
    wanted = {}

    def demand(long, word):
        return long if format == "long" else scaled(0, P_MAX, word)

    for at, (kind, unit, hours) in enumerate([*kinds, kinds[0]]):
        stem, register = f"billing_{kind}_power_demand", at + 1
        wanted[f"billing_{kind}_energy_{hours}hours_total {register}"] = 178_000 + 100 * at
        wanted[f"{stem}_accumulated_{unit} {register}"] = demand(4500 + at, 8000 + at)
        wanted[f"{stem}_{unit} {register}"] = demand(4600 + at, 8064 + at)
        wanted[f"{stem}_max_{unit} {register}"] = demand(4780 + at, 8160 + at)
        wanted[f"{stem}_max_timestamp_seconds {register}"] = STAMP + 4780 + at
        if format == "scaled":
            wanted[f"{stem}_block_{unit} {register}"] = scaled(0, P_MAX, 8032 + at)
        for tariff in (1, 3, 6):
            stem, labels, code = (
                f"tariff_{kind}_power_demand_max",
                f"{register} {tariff}",
                10 * register + tariff,
            )
            wanted[f"tariff_{kind}_energy_{hours}hours_total {labels}"] = 10_000_000 + 100 * code
            wanted[f"{stem}_{unit} {labels}"] = demand(4800 + code, SCALED_MAXIMA[at] + tariff - 1)
            wanted[f"{stem}_timestamp_seconds {labels}"] = STAMP + 4800 + code
    assert served(await polled(units, format, collect=["tariffs"]), "1") == wanted


async def test_a_register_without_a_unit_or_without_tou_has_no_tariffs():
    units = set_up(device(), 56672, 0, 0, 15, 0, 0, 1, 14, 0)
    found = served(await polled(units, collect=["tariffs"]), "1")
    assert only(found, "tariff", "energy") == {"billing_active_energy_watthours_total 2": 178_100}


@both_formats
@pytest.mark.parametrize("number", [2, 40])
async def test_a_totalizer_has_only_the_tariffs_group(format, number):
    units = set_up(device(), 56940, 0x7F00, 0x7F00 + number - 1, 1000, 0)
    page = await polled(units, format)
    present = {
        "billing_active_power_demand_watts 1": 4600,
        "billing_active_power_demand_accumulated_watts 1": 4500,
    }
    assert served(page, str(number)) == (present if format == "long" else {}) | {
        "billing_active_energy_watthours_total 1": 178_000,
        "billing_active_power_demand_max_watts 1": 4780,
        "billing_active_power_demand_max_timestamp_seconds 1": STAMP + 4780,
        "tariff_active_energy_watthours_total 1 1": 10_001_100,
        "tariff_active_energy_watthours_total 1 2": 10_001_200,
        "tariff_active_power_demand_max_watts 1 1": 4811,
        "tariff_active_power_demand_max_watts 1 2": 4812,
        "tariff_active_power_demand_max_timestamp_seconds 1 1": STAMP + 4811,
        "tariff_active_power_demand_max_timestamp_seconds 1 2": STAMP + 4812,
    }
    assert page.value("meter_circuit_up", circuit=str(number)) == 1
    assert [address for address, unit in units.items() if unit.asked] == [BASE, BASE + number - 1]


async def test_a_target_that_has_inputs_keeps_its_own_readings():
    units = set_up(device(THREE_PHASE, (50, 4, 5, 6)), 56932, 0x7F00, 0x7F01, 1000, 0)
    assert served(await polled(units, collect=MEASURING), "2") == EVERY_ROW["long"]


async def test_energy_ends_at_the_roll_value_and_a_time_before_2000_is_none():
    units = set_up(set_up(device(), 46257, 2), 14720, *low_first(999_999, 1_000_000))
    set_up(units, 37670, *low_first(0, 1, 946_684_799, 1, 946_684_800))
    found = served(await polled(units, collect=["energy", "demand"]), "1")
    assert without(only(found, "watthours", "power_demand_max_time"), "phase") == {
        "active_energy_imported_watthours_total": 99_999_900,
        "apparent_power_demand_max_timestamp_seconds": 946_684_800,
    }


async def test_the_status_of_the_device_and_of_a_circuit_with_no_secret_read():
    units = device(THREE_PHASE, (50, 4, 5, 6))
    units[BASE + 1].put(44294, 0b0001).put(44310, 0b1001)
    units[BASE].put(44326, 1 << 14 | 1 << 8 | 1 << 2).put(44394, 71, 2).put(44410, 12, 3, 0xFFFF, 0xFFFF)
    units[BASE].put(46416, *low_first(STAMP)).put(46428, 1)
    page = await polled(units)
    found = served(page)
    assert found.pop("clock_offset_seconds") == pytest.approx(STAMP - time.time(), abs=300)
    flags = only(found, "diagnostic")
    assert {key.split()[1] for key in flags if flags[key]} == {"ram_error", "power_down", "flash_fault"}
    assert len(flags) == 10
    assert without(found, "diagnostic") == {
        "active_tariff": 2,
        "active_tariff_profile": 5,
        "daylight_saving_active": 1,
        "modem_signal_dbm": -71,
        "modem_registered": 1,
        "client_connections_total expertpower": 12,
        "client_connection_failures_total expertpower": 3,
    }
    second = served(page, "2")
    assert [second[f"setpoint_operated {number}"] for number in range(1, 5)] == [1, 0, 0, 0]
    assert [second[f"setpoint_latched {number}"] for number in range(1, 5)] == [1, 0, 0, 1]
    assert page.value("meter_info", model="Multi-Mon/036", firmware="18.5.6", serial="1804321") == 1
    assert [at for at in SECRETS for unit in units.values() if unit.was_asked_for(at)] == []


@pytest.mark.parametrize(
    ("model_id", "name", "is_wrong"), [(36, b"", False), (0, b"BFM136", False), (13010, b"PM130", True)]
)
async def test_the_model_s_id_or_name_tells_a_wrong_device(model_id, name, is_wrong):
    units = set_up(device(), 46082, *low_first(model_id), *struct.unpack("<8H", name.ljust(16, b"\0")))
    page = await polled(units, collect=["power"])
    assert (is_wrong_device(page), page.value("meter_up")) == (is_wrong, not is_wrong)
