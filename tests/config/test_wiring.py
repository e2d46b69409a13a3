from fractions import Fraction

import pytest

from exporter.config.loader import load_site
from exporter.documents.mistakes import BadFile

SITE = """\
buses:
  - name: plant
    tcp: 192.0.2.10
    meters:
      - {name: incomer, profile: frer, unit: 1, role: grid}
      - {name: chiller, profile: frer, unit: 2, parent: incomer, ct_ratio: 200/5}
      - name: shops
        profile: emon-multimon
        unit: 10
        parent: incomer
        circuits:
          2: {name: Bakery}
          3: {parent: shops/2}
      - {name: a/b, profile: frer, unit: 3, parent: shops/03}
      - {name: oven, profile: frer, unit: 4, parent: a/b}
"""


@pytest.fixture
def load(tmp_path):
    def load(old="", new=""):
        assert old in SITE
        (tmp_path / "site.yaml").write_text(SITE.replace(old, new, 1))
        return load_site(tmp_path / "site.yaml")

    return load


def test_a_circuit_takes_its_meters_parent_and_a_parent_has_one_spelling(load):
    incomer, _, shops, slashed, oven = load().buses[0].meters
    assert [shops.position_of(each).parent for each in ("1", "2", "3", "3.1")] == ["incomer"] * 2 + [
        "shops/2"
    ] * 2
    assert (incomer.position, slashed.position, oven.position) == (
        ("grid", ""),
        ("load", "shops/3"),
        ("load", "a/b"),
    )


@pytest.mark.parametrize("written", ["40", "200:5", "'200 / 5'", "200/5A", "200 A/5 A", "4e1", "0.4/0.01"])
def test_a_ratio_as_it_is_on_the_label(load, written):
    assert load("200/5", written).buses[0].meters[1].correction.ct_ratio == Fraction(40)


@pytest.mark.parametrize(
    ("old", "new", "line", "said"),
    [
        ("200/5", "-40", 6, "`reversed: true`"),
        ("200/5", "200/-5", 6, "`reversed: true`"),
        ("200/5", "200/0", 6, "no transformer has"),
        ("200/5", "11kV/110", 6, "is not a ratio"),
        ("200/5", "'1,5'", 6, "is not a ratio"),
        ("parent: incomer,", "parent: incommer,", 6, "'incomer'?"),
        ("parent: incomer,", "parent: chiller,", 6, "in a circle"),
        ("role: grid", "parent: oven", 5, "in a circle"),
        ("parent: incomer\n", "parent: shops/2\n", 10, "in a circle"),
        ("parent: a/b", "parent: a/b, role: grid", 15, "below the grid meter 'incomer'"),
        ("{name: Bakery}", "{role: grid}", 12, "'shops/2' is below the grid meter"),
        ("parent: a/b", "parent: chiller/1", 15, "has no circuits"),
        ("parent: a/b", "parent: shops/41", 15, "are 1 to 40"),
        ("parent: a/b", "parent: shops", 15, "measures only its circuits"),
        ("role: grid", "role: solar", 5, "generation"),
        ("role: grid", "serial_number: 7", 5, "reads no serial number"),
        ("tcp: 192.0.2.10", "tcp: 192.0.2.10\n    rs485: true", 4, "for a serial port"),
        ("tcp: 192.0.2.10", "serial: /dev/a\n    lenient: true", 4, "for tcp framing"),
        ("tcp: 192.0.2.10", "tcp: a\n    listen: true\n    framing: tcp", 5, "only rtu"),
        ("tcp: 192.0.2.10", "tcp: a\n    udp: a", 4, "exactly one"),
    ],
)
def test_a_mistake_is_named_by_its_line(load, old, new, line, said):
    with pytest.raises(BadFile) as raised:
        load(old, new)
    (mistake,) = raised.value.mistakes
    assert mistake.line == line
    assert said in mistake.message


@pytest.mark.parametrize("base", ["-1", "65535", "1.5"])
def test_an_option_out_of_its_range_is_named_by_line(load, base):
    with pytest.raises(BadFile, match=r":5: sunspec: .* from 0 to 65534"):
        load("profile: frer", f"profile: sunspec, options: {{base: {base}}}")
