"""The panels that work something out, on kinds of meter and of trouble that the demo does not have."""

import pytest
from pytest import approx

from benchmarks.grafana import BOARDS, panels
from tests.dashboards.grafana import View
from tests.dashboards.recorded import HOUR, MINUTE, ORIGIN, holding, samples

END = 4 * HOUR
ALWAYS = range(30, END + HOUR, MINUTE)
PHASES = ("L1", "L2", "L3")


def during(start, end, value, otherwise):
    return lambda t: value if start < t <= end else otherwise


def meter(name, up=1, bus="main"):
    return samples("up", up, ALWAYS, meter=name) + samples("info", 1, ALWAYS, meter=name, bus=bus)


def by_phase(metric, name, *values):
    for phase, value in zip(PHASES, values, strict=False):
        yield samples(metric, value, ALWAYS, meter=name, phase=phase)


def past():
    for name in ("oven", "kiln", "dc", "single", "three", "own", "delta"):
        yield meter(name)
    yield samples("active_power_watts", during(HOUR, HOUR + 5 * MINUTE, 10_000, 1000), ALWAYS, meter="oven")
    yield samples("active_power_watts", during(2 * HOUR, 3 * HOUR, 2500, 500), ALWAYS, meter="kiln")
    yield meter("flaky", up=during(HOUR, 2 * HOUR, 0, 1))
    yield samples("active_power_watts", 700, [t for t in ALWAYS if not HOUR < t <= 2 * HOUR], meter="flaky")
    yield meter("blink", up=during(HOUR + MINUTE, HOUR + 2 * MINUTE, 0, 1), bus="other")

    yield samples("dc_voltage_volts", 48, ALWAYS, meter="dc")
    yield samples("dc_current_amperes", -12, ALWAYS, meter="dc")
    yield from by_phase("phase_voltage_volts", "single", during(HOUR + MINUTE, HOUR + 2 * MINUTE, 184, 230))
    yield from by_phase("phase_voltage_volts", "three", 230, 220, during(0, HOUR, 0, 240))
    yield from by_phase("phase_current_amperes", "three", 10, 10, 40)
    yield from by_phase("phase_voltage_volts", "own", 230, 220, 240)
    yield samples("voltage_unbalance_ratio", 0.01, ALWAYS, meter="own")
    yield samples("line_voltage_volts", 420, ALWAYS, meter="delta", line="L1-L2")
    yield from by_phase("phase_voltage_volts", "delta", 0, 0, 0)
    yield from by_phase("phase_voltage_volts", "blink", 230, during(HOUR + MINUTE, HOUR + 2 * MINUTE, 0, 230))
    for number in range(30):
        yield from by_phase("phase_voltage_volts", f"board-{number}", 230)
        yield samples("circuit_info", 1, ALWAYS, meter="flats", circuit=str(number), name=f"Flat {number}")
        yield samples("active_power_watts", number, ALWAYS, meter="flats", circuit=str(number))
        yield samples(
            "phase_active_power_watts", number, ALWAYS, meter="flats", circuit=str(number), phase="L1"
        )
    for order in ("1", "3", "11"):
        yield samples("phase_voltage_harmonic_ratio", 0.02, ALWAYS, meter="own", phase="L1", order=order)

    # It appears with 3, reaches 5, and is 1 after the exporter restarts.
    def errors(t):
        return 3 if t < 2 * HOUR else 5 if t < 3 * HOUR else 1

    yield samples("exporter_request_errors_total", errors, ALWAYS[60:], bus="main", reason="timeout")
    yield samples("active_energy_imported_watthours_total", lambda t: t, ALWAYS, meter="oven")
    yield samples("exporter_build_info", 1, ALWAYS)
    yield [
        (
            "up",
            {"job": "m", "instance": "a"},
            [(ORIGIN + t, int(t in ALWAYS)) for t in range(30, 9 * HOUR, MINUTE)],
        )
    ]
    yield samples("exporter_accepted_resets_total", 0, ALWAYS, meter="oven")
    yield samples("exporter_accepted_jumps_total", during(0, HOUR, 0, 1), ALWAYS, meter="oven")


@pytest.fixture(scope="module")
def view(tmp_path_factory):
    with holding(tmp_path_factory.mktemp("panels"), past()) as prometheus:

        def view(board, end=END, start=1, now=None, **chosen):
            times = ORIGIN + start, ORIGIN + end
            return View(prometheus.url, board, *times, chosen, shortest_step=300, now=now and ORIGIN + now)

        yield view


def test_peak_demand_is_of_the_sum_and_over_a_whole_period(view):
    assert view("site-energy", meter="oven|kiln").number("Peak demand") == 4000 + 500
    assert view("site-energy", meter="oven|kiln").number("Time of the peak") == (ORIGIN + HOUR + 900) * 1000
    assert view("site-energy", meter="oven|kiln", demand="30m").number("Peak demand") == 1000 + 2500


def test_a_demand_period_belongs_to_the_range_that_it_lies_in(view):
    def peak(start, end):
        return view("site-energy", end - 0.001, start, meter="oven")

    boundary = HOUR + 15 * MINUTE
    assert peak(0, boundary).number("Peak demand") == 4000
    assert peak(boundary, END).number("Peak demand") == 1000


def test_an_outage_does_not_lower_the_base_load(view):
    assert view("site-energy", meter="oven|flaky").number("Base load") == 1700


def test_a_meter_missing_from_the_power_is_flagged(view):
    site = view("site-energy", end=2 * HOUR, meter="oven|flaky")
    assert (site.number("Power now"), site.number("Down now")) == (1000, 1)
    assert view("site-energy", end=2 * HOUR, leave_out="flaky").number("Down now") == 0


def test_a_jump_is_flagged(view):
    assert view("site-energy").number("Reset or jump") == 1
    assert view("site-energy", end=HOUR).number("Reset or jump") == 0


def test_a_dc_meter_has_voltage_and_current(view):
    detail = view("meter-detail", show="dc")
    assert (detail.latest("Voltage", "meter"), detail.latest("Current", "meter")) == ({"dc": 48}, {"dc": -12})


def test_a_dip_between_two_steps_is_the_lowest_voltage(view):
    quality = view("power-quality", meter="single|own")
    assert quality.latest("Lowest voltage", "meter", "phase") == {"single/L1": 184}
    assert quality.number("Lowest voltage", query=1) == approx(-0.2)


def test_a_meter_without_a_neutral_is_judged_between_phases(view):
    quality = view("power-quality", meter="delta", nominal="240")
    assert quality.latest("Lowest voltage", "line") == {"L1-L2": approx(420)}
    assert quality.number("Highest voltage", query=1) == approx(420 / (240 * 3**0.5) - 1)
    assert set(quality.points("Phase loss").values()) == {1}


def test_a_lost_phase_is_out_of_band_for_that_time(view):
    shares = view("power-quality", meter="three").latest("Time within ±10%", "phase")
    assert shares == approx({"L1": 1, "L2": 1, "L3": 0.75})


def test_phase_loss_shows_the_lost_phases_among_many_and_a_loss_between_two_steps(view):
    quality = view("power-quality")
    assert quality.latest("Phase loss", "meter", "phase", query=1).keys() == {"three/L3", "blink/L2"}
    assert list(view("power-quality", meter="blink|own").points("Phase loss").values()).count(0) == 1


def test_many_circuits_draw_a_few_lines_and_one_circuit_its_phases(view):
    many, one = view("meter-detail", show="flats"), view("meter-detail", show="flats", circuit="3")
    assert sorted(many.latest("Active power", "name").values()) == list(range(22, 30))
    assert not many.results("Active power", query=1)
    assert one.latest("Active power", "line") == {"Total": 3}
    assert one.latest("Active power", "phase", query=1) == {"L1": 3}


def test_power_now_is_shown_when_the_range_ends_in_the_future(view):
    assert view("site-energy", end=20 * HOUR, now=END, meter="oven").number("Power now") == 1000


@pytest.mark.parametrize("board", BOARDS)
def test_no_tile_is_green_when_the_exporter_is_dead(view, board):
    dead = view(board, start=6 * HOUR, end=8 * HOUR)
    tiles = [panel["title"] for panel in panels(board) if panel["type"] == "stat"]
    assert [title for title in tiles if dead.colour(title) == "green"] == []


def test_a_dead_exporter_is_a_fault_and_no_fault_needs_data(view):
    dead, well, unknown = (view("bus-health", end=hours * HOUR) for hours in (8, 4, 20))
    assert (dead.colour("Exporters down"), well.colour("Exporters down")) == ("red", "green")
    reasons = [list(each.latest("Faults now", "reason")) for each in (dead, well, unknown)]
    assert reasons == [["The exporter cannot be scraped"], ["No faults"], []]


def test_unbalance_is_worked_out_from_three_phases_whatever_the_meter_says(view):
    quality = view("power-quality")
    assert quality.latest("Voltage unbalance", "meter") == approx({"own": 10 / 230, "three": 10 / 230})
    assert quality.latest("Current unbalance", "meter") == approx({"three": 1})


def test_harmonics_sort_by_order_and_omit_the_fundamental(view):
    assert sorted(view("power-quality").latest("Voltage harmonics", "order")) == ["03", "11"]


def test_an_outage_between_two_steps_shows_on_the_timeline(view):
    assert list(view("bus-health", bus="other").points("Meters up").values()).count(0) == 1


def test_every_error_is_counted_once(view):
    assert list(view("bus-health").points("Errors by reason").values()) == [3, 2, 1]
