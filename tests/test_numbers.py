import pytest
from hypothesis import given
from hypothesis import strategies as st

from rotabend.errors import InputError
from rotabend.language.numbers import format_count, parse_count, parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [("7.5", 7.5), (" 7,5\xa0", 7.5), ("6,350", 6.35), (",5", 0.5), ("−2", -2), ("1,5E2", 150)],
)
def test_a_number_takes_either_decimal_mark(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "7 mm", "1.234,5", "1 000", "1_0", "nan", "inf", "1e999", "1" * 41])
def test_what_is_no_plain_number_is_refused(text):
    with pytest.raises(InputError, match="number"):
        parse_number(text)


@pytest.mark.parametrize(
    "text", ["10000000", "1e7", "1,0E+07", "10.000.000", "10,000,000", "10 000 000", "10\u202f000\u202f000"]
)
def test_ten_million(text):
    assert parse_count(text) == 10**7


@pytest.mark.parametrize("text", ["45.836", "100,000"])
def test_one_separator_is_ambiguous(text):
    with pytest.raises(InputError, match="thousands or decimals"):
        parse_count(text)


@pytest.mark.parametrize("text", ["", "-1", "1.5", "1000.000", "10.000,000", "10^7", "1e16", "1e999", "1e-3"])
def test_what_is_no_count_is_refused(text):
    with pytest.raises(InputError, match="not a count"):
        parse_count(text)


@given(st.floats(allow_nan=False, allow_infinity=False), st.integers(0, 10**15), st.sampled_from(".,"))
def test_what_is_printed_reads_back(number, count, mark):
    assert parse_number(repr(number).replace(".", mark)) == number
    assert parse_count(f"{count:,}".replace(",", " ")) == count


def test_a_printed_count_can_be_typed_back():
    assert format_count(4_000_045_836) == "4 000 045 836"
    assert parse_count(format_count(45_836)) == 45_836
