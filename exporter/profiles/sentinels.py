"""What a meter sends for "not applicable": raw bits if written in hexadecimal, and otherwise a number."""

import math
import struct

from exporter.documents.scalars import parse_number, parse_whole
from exporter.registers.fields import TypeName

_FLOAT_CODES = {"f16": ">e", "f32": ">f", "f64": ">d"}


def parse_sentinel(text: str) -> str:
    if (text := text.strip().lower()) in ("nan", ".nan"):
        return "nan"
    parse_number(text)
    return text


def bit_pattern(text: str, kind: TypeName, registers: int) -> int | None:
    """Most significant byte first, or None if the type cannot hold it."""
    width = 16 * registers
    if text == "nan":
        return int.from_bytes(struct.pack(_FLOAT_CODES[kind], math.nan)) if kind in _FLOAT_CODES else None
    if "x" not in text and kind in _FLOAT_CODES:
        try:
            return int.from_bytes(struct.pack(_FLOAT_CODES[kind], float(text)))
        except OverflowError:
            return None
    if parse_number(text).denominator != 1:
        return None
    number = parse_whole(text) if "x" in text else int(parse_number(text))
    if "x" not in text and kind.startswith("bcd"):
        number = int(str(number), 16)
    if "x" not in text and kind.startswith("sm"):
        return (number < 0) << width - 1 | abs(number) if abs(number) < 1 << width - 1 else None
    return number % (1 << width) if -(1 << width - 1) <= number < 1 << width else None
