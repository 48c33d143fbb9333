"""Plays a sketch: the keys that every sketch has and what they do. It needs no window."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from chaoslib.book import Page
from chaoslib.color import GRAYS, Palette
from chaoslib.drawing.live import LiveCanvas
from chaoslib.errors import ChaosError
from chaoslib.export.stills import Still, own_formats
from chaoslib.keys import GESTURES, Binding, bindings_of, on_key, script_bindings
from chaoslib.params import AUTO
from chaoslib.playback import Playback
from chaoslib.sketch import SEEDS, Drag, Sketch
from chaoslib.values import brief
from chaoslib.view import Pixel

WHEEL = 1.3  # magnification a notch
SMALLEST_BOX = 8  # pixels; anything less was a click


class Player:
    """A sketch, and all that the user can do to it."""

    def __init__(self, sketch: Sketch, window_keys: Mapping[str, Binding] | None = None) -> None:
        self.sketch = sketch
        self.canvas: LiveCanvas | None = None  # the window's, if there is one
        self.save_size: tuple[int, int] | None = None  # where it differs from the window's
        self.playback = Playback(sketch)
        self.dragging: Drag | None = None  # a drag that the sketch has taken
        self._rewound = False
        self._luck = np.random.default_rng([sketch.seed, 1])

        self.own_bindings = {**self._param_bindings(), **bindings_of(sketch), **script_bindings}
        common = {key: b for key, b in bindings_of(self).items() if self._offers(key)}
        common |= window_keys or {}
        self.common_bindings = {key: b for key, b in common.items() if key not in self.own_bindings}
        self.bindings = {**self.common_bindings, **self.own_bindings}

    def begin(self, saved_steps: int | None, keys: Sequence[str], steps: int | None) -> None:
        """Replay a recipe's steps, press the keys, and take the steps that were asked for."""
        sketch, playback, starts = self.sketch, self.playback, self.sketch._starts
        saved = saved_steps is not None
        playback.goal = (saved_steps or 0) if steps is None else 0
        if self.canvas and not saved:
            playback.running = playback.starts_by_itself
        for key in keys:
            playback.catch_up()
            if key not in self.bindings:
                sketch.say(f"{key} does nothing in {sketch.sketch_name}")
            self.attempt(partial(self.press, key))
            sketch._easing, sketch._flown_from = {}, None
        sketch._regrowing = not (saved or keys)

        fresh = not (playback.goal or sketch.steps) and (not saved or starts != sketch._starts)
        if steps is not None:
            playback.goal = sketch.steps + steps
        elif fresh and not self.canvas:
            playback.goal = sketch.pace.enough_for(sketch.view.size)
        if not self.canvas:
            playback.catch_up()
        elif playback.starts_by_itself and saved and not playback.running:
            sketch.say("Press + to go on from here")

    def press(self, key: str, held: bool = False) -> None:
        """Do what a key does."""
        binding = self.bindings.get(key)
        if binding and (binding.repeat or not held):
            binding.action()

    def attempt(self, action: Callable[[], object]) -> bool:
        """Do something, and say whether it worked. A refusal becomes a message."""
        sketch = self.sketch
        starts, steps, goal = sketch._starts, sketch.steps, self.playback.goal
        self._rewound = False
        try:
            with sketch._running():
                action()
        except (ChaosError, MemoryError) as error:
            sketch.say(
                str(error) if isinstance(error, ChaosError) else "Not enough memory for that"
            )
            return False
        if sketch._starts != starts and not self._rewound:
            # A picture that is built up in the view is refilled; any other plays again.
            self.playback.goal = max(steps, goal) if sketch.follows_view else 0
            self.playback.running |= self.playback.resting and not sketch.follows_view
        return True

    def tick(self, seconds: float) -> bool:
        """Let time pass, and say whether anything moved."""
        sketch = self.sketch
        before, view = dict(vars(sketch)), sketch.view.state
        self.attempt(partial(self.playback.fly, seconds))
        self.attempt(partial(sketch.animate, seconds))
        if not self.attempt(partial(self.playback.advance, seconds)):
            self.playback.stop()
        self.playback.ease(seconds)
        changed = any(before.get(name) is not value for name, value in vars(sketch).items())
        return changed or view != sketch.view.state

    def paint(self, overlay: bool = True) -> LiveCanvas:
        """Draw the next frame on the window's canvas."""
        assert self.canvas
        started = time.perf_counter()
        with self.canvas.frame(self.sketch.view.size):
            self.sketch.paint(self.canvas, overlay)
        self.playback.allow_for(time.perf_counter() - started)
        return self.canvas

    def status(self) -> list[tuple[str, str]]:
        """The names and values for the status line."""
        sketch = self.sketch
        shown = {
            n: sketch._values[n]
            for n, p in sketch.parameters.items()
            if p.keys and p.kind != "bool" and (p.default or sketch._values[n])
        }
        shown |= sketch.readings()
        if sketch.steps:
            shown["steps"] = sketch.steps
        if abs(depth := sketch.view.depth) > 0.01:
            shown["zoom"] = (
                f"{10**depth:.3g}x" if depth < 3 else f"{10 ** (depth % 1):.1f}e{int(depth)}"
            )
        shown["seed"] = str(sketch.seed)
        return [(name.replace("_", " "), brief(value)) for name, value in shown.items()]

    def take_messages(self) -> list[str]:
        """What has been said since the last call."""
        messages = list(dict.fromkeys(self.sketch._messages))
        self.sketch._messages.clear()
        return messages

    @on_key("space")
    def step(self) -> None:
        """Take one step."""
        self.playback.running = self.playback.resting = False
        self.sketch.advance()

    @on_key("+")
    def run(self) -> None:
        """Run, or run faster."""
        self.playback.run()

    @on_key("-")
    def stop(self) -> None:
        """Stop."""
        self.playback.stop()

    @on_key("r")
    def reseed(self) -> None:
        """Roll the dice again."""
        sketch, seed = self.sketch, int(self._luck.integers(SEEDS))
        with sketch._one_change():
            sketch.rng = np.random.default_rng([seed, 2])
            sketch.randomize()
            sketch.restart(seed)
        self._rewind()

    @on_key("backspace")
    def restart(self) -> None:
        """Start again."""
        self.sketch.restart()
        self._rewind()
        self.sketch.regrow()

    @on_key("n")
    def next_preset(self) -> None:
        """Next or previous preset, or entry of the file."""
        self._turn_presets(1)

    @on_key("shift+n")
    def previous_preset(self) -> None:
        """Next or previous preset, or entry of the file."""
        self._turn_presets(-1)

    @on_key("c")
    def random_colors(self) -> None:
        """Random colors."""
        self.sketch.palette = Palette.random(self._luck)

    @on_key("g")
    def grays(self) -> None:
        """Grays."""
        self.sketch.palette = GRAYS

    @on_key("wheel")
    def zoom(self, notches: float, at: Pixel) -> None:
        """Zoom at the pointer."""
        self.sketch.view.zoom(WHEEL**notches, at)

    @on_key("drag")
    def end_drag(self, start: Pixel, end: Pixel) -> None:
        """Zoom to a box."""
        taken, self.dragging = self.dragging, None
        if not taken and max(abs(end[0] - start[0]), abs(end[1] - start[1])) >= SMALLEST_BOX:
            self.sketch.view.zoom_to(start, end, stretch=self.sketch.free_aspect)

    @on_key("right-drag")
    def pan(self, right: float, down: float) -> None:
        """Pan."""
        self.sketch.view.pan(right, down)

    @on_key("home")
    def home(self) -> None:
        """Reset the view."""
        self.sketch.view.go_home()

    @on_key("p")
    def screenshot(self) -> None:
        """Save a PNG that opens again as this sketch."""
        self._save(".png")

    @on_key("shift+p")
    def poster(self) -> None:
        """Save it four times as wide."""
        self._save(".png", scale=4)

    @on_key("e")
    def export(self) -> None:
        """Export the SVG, or the sketch's own format."""
        self._save(next(iter(own_formats(self.sketch)), ".svg"))

    def start_drag(self, at: Pixel) -> None:
        """Offer the sketch a drag that has just begun."""
        drag = Drag(at, at, at)
        self.dragging = drag if self.sketch.drag(drag) else None

    def point(self, at: Pixel | None) -> None:
        """Follow the mouse."""
        self.sketch.view.pointer = at
        if self.dragging and at:
            self.dragging = Drag(self.dragging.start, self.dragging.position, at)
            self.sketch.drag(self.dragging)

    def resize(self, size: tuple[int, int]) -> None:
        """Follow the window. From now on, pictures are saved at its size."""
        self.sketch.view.resize(size)
        self.save_size = None

    def _offers(self, key: str) -> bool:
        if isinstance(self.sketch, Page):  # a script's picture has no parameters or recipe
            return key in (*GESTURES, "home")
        if key in ("space", "+", "-"):
            return self.playback.has_steps
        return bool(self.sketch.presets) or key not in ("n", "shift+n")

    def _param_bindings(self) -> dict[str, Binding]:
        def nudge(name: str, direction: int) -> None:
            sketch = self.sketch
            sketch.change(**{name: sketch.parameters[name].nudged(sketch._values[name], direction)})

        return {
            key: Binding(
                (key,),
                partial(nudge, name, direction),
                param.help or name,
                param.kind in ("int", "float"),
            )
            for name, param in self.sketch.parameters.items()
            for key, direction in zip(param.keys, (-1, 1)[2 - len(param.keys) :], strict=True)
        }

    def _turn_presets(self, direction: int) -> None:
        sketch, names = self.sketch, list(self.sketch.presets)
        # With none chosen, a first preset that would change nothing is the one showing.
        first, values = sketch.presets[names[0]], sketch._values
        is_showing = all(
            value in (values.get(name), AUTO if name in sketch._auto else None)
            for name, value in first.items()
        )
        unchosen = 0 if is_showing else -0.5 * direction - 0.5
        place = names.index(sketch.preset) if sketch.preset in names else int(unchosen)
        for distance in range(1, len(names) + 1):
            name = names[(place + direction * distance) % len(names)]
            try:
                sketch.use_preset(name)
            except ChaosError as error:
                sketch.say(f"Skipped {name}: {error}")
            else:
                self._rewind()
                sketch.regrow()
                return

    def _rewind(self) -> None:
        self._rewound = True
        self.playback.rewind()

    def _save(self, suffix: str, scale: int = 1) -> None:
        sketch = self.sketch
        self.playback.catch_up()
        width, height = self.save_size or sketch.view.size
        if (width * scale, height * scale) != sketch.view.size:
            pinned = replace(sketch.recipe(), auto=())  # or what follows the size would change
            twin = Player(type(sketch)(pinned, size=(width * scale, height * scale)))
            twin.begin(sketch.steps, (), None)
            still = Still(twin.sketch)
        elif self.canvas and suffix == ".png":
            while self.paint(overlay=False).unfinished:
                time.sleep(0.02)
            still = Still(sketch, self.canvas)
        else:
            still = Still(sketch)
        sketch.say(f"Saved {still.save(suffix=suffix)}")
