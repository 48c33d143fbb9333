"""The experiments that the book leaves to its reader."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import chaoslib as chaos
from chaoslib.app.play.player import Player
from sketches.cellular2d import AROUND, Cellular2d
from sketches.coastline import Coastline
from sketches.julia import Julia
from sketches.koch import Koch
from sketches.landscape import Landscape
from sketches.mandelbrot import Mandelbrot
from sketches.pythagoras import Pythagoras
from sketches.shapes import Shapes
from sketches.sierpinski import Sierpinski
from sketches.tree import Tree


def click(player, at):
    player.do(lambda: player.start_drag(at))
    player.do(lambda: player.end_drag(at, at))
    return player.sketch


@pytest.mark.parametrize(("preset", "kinds"), [("random", 3), ("irregular", 27)])
def test_each_triangle_may_have_its_own_displacement(preset, kinds):
    parents, children = Sierpinski(preset=preset, seed=1).levels[2:4]
    moves = (children.origin.reshape(-1, 3) - parents.origin[:, None]) / parents.axis[:, None]
    assert len(np.unique(moves.round(9))) == kinds


def test_a_typed_generator():
    typed = Koch(generator="0 0; 1/3 0; 1/2 sqrt(3)/6; 2/3, 0; 1 0")
    assert typed.curves[-1] == pytest.approx(Koch().curves[-1])
    assert Koch(preset="sausage").readings() == pytest.approx({"length": 4 * 2**3, "area": 1})
    with pytest.raises(chaos.ChaosError, match="segments is over the limit"):
        Koch(preset="sausage", depth=10)


def test_a_random_generator_for_each_line_moves_nothing_as_it_deepens():
    shallow, deep = (Koch(jitter=0.1, depth=depth, seed=1).curves[-1] for depth in (2, 3))
    assert np.array_equal(deep[::4], shallow)
    apexes = (deep[2::4] - shallow[:-1]) / np.diff(shallow)
    assert len(np.unique(apexes.round(9))) == 16


@pytest.mark.parametrize(("grip", "count"), [(0.5 + 1j * math.sqrt(3) / 6, 4), (1 / 6 + 0j, 5)])
def test_a_generators_point_is_dragged_or_added(grip, count):
    player = Player(Koch(handles=True))
    view = player.sketch.view.copy()
    player.start_drag(view.to_pixel(grip))
    for target in grip + 0.01, 0.3 + 0.2j:
        player.point(view.to_pixel(target))
    shape = Koch(player.sketch.recipe()).shape
    assert (len(shape), abs(shape - (0.3 + 0.2j)).min() < 1e-4) == (count, True)
    assert player.sketch.view.state == view.state


def test_each_childs_own_angle_and_distance():
    children = Shapes(angles="0, 90", distances="1 2").levels[1]
    assert children.origin == pytest.approx([1j, -2])
    with pytest.raises(chaos.ChaosError, match="3 distances are given for 2 children"):
        Shapes(angles="0, 90", distances="1 2 3")


def test_scattered_children_go_every_way():
    parents, children = Shapes(preset="scattered", seed=1).levels[5:7]
    turns = children.axis[::3] / parents.axis
    assert np.histogram(np.angle(turns), 4, (-math.pi, math.pi))[0].min() > 40


def test_in_the_rainbow_a_level_keeps_its_color():
    for depth in 3, 7:
        assert Shapes(preset="rainbow", depth=depth).color(2).tolist() == [204, 204, 0, 255]


def test_a_trees_two_angles():
    _, branches = Tree(left=10, angle=50, depth=1).limbs([1, 1], calm=True)
    assert np.degrees(np.angle(np.diff(branches).ravel() / 1j)) == pytest.approx([10, -50])


@pytest.mark.parametrize("angle", [0, 0.5, 89, 90])
def test_pythagoras_holds_at_any_angle(angle):
    sketch = Pythagoras(angle=angle)
    assert sketch.readings()["area"] == pytest.approx(1)
    sides = abs(sketch.levels(1, 0)[1][0].axis)
    assert sides[1] == pytest.approx(math.sin(math.radians(angle)), abs=1e-12)


@pytest.mark.parametrize("kind", [Coastline, Landscape])
def test_the_first_offset_scales_every_move(kind):
    low, high = (kind(offset=offset, seed=1).curve.imag for offset in (0.1, 0.3))
    assert high == pytest.approx(3 * low)


def test_a_country_is_picked_from_a_collection(recipe_of, command):
    features = [
        {
            "type": "Feature",
            "properties": {"NAME": name},
            "geometry": {"type": "LineString", "coordinates": [[0, 0], [degrees, 0]]},
        }
        for name, degrees in (("Short Land", 10), ("Long Land", 20))
    ]
    Path("all.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert command("all.geojson --list").out.splitlines() == ["all", "Short Land", "Long Land"]
    lengths = [
        recipe_of("all.geojson", *w)["readings"]["length"] for w in ([], ["--entry", "short land"])
    ]
    assert lengths == pytest.approx([20 * 111.195, 10 * 111.195], rel=1e-3)


@pytest.mark.parametrize("coloring", ["book-gray", "book-bands"])
def test_the_books_grays_run_from_white_to_black(coloring):
    picture = chaos.render(Mandelbrot, coloring=coloring, iterations=50, antialias=1, size=(90, 60))
    counts = picture.data
    share = counts / 50 if coloring == "book-gray" else counts % 20 / 19
    assert abs(picture.pixels[..., 0] - np.where(counts < 0, 0, 255 * (1 - share))).max() <= 1


def test_a_click_opens_the_julia_set_and_another_goes_back():
    place = {"center": ("-0.75", "0.1"), "radius": "0.01"}
    player = Player(mandelbrot := Mandelbrot(power=3, coloring="ice", **place))
    c = mandelbrot.view.to_world((100, 200))
    julia = click(player, (100, 200))
    assert (type(julia), julia.c, julia.power, julia.coloring) == (Julia, c, 3, "ice")
    assert click(player, (100, 200)) is mandelbrot
    assert player.do(player.undo)
    assert player.sketch.c == c


def test_the_wheel_zooms_the_picker_and_a_click_there_only_picks():
    player = Player(julia := Julia())
    at = 1100, 100
    under = julia.picked(at)
    for _ in range(3):
        player.zoom(4, at)
    assert (julia.picker_zoom, julia.picked(at)) == pytest.approx((1.3**12, under))
    assert julia.view.is_home
    assert click(player, at) is julia
    assert julia.c == pytest.approx(under)
    assert click(player, (100, 200)).view.radius == julia.inset(None)[0].radius


@pytest.mark.parametrize("years", [10, 5000])
def test_a_population_for_so_many_years(years):
    rows = chaos.render("population", years=years, rate=3.5).data
    assert rows[:, 0].tolist() == list(range(years))
    assert rows[:, 3] == pytest.approx(3.5 * rows[:, 1] * (1 - rows[:, 1]))


@pytest.mark.parametrize(
    ("preset", "rho", "sign"),
    [("classic", 15, -1), ("classic", 100, 0), ("book", 15, -1), ("book", 18, 1), ("book", 50, 0)],
)
def test_lorenzs_hints_hold(preset, rho, sign):
    exponent = chaos.render("lorenz", preset=preset, rho=rho, steps=0).readings["lyapunov"]
    assert np.sign(round(exponent, 1)) == sign


@pytest.mark.parametrize(
    ("by", "neighborhood", "states"),
    [
        ("counts", "moore-24", 2),
        ("counts", "moore-24", 3),
        ("counts", "von-neumann", 5),
        ("patterns", "moore", 2),
        ("patterns", "von-neumann", 3),
    ],
)
@given(st.integers(0, 2**512 - 1))
def test_any_table_against_the_plain_rule(by, neighborhood, states, rule):
    around = AROUND[neighborhood]
    sums = len(around) * (states - 1) + 1
    rule %= states ** (states * (sums if by == "counts" else states ** len(around)))
    grid = {"columns": 7, "rows": 6, "start": "random", "seed": 1}
    sketch = Cellular2d(by=by, neighborhood=neighborhood, states=states, rule=rule, **grid)
    before = sketch.cells.tolist()
    sketch.advance(1)
    for (y, x), after in np.ndenumerate(sketch.cells):
        seen = [
            before[(y + down) % 6][(x + right) % 7] for down, right in sorted([*around, (0, 0)])
        ]
        own = before[y][x]
        place = (
            own * sums + sum(seen) - own if by == "counts" else int("".join(map(str, seen)), states)
        )
        assert after == rule // states**place % states


def test_a_long_rule_is_saved_whole_and_an_unused_one_is_told(command, recipe_of):
    command("cellular2d --by patterns --neighborhood moore --steps 1 -o x.png --rule 2^511+2")
    assert recipe_of("x.png")["params"]["rule"] == 2**511 + 2
    assert "no use for rule" in command("cellular2d --states 3 --rule 5 --steps 0 --json").err
    assert "too long" in command("cellular2d --by patterns --neighborhood moore-24", code=2).err
