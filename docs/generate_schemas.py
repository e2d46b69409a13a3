"""Write docs/schemas/*.json from the models that the loaders use: python docs/generate_schemas.py"""

import json
from pathlib import Path
from typing import Any

import msgspec
import yaml
from msgspec import inspect

from exporter.config.schema import SiteEntry
from exporter.profiles.catalogue import Catalogue
from exporter.profiles.model import Profile
from exporter.profiles.schema import ProfileEntry
from exporter.profiles.vocabulary import GROUPS, LABEL_NAME, LABEL_VALUES, METRIC_NAME, PREFIX, READINGS
from exporter.registers.fields import TABLES

Schema = dict[str, Any]

FOLDER = Path(__file__).with_name("schemas")
DESCRIPTIONS: dict[str, dict[str, str]] = yaml.safe_load((FOLDER / "descriptions.yaml").read_text("utf-8"))

_TYPES = {inspect.BoolType: "boolean", inspect.IntType: "integer", inspect.StrType: "string"}
_DURATION = r"^\s*([0-9.]+|([0-9.]+ ?(ns|us|µs|ms|s|sec|m|min|h) ?)+)\s*$"


def _choices(described: dict[str, str]) -> Schema:
    # Editors that build on the YAML language server show the second beside each completion.
    return {"enum": list(described), "enumDescriptions": list(described.values())}


def _refinements() -> dict[tuple[str, str], Schema]:
    """What the loaders check beyond a model's types, by key and by the JSON type of its value."""
    catalogue, groups = Catalogue(), [*GROUPS, "all"]
    metrics = _choices({name: metric.help for name, metric in READINGS.items()})
    profiles = _choices({name: catalogue[name].title for name in catalogue.files})
    several_groups = {"pattern": f"^(({'|'.join(groups)})[, ]*)+$"}
    by_table = {"propertyNames": {"enum": list(TABLES)}}
    return {
        ("metric", "string"): {"anyOf": [metrics, {"pattern": f"^{PREFIX}({'|'.join(READINGS)})$"}]},
        ("each", "string"): {"enum": [*LABEL_VALUES, "load"]},
        ("profile", "string"): {"anyOf": [profiles, {"description": "A profile in `profile_dirs`."}]},
        ("collect", "string"): {"anyOf": [{"enum": groups}, several_groups]},
        ("parity", "string"): {"enum": ["none", "even", "odd", "N", "E", "O"], "default": "none"},
        ("unit", "integer"): {"minimum": 0, "maximum": 255},
        ("labels", "object"): {"propertyNames": {"pattern": f"^{LABEL_NAME.pattern}$"}},
        **{(key, "object"): by_table for key in ("blocks", "paired", "secret")},
    }


def _options_of(profile: Profile) -> Schema:
    options = {
        name: {"description": option.help, **({"enum": list(option.choices)} if option.choices else {})}
        for name, option in profile.options.items()
    }
    return {
        "if": {"properties": {"profile": {"const": profile.name}}, "required": ["profile"]},
        "then": {"properties": {"options": {"properties": options, "additionalProperties": False}}},
    }


class _Generator:
    """msgspec's own schemas allow unknown keys, and know nothing of values such as 500ms."""

    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}
        self._refinements = _refinements()

    def of(self, kind: inspect.Type, key: str = "") -> Schema:
        schema = self._unrefined(kind, key)
        types = schema.get("type", [])
        return schema | self._refinements.get(
            (key, types if isinstance(types, str) else next(iter(types), "")), {}
        )

    def _unrefined(self, kind: inspect.Type, key: str) -> Schema:
        match kind:
            case inspect.Metadata(type=inspect.FloatType()):
                return {"pattern": _DURATION, **(kind.extra_json_schema or {})}
            case inspect.Metadata():
                return self._unrefined(kind.type, key) | (kind.extra_json_schema or {})
            case inspect.UnionType():
                choices = [
                    self.of(each, key) for each in kind.types if not isinstance(each, inspect.NoneType)
                ]
                return {"anyOf": choices} if len(choices) > 1 else choices[0]
            case inspect.LiteralType():
                return {"enum": list(kind.values)}
            case inspect.ListType():
                sizes = _given(minItems=kind.min_length, maxItems=kind.max_length)
                return {"type": "array", "items": self.of(kind.item_type, key), **sizes}
            case inspect.DictType():
                return {"type": "object", "additionalProperties": self.of(kind.value_type)}
            case inspect.StructType():
                return {"$ref": f"#/definitions/{self._define(kind)}"}
            case inspect.IntType():
                return {"type": "integer", **_given(minimum=kind.ge, maximum=kind.le)}
        return {"type": _TYPES[type(kind)]}

    def _define(self, kind: inspect.StructType) -> str:
        if (name := kind.cls.__name__) not in self.definitions:
            self.definitions[name] = schema = {"type": "object", "additionalProperties": False}
            schema["patternProperties"] = {"^x-": {"description": "Ignored; a place to keep anchors."}}
            schema["required"] = [field.name for field in kind.fields if field.required]
            schema["properties"] = {field.name: self._property(kind.cls, field) for field in kind.fields}
        return name

    def _property(self, model: type, field: inspect.Field) -> Schema:
        described = (DESCRIPTIONS.get(each.__name__, {}).get(field.name) for each in model.__mro__)
        has_default = field.default not in (None, "", msgspec.NODEFAULT)
        about = _given(
            description=next(filter(None, described), None), default=field.default if has_default else None
        )
        schema = self.of(field.type, field.name)
        # In this draft, whatever stands beside a $ref is ignored.
        return about | ({"allOf": [schema]} if "$ref" in schema else schema)


def _given(**keys: object) -> Schema:
    return {key: value for key, value in keys.items() if value is not None}


def _schema(model: type, title: str) -> Schema:
    generator = _Generator()
    generator.of(inspect.type_info(model))
    root = generator.definitions.pop(model.__name__)
    draft = "http://json-schema.org/draft-07/schema#"
    return {"$schema": draft, "title": title, **root, "definitions": generator.definitions}


def files() -> dict[Path, str]:
    site, profile = (
        _schema(SiteEntry, "meter-exporter site file"),
        _schema(ProfileEntry, "meter-exporter profile"),
    )
    catalogue = Catalogue()
    site["definitions"]["MeterEntry"]["allOf"] = [_options_of(catalogue[name]) for name in catalogue.files]
    site["definitions"]["BusEntry"]["oneOf"] = [{"required": [key]} for key in ("serial", "tcp", "udp")]
    profile["definitions"]["MetricEntry"]["properties"]["name"]["pattern"] = f"^{METRIC_NAME.pattern}$"
    schemas = {FOLDER / "site.json": site, FOLDER / "profile.json": profile}
    return {path: json.dumps(each, indent=1, ensure_ascii=False) + "\n" for path, each in schemas.items()}


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
