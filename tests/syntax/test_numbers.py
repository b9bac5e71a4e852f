import math
import sys

import pytest

from prolog_ib.syntax import format_number, parse_number, read_term


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("007", 7),
        (" -12", -12),
        ("+12", 12),
        ("1_000_000", 1_000_000),
        ("0x1F", 31),
        ("0o17", 15),
        ("0b101", 5),
        ("36'Z", 35),
        ("0'a", 97),
        ("0'''", 39),
        ("0'\\n", 10),
        ("1.5e3", 1500.0),
        ("1e10", 1e10),
        ("-1.0Inf", -math.inf),
        *((text, None) for text in ["", "-", "- 1", "1 ", "1.", ".5", "3x", "2'102", "1e400", "٣"]),
    ],
)
def test_parse_number(text, value):
    assert repr(parse_number(text)) == repr(value)


@pytest.mark.parametrize(
    "text", ["0.1", "-0.0", "1.0e+15", "100000000000000.0", "1.0e-7", "1.0Inf", "1.5NaN"]
)
def test_floats_are_written_as_in_swi_prolog(text):
    assert format_number(parse_number(text)) == text


def test_huge_integers_pass_the_hosts_limit_and_leave_it_alone():
    limit = sys.get_int_max_str_digits()
    text, value = "-1" + "0" * 19_999 + "7", -(10**20_000) - 7
    assert read_term(f"f({text})").term == ("f", value)
    assert format_number(value) == text
    assert sys.get_int_max_str_digits() == limit
