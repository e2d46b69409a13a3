"""Blocks worked out from sections 2.9, 2.10, 3.8 and 3.9 of the guide. Longs are low word first."""

import pytest

from exporter.history.download import download_events
from exporter.history.session import LogError
from exporter.meters.multimon import event_words
from tests.support.logs import Script, at, download, multimon, samples

BLOCKS = range(63120, 65152)
# 0x67748580 is 2025-01-01 00:00; 900 seconds are 0x384, and a day is 0x15180.
MIDNIGHT, QUARTER_PAST, NEXT_DAY = [0x8580, 0x6774], [0x8904, 0x6774], [0xD700, 0x6775]


def asking_info(place, count, first, last, mask=(0, 0), status=0, section=0):
    info = [0, 1, status, 0, *mask, 0, 0, count, count, first, (last + 1) % 65536, first, last, *[0] * 22]
    yield "write", 64944, [9, *place, 0, 0]
    yield "read", 64952, [9, place[0], section, place[2], 1, 36, 0, 0, *info]


def asking_fields(place, *ids, section=0):
    yield "write", 64944, [9, *place, 0, 2]
    yield (
        "read",
        64952,
        [9, place[0], section, place[2], 1, 18, 2, 0, 0, len(ids), *ids, *[0] * (16 - len(ids))],
    )


def opening(place, first):
    yield "write", 63120, [5, *place, 0, 0]
    yield "write", 63120, [11, *place, first, 0]


def block(function, place, *records, section=0):
    yield "read", 63152, [function, place[0], section, place[2], len(records), len(records[0]), 0, 0]
    yield "read", 63160, [word for record in records for word in record]


@pytest.mark.parametrize(("pt_tenths", "watts", "volts"), [(10, -1500, 230.1), (1200, -1_500_000, 2301)])
async def test_a_data_log_word_by_word(pt_tenths, watts, volts, caplog):
    place = 1, 0, 0
    # Total kW of -1500, kWh of 123456, a point that is not used, and V1.
    first = [0, 65534, *MIDNIGHT, 0, 0, 1, 0, 0xFA24, 0xFFFF, 0xE240, 1, 5, 5, 2301, 0]
    corrupt = [0x8400, 77, *[0xEEEE] * 14]
    # A quarter of a second is 0x0003D090 microseconds.
    last = [0, 0, *QUARTER_PAST, 0xD090, 3, 1, 0, 0, 0, 0xE24A, 1, 5, 5, 2301, 0]
    script = Script(
        BLOCKS,
        *asking_info(place, 3, 65534, 0),
        *asking_fields(place, 0x1400, 0x1700, 0x1702, 0x1100),
        *opening(place, 65534),
        *block(11, place, first, corrupt),
        ("write", 63120, [1, *place]),
        *block(1, place, last),
        ("write", 63120, [1, *place]),
        *block(1, place, [0x8200, 1, *NEXT_DAY, 0, 0, 1, 0, 0, 0, 0xFFFF, 1, 0, 0, 0, 0]),
    )
    found = await download(multimon(script, pt_tenths=pt_tenths), timezone="America/New_York")
    assert script.was_followed()
    times = at("2025-01-01 05:00"), at("2025-01-01 05:15:00.25")
    assert samples(found, circuit="1") == [(times[0], 12_345_600), (times[1], 12_346_600)]
    assert samples(found, "meter_active_power_watts") == [(times[0], watts), (times[1], 0)]
    assert samples(found, "meter_phase_voltage_volts", phase="L1")[0] == (times[0], volts)
    assert len(found) == 3
    assert "left out 1 corrupt records of the data log" in caplog.text


async def test_a_profile_log_by_its_channels():
    """Only register 2 is in use, for kvarh, so there is no section 0. The schedule has lost tariff 3."""
    energy, demand = (16, 0xFFFF, 1), (16, 0xFFFF, 17)
    script = Script(
        BLOCKS,
        *asking_info((16, 0, 0), 0, 0, 0, status=0x8800),
        *asking_info(energy, 2, 40, 41, mask=(0b10, 0b10), section=1),
        *asking_info((1, 0, 0), 0, 0, 0, status=0x8100),
        *asking_fields(energy, 0x1781, 0x7000, 0x7001, 0x7002, 0x7003, section=1),
        *opening(energy, 40),
        *block(
            11,
            energy,
            [0, 40, *MIDNIGHT, 0, 0, 0, 0, 600, 0, 300, 0, 200, 0, 100, 0, 0, 0],
            [1, 41, *NEXT_DAY, 0, 0, 0, 0, 650, 0, 340, 0, 210, 0, 100, 0, 0, 0],
            section=1,
        ),
        *asking_fields(demand, 0x4781, 0x7100, section=5),
        *opening(demand, 40),
        *block(
            11,
            demand,
            [0, 40, *MIDNIGHT, 0, 0, 0, 0, 9000, 0, 9000, 0],
            [1, 41, *NEXT_DAY, 0, 0, 0, 0, 7000, 0, 6500, 0],
            section=5,
        ),
    )
    found = await download(multimon(script, register_units=[0, 2], register_flags=[0, 15]))
    assert script.was_followed()
    assert {(*series.times, series.labels["register"]) for series in found} == {
        (at("2025-01-01"), at("2025-01-02"), "2")
    }
    assert {(each.metric.name, each.labels.get("tariff")): list(each.values) for each in found} == {
        ("meter_billing_reactive_energy_varhours_total", None): [60_000, 65_000],
        ("meter_tariff_reactive_energy_varhours_total", "1"): [30_000, 34_000],
        ("meter_tariff_reactive_energy_varhours_total", "2"): [20_000, 21_000],
        ("meter_tariff_reactive_energy_varhours_total", "3"): [10_000, 10_000],
        ("meter_billing_reactive_power_demand_max_vars", None): [9000, 7000],
        ("meter_tariff_reactive_power_demand_max_vars", "1"): [9000, 6500],
    }


async def test_the_tariff_in_force_is_the_device_s_and_a_block_demand_is_in_watts():
    place = 1, 0, 0
    script = Script(
        BLOCKS,
        *asking_info((16, 0, 0), 0, 0, 0),
        *asking_info(place, 1, 5, 5),
        *asking_fields(place, 0x3C00, 0x4580, 0x4581, 0x4582),
        *opening(place, 5),
        *block(11, place, [1, 5, *MIDNIGHT, 0, 0, 1, 0, 2, 0, 0x86A0, 1, 0, 0, 9, 0]),
    )
    found = await download(multimon(script, register_units=[1, 2]))
    assert script.was_followed()
    assert {s.metric.name: (s.labels.get("circuit"), s.labels.get("register"), *s.values) for s in found} == {
        "meter_active_tariff": (None, None, 3),
        "meter_billing_active_power_demand_block_watts": ("1", "1", 100_000),
        "meter_billing_reactive_power_demand_block_vars": ("1", "2", 0),
    }


async def test_a_totalizer_has_no_plain_energy():
    place = 1, 0, 0
    script = Script(BLOCKS, *asking_info(place, 3, 1, 3), *asking_fields(place, 0x1700))
    assert (
        await download(multimon(script, targets=[0x7F00], l1_inputs=[0], l2_inputs=[0], l3_inputs=[0])) == []
    )
    assert script.was_followed()


async def test_a_meter_that_refuses_every_file_has_no_log():
    with pytest.raises(LogError, match="keeps no log"):
        await download(multimon(Script(BLOCKS, ("write", 64944, [9, 1, 0, 0, 0, 0], 2))))


async def test_an_event_log_word_by_word():
    place = 0, 0, 0
    script = Script(
        BLOCKS,
        *asking_info(place, 3, 9, 11),
        *opening(place, 9),
        *block(
            11,
            place,
            [0, 9, 0, 0, 0, 0, 1, 0x6308, 0, 0, 0, 0],
            [0, 10, *MIDNIGHT, 0, 0, 2, 0x9101, 0xE102, 0, 1987, 0],
            [1, 11, *QUARTER_PAST, 0, 0, 3, 0x5B06, 0xF400, 0, 0, 0],
        ),
    )
    events = await download(multimon(script), download_events, timezone="Europe/Berlin")
    assert script.was_followed()
    assert [(e.sequence, e.time, e.cause, e.effect, e.value, e.unit) for e in events] == [
        (9, None, "Power up", "", None, ""),
        (10, at("2024-12-31 23:00"), "Low voltage on L2", "Setpoint 3 operated", 198.7, "V"),
        (11, at("2024-12-31 23:15"), "Communications: basic setup", "Setup changed", None, ""),
    ]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (0x9002, "Low frequency"),
        (0x1120, "High voltage on L3-L1"),
        (0x5A0F, "Setpoint 16"),
        (0x5D2B, "Self-check: channels setup"),
        (0x5B3F, "Communications: part 0x3F"),
        (0x6206, "Unknown cause 0x6206"),
        (0x6400, "Unknown trigger 0x6400"),
    ],
)
def test_causes(code, words):
    assert event_words.cause(code) == words


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (0x6A10, "Daily profile log cleared"),
        (0xE200, "Setpoint 1 released"),
        (0x1234, "Unknown effect 0x1234"),
    ],
)
def test_effects(code, words):
    assert event_words.effect(code) == words
