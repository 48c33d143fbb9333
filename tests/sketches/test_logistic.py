"""The sketches of the logistic map: population and bifurcation."""

import math

import numpy as np
import pytest

from chaoslib.app.play.player import Player
from sketches.bifurcation import Bifurcation
from sketches.population import Population
from tests.hand import drag, reopens


@pytest.mark.parametrize(("rate", "value"), [(1.5, 1 / 3), (2, 0.5), (2.5, 0.6)])
def test_a_low_rate_settles(recipe_of, rate, value):
    readings = recipe_of(f"population --rate {rate}")["readings"]
    assert (readings["value"], readings["period"]) == (pytest.approx(value), 1)


def test_rate_3_1_alternates(recipe_of):
    values = [
        recipe_of(f"population --rate 3.1 --steps {n}")["readings"]["value"] for n in (99, 100)
    ]
    assert sorted(values) == pytest.approx([0.558, 0.765], abs=5e-4)


@pytest.mark.parametrize(("rate", "period"), [(3.1, 2), (3.5, 4), (3.835, 3), (3.58, 0), (4, 0)])
def test_periods(recipe_of, rate, period):
    readings = recipe_of(f"population --rate {rate} --start 0.3")["readings"]
    assert (readings["period"], readings["lyapunov"] > 0) == (period, period == 0)


def test_at_rate_4_a_gap_doubles_every_year(recipe_of):
    readings = recipe_of("population --rate 4 --start 0.3")["readings"]
    assert readings["lyapunov"] == pytest.approx(math.log(2), abs=1e-3)


def test_the_butterflys_twins_part():
    sketch = Population(preset="butterfly")
    sketch.advance(60)
    assert sketch.years[0].tolist() == [0.25, 0.25001]
    assert sketch.years[1, 0] == pytest.approx(3.7 * 0.25 * 0.75)
    assert np.ptp(sketch.years[40:], axis=1).max() > 0.3


def test_feigenbaums_constant(recipe_of):
    readings = recipe_of("bifurcation --steps 0")["readings"]
    assert readings == pytest.approx({"feigenbaum": 4.6692, "onset": 3.56995}, abs=6e-6)


@pytest.mark.parametrize(("rate", "values"), [(2.5, [0.6]), (3.1, [0.765, 0.558])])
def test_a_column_holds_the_values_that_its_rate_visits(rate, values):
    sketch = Bifurcation(
        size=(1, 1001), bounds=(rate - 1e-6, rate + 1e-6, -0.0005, 1.0005), iterations=500
    )
    sketch.advance(3)
    assert (1 - np.flatnonzero(sketch.data()) / 1000) == pytest.approx(values)
    assert sketch.data().sum() == 1500


def test_a_box_of_any_shape_fills_the_picture_and_is_saved():
    player = Player(sketch := Bifurcation(size=(1280, 720)))
    drag(player, 3.8 + 0.9j, 3.9 + 0.1j)
    drag(player, 3.84 + 0.56j, 3.857 + 0.44j)
    assert sketch.view.bounds == pytest.approx((3.84, 3.857, 0.44, 0.56))
    assert sketch.iterations > 600
    sketch.advance(1500)
    assert reopens(sketch)
