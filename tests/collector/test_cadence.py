from exporter.collector.cadence import Cadence


def test_a_late_first_poll_owes_no_slots_and_keeps_its_place_on_the_grid():
    first = (cadence := Cadence(10, 0.3)).slot
    assert cadence.postpone(first - 6) == first
    assert cadence.postpone(first + 27) == first + 40
    assert cadence.start(first + 40) == 0
