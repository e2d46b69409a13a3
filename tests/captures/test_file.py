import pytest

from exporter.captures.display import parse_shown
from exporter.captures.file import capture_text, load_capture
from exporter.captures.model import Recording, Reply
from exporter.captures.playback import PlayedUnit
from exporter.documents.mistakes import BadFile
from exporter.registers.fields import COIL, HOLDING, INPUT, Span

REPLIES = (
    Reply(1, Span(HOLDING, 10, 12), (*range(11), None)),
    Reply(1, Span(HOLDING, 11, 1), (0x0345,)),
    Reply(1, Span(HOLDING, 22, 1), (0xFFFF,)),
    Reply(1, Span(COIL, 0, 3), (1, 0, 1)),
    Reply(1, Span(HOLDING, 50, 2), exception=4),
    Reply(1, Span(HOLDING, 60, 2), failure="timeout"),
)
GOOD = """meters:
  - name: m
    unit: 1
    display: {frequency_hertz: 50.0}
    replies:
      - read: input 0-1
        words: 4248 0000
"""


def test_a_capture_is_read_back_as_it_was_written(tmp_path):
    replies = (*REPLIES, Reply(2, Span(INPUT, 0, 1), (1,)))
    meter = Recording('no: #1 "\u2028\x1b🏠', "null", 1, replies, "frer", {"model": "q52"}, ("power",))
    (path := tmp_path / "c.yaml").write_text(capture_text([meter]))
    assert load_capture(path) == [meter]


@pytest.mark.parametrize(
    ("good", "bad", "line", "message"),
    [
        ("4248 0000", "4248", 7, "takes 2 words, not 1"),
        ("4248", "42g8", 7, "'42g8' is no word"),
        ("input", "inptu", 6, "did you mean 'input'"),
        ("0-1", "1-0", 6, "is no range"),
        ("0-1", "0-200", 6, "at most 125"),
        ("        words: 4248 0000\n", "", 6, "give it one of"),
        ("words: 4248 0000", "exception: 300", 7, "from 1 to 255"),
        ("unit: 1", "unit: 256", 3, "from 0 to 255"),
        ("50.0", "fifty", 4, "is no reading"),
        ("frequency_hertz", "'a b'", 4, "is no series"),
        ("meters:", "version: 2\nmeters:", 1, "version"),
        ("meters:\n", GOOD.replace("name: m", "name: n"), 9, "another meter has this unit"),
        (GOOD, "buses: []", 1, "unknown key 'buses'"),
    ],
)
def test_a_mistake_is_named_by_its_line(tmp_path, good, bad, line, message):
    (path := tmp_path / "c.yaml").write_text(GOOD.replace(good, bad))
    with pytest.raises(BadFile) as raised:
        load_capture(path)
    assert [each for each in raised.value.mistakes if each.line == line and message in each.message]


@pytest.mark.parametrize(
    ("text", "near", "far"),
    [
        ("230.1", 230.19, 230.21),
        ("1234.5e3", 1234590, 1234700),
        ("-4100 ± 2%", -4181, -4183),
        ("absent", None, 0),
    ],
)
def test_a_display_is_good_to_its_last_digit(text, near, far):
    shown = parse_shown('up{circuit="1", phase=L1}', text)
    assert shown.labels == (("circuit", "1"), ("phase", "L1"))
    assert (shown.agrees_with(near), shown.agrees_with(far)) == (True, False)


@pytest.mark.parametrize(
    ("request_", "reply"),
    [
        ("03 000b 0001", "03 02 0345"),
        ("03 000b 0002", "03 04 0001 0002"),
        ("03 0014 0003", "03 06 000a 0000 ffff"),
        ("01 0000 0003", "01 01 05"),
        ("03 0016 0002", "83 02"),
        ("03 0032 0002", "83 04"),
        ("03 003c 0002", ""),
        ("03 000a 0000", "83 03"),
        ("04 000a 0001", "84 01"),
        ("06 000a 0001", "86 01"),
    ],
)
def test_playback_answers_only_what_was_recorded(request_, reply):
    assert PlayedUnit(REPLIES).answer(bytes.fromhex(request_)) == bytes.fromhex(reply)
