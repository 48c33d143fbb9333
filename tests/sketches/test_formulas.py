"""Formulas of one's own: the parser, and the kernels that it leads to."""

import cmath
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from chaoslib import ChaosError
from sketches.engines.escape.general import compiled
from sketches.formats.formula import FUNCTIONS, is_quadratic, parse
from sketches.julia import Julia
from sketches.mandelbrot import Mandelbrot
from tests import plain

PLAIN = {"abs": abs, "arg": cmath.phase, "conj": np.conj, "re": np.real, "im": np.imag}
parts = st.floats(-1.4, 1.4).filter(lambda part: abs(part) > 1e-6)
points = st.builds(complex, parts, parts)


def turn(text, z, c=0j):
    return compiled(parse(text)).orbit(z, c, 1)[1]


@pytest.mark.parametrize("name", FUNCTIONS)
@settings(max_examples=30)
@given(points)
def test_functions_are_the_standard_librarys(name, z):
    function = PLAIN.get(name) or getattr(cmath, name)
    assert turn(f"{name}(9z)", z) == pytest.approx(function(9 * z), rel=1e-12, abs=1e-14)
    assert turn(f"{name}(x)", z) == pytest.approx(function(complex(z.real)), rel=1e-13, abs=1e-14)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("-z^2 + 2z/c - 1", lambda z, c: -(z**2) + 2 * z / c - 1),
        ("Z = z**2**2 \N{MINUS SIGN} .5i", lambda z, c: z**4 - 0.5j),
        ("z^-3 + z^(power + 3) + z^0", lambda z, c: z**-3 + z**5 + 1),
        ("z^2.5 + z^c + e^(pi*y)", lambda z, c: z**2.5 + z**c + math.exp(math.pi * z.imag)),
        ("x - cy, 1e-1*y/cx", lambda z, c: complex(z.real - c.imag, z.imag / c.real / 10)),
    ],
)
@given(points, points)
def test_operators_mean_what_they_do_in_algebra(text, meaning, z, c):
    assume(abs(z) > 0.01)
    assert turn(text, z, c) == pytest.approx(meaning(z, c), rel=1e-11, abs=1e-11)


@pytest.mark.parametrize(
    ("kind", "settings", "step"),
    [
        (Mandelbrot, {"power": 3}, lambda z, c: z**3 + c),
        (Mandelbrot, {"power": 2.5}, lambda z, c: z**2.5 + c),
        (Mandelbrot, {"formula": "sin(z) + c"}, lambda z, c: cmath.sin(z) + c),
        (
            Mandelbrot,
            {"preset": "burning-ship", "flip": False},
            lambda z, c: complex(abs(z.real), abs(z.imag)) ** 2 + c,
        ),
        (
            Julia,
            {"preset": "sine"},
            lambda z, c: complex((z * z).real, math.sin((z * z).imag)) + c,
        ),
    ],
)
def test_counts_are_the_plain_loops(kind, settings, step):
    def count(point):
        z, c = (point, sketch.c) if kind is Julia else (0j, point)
        for n in range(41):
            if abs(z) > 2:
                return n
            z = step(z, c)
        return -1

    bounds = -1.9, 0.9, -1.2, 0.7
    sketch = kind(size=(71, 43), bounds=bounds, iterations=40, **settings)
    xs, ys = plain.pixel_centers(*bounds, 71, 43)
    assert (sketch.data() == [[count(complex(x, y)) for x in xs] for y in ys]).mean() > 0.998


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("z^2 + sinn(z)", "column 7.*did you mean sin"),
        ("z^2 + (c", "column 9, at its end: expected \\)"),
        ("z c", "column 3, at 'c': expected an operator"),
        ("", "column 1"),
        ("z.real", "column 2"),
        ("__import__('os')", "column 1.*unknown name"),
        ("x, y, z", "column 5"),
        ("1e999", "too large"),
        ("(" * 400 + "z" + ")" * 400, "nested"),
        ("z+" * 500 + "c", "1,001 characters"),
    ],
)
def test_a_bad_formula_is_pointed_at(text, message):
    with pytest.raises(ChaosError, match=message):
        Mandelbrot(formula=text)


@given(
    st.lists(st.sampled_from([*"zcxi()+-*/^,20. é٣", "sin(", "log(", "1e308", "->"]), max_size=7)
)
@settings(max_examples=300)
def test_any_text_is_refused_or_drawn(words):
    try:
        sketch = Mandelbrot(formula="".join(words), size=(8, 8), iterations=5)
    except ChaosError as error:
        assert "column" in str(error)  # noqa: PT017
    else:
        assert set(np.unique(sketch.data())) <= {-1, 1, 2, 3, 4, 5}


def test_only_the_quadratic_zooms_past_float64(command):
    assert all(is_quadratic(parse(text)) for text in ("Z*z+C", "z**2 + c", "c + z^power"))
    assert "float64" in command("mandelbrot --power 3 --radius 1e-20 --json", code=2).err
    sketch = Mandelbrot(preset="seal")
    with pytest.raises(ChaosError, match="float64"):
        sketch.power = 3
    assert sketch.power == 2
    sketch.use_preset("sine")
    sketch.use_preset("abyss")
    assert sketch.view.depth > 1000
