import pytest

from exporter.bus.heard import Heard
from exporter.registers.fields import Span

SPAN = Span(4, 72, 2)


def heard_at(*times, unanswered=()):
    heard = Heard()
    for now in sorted([*times, *unanswered]):
        heard.note_request(1, SPAN, now)
        if now in times:
            heard.note_reply(1, SPAN, b"data", now)
    return heard


@pytest.mark.parametrize(
    ("times", "pace", "fresh_for"),
    [
        ([0], None, 15),
        (range(0, 50, 10), 10, 30),
        ([each / 8 for each in range(99)], 0.125, 5),
        ([minute + each / 8 for minute in (0, 60, 120) for each in range(81)], 50, 150),
        ([*range(20), 620], 1, 5),
        ([*range(20), *range(620, 623)], 1, 5),
        ([0, 50_000, 100_000], None, 15),
        ([*range(20), 79, 139], 60, 180),
        ([0, 60, 120, *range(121, 400)], 1, 5),
    ],
    ids=["once", "steady", "fast", "bursts", "just back", "outage", "nightly", "slows down", "speeds up"],
)
def test_a_reply_is_fresh_by_the_pace_of_its_own_read(times, pace, fresh_for):
    heard, last = heard_at(*times), times[-1]
    (early,), (late,) = (heard.replies(1, last + fresh_for + margin) for margin in (-0.1, 0.1))
    assert (early.pace, early.is_fresh, late.is_fresh, late.data, late.at) == (
        pace,
        True,
        False,
        b"data",
        last,
    )


def test_a_meters_outages_do_not_stretch_the_pace():
    assert (
        heard_at(0, 100, 200, 300, unanswered=[t for t in range(300) if t % 100]).replies(1, 300)[0].pace == 1
    )


def test_a_reply_goes_stale_early_once_the_meter_ignores_the_read():
    heard = heard_at(0, 60, 120, unanswered=[180, 181, 182, 183])
    assert not heard.replies(1, 184)[0].is_fresh
    assert heard.asked()[0][:5] == (1, SPAN, 7, 3, 0)


def test_pauses_in_which_the_line_could_not_be_heard_do_not_count():
    heard = heard_at(0, 1, 2)
    for now in 300, 600:
        heard.note_interruption(now - 1)
        heard.note_request(1, SPAN, now)
    assert heard.asked(1)[0].pace == 1
