import pytest

from tests.meters.served import without
from tests.meters.sheet import Sheet, close_to


async def test_nan_is_absent():
    meter = Sheet("janitza-umg").put(19050, 0x7FC0, 0)
    assert await meter.readings() == close_to(without(meter.expected, "frequency"))


@pytest.mark.parametrize(("word", "is_correct"), [(0x3F80, 1), (0xBF80, 0), (0, None)])
async def test_rotation(word, is_correct):
    assert (await Sheet("janitza-umg").put(19052, word, 0).readings()).get("rotation_correct") == is_correct
