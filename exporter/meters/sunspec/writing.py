"""Write what a survey found as an ordinary profile."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from exporter.meters.sunspec.chain import Header
from exporter.meters.sunspec.models import TEXTS
from exporter.meters.sunspec.part import Description, Entry, Part
from exporter.profiles.loader import load_profile
from exporter.profiles.model import Profile


# The same findings give the same object, by which the collector knows that nothing has changed.
@lru_cache(maxsize=1024)
def profile_of(typical: Profile, parts: tuple[Part, ...], common: Header | None, maker: str) -> Profile:
    """`common` is the model that describes the first part, and `maker` is what it said."""
    main = Description(parts[0])
    entry: Entry = {"high_addresses": True, "blocks": [_block(parts[0])], "identify": main.is_unchanged}
    entry |= {"settings": main.settings, "points": main.points}
    if common:
        entry["blocks"].append([common.address, common.end - 1])
        entry["settings"] |= {name: _text(common, name) for name in ("maker", "model", "version", "serial")}
        # Signs go by the maker, so another maker's device in its place needs another survey.
        entry["values"] = {"same_maker": f"not known(maker) or maker == {_literal(maker)}"}
        entry["identify"] += " and same_maker"
        entry["info"] = {"model": "{maker} {model}", "firmware": "{version}", "serial": "{serial}"}
    if parts[1:]:
        entry["submeters"] = _circuits(parts[1:])
    found = load_profile(typical.name, json.dumps(entry, indent=1), f"the survey of {typical.name}")
    return replace(
        typical,
        main=replace(found.main, rules=replace(found.main.rules, secret=typical.main.rules.secret)),
        submeters=found.submeters,
        info=found.info,
    )


def _circuits(parts: Sequence[Part]) -> Entry:
    entry: Entry = {"count": len(parts), "unit_offset": 0, "blocks": [_block(part) for part in parts]}
    entry |= {"settings": {}, "values": {}, "points": []}
    for part in parts:
        described = Description(part)
        entry["settings"] |= described.settings
        entry["values"][f"unchanged_{part.number}"] = described.is_unchanged
        entry["values"][f"name_{part.number}"] = _literal(part.name)
        entry["points"].append({"when": f"n == {part.number}", "points": described.points})

    def own(stem: str) -> str:
        return "".join(f"{stem}_{part.number} if n == {part.number} else " for part in parts) + "false"

    return entry | {"identify": own("unchanged"), "name": "{" + own("name") + "}"}


def _block(part: Part) -> list[int]:
    return [part.header.address, part.header.address + part.size - 1]


def _text(common: Header, name: str) -> Entry:
    offset, length = TEXTS[name]
    return {"address": common.address + offset, "type": "text", "length": length}


def _literal(text: str) -> str:
    """A device's text in a formula, which would otherwise close up its spaces."""
    return ascii(text).replace(" ", r"\x20")
