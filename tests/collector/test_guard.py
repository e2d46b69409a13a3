import random
from itertools import pairwise

import pytest

from exporter.collector.guard import Guard, Verdict
from exporter.profiles.vocabulary import READINGS, Metric

ENERGY = READINGS["active_energy_imported_watthours_total"]
T, ONES, DAY = 50_000_000, 0xFFFFFFFF, 86400
SERVED = (Verdict.SERVE, Verdict.RESET, Verdict.JUMP, Verdict.STEP_BACK)


def verdicts(values, guard, interval=10, start=0, resolution=1):
    return [guard.judge(v, start + at * interval, resolution, v == ONES) for at, v in enumerate(values)]


def served(values, guard=None, interval=10, start=0, resolution=1):
    guard = guard or Guard(ENERGY)
    return [
        guard.value if guard.judge(v, start + at * interval, resolution, v == ONES) in SERVED else None
        for at, v in enumerate(values)
    ]


def settled(metric=ENERGY):
    served([T] * 3, guard := Guard(metric), start=-30)
    return guard


def ramp(first, count, step=1):
    return [first + step * at for at in range(count)]


def increase(shown):
    return sum(b - a if b >= a else b for a, b in pairwise(each for each in shown if each is not None))


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([T + 1, T + 1, T + 30], [T + 1, T + 1, T + 30]),
        ([0, T + 5], [None, T + 5]),
        ([0, ONES, T + 5, 0, 0, T + 6], [None, None, T + 5, None, None, T + 6]),
        ([T + 65536, T + 5], [None, T + 5]),
        ([T - 1, T + 100], [T, T + 100]),
        ([T - 900, T - 400, T + 100], [None, None, T + 100]),
        ([3, 9, 14, 20], [None, None, 14, 20]),
        ([0, 0, 0, 4, 4, 5], [None] * 5 + [5]),
        ([0, 0, 0, 255, 255, 255, T + 1], [None] * 6 + [T + 1]),
        ([2 * T, 2 * T + 3, 2 * T + 5], [None, None, 2 * T + 5]),
        ([7, ONES, 2 * T, 9 * T], [None] * 4),
    ],
)
def test_what_is_served(values, expected):
    assert served(values, settled()) == expected


@pytest.mark.parametrize("stuck", [0, 1, ONES, T // 3, T - 5000, T + 20_000, 2 * T])
def test_a_value_that_merely_repeats_is_never_served_and_the_old_total_resumes(stuck):
    polls = DAY // 10
    assert served([*[stuck] * polls, T + 9000], settled()) == [*[None] * polls, T + 9000]


def test_a_stuck_value_gains_nothing_from_the_zeros_between():
    assert set(served(([T + 50_000] * 3 + [0] * 60) * 5, settled())) == {None}


@pytest.mark.parametrize("before", [0, T // 2, T + 10**6])
@pytest.mark.parametrize("polls", [1, 12])
def test_a_stuck_value_gains_nothing_from_the_wrong_value_before_it(before, polls):
    assert served([*[before] * polls, *[2 * T] * 9, T + 5], settled()) == [*[None] * (polls + 9), T + 5]


def test_the_step_from_a_glitch_in_the_first_poll_is_no_pace():
    assert served([0, T, T, T, *[2 * T] * 9, T + 5]) == [None] * 3 + [T] + [None] * 9 + [T + 5]


def test_a_large_load_that_stops_after_two_polls_is_served():
    assert served([T + 5000, *[T + 20_000] * 3], settled())[-1] == T + 20_000


def test_noise_in_a_float_at_zero_is_no_count():
    assert set(served([0, 1e-38, 2e-38, 3e-38, 4e-30], settled(), resolution=100)) == {None}


@pytest.mark.parametrize("first", [[0], [0, 0], [ONES] * 50, [9 * T, 5], [T - 10**6, T + 10**6]])
def test_a_glitch_in_the_first_polls_is_never_served(first):
    assert set(served([*first, T, T, T, T])) == {None, T}


def test_a_first_zero_must_outlast_the_quick_polls_after_a_start():
    assert served([0] * 6, Guard(ENERGY, zero_patience=4.5), interval=1) == [None] * 5 + [0]


def test_resets_and_jumps_are_told_apart():
    expected = [Verdict.FALL, Verdict.FALL, Verdict.RESET, Verdict.LEAP, Verdict.LEAP, Verdict.JUMP]
    assert verdicts([4, 5, 6, T, T, T + 1], settled()) == expected


def test_a_reset_during_an_outage_is_served_if_the_meter_counts_that_fast():
    (guard := settled()).interrupt()
    assert served(ramp(240_000, 4, 28), guard, start=DAY) == [None, None, 240_056, 240_084]


@pytest.mark.parametrize("away", [0, DAY])
def test_a_used_meter_in_its_place_is_withheld_until_it_passes_the_old_total(away):
    (guard := settled()).interrupt()
    values = ramp(T // 5, 50_000, 100)
    values[40_000] = 0
    assert set(served(values, guard, start=away)) == {None}
    assert served([T + 1], guard, start=away + 500_000) == [T + 1]


def test_a_net_total_is_no_reset_however_long_it_runs_backwards():
    values = ramp(T - 2000, 24_990, -2000)
    assert set(served([*values, *ramp(values[-1], 100, 2000)], settled())) == {None}


def test_a_reload_vouches_for_a_fall_but_not_for_a_lone_zero():
    for fallen, expected in (T // 5, T // 5), (0, None):
        served([fallen] * 5, guard := settled())
        guard.vouch(even_for_zero=False)
        assert served([fallen], guard, start=50) == [expected]


def test_a_wild_scale_does_not_excuse_its_own_value():
    assert settled().judge(T + 5 * 10**6, 0, resolution=10**6) is Verdict.LEAP


@pytest.mark.parametrize("name", [ENERGY.name, "own_wh", "own_kwh_total", "own"])
@pytest.mark.parametrize("refreshed_every", [1, 2, 30])
def test_a_large_load_that_starts_is_learned(name, refreshed_every):
    rise = (50 if "kwh" in name else 50_000) * refreshed_every
    values = [T + rise * (1 + poll // refreshed_every) for poll in range(10 * refreshed_every)]
    guard, learned = settled(Metric(name, "counter", "", "power")), 2 * refreshed_every
    assert served(values, guard)[learned:] == values[learned:]


def test_a_large_load_that_is_never_steady_is_learned_too():
    values = [T + 10**4 * at + 10**6 * (at // 2) for at in range(1, 20)]
    assert served(values, settled())[10:] == values[10:]


@pytest.mark.parametrize("name", [ENERGY.name, "own_wh", "own"])
def test_a_meter_that_comes_back_idle_after_an_outage_is_served_and_is_no_jump(name):
    (guard := settled(Metric(name, "counter", "", "power"))).interrupt()
    assert verdicts([T + 10**6] * 3, guard, start=DAY) == [Verdict.LEAP, Verdict.LEAP, Verdict.SERVE]


def test_all_ones_is_not_excused_by_a_long_outage():
    (guard := settled()).interrupt()
    assert set(served([ONES] * 9, guard, start=400 * DAY)) == {None}


@pytest.mark.parametrize("seed", range(200))
def test_over_any_run_of_faults_increase_never_exceeds_what_flowed_and_the_total_returns(seed):
    dice, guard = random.Random(seed), settled()
    now, total, flowed, shown = 0, T, 0, [T]
    load = dice.choice([1, 30, 2000])

    def poll(value=None, is_flowing=True):
        nonlocal now, total, flowed
        rise = dice.randint(1, load) * is_flowing
        now, total, flowed = now + 10, total + rise, flowed + rise
        if value != "silent":
            shown.extend(served([total if value is None else value], guard, start=now))

    for _ in range(12):
        fault = dice.choice(["zeros", "ones", "stuck", "noise", "outage", "reset", "backwards", "none"])
        polls = dice.choice([1, 2, 3, 12, 200])
        # What a megawatt could have added cannot be told from a true rise.
        stuck = dice.choice([total + 10**7 + dice.randrange(10**9), dice.randrange(total + 1)])
        if fault == "outage":
            guard.interrupt()
        if fault == "reset" and total > 10**6:
            total = 0
        for at in range(polls):
            wrong = {"zeros": 0, "ones": ONES, "stuck": stuck, "outage": "silent"}
            wrong |= {"noise": 10**8 + dice.randrange(ONES), "backwards": total * (1000 - at) // 1001 - load}
            value = wrong.get(fault)
            poll(max(0, value) if isinstance(value, int) else value, fault != "backwards")
        for _ in range(dice.choice([3, 4, 20] if fault == "reset" else [0, 0, 1, 3, 20])):
            poll()
    for _ in range(20):
        poll()
    assert increase(shown) <= flowed
    assert shown[-1] == total
