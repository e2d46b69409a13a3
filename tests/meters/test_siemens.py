import pytest

from tests.meters.served import only
from tests.meters.sheet import Sheet, close_to


async def test_a_total_is_the_sum_of_both_tariffs_from_one_reply():
    await (meter := Sheet("siemens-pac")).page()
    assert [request for request in meter.asked if request[1] > 800] == [(3, 801, 32)]


async def test_without_the_second_tariff_the_first_is_served_but_not_as_a_total():
    meter = Sheet("siemens-pac")
    for address in 805, 813, 821, 829:
        meter.remove(address, address + 3)
    assert only(await meter.readings(), "energy") == only(meter.expected, "total 1")


@pytest.mark.parametrize(("model", "address"), [("pac2200", 71), ("pac3220", 223), ("pac4200", 295)])
async def test_the_model_says_where_the_neutral_current_is(model, address):
    meter = Sheet("siemens-pac").add(f"{address} f32 1 I-neutral")
    assert await meter.readings(options={"model": model}) == close_to(meter.expected)
