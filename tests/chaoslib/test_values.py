import cmath
import math
from contextlib import suppress
from decimal import Decimal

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


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("8/3", 8 / 3),
        ("pi/4", math.pi / 4),
        ("2\N{GREEK SMALL LETTER PI}", math.tau),
        ("sqrt(2)", math.sqrt(2)),
        ("(1 + sqrt(5)) / 2", (1 + math.sqrt(5)) / 2),
        ("2^20", 1048576),
        ("2**-1", 0.5),
        ("-2^2", -4),
        ("0.1 * 3", 0.3),
        ("e", math.e),
        ("log(3) / log(2)", 1.584962500721156),
        ("max(1, 2)", 2),
        ("7 % 4", 3),
        ("35%", 0.35),
        ("0,25", 0.25),
        ("-1,5e3", -1500),
        ("1,234.5", 1234.5),
        ("\N{EN DASH}1.5\N{NO-BREAK SPACE}", -1.5),
    ],
)
def test_arithmetic(text, number):
    assert values.to_float(text, "n") == number


def test_arithmetic_keeps_every_digit():
    assert values.to_int("2^64 - 1", "seed") == 18446744073709551615
    assert values.to_int("1,000,000", "n") == values.to_int("10^6", "n") == 10**6
    assert values.to_decimal("1 + 1e-300", "n") == Decimal("1." + "0" * 299 + "1")
    assert str(values.to_decimal("2^-2000", "n")).startswith("8.709809816217216675576")
    assert str(values.to_decimal("pi", "n")).startswith("3.14159265358979323846264338327950288")


@given(st.fractions(max_denominator=999), st.fractions(max_denominator=999))
def test_fractions_come_out_as_pythons(a, b):
    assert values.to_float(f"({a}) * ({b}) - ({a})", "n") == float(a * b - a)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/0", "divides by zero"),
        ("sqr(2)", "did you mean sqrt"),
        ("sqrt(-1)", "real number"),
        ("1,234", "write 1234 or 1.234"),
        ("3e", "must be a number"),
        ("9^9^9", "too large"),
        ("2^-9^9", "too small"),
        ("log(0)", "no value"),
        ("1 2", "must be a number"),
        ("x = 2", "must be a number"),
        ("__import__('os').getpid()", "unknown name"),
    ],
)
def test_bad_arithmetic_is_refused_with_its_cause(text, cause):
    with pytest.raises(ChaosError, match=f"^rho .*{cause}"):
        values.to_float(text, "rho")


PIECES = "1 0 2.5 9e9 1e-9 pi i e ( ) ^ / * - , % sqrt( tan( exp( atan2( floor( < if else"


@given(st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=9).map("".join))
def test_any_arithmetic_is_read_or_refused(text):
    with suppress(ChaosError):
        assert cmath.isfinite(values.to_complex(text, "c"))


X, Y = "-0.74364388703715870475219150611", "0.13182590420531197049313205638"


@pytest.mark.parametrize(
    "form",
    [
        "X,Y",
        "X, Y",
        "X Y",
        "X; Y",
        "(X, Y)",
        "[X,Y]",
        "X+Yi",
        "X + Y i",
        "X + Y*i",
        "X - -Yj",
        "(X + YI)",
        "X, Yi",
        "X + i*Y",
        "Re: X\nIm: Y",
        "y=Y, x=X",
    ],
)
def test_a_point_keeps_its_digits_however_it_is_written(form):
    text = form.replace("X", X).replace("Y", Y)
    assert values.to_point(text, "center") == (Decimal(X), Decimal(Y))


@pytest.mark.parametrize(
    ("given", "point"),
    [
        ("-1.29904 + -0.75i", -1.29904 - 0.75j),
        ("-0.8 -0.156", -0.8 - 0.156j),
        ("1 - 0.25", 0.75),
        ("1 2i", 1 + 2j),
        ("-0,8; 0,156", -0.8 + 0.156j),
        ("-0,8 0,156", -0.8 + 0.156j),
        ("-3/4, max(1, 2)", -0.75 + 2j),
        ("2*exp(i*pi/3)", cmath.rect(2, math.pi / 3)),
        ("(1+i)^2", 2j),
        ((1, "1/2"), 1 + 0.5j),
    ],
)
def test_more_points(given, point):
    assert values.to_complex(given, "c") == pytest.approx(point, abs=1e-15)


@pytest.mark.parametrize("text", ["0,156i", "-0,8,0,156", "1 2 3", "1i, 2", ""])
def test_a_doubtful_point_is_refused(text):
    with pytest.raises(ChaosError, match=r"^c "):
        values.to_complex(text, "c")


@pytest.mark.parametrize(
    ("text", "dpi", "size"),
    [
        ("A4", 0, (2480, 3508)),
        ("a4 landscape", 150, (1754, 1240)),
        ("297x210mm", 0, (3508, 2480)),
        ("29.7 cm x 21 cm", 0, (3508, 2480)),
        ("8x10in", 0, (2400, 3000)),
        ('8.5" x 11"', 100, (850, 1100)),
        ("Letter", 0, (2550, 3300)),
        ("4K", 72, (3840, 2160)),
        ("1080p-portrait", 0, (1080, 1920)),
        ("640px x 480px", 0, (640, 480)),
        ("640, 480", 0, (640, 480)),
        ("640*480", 0, (640, 480)),
        ("2^10x3*256", 0, (1024, 768)),
    ],
)
def test_sizes(text, dpi, size):
    assert values.to_size(text, dpi) == size
