import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chaoslib import ChaosError, Color, Palette, Sketch
from chaoslib.color import to_rgba


@pytest.mark.parametrize(
    ("text", "rgba"),
    [
        ("#FC9", (255, 204, 153, 255)),
        ("#fc98", (255, 204, 153, 136)),
        ("#11223344", (17, 34, 51, 68)),
        ("green", (0, 128, 0, 255)),
        ("RebeccaPurple", (102, 51, 153, 255)),
        ("transparent", (0, 0, 0, 0)),
        ("rgba(0, 0, 0, 0.5)", (0, 0, 0, 128)),
        ("rgb(10 20 30 / 50%)", (10, 20, 30, 128)),
        ("hsl(120, 100%, 25%)", (0, 128, 0, 255)),
        ("hsla(240deg 100% 50% / .2)", (0, 0, 255, 51)),
        ("rgba(0, 0, 0, .5)", (0, 0, 0, 128)),
        ("rgb( 100% , 20% , +0 )", (255, 51, 0, 255)),
        ("rgb(none 300 1e1)", (0, 255, 10, 255)),
        ("hsl(0.5turn 50% 50%)", (64, 191, 191, 255)),
        ("hwb(120 20% 40%)", (51, 153, 51, 255)),
        ("oklch(62.8% 0.2577 29.23)", (255, 0, 0, 255)),
        ("oklab(0.51975 -0.1403 0.10768)", (0, 128, 0, 255)),
        ("lab(29.2345% 39.3825 20.0664)", (125, 35, 41, 255)),
        ("color(display-p3 0 1 0 / 20%)", (0, 255, 0, 51)),
        ("FF8800", (255, 136, 0, 255)),
        ("(255, 136, 0)", (255, 136, 0, 255)),
    ],
)
def test_css_colors(text, rgba):
    assert Color(text).rgba == rgba


@pytest.mark.parametrize("text", ["", "#12345", "blurple", "rgb(1,2)", "rgb(1,2,3)x", "hsl(1)"])
def test_bad_colors_are_refused(text):
    with pytest.raises(ChaosError, match="unknown color"):
        Color(text)


def test_colors_as_numbers_and_in_batches():
    assert to_rgba((104, 77, 5)).tolist() == [[104, 77, 5, 255]]
    assert to_rgba((1.0, 0.0, 0.2), 0.2).tolist() == [[255, 0, 51, 51]]
    assert to_rgba(["red", "#00f", "red"])[:, 0].tolist() == [255, 0, 255]
    assert to_rgba("red", [0, 1])[:, 3].tolist() == [0, 255]
    with pytest.raises(ChaosError, match="0 to 255"):
        to_rgba((300, 0, 0))


def test_a_named_palette_has_colorbrewers_ends():
    ends = [[158, 1, 66, 255], [94, 79, 162, 255]]
    assert Palette("Spectral")([0, 1]).tolist() == Palette("Spectral_r")([1, 0]).tolist() == ends


def test_a_list_of_colors_is_a_palette():
    palette = Palette("black, rgb(200, 100, 0),white")
    assert palette([-1, 0.25, 0.5, 2])[:, :3].tolist() == [
        [0] * 3,
        [100, 50, 0],
        [200, 100, 0],
        [255] * 3,
    ]
    assert (palette.loop[0] == palette.loop[-1]).all()
    with pytest.raises(ChaosError, match="did you mean magma"):
        Palette("magmma")


@given(st.lists(st.tuples(*[st.integers(0, 255)] * 4), min_size=1, max_size=5))
def test_a_palette_of_colors_ends_on_them(colors):
    assert np.array_equal(Palette.of(colors)([0, 1]), [colors[0], colors[-1]])


def test_a_cycled_palette_is_the_same_loop_turned():
    palette = Palette("red,lime,blue,red")
    assert palette.cycled(1 / 3)(0).tolist() == pytest.approx([0, 255, 0, 255], abs=1)
    assert np.array_equal(palette.cycled(0.25).cycled(0.75).table, palette.table)


def test_a_palette_is_found_without_its_collection():
    for name in "kbc", "bgyw", "BGYW_r":
        assert np.array_equal(Palette(name).table, Palette(f"colorcet:{name.lower()}").table)


@pytest.mark.parametrize(
    "given",
    [
        "#f00, rgba(0, 0, 255, 1)",
        "#ff0000 #0000ff",
        "ff0000-0000ff",
        "red; blue;",
        """["#f00", 'blue']""",
        "[(255, 0, 0), (0, 0, 255)]",
        ["red", (0, 0, 255)],
        np.array([[1.0, 0, 0], [0, 0, 1]]),
    ],
)
def test_ways_to_list_two_colors(given):
    palette = Sketch(palette=given).palette
    assert palette([0, 0.25, 1])[:, :3].tolist() == [[255, 0, 0], [191, 0, 64], [0, 0, 255]]


def test_a_color_parameter_takes_numbers():
    assert Sketch(background=(255, 136, 0)).background == "#ff8800"
