"""Arithmetic and comparison over a meter's settings, exact and bounded in time and size."""

import ast
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from exporter.documents.mistakes import quoted
from exporter.documents.scalars import parse_number
from exporter.profiles.operations import BINARY, COMPARISONS, FUNCTIONS, UNARY, begins, checked, item_of

Lookup = Callable[[str], Any]

MAX_LENGTH = 400
_CONSTANTS = {"true": True, "false": False}


class NoValue(Exception):
    """A formula has no result: a setting is unknown, or the arithmetic has no answer."""


@dataclass(frozen=True, eq=False)
class Formula:
    """A value worked out from named others."""

    names: frozenset[str]
    compute: Callable[[Lookup], Any]
    text: str

    def __call__(self, lookup: Lookup) -> Any:
        try:
            return self.compute(lookup)
        except (ArithmeticError, TypeError, ValueError, LookupError, RecursionError) as error:
            raise NoValue(f"{self.text}: {error}") from None

    def or_none(self, lookup: Lookup) -> Any:
        try:
            return self(lookup)
        except NoValue:
            return None


def exact(number: float) -> int | Fraction:
    """A float as the decimal that it prints as."""
    return Fraction(repr(number)) if isinstance(number, float) else number


def _is_known(value: Callable[[Lookup], Any], lookup: Lookup) -> bool:
    """False for a setting that the meter refuses, or leaves blank."""
    try:
        return bool(value(lookup) != "")
    except NoValue:
        return False


@lru_cache(maxsize=4096)
def formula(text: str) -> Formula:
    """Parse a formula, or raise ValueError."""
    text = " ".join(text.split())
    if len(text) > MAX_LENGTH:
        raise ValueError(f"a formula is at most {MAX_LENGTH} characters; name its parts under `values`")
    try:
        constant = parse_number(text)
    except ValueError:
        pass
    else:
        return Formula(frozenset(), lambda _: constant, text)
    names: set[str] = set()
    try:
        compute = _compile(ast.parse(text, mode="eval").body, names)
    except (SyntaxError, RecursionError, MemoryError):
        raise ValueError(f"{quoted(text)} is not a formula; write one like 10 ** (kp - 3)") from None
    return Formula(frozenset(names), compute, text)


@lru_cache(maxsize=256)
def template(text: str) -> Formula:
    """Text with formulas in braces; `{minor:02}` pads a number with zeros."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"a template is at most {MAX_LENGTH} characters; shorten it")
    pieces = re.split(r"\{([^{}:]*)(?::0([1-9]))?\}", text)
    literals, formulas, widths = pieces[::3], [formula(each) for each in pieces[1::3]], pieces[2::3]
    if re.search("[{}]", "".join(literals)):
        raise ValueError(
            f"{quoted(text)} has a stray brace or format; write parts like {{major}}.{{minor:02}}"
        )

    def compute(lookup: Lookup) -> str:
        filled = (
            _spelled(each(lookup)).zfill(int(width or 0))
            for each, width in zip(formulas, widths, strict=True)
        )
        return literals[0] + "".join(value + after for value, after in zip(filled, literals[1:], strict=True))

    return Formula(frozenset().union(*(each.names for each in formulas)), compute, text)


def _spelled(value: Any) -> str:
    """1.25, not 5/4."""
    return str(float(value) if isinstance(value, Fraction) and value.denominator > 1 else value)


def _is_literal(node: ast.expr) -> bool:
    is_negated = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub)
    inner = node.operand if isinstance(node, ast.UnaryOp) and is_negated else node
    return isinstance(inner, ast.Constant) and not (is_negated and isinstance(inner.value, str))


def _compile(node: ast.expr, names: set[str]) -> Callable[[Lookup], Any]:
    def each(*nodes: ast.expr) -> list[Callable[[Lookup], Any]]:
        return [_compile(child, names) for child in nodes]

    match node:
        case ast.Constant(value=str() | int() | float() as value) if value != math.inf:
            constant = value if isinstance(value, str) else exact(value)
            return lambda _: constant
        case ast.Name(id=name) if name in _CONSTANTS:
            return lambda _: _CONSTANTS[name]
        case ast.Name(id=name):
            names.add(name)
            return lambda lookup: lookup(name)
        case ast.List(elts=items) | ast.Tuple(elts=items) if all(map(_is_literal, items)):
            listed = tuple(item(str) for item in each(*items))
            return lambda _: listed
        case ast.Subscript():
            values, number = each(node.value, node.slice)
            return lambda lookup: item_of(values(lookup), number(lookup))
        case ast.UnaryOp(op=op) if type(op) in UNARY:
            unary, (operand,) = UNARY[type(op)], each(node.operand)
            return lambda lookup: unary(operand(lookup))
        case ast.BinOp(op=op) if type(op) in BINARY:
            binary, (left, right) = BINARY[type(op)], each(node.left, node.right)
            return lambda lookup: checked(binary(checked(left(lookup)), checked(right(lookup))))
        case ast.BoolOp(op=op):
            join, terms = all if isinstance(op, ast.And) else any, each(*node.values)
            return lambda lookup: join(term(lookup) for term in terms)
        case ast.Compare(ops=ops) if all(type(op) in COMPARISONS for op in ops):
            tests, sides = [COMPARISONS[type(op)] for op in ops], each(node.left, *node.comparators)

            def compare(lookup: Lookup) -> bool:
                values = [side(lookup) for side in sides]
                return all(test(*values[at : at + 2]) for at, test in enumerate(tests))

            return compare
        case ast.IfExp():
            condition, then, otherwise = each(node.test, node.body, node.orelse)
            return lambda lookup: then(lookup) if condition(lookup) else otherwise(lookup)
        case ast.Call(func=ast.Name(id="known"), args=[ast.Name() as setting], keywords=[]):
            (asked,) = each(setting)
            return lambda lookup: _is_known(asked, lookup)
        case ast.Call(func=ast.Name(id="begins"), args=[_, _, *_], keywords=[]):
            texts = each(*node.args)
            return lambda lookup: begins(*(text(lookup) for text in texts))
        case ast.Call(func=ast.Name(id=name), keywords=[]) if name in FUNCTIONS:
            if not node.args or (len(node.args) > 1) != (name in ("min", "max")):
                raise ValueError("give `abs` and `round` one number, and `min` and `max` two or more")
            function, arguments = FUNCTIONS[name], each(*node.args)
            return lambda lookup: function(*(checked(argument(lookup)) for argument in arguments))
    raise ValueError(
        f"{quoted(ast.unparse(node))} is not allowed in a formula; "
        f"use + - * / ** // % >> &, comparisons, `x if c else y`, known, begins, {', '.join(FUNCTIONS)}"
    )
