import time
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from exporter.history.session import LogError
from exporter.history.window import Window
from tests.support.logs import Altered, at, data_log, device, download, multimon, samples, set_clock

START = at("2025-01-06 00:00")


def times(found):
    return [moment for moment, _ in samples(found)]


async def test_a_small_offset_changes_nothing():
    assert times(await download(set_clock(multimon(data_log(range(2))), 200), clock="check")) == [
        START,
        START + 900,
    ]


@pytest.mark.parametrize(("ahead", "words"), [(3930, "1 h 5 min ahead"), (-90_030, "1 d 1 h behind")])
async def test_a_large_offset_is_refused_before_anything_is_written(ahead, words):
    log = Altered(data_log(range(2)))
    with pytest.raises(LogError, match=f"{words}.*timezone.*--clock correct.*--clock ignore"):
        await download(set_clock(multimon(log), ahead), clock="check")
    assert log.writes == []


async def test_a_wrong_timezone_shows_as_an_offset():
    with pytest.raises(LogError, match="behind, taken as Asia/Tokyo"):
        await download(multimon(data_log(range(2))), timezone="Asia/Tokyo", clock="check")


async def test_a_correction_moves_the_times_and_the_window_is_in_true_time():
    meter = set_clock(multimon(data_log(range(200))), 86400)
    found = samples(await download(meter, clock="correct", window=Window(START - 60, START + 960)))
    assert [value for _, value in found] == [10_096_000, 10_097_000]
    assert [moment - START for moment, _ in found] == pytest.approx([0, 900], abs=30)


async def test_an_offset_can_be_ignored():
    assert times(await download(set_clock(multimon(data_log(range(1))), 86400), clock="ignore")) == [START]


async def test_a_multicube_s_clock_is_judged_by_standard_time():
    # It is always summer in one of them.
    zone = next(z for z in map(ZoneInfo, ["Europe/Berlin", "Australia/Sydney"]) if datetime.now(z).dst())
    summer = datetime.now(zone).utcoffset().total_seconds()

    def downloaded(ahead):
        meter = set_clock(device("nd-multicube-modular", {}, meter_count=1), ahead)
        return download(meter, timezone=zone.key, clock="check", window=Window(time.time() - 2 * 86400))

    assert await downloaded(summer - 3600)
    with pytest.raises(LogError, match="ahead, taken as standard time"):
        await downloaded(summer)
