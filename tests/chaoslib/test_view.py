from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chaoslib import ChaosError, View

pixels = st.tuples(st.floats(0, 300), st.floats(0, 200))


def test_the_radius_reaches_the_nearer_edge_and_y_is_up():
    view = View((300, 200))
    view.go_to((1, 2), 4)
    assert view.bounds == (-5, 7, -2, 6)
    assert view.to_world((0, 0)) == -5 + 6j
    assert view.to_pixel(7 - 2j) == (300, 200)


def test_bounds_are_stretched_over_the_picture():
    view = View((300, 200))
    view.show((-1, 0, 2, 9))
    assert view.bounds == pytest.approx((-1, 0, 2, 9))


@given(pixels, st.floats(0.01, 100))
def test_zooming_keeps_the_point_under_the_pointer(pixel, factor):
    view = View((300, 200))
    before = view.to_world(pixel)
    view.zoom(factor, pixel)
    assert view.to_world(pixel) == pytest.approx(before, abs=1e-8)
    assert float(view.radius) == pytest.approx(1 / factor)


def test_a_box_fills_the_picture_whichever_way_it_was_dragged():
    view = View((200, 200))
    view.zoom_to((200, 50), (100, 0))
    assert (view.center, view.radius) == ((0.5, 0.75), 0.5)


def test_the_center_keeps_a_thousand_digits():
    view = View((200, 100), smallest_radius="1e-10000")
    x = "-0." + "7" * 1000
    view.go_to((x, 0), "1e-1000")
    assert view.center[0] == Decimal(x)
    view.pan(50, 0)
    assert Fraction(view.center[0]) == Fraction(x) - Fraction(1, 10**1000)


def test_zoom_stops_at_the_limit_says_so_and_comes_back():
    view = View((200, 100))
    view.zoom(1e20)
    assert view.radius == Decimal("1e-13")
    with pytest.raises(ChaosError, match="1e-13, where float64"):
        view.zoom(2)
    view.zoom(1e-13)
    assert view.radius == 1


def test_it_keeps_to_home_until_it_is_moved():
    view = View((400, 100))
    view.fit([(0, 0), (8, 1)], margin=0)
    assert view.bounds == (0, 8, -0.5, 1.5)
    view.resize((100, 100))
    assert view.bounds == (0, 8, -3.5, 4.5)
    view.pan(-50, 0)
    view.fit([(0, 0), (2, 2)], margin=0)
    assert view.center == (8, 0.5)
    view.go_home()
    assert view.bounds == (0, 2, 0, 2)
