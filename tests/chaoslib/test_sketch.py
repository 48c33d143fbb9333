import pytest

import chaoslib as chaos
from chaoslib.app.play.player import Player
from chaoslib.drawing.live import LiveCanvas
from chaoslib.keys import help_lines, key_name
from tests.pictures import load


class Dots(chaos.Sketch):
    count = chaos.Param(3, 0, 5, keys="down up", ease=1, help="How many")
    mood = chaos.Param("calm", choices=["calm", "wild"], keys="k")
    wide = chaos.Param(1.0, 0, 10, look=True, auto=lambda self: self.count * 2)
    presets = {"plain": {}, "many": {"count": 5, "radius": 3}, "wild": {"mood": "wild"}}
    pace = chaos.Pace(speed=10, rest=25, still=7)

    def setup(self):
        self.dots = self.rng.random((self.count, 2))
        if (self.count, self.mood) == (5, "wild"):
            raise chaos.ChaosError("too much")

    def update(self, steps):
        pass

    def draw(self, canvas):
        assert chaos.context is canvas
        assert (chaos.width, chaos.height) == self.view.size
        canvas.points(self.dots, size=40)

    def overlay(self, canvas):
        canvas.clear("red")

    @chaos.on_key("g", "w")
    def greet(self):
        """Say hello."""
        self.say("hello")


def live(**settings):
    player = Player(Dots(size=(60, 40), **settings))
    player.canvas = LiveCanvas()
    player.begin(None, (), None)
    return player


def test_a_parameter_restarts_the_sketch_but_a_look_does_not():
    sketch = Dots()
    sketch.advance(4)
    dots = sketch.dots
    sketch.change(palette="magma", background="teal", wide=3)
    sketch.view.zoom(2)
    assert (sketch.dots is dots, sketch.steps) == (True, 4)
    sketch.count = 2
    assert (sketch.dots.tolist(), sketch.steps) == (dots[:2].tolist(), 0)


@pytest.mark.parametrize("settings", [{"count": 6}, {"count": 5, "mood": "wild"}, {"cuont": 1}])
def test_a_refused_change_leaves_everything_as_it_was(settings):
    sketch = Dots()
    sketch.advance(2)
    recipe, dots = sketch.recipe(), sketch.dots
    with pytest.raises(chaos.ChaosError):
        sketch.change(radius=5, **settings)
    assert sketch.recipe() == recipe
    assert sketch.dots is dots


def test_auto_follows_until_it_is_set_also_after_reopening():
    sketch = Dots(Dots(count=2).recipe())
    sketch.count = 4
    assert sketch.wide == 8
    sketch.wide = 1
    sketch = Dots(sketch.recipe(), count=1)
    assert sketch.wide == 1
    sketch.wide = "auto"
    assert sketch.wide == 2


def test_a_saved_value_wins_over_what_auto_would_choose():
    sketch = Dots(chaos.Recipe("dots", params={"wide": 0.5}, auto=("wide",)))
    sketch.view.zoom(2)
    assert sketch.wide == 0.5


def test_a_parameter_cannot_take_a_name_in_use():
    for name in "size", "draw":
        with pytest.raises(TypeError, match="taken"):
            type("Bad", (chaos.Sketch,), {name: chaos.Param(1)})


def test_key_names():
    spelled = ["P", "Shift+p", "cmd+z", "=", "ctrl++", "Escape", "shift+ctrl+F1"]
    assert [*map(key_name, spelled)] == [
        "shift+p",
        "shift+p",
        "ctrl+z",
        "+",
        "ctrl++",
        "esc",
        "ctrl+shift+f1",
    ]


def test_help_comes_from_the_bindings_and_a_sketchs_keys_win():
    player = live()
    lines = help_lines(player.own_bindings)
    assert lines == [("down / up", "How many"), ("k", "mood"), ("g / w", "Say hello")]
    assert "g" not in player.common_bindings
    player.press("g")
    assert player.take_messages() == ["hello"]


def test_held_keys_repeat_steps_but_not_toggles_or_saves(tmp_path):
    player = live()
    for key in ["up"] * 9 + ["space", "space", "k", "p"]:
        player.press(key, held=True)
    assert (player.sketch.count, player.sketch.steps, player.sketch.mood) == (5, 2, "calm")
    assert not list(tmp_path.iterdir())


def test_it_runs_by_the_clock_and_comes_to_rest():
    player = live(count=0)
    player.tick(0.5)
    assert player.sketch.steps == 5
    player.press("+")
    player.tick(0.5)
    assert player.sketch.steps == 15
    for _ in range(5):
        player.tick(9)
    assert (player.sketch.steps, player.playback.running, player.tick(1)) == (25, False, False)


def test_an_eased_value_glides_and_is_saved_on_the_way():
    player = live(count=2)
    player.tick(0.5)
    assert player.sketch.eased("count") == Dots(player.sketch.recipe()).eased("count") == 0.5
    player.tick(5)
    player.press("down")
    player.tick(0.25)
    assert player.sketch.eased("count") == 1.75


def test_presets_go_round_and_keep_what_they_do_not_mention():
    player = live(palette="magma")
    seen = []
    for key in "n", "n", "n", "shift+n":
        player.press(key)
        seen.append((player.sketch.preset, player.sketch.count, player.sketch.view.radius))
    assert seen == [("many", 5, 3), ("wild", 3, 1), ("plain", 3, 1), ("wild", 3, 1)]
    assert player.sketch.palette == "magma"


def test_screenshots_leave_overlays_out_and_a_poster_is_four_times_as_wide(tmp_path):
    player = live(background="#000")
    assert player.paint().pixels[0, 0].tolist() == [255, 0, 0, 255]
    for key in "p", "p", "shift+p":
        player.press(key)
    player.close()
    pictures = [load(path) for path in sorted(tmp_path.glob("screenshots/*"))]
    assert [picture.shape for picture in pictures] == [(40, 60, 4), (40, 60, 4), (160, 240, 4)]
    assert pictures[0][0, 0].tolist() == [0, 0, 0, 255]


def test_a_failed_save_says_so_and_the_sketch_goes_on(tmp_path):
    (tmp_path / "screenshots").touch()
    player = live()
    assert not player.attempt(lambda: player.press("p"))
    assert player.take_messages() == ["cannot save in screenshots: it is a file, not a folder"]
    assert player.tick(1)
