from itertools import accumulate, pairwise

import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

from exporter.history.gaps import Stretch, fillings


def live(*values_by_time, labels=None):
    return [Stretch(at - 1, at, value, value, labels or {"job": "a"}) for at, value in values_by_time]


def filled(logged, stretches, is_counter=True):
    return [sample for each in fillings(logged, stretches, is_counter) for sample in each.samples]


@pytest.mark.parametrize(
    ("ends", "logged", "kept"),
    [
        ((100, 200), [90, 100, 150, 200, 210], [100, 150, 200]),
        ((100, 200), [110, 120, 5, 150], [110, 120]),
        # The live total was reset in the gap.
        ((100, 20), [90, 110, 5, 15, 25], [110, 5, 15]),
        ((100, 20), [5, 15, 25], [5, 15]),
        ((100, 20), [5, 110], [110]),
        # A rollover before the first live sample, or after the last.
        ((None, 20), [90, 99, 5, 25], [90, 99, 5]),
        ((95, None), [90, 99, 5, 25], [99, 5, 25]),
    ],
)
def test_what_fits_between_the_ends_of_a_gap(ends, logged, kept):
    stretches = live(*((at, value) for at, value in zip((0, 100), ends, strict=True) if value is not None))
    assert [value for _, value in filled(enumerate(logged, 1), stretches)] == kept


def test_a_gauge_may_fall_but_stays_out_of_live_stretches():
    assert filled([(5, 9), (9.5, 1), (10, 2), (15, 3)], live((10, 5)), is_counter=False) == [(5, 9), (15, 3)]


def test_a_gap_continues_the_series_before_it():
    stretches = live((10, 1), labels={"instance": "a"}) + live((20, 1), labels={"instance": "b"})
    found = fillings([(5, 1), (15, 1), (25, 1)], stretches, True)
    assert [each.labels["instance"] for each in found] == ["a", "a", "b"]


@seed(12)
@given(st.lists(st.tuples(st.integers(0, 50), st.integers(-80, 80), st.booleans()), max_size=40))
def test_however_far_the_log_is_out_the_joined_total_never_falls(steps):
    totals = list(accumulate((rise for rise, _, _ in steps), initial=100))
    scraped = [(10 * at, totals[at]) for at, (_, _, is_up) in enumerate(steps) if is_up]
    errors = (totals[at] + error for at, (_, error, _) in enumerate(steps))
    logged = [(10 * at + 5, value) for at, value in enumerate(accumulate(errors, max))]
    joined = sorted(scraped + filled(logged, live(*scraped)))
    assert all(before[1] <= after[1] for before, after in pairwise(joined))
