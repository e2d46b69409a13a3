"""One entry of a module's `metrics`."""

from dataclasses import dataclass, replace
from typing import Literal

from exporter.convert.entries import Entry, Notes, Unusable, number, whole
from exporter.documents.mistakes import quoted
from exporter.profiles.ceilings import MAX_TEXT
from exporter.profiles.vocabulary import LABEL_NAME, METRIC_NAME
from exporter.registers.fields import DISCRETE, TABLE_NAMES, Field, Order, Span, TypeName, registers_of

Kind = Literal["gauge", "counter"]
# Of modbus_exporter. 0.4.1 tests only the first, high byte of a register for a bool.
Release = Literal["main", "0.4.1"]

_KEYS = ("name", "help", "labels", "address", "dataType", "endianness", "bitOffset", "factor", "metricType")
_TYPES: dict[str, TypeName] = {
    "bool": "u16",
    "int16": "i16",
    "uint16": "u16",
    "int32": "i32",
    "uint32": "u32",
    "int64": "i64",
    "uint64": "u64",
    "float16": "f16",
    "float32": "f32",
    "float64": "f64",
}
_ORDERS: dict[str, Order] = {"big": "ABCD", "little": "DCBA", "mixed": "BADC", "yolo": "CDAB"}


@dataclass(frozen=True)
class Definition:
    line: int
    name: str
    kind: Kind
    help: str
    # Without `module`, and without empty ones.
    labels: tuple[tuple[str, str], ...]
    field: Field
    factor: float
    # The address of a second value, which is added to the first.
    plus: int | None = None
    file: str = ""


def definition_of(entry: Entry, notes: Notes, release: Release = "main") -> Definition:
    if not METRIC_NAME.fullmatch(name := entry.text("name")) or len(name) > MAX_TEXT // 2:
        raise Unusable(f"{quoted(name)} is no metric name; use letters, digits and _")
    is_counter = entry.choice("metricType", ("gauge", "counter")) == "counter"
    factor = entry.parsed("factor", number)
    if factor is not None and not 1e-29 < abs(factor) < 1e29:
        raise Unusable(f"factor cannot be {factor:g}; mend it")
    if len(help := entry.text("help")) > MAX_TEXT:
        notes.add(entry.key_lines["help"], f"the help is cut to {MAX_TEXT:,} characters")
    cure = "if it drops or changes values, add `missing` or `offset` to the profile's point"
    entry.note_others(_KEYS, notes, cure)
    kind: Kind = "counter" if is_counter else "gauge"
    labels, field = _labels(entry), _field(entry)
    if field.bits:
        field = replace(field, bits=(_bit(entry, field.bits[0], release, notes), 1))
    return Definition(entry.line, name, kind, help[:MAX_TEXT], labels, field, factor or 1, file=notes.file)


def _bit(entry: Entry, offset: int, release: Release, notes: Notes) -> int:
    """The bit of its register that a bool stands for. The releases disagree, so a note says which."""
    other_way = "if you ran 0.4.1, add --bool-bits 0.4.1"
    if release == "0.4.1":
        if offset > 7:
            raise Unusable(f"with bitOffset {offset} it was always 0 in modbus_exporter 0.4.1")
        bit, why = offset + 8, f"as in modbus_exporter 0.4.1. Its main branch reads bit {offset}"
    else:
        earlier = f"reads bit {offset + 8}" if offset <= 7 else "always gives 0"
        bit, why = offset, f"as on modbus_exporter's main branch. Release 0.4.1 {earlier}; {other_way}"
    notes.add(entry.line, f"{entry.text('name')} is bit {bit} of its register, {why}")
    return bit


def _labels(metric: Entry) -> tuple[tuple[str, str], ...]:
    entry = metric.entry("labels")
    for name in entry.items:
        if not LABEL_NAME.fullmatch(name):
            raise Unusable(f"{quoted(name)} is no label name; use letters, digits and _")
    # modbus_exporter writes its own `module` over the user's.
    return tuple((name, entry.text(name)) for name in entry.items if name != "module" and entry.text(name))


def _field(entry: Entry) -> Field:
    data_type, bit = entry.choice("dataType", _TYPES), entry.parsed("bitOffset", whole)
    endianness, kind = entry.choice("endianness", _ORDERS, "big"), _TYPES[data_type]
    span = _span(entry, registers_of(kind))
    if data_type != "bool":
        if span.table <= DISCRETE or bit is not None:
            raise Unusable("a coil, a discrete input or a bitOffset needs `dataType: bool`; mend one")
        # In one register, only `little` swaps the bytes.
        order = _ORDERS[endianness] if span.size > 1 or endianness == "little" else "ABCD"
        return Field(span, kind, order)
    if "factor" in entry.items:
        raise Unusable("a bool takes no factor; remove it")
    if span.table <= DISCRETE:
        if bit:
            raise Unusable("a coil or a discrete input is one bit; write `bitOffset: 0`")
        return Field(span)
    if bit is None or bit > 15:
        raise Unusable("a bool in a register needs a bitOffset; write one from 0 to 15")
    return Field(span, bits=(bit, 1))


def _span(entry: Entry, size: int) -> Span:
    digits = str(entry.parsed("address", whole) or 0)
    if len(digits) < 2 or int(digits[0]) not in TABLE_NAMES or int(digits[1:]) + size > 0x10000:
        raise Unusable("an address is a function code, 1 to 4, and then 0 to 65535; write one like 300022")
    return Span(int(digits[0]), int(digits[1:]), size)
