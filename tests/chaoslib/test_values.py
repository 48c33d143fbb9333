import pytest
from hypothesis import given
from hypothesis import strategies as st

from chaoslib import ChaosError, values
from chaoslib.params import to_json


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("-0.75+0.11i", -0.75 + 0.11j),
        ("\N{MINUS SIGN}0.75 + 0.11j", -0.75 + 0.11j),
        ("i", 1j),
        ("-i", -1j),
        ("1e-3", 0.001),
        ("(1+2I)", 1 + 2j),
    ],
)
def test_complex_numbers_as_people_type_them(text, number):
    assert values.to_complex(text, "c") == number


@given(st.complex_numbers(allow_nan=False, allow_infinity=False))
def test_a_saved_complex_number_comes_back_exactly(number):
    assert values.to_complex(to_json(number), "c") == number


def test_whole_numbers_and_sizes():
    assert [values.to_int(text, "n") for text in ("1e6", "40_000", " 7 ")] == [10**6, 40000, 7]
    assert (
        values.to_size("640X480") == values.to_size("640 \N{MULTIPLICATION SIGN} 480") == (640, 480)
    )


@pytest.mark.parametrize("text", ["nan", "inf", "", "1.5", "1e99999", "1e999999999999", "two"])
def test_bad_whole_numbers_are_refused_by_name(text):
    with pytest.raises(ChaosError, match="depth"):
        values.to_int(text, "depth")


@given(st.text("0123456789+-.eEijxX_ nfa", max_size=12))
def test_any_text_is_read_or_refused(text):
    for read in values.to_int, values.to_float, values.to_complex, lambda t, _: values.to_size(t):
        try:
            result = read(text, "size")
        except ChaosError as error:
            result = "size" in str(error) or "pixels" in str(error) or None
        assert result is not None
        assert result == result
