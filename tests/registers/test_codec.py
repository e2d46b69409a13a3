import math
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exporter.registers.codec import all_at_once, encode, limits, reader
from exporter.registers.fields import COIL, HOLDING, Field, Span, registers_of

ORDERS = ["ABCD", "CDAB", "BADC", "DCBA"]
WHOLE_TYPES = ["u16", "i16", "u32", "i32", "u64", "i64", "bcd16", "bcd32", "bcd64", "sm16", "sm32", "sm64"]


def field(kind, order="ABCD", size=None, **more):
    return Field(Span(HOLDING, 11, size or registers_of(kind)), kind, order, **more)


def decode(field, data):
    """From the middle of a longer reply."""
    return reader(field, Span(HOLDING, 10, field.span.size + 2))(b"\xaa\xaa" + data + b"\xbb\xbb")


@pytest.mark.parametrize(
    ("kind", "order", "wire", "value"),
    [
        ("i16", "ABCD", "FFFF", -1),
        ("u16", "BADC", "3412", 0x1234),
        ("u32", "ABCD", "12345678", 0x12345678),
        ("u32", "CDAB", "56781234", 0x12345678),
        ("u32", "BADC", "34127856", 0x12345678),
        ("u32", "DCBA", "78563412", 0x12345678),
        ("i64", "CDAB", "FFFEFFFFFFFFFFFF", -2),
        ("f16", "ABCD", "C500", -5),
        ("f32", "ABCD", "4366199A", 230.1),
        ("f32", "ABCD", "7FC00000", None),
        ("f32", "ABCD", "FFFFFFFF", None),
        ("f64", "ABCD", "3FF8000000000000", 1.5),
        ("bcd32", "ABCD", "00129876", 129876),
    ],
)
def test_known_bytes(kind, order, wire, value):
    assert decode(field(kind, order), bytes.fromhex(wire)) == value


@pytest.mark.parametrize(("kind", "wire"), [("f32", "7F800000"), ("bcd16", "12A4")])
def test_bytes_that_make_no_value_are_invalid(kind, wire):
    assert math.isnan(decode(field(kind), bytes.fromhex(wire)))


def test_a_sentinel_is_matched_on_the_raw_bits():
    signed = field("i16", missing=frozenset({0x8000}))
    assert [decode(signed, data) for data in (b"\x80\x00", b"\xff\xff")] == [None, -1]


def test_coils_count_from_the_lowest_bit_of_the_first_byte():
    read = Span(COIL, 20, 10)
    assert [reader(Field(Span(COIL, at, 1)), read)(b"\x02\x02") for at in (20, 21, 28, 29)] == [0, 1, 0, 1]


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("kind", WHOLE_TYPES)
@given(choices=st.data())
def test_decoding_inverts_encoding_of_whole_numbers(kind, order, choices):
    value = choices.draw(st.integers(*limits(each := field(kind, order))))
    assert decode(each, encode(each, value)) == value


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(("kind", "code"), [("f16", "e"), ("f32", "f"), ("f64", "d")])
@given(choices=st.data())
def test_decoding_inverts_encoding_of_floats(kind, code, order, choices):
    value = choices.draw(st.floats(width=int(kind[1:]), allow_nan=False, allow_infinity=False))
    each = field(kind, order)
    assert struct.pack(code, decode(each, encode(each, value))) == struct.pack(code, value)


@given(
    st.sampled_from(ORDERS), st.text("abcXYZ019/-", max_size=8), st.integers(0, 31), st.integers(0, 3 * 10**9)
)
def test_decoding_inverts_encoding_of_text_bits_and_clocks(order, text, bits, seconds):
    clock = field("clock", order, 3, layout=("day", "month", "hour", "year", "second", "minute"))
    pairs = (
        (field("text", order, 4), text),
        (field("u32", order, bits=(14, 5)), bits),
        (clock, 10**9 + seconds),
    )
    assert all(decode(each, encode(each, value)) == value for each, value in pairs)


def test_plain_fields_are_unpacked_at_once_in_their_own_order():
    read, data = Span(HOLDING, 10, 5), bytes.fromhex("0001 0002 aaaa ffff 0007")
    last, signed = Field(Span(HOLDING, 14, 1)), Field(Span(HOLDING, 13, 1), "i16")
    long = Field(Span(HOLDING, 10, 2), "u32")
    assert all_at_once([last, long, signed], read)(data) == (7, 0x10002, -1)
    assert all_at_once([long, Field(Span(HOLDING, 11, 1))], read) is None
    assert all_at_once([last, Field(Span(HOLDING, 10, 2), "u32", "CDAB")], read) is None
