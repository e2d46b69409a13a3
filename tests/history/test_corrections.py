"""A download obeys the site file as the live series do."""

import pytest

from exporter.bus.errors import BusError
from exporter.history.download import download_events, download_history
from tests.meters.test_multicube_logs import Logger, day_file
from tests.support.logs import IMPORTED, Altered, data_log, device, download, multimon, samples

EXPORTED = "meter_active_energy_exported_watthours_total"


def downloaded(meter, how=download_history, **meter_keys):
    return download(meter, how, bus_keys={"meter_keys": meter_keys})


def values(found, name=IMPORTED):
    return [value for _, value in samples(found, name)]


async def test_ratios_are_exact():
    found = await downloaded(multimon(data_log(range(2))), ct_ratio="110/100", vt_ratio=3)
    assert values(found) == [33_000_000, 33_003_300]


async def test_a_reversed_circuit_s_import_is_export():
    found = await downloaded(multimon(data_log(range(2))), circuits={"1": {"reversed": True, "ct_ratio": 2}})
    assert (len(found), values(found, EXPORTED)) == (1, [20_000_000, 20_002_000])


async def test_so_is_a_day_file_s():
    logger = Logger(30, {1: day_file(1, [1, 2, 25], 1000, [1] * 48)})
    meter = device("nd-multicube-modular", {1: logger}, meter_count=1)
    found = await downloaded(meter, reversed=True, ct_ratio=40)
    assert (len(found), values(found, EXPORTED)[:2]) == (1, [400_000, 400_400])


@pytest.mark.parametrize("how", [download_history, download_events])
async def test_another_serial_number_is_not_written_to(how):
    log = Altered(data_log(range(2)))
    with pytest.raises(BusError, match="1804321"):
        await downloaded(multimon(log), how, serial_number=1804322)
    assert log.writes == []


async def test_the_right_serial_number_passes():
    assert values(await downloaded(multimon(data_log(range(1))), serial_number=1804321)) == [10_000_000]
