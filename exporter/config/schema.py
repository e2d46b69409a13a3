"""A site file as it is written."""

import re
from fractions import Fraction
from typing import Annotated, Literal

from msgspec import Meta, Struct

from exporter.bus.line import FramingName
from exporter.documents.mistakes import quoted, unknown
from exporter.documents.scalars import Duration, Period, Text, parse_number, parsed_by
from exporter.profiles.vocabulary import GROUPS

Role = Literal["grid", "generation", "storage", "load"]
MAX_METERS = 20_000
_CIRCUIT = re.compile(r"0*([1-9][0-9]{0,2})(\.[1-3])?")
# Such as 200/5, 200:5, 200/5A or 11000 V / 110 V.
_RATIO = re.compile(r"([^/:av]+)[av]?\s*(?:[/:]([^/:av]+)[av]?)?")
_WIDEST_RATIO = 10**6
_PARITIES = {"none": "N", "no": "N", "n": "N", "false": "N", "even": "E", "e": "E", "odd": "O", "o": "O"}
_ENDPOINT = re.compile(r"(?:\[([0-9a-fA-F:.%\w]+)\]|([\w.-]+))(?::([0-9]{1,5}))?")


def parse_parity(text: str) -> str:
    if (parity := _PARITIES.get(text.strip().lower())) is None:
        raise ValueError(unknown("parity", text, ("none", "even", "odd")))
    return parity


def parse_endpoint(text: str) -> tuple[str, int]:
    """A gateway's host and port."""
    text = text.strip()
    found = _ENDPOINT.fullmatch(f"[{text}]" if text.count(":") > 1 and "[" not in text else text)
    if not found or not 0 < int(found[3] or 502) < 0x10000:
        raise ValueError(f"{quoted(text)} is not a host and port; write one like 192.0.2.10:502")
    return (found[1] or found[2]).lower(), int(found[3] or 502)


def parse_serial(text: str) -> str:
    # pyserial takes a URL as a socket or another kind of port.
    if not text.strip() or "://" in text or "\0" in text:
        raise ValueError(f"{quoted(text)} is not a serial port; write a path like /dev/ttyUSB0, or use `tcp`")
    return text.strip()


def parse_name(text: str) -> str:
    if not text.strip():
        raise ValueError("a name cannot be empty; write one")
    return text


def parse_circuit(text: str) -> str | None:
    """The `circuit` label that the text stands for."""
    found = _CIRCUIT.fullmatch(text.strip())
    return found[1] + (found[2] or "") if found else None


def parse_ratio(text: str) -> Fraction:
    try:
        if not (found := _RATIO.fullmatch(text.strip().lower())):
            raise ValueError
        primary, secondary = parse_number(found[1]), parse_number(found[2] or "1")
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a ratio; write one like 200/5 or 40") from None
    if primary < 0 or secondary < 0:
        raise ValueError(
            "a ratio is never negative; for transformers that face the wrong way, add `reversed: true`"
        )
    if not (primary and secondary and 1 / _WIDEST_RATIO <= primary / secondary <= _WIDEST_RATIO):
        raise ValueError(f"no transformer has the ratio {quoted(text)}; write one like 200/5 or 40")
    return primary / secondary


def _checked_ratio(text: str) -> str:
    parse_ratio(text)
    return text


def _checked_endpoint(text: str) -> str:
    parse_endpoint(text)
    return text


def _parse_groups(text: str) -> str:
    """One group or `all`; or several, as people write them without brackets."""
    names = text.lower().replace(",", " ").split()
    for name in names or [""]:
        if name not in (*GROUPS, "all"):
            raise ValueError(unknown("group", name, (*GROUPS, "all")))
    return " ".join(names)


Name = Annotated[str, parsed_by(parse_name, type=["string", "number"])]
GroupNames = Annotated[str, parsed_by(_parse_groups, examples=[*GROUPS, "all"])]


Ratio = Annotated[str, parsed_by(_checked_ratio, type=["string", "number"], examples=["200/5", 40])]
Endpoint = Annotated[str, parsed_by(_checked_endpoint)]
Registers = Annotated[int, Meta(ge=1, le=125)]


class CircuitEntry(Struct):
    name: Text | None = None
    labels: dict[str, Text] = {}
    role: Role | None = None
    parent: Name | None = None
    ct_ratio: Ratio | None = None
    vt_ratio: Ratio | None = None
    reversed: bool | None = None


class Shared(Struct, kw_only=True):
    """Keys of the site, which a bus or a meter may override."""

    interval: Period | None = None
    slow_interval: Period | None = None
    timezone: Text | None = None
    labels: dict[str, Text] = {}


class MeterEntry(Shared, kw_only=True):
    name: Name
    profile: Name
    unit: int
    options: dict[str, Text] = {}
    collect: GroupNames | list[GroupNames] | None = None
    circuits: dict[str, CircuitEntry] = {}
    serial_number: Name | None = None
    max_registers: Registers | None = None
    role: Role | None = None
    parent: Name | None = None
    ct_ratio: Ratio | None = None
    vt_ratio: Ratio | None = None
    reversed: bool | None = None


# Both say how they are wired, with the same keys.
Wiring = MeterEntry | CircuitEntry


class BusEntry(Shared, kw_only=True):
    name: Name
    serial: Annotated[str, parsed_by(parse_serial)] | None = None
    tcp: Endpoint | None = None
    udp: Endpoint | None = None
    framing: FramingName | None = None
    baud: Annotated[int, Meta(ge=50, le=4_000_000)] = 9600
    parity: Annotated[str, parsed_by(parse_parity, examples=["none", "even", "odd"])] = "N"
    data_bits: Literal[7, 8] = 8
    stop_bits: Literal[1, 2] = 1
    echo: bool = False
    timeout: Period | None = None
    retries: Annotated[int, Meta(ge=0, le=10)] = 1
    gap: Duration = 0.0
    connect_delay: Duration = 0.0
    keep_open: bool = True
    rs485: bool = False
    lenient: bool = False
    listen: bool = False
    max_registers: Registers | None = None
    meters: list[MeterEntry]


class SiteEntry(Shared, kw_only=True):
    version: Literal[1] = 1
    profile_dirs: Text | list[Text] = []
    buses: list[BusEntry]
