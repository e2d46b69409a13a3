"""Day files worked out from sections 4.8 and 4.9 of the manual."""

import pytest

from exporter.bus.errors import BusError
from exporter.history import session
from exporter.history.session import Interrupted, LogError
from exporter.history.window import Window
from tests.support.logs import IMPORTED, Script, at, device, download, samples

REACTIVE = "meter_reactive_energy_imported_varhours_total"
TABLES = range(8704, 9369)


def status(minutes, lowest, highest, earliest, latest):
    """Registers 8704 to 8749."""
    return [minutes, *[0] * 37, lowest, highest, *earliest, *latest]


def day_file(index, date, start, periods, asked=(1, 0, 1)):
    """From 9216 on. The four periods before midnight are not the day's."""
    return [index, *date, index, *asked, len(periods), 352, 1, *divmod(start, 65536), 7, 7, 7, 7, *periods]


class Logger:
    """Holds the kWh of sub-meter 1, as {index: day file}."""

    def __init__(self, minutes, files):
        self.files, self.asked, self.tariff_reads = files, [], 0
        first, last = min(files, default=0), max(files, default=0)
        dates = [files[index][1:4] if files else [0, 0, 0] for index in (first, last)]
        self.status = status(minutes, first, last, *dates)

    def write(self, address, words):
        self.asked.append(words)

    def read(self, span):
        if span.address == 8704:
            return self.status
        self.tariff_reads += span.address == 9353
        if span.address == 8970:
            return [5 if self.asked[-1][6] == 2 else 1 if self.asked[-1][3] in self.files else 6]
        return [*self.files[self.asked[-1][3]], *[0] * 96][: span.size] if span.address == 9216 else None


async def read(logger, **keys):
    return samples(await download(device("nd-multicube-modular", {1: logger}, meter_count=1), **keys))


async def test_a_day_file_word_by_word():
    # 0x00BC614E is 12345678, and eScale 5 makes a count 0.1 kWh.
    kwh = [7, 20, 1, 25, 7, 3, 2, 1, 48, 352, 0, 0x00BC, 0x614E, 9, 9, 9, 9, 10, 0, 40000, *[1] * 45]
    kvarh = [7, 20, 1, 25, 7, 3, 2, 2, 48, 352, 0, 0, 32149, 9, 9, 9, 9, *[2] * 48]
    script = Script(
        TABLES,
        ("read", 8704, status(30, 7, 7, [20, 1, 25], [20, 1, 25])),
        ("write", 8960, [1, 1, 10, 7, 3, 2, 1, 0, 1, 0]),
        ("read", 8970, [1]),
        ("read", 9353, [0x00BC, 0x0000, 0, 0x614E, *[0] * 12]),
        ("read", 9216, kwh),
        ("write", 8960, [1, 1, 10, 7, 3, 2, 2, 0, 1, 0]),
        ("read", 8970, [1]),
        ("read", 9353, [*[0] * 14, 0, 32149]),
        ("read", 9216, kvarh),
    )
    found = await download(device("nd-multicube-modular", {1: script}, load_ke=5), circuits=["3.2"])
    assert script.was_followed()
    assert {series.labels["circuit"] for series in found} == {"3.2"}
    tariffs = {
        (s.metric.name, s.labels["tariff"]): [*s.times, *s.values] for s in found if "tariff" in s.labels
    }
    assert tariffs == {
        ("meter_tariff_active_energy_watthours_total", "1"): [at("2025-01-20"), 1_232_076_800],
        ("meter_tariff_active_energy_watthours_total", "2"): [at("2025-01-20"), 2_491_000],
        ("meter_tariff_reactive_energy_varhours_total", "8"): [at("2025-01-20"), 3_214_900],
    }
    active = samples(found, IMPORTED)
    assert active[:4] == [
        (at("2025-01-20 00:00"), 1_234_567_800),
        (at("2025-01-20 00:30"), 1_234_568_800),
        (at("2025-01-20 01:00"), 1_234_568_800),
        (at("2025-01-20 01:30"), 1_238_568_800),
    ]
    assert (len(active), active[-1]) == (49, (at("2025-01-21 00:00"), 1_238_573_300))
    assert samples(found, REACTIVE)[-1] == (at("2025-01-21 00:00"), 3_224_500)


@pytest.mark.parametrize(("minutes", "count"), [(15, 96), (20, 72), (30, 48)])
@pytest.mark.parametrize("set_now", [15, 30])
async def test_each_period_length_across_missing_days(minutes, count, set_now):
    files = {
        1: day_file(1, [28, 2, 25], 1000, [1] * count),
        2: day_file(2, [1, 3, 25], 1000 + count, [1] * count),
        3: day_file(3, [5, 3, 25], 5000, [1] * count),
    }
    early = [(at("2025-02-28") + 60 * minutes * n, 10_000 + 10 * n) for n in range(2 * count + 1)]
    late = [(at("2025-03-05") + 60 * minutes * n, 50_000 + 10 * n) for n in range(count + 1)]
    assert await read(Logger(set_now, files)) == early + late


@pytest.mark.parametrize(("day", "month"), [(29, 3), (25, 10)])
async def test_days_run_on_standard_time_through_both_changes(day, month):
    files = {n + 1: day_file(n + 1, [day + n, month, 25], 1000 + 48 * n, [1] * 48) for n in range(3)}
    times = [time for time, _ in await read(Logger(30, files), timezone="Europe/Berlin")]
    assert times == [at(f"2025-{month:02}-{day - 1} 23:00") + 1800 * n for n in range(145)]


async def test_a_total_wraps_as_the_live_one_does():
    found = await read(Logger(30, {1: day_file(1, [1, 2, 25], 99_999_997, [2] * 48)}))
    assert [value for _, value in found[:4]] == [999_999_970, 999_999_990, 10, 30]


@pytest.mark.parametrize(
    ("start", "periods", "kept"),
    [(0, [1] * 48, 97), (90_000_000, [1] * 48, 97), (100_048, [1] * 9 + [0xFFFF] + [1] * 38, 107)],
)
async def test_a_damaged_day_makes_no_fall_and_no_wrong_total(start, periods, kept, caplog):
    files = {
        1: day_file(1, [1, 2, 25], 100_000, [1] * 48),
        2: day_file(2, [2, 2, 25], start, periods),
        3: day_file(3, [3, 2, 25], 100_096, [1] * 48),
    }
    found = await read(Logger(30, files))
    assert set(found) < {(at("2025-02-01") + 1800 * n, 1_000_000 + 10 * n) for n in range(145)}
    assert len(found) == kept
    assert f"left out {145 - kept} samples" in caplog.text


async def test_unreadable_days_are_passed_over(caplog):
    files = {index: day_file(index, [index, 2, 25], 100 * index, [1] * 48) for index in (1, 2, 4, 5)}
    files[2][2] = 13
    files[4][8] = 0
    assert len(await read(Logger(30, files))) == 2 * 49
    for index, why in (2, "damaged"), (3, "missing"), (4, "damaged"):
        assert f"day file {index} of {IMPORTED} is {why}" in caplog.text
    assert f"{REACTIVE} is not logged" in caplog.text


async def test_a_window_fetches_only_its_days():
    logger = Logger(30, {day: day_file(day, [day, 1, 25], 48 * day, [1] * 48) for day in range(1, 31)})
    found = await read(logger, window=Window(at("2025-01-10 12:00"), at("2025-01-12 06:00")))
    assert (found[0][0], found[-1][0], len(found)) == (at("2025-01-10 12:00"), at("2025-01-12 06:00"), 85)
    assert {words[3] for words in logger.asked} == {10, 11, 12}


async def test_refused_tariff_totals_cost_only_themselves(caplog):
    logger = Logger(30, {day: day_file(day, [day, 1, 25], 48 * day, [1] * 48) for day in range(1, 6)})
    assert len(await read(logger)) == 5 * 48 + 1
    assert (logger.tariff_reads, caplog.text.count("refuses the tariff totals")) == (2, 1)


@pytest.mark.parametrize(("since", "is_late"), [("2025-01-09 23:30", True), ("2025-01-09 23:31", False)])
async def test_a_log_that_starts_after_since_says_so(since, is_late, caplog):
    await read(Logger(30, {1: day_file(1, [10, 1, 25], 48, [1] * 48)}), window=Window(at(since)))
    assert ("a log of circuit 1 starts at 2025-01-10T00:00:00Z" in caplog.text) == is_late


async def test_days_in_the_future_are_left_out(caplog):
    files = {1: day_file(1, [1, 1, 25], 100, [1] * 48), 2: day_file(2, [1, 1, 99], 148, [1] * 48)}
    assert len(await read(Logger(30, files))) == 49
    assert "in the future" in caplog.text


async def test_an_empty_logger_is_asked_for_nothing():
    logger = Logger(30, {})
    assert await download(device("nd-multicube-modular", {1: logger})) == []
    assert logger.asked == []


async def test_another_masters_day_file_is_never_taken(monkeypatch):
    monkeypatch.setattr(session, "PATIENCE", 0)
    with pytest.raises(Interrupted, match="another day file"):
        await read(Logger(30, {1: day_file(1, [1, 1, 25], 100, [1] * 48, asked=(2, 0, 1))}))


@pytest.mark.parametrize("exception", [[], [2]])
async def test_a_main_unit_without_a_logger_is_not_written_to(exception):
    script = Script(TABLES, ("read", 8704, [0] * 46, *exception))
    with pytest.raises(LogError, match="has no logger"):
        await read(script)
    assert script.was_followed()


async def test_a_stranger_is_not_written_to():
    script = Script(TABLES)
    with pytest.raises(BusError, match="not of this profile"):
        await download(device("nd-multicube-modular", {1: script}, baud_code=7))
    assert script.was_followed()
