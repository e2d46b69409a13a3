from datetime import UTC

import pytest

from exporter.config.loader import load_site
from exporter.documents.mistakes import BadFile
from exporter.profiles.vocabulary import DEFAULT_GROUPS, GROUPS
from tests.support.programs import ROOT

CLEAN = """\
interval: 10s
slow_interval: 90s
timezone: Europe/London
labels: {site: leeds}
buses:
  - name: plant
    serial: /dev/ttyUSB0
    parity: none
    meters:
      - name: incomer
        profile: frer
        unit: 10
        options: {model: q96-u4h}
        collect: [power, energy]
  - name: gateway
    tcp: 192.0.2.10:502
    framing: rtu
    meters:
      - name: shops
        profile: emon-multimon
        unit: 1
        circuits:
          3: {name: Bakery}
"""


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "site.yaml").write_text(text)
        return load_site(tmp_path / "site.yaml")

    return load


def mistakes(load, text):
    with pytest.raises(BadFile) as caught:
        load(text)
    return [(mistake.line, mistake.message) for mistake in caught.value.mistakes]


def test_the_example_loads():
    meters = [meter for bus in load_site(ROOT / "examples/site.yaml").buses for meter in bus.meters]
    assert len({meter.profile for meter in meters}) == 7


def test_defaults_and_overrides(load):
    text = CLEAN.replace("parity: none", "interval: 5s\n    labels: {room: a}")
    plant, gateway = load(text.replace("unit: 10", "unit: 10\n        labels: {site: york}")).buses
    assert (plant.line.baud, plant.line.parity, plant.line.framing, plant.line.retries) == (
        9600,
        "N",
        "rtu",
        1,
    )
    assert (plant.meters[0].interval, plant.meters[0].labels) == (5, {"site": "york", "room": "a"})
    assert (gateway.meters[0].interval, gateway.meters[0].groups) == (10, DEFAULT_GROUPS)
    assert load(CLEAN.replace("[power, energy]", "all")).buses[0].meters[0].groups == set(GROUPS)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("parity: none", "parity: N"),
        ("parity: none", "parity: no"),
        ("parity: none", "Parity: NONE"),
        ("unit: 10", "unit: 010"),
        ("unit: 10", "unit: 0x0A"),
        ("unit: 10", "unit: '10'"),
        ("interval: 10s", "interval: 10"),
        ("90s", "1m30s"),
        ("profile: frer", "profile: FRER"),
        ("{model: q96-u4h}", "{Model: Q96-U4H}"),
        ("[power, energy]", "[Energy, POWER]"),
        ("[power, energy]", "power, energy"),
        ("framing: rtu", "framing: RTU"),
        ("Europe/London", "europe/london"),
        ("192.0.2.10:502", "192.0.2.10"),
        ("3: {name", "'03': {name"),
        ("interval: 10s", "---\nversion: 1\ninterval: 10s"),
        ("        unit: 10\n", "        <<: {unit: 10, profile: veris-h8163}\n"),
        ("labels: {site: leeds}", "x-place: &place {site: leeds}\nlabels: *place"),
    ],
)
def test_a_file_as_people_type_it_means_the_same(load, clean, typed):
    assert clean in CLEAN
    assert load(CLEAN.replace(clean, typed)) == load(CLEAN)


def test_labels_stay_as_typed(load):
    site = load(CLEAN.replace("{site: leeds}", "{a: 01, b: no, c: 1.10, d: null}"))
    assert site.buses[0].meters[0].labels == {"a": "01", "b": "no", "c": "1.10", "d": "null"}


@pytest.mark.parametrize(
    ("clean", "typed", "line", "words"),
    [
        ("parity: none", "partiy: none", 8, "did you mean 'parity'?"),
        ("parity: none", "parity: none\n    parity: even", 9, "repeated from line 8"),
        ("    parity", "\tparity", 8, "tab"),
        ("profile: frer", "profile: frere", 11, "did you mean 'frer'?"),
        ("{model: q96-u4h}", "{modle: q96-u4h}", 13, "did you mean 'model'?"),
        ("q96-u4h", "q96u4h", 13, "did you mean 'q96-u4h'?"),
        ("energy]", "enrgy]", 14, "did you mean 'energy'?"),
        ("unit: 10", "unit: 248", 12, "1 to 247"),
        ("unit: 10", "unit: 0", 12, "1 to 247"),
        ("        unit: 10\n", "", 10, "'unit' is missing"),
        ("name: shops", "name: incomer", 19, "repeated from line 10"),
        ("name: gateway", "name: plant", 15, "repeated from line 6"),
        ("tcp: 192.0.2.10:502", "serial: /dev/../dev/ttyUSB0", 16, "one line is one bus"),
        ("energy]", "energy]\n      - {name: b, profile: frer, unit: 10}", 15, "unit 10 is repeated"),
        ("{site: leeds}", "{my-site: leeds}", 4, "'my_site'"),
        ("{site: leeds}", "{phase: a}", 4, "reserved"),
        ("{site: leeds}", "{__name__: a}", 4, "no label name"),
        ("Europe/London", "Europe/Londn", 3, "did you mean 'Europe/London'?"),
        ("interval: 10s", "interval: 0", 1, "too short"),
        (":502", ":70000", 16, "host and port"),
        ("/dev/ttyUSB0", "socket://192.0.2.1:1", 7, "use `tcp`"),
        ("    serial: /dev/ttyUSB0\n", "", 6, "exactly one"),
        ("3: {name", "41: {name", 23, "write 1 to 40"),
        ("interval: 10s", "profile_dirs: [nowhere]", 1, "cannot be read"),
        ("interval: 10s", "version: 2", 1, "version"),
    ],
)
def test_a_mistake_is_named_with_its_line_and_cure(load, clean, typed, line, words):
    assert clean in CLEAN
    ((found_line, message),) = mistakes(load, CLEAN.replace(clean, typed, 1))
    assert (found_line, words in message) == (line, True), message


def test_all_mistakes_come_at_once(load):
    text = CLEAN.replace("parity", "partiy").replace("frer", "frr").replace("unit: 1\n", "unit: 999\n")
    assert [line for line, _ in mistakes(load, text)] == [8, 11, 21]


def many_meters(count):
    def bus(first):
        units = range(first, min(first + 200, count))
        meters = "".join(f"  - {{name: m{at}, profile: frer, unit: {at - first + 1}}}\n" for at in units)
        return f"- name: b{first}\n  tcp: 192.0.2.1:{first + 1}\n  meters:\n{meters}"

    return "timezone: UTC\nbuses:\n" + "".join(map(bus, range(0, count, 200)))


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: CLEAN + "#" * 8 * 2**20, "8 MiB"),
        (lambda: many_meters(20_001), "20,000 meters"),
        (lambda: "buses: " + "[" * 100_000, "32 levels"),
        (
            lambda: "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(9)),
            "aliases",
        ),
    ],
)
def test_a_file_past_a_limit_is_refused(load, make, limit):
    assert limit in mistakes(load, make())[-1][1]


def test_shards_share_out_every_bus_once_and_move_few_when_one_is_added(load):
    site = load(many_meters(20_000))
    assert site.buses[0].meters[0].timezone.utcoffset(None) == UTC.utcoffset(None)
    three, four = (
        [{bus.name for bus in site.shard(at, count).buses} for at in range(count)] for count in (3, 4)
    )
    assert sorted(name for shard in three for name in shard) == sorted(bus.name for bus in site.buses)
    assert min(map(len, four)) > 10
    assert all(after <= before for before, after in zip(three, four, strict=False))
