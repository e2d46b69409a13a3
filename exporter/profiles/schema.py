"""A profile as it is written."""

from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from exporter.documents.scalars import Duration, Period, Text, parsed_by
from exporter.profiles.addresses import parse_address
from exporter.profiles.formula import formula, template
from exporter.profiles.sentinels import parse_sentinel
from exporter.profiles.vocabulary import Group
from exporter.registers.fields import Order, TableName, TypeName

FormulaText = Annotated[str, parsed_by(lambda text: formula(text).text, type=["string", "number", "boolean"])]
TemplateText = Annotated[str, parsed_by(lambda text: template(text).text, type=["string", "number"])]
Address = Annotated[int, parsed_by(parse_address, minimum=0, maximum=0xFFFF)]
Sentinel = Annotated[str, parsed_by(parse_sentinel, type=["string", "number"])]
Count = Annotated[int, Meta(ge=1, le=256)]
Range = Annotated[list[Address], Meta(min_length=2, max_length=2)]
Ranges = list[Range] | dict[str, list[Range]]
Bounds = Annotated[list[FormulaText], Meta(min_length=2, max_length=2)]


class LimitsEntry(Struct):
    max_registers: FormulaText = "125"
    timeout: Period = 1.0
    line_gap: Duration = 0.0
    unit_gap: Duration = 0.0
    switch_gap: Duration = 0.0
    mirrored: bool = False


class OptionEntry(Struct):
    default: Text = ""
    choices: list[Text] = []
    help: Text = ""
    side_by_side: bool = False
    required: bool = False
    range: Annotated[list[int], Meta(min_length=2, max_length=2)] | None = None


class FactoryEntry(Struct):
    baud: Annotated[int, Meta(ge=50, le=4_000_000)] | None = None
    parity: Literal["none", "even", "odd"] | None = None
    stop_bits: Literal[1, 2] | None = None
    unit: Annotated[int, Meta(ge=1, le=255)] | None = None
    note: Text = ""


class MetricEntry(Struct):
    name: Text
    type: Literal["gauge", "counter"]
    help: Text = ""
    group: Group | None = None


class FieldEntry(Struct, kw_only=True):
    table: TableName | None = None
    type: TypeName | None = None
    order: Order | None = None
    length: Annotated[int, Meta(ge=1, le=125)] | None = None
    layout: list[Literal["year", "month", "day", "hour", "minute", "second", "letter", "_"]] | None = None
    bit: Annotated[int, Meta(ge=0, le=63)] | None = None
    bit_count: Annotated[int, Meta(ge=1, le=64)] | None = None
    missing: Sentinel | list[Sentinel] | None = None
    valid: Bounds | None = None
    alone: bool | None = None


class SettingEntry(FieldEntry, kw_only=True):
    address: Address
    count: Count | None = None
    step: Annotated[int, Meta(ge=1, le=0xFFFF)] | None = None
    example: TemplateText | list[TemplateText] | None = None


class PlusEntry(Struct):
    address: Address
    type: TypeName | None = None
    times: Annotated[int, Meta(ge=-(10**12), le=10**12)] = 1


class PointEntry(FieldEntry, kw_only=True):
    """A reading, a row of them, or a group whose keys its `points` inherit."""

    address: Address | list[Address] | None = None
    metric: Text | MetricEntry | None = None
    each: Text | dict[str, Count] | None = None
    step: Count | dict[str, Count] | None = None
    shift: Annotated[int, Meta(ge=0, le=0xFFFF)] | None = None
    labels: dict[str, Text] | None = None
    label: Text | None = None
    scale: FormulaText | None = None
    offset: FormulaText | None = None
    span: Bounds | None = None
    value: FormulaText | None = None
    plus: Address | PlusEntry | None = None
    rollover: FormulaText | None = None
    when: FormulaText | None = None
    group: Group | None = None
    alias: bool | None = None
    main_stride: Annotated[int, Meta(ge=0, le=256)] | None = None
    points: "list[PointEntry] | None" = None


class SectionEntry(Struct, kw_only=True):
    blocks: Ranges = []
    paired: Ranges = []
    secret: Ranges = []
    settings: dict[str, SettingEntry] = {}
    values: dict[str, FormulaText] = {}
    identify: FormulaText | None = None
    points: list[PointEntry] = []


class SubmetersEntry(SectionEntry, kw_only=True):
    count: Annotated[int, Meta(ge=1, le=247)]
    exists: FormulaText = "true"
    unit_offset: FormulaText = "n"
    loads: FormulaText = "0"
    name: TemplateText = ""
    base: FormulaText | None = None
    main_offset: FormulaText | None = None


class InfoEntry(Struct):
    model: TemplateText = ""
    firmware: TemplateText = ""
    serial: TemplateText = ""


class ProfileEntry(SectionEntry, kw_only=True):
    version: Literal[1] = 1
    title: Text = ""
    manual: Text = ""
    make: Text = ""
    models: list[Text] = []
    backed_by: Literal["manual", "tables"] = "tables"
    recorded: list[Text] = []
    factory: FactoryEntry = field(default_factory=FactoryEntry)
    limits: LimitsEntry = field(default_factory=LimitsEntry)
    table: TableName = "holding"
    order: Order = "ABCD"
    high_addresses: bool = False
    options: dict[str, OptionEntry] = {}
    fingerprint: FormulaText | None = None
    info: InfoEntry = field(default_factory=InfoEntry)
    log_requests: Literal["none", "day-files", "file-transfer"] = "none"
    submeters: SubmetersEntry | None = None
    survey: Literal["none", "sunspec"] = "none"
