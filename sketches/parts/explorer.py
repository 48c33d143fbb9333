"""What the Mandelbrot and Julia sketches share: colorings, the orbit, the inset and the dive."""

from decimal import Decimal
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

import chaoslib as chaos
from chaoslib.compute.formulas.graph import substitute
from chaoslib.compute.formulas.printing import to_text
from chaoslib.sketch import constants_of
from chaoslib.state import state_of
from chaoslib.view import FLOAT64_RADIUS
from sketches.engines.escape.deep import DEEPEST, is_deep
from sketches.engines.escape.dive import best_target
from sketches.engines.escape.framing import frame
from sketches.engines.escape.pools import INSIDE
from sketches.engines.escape.sampler import EscapeTime
from sketches.engines.escape.shading import COLORINGS, THEMES, Shade

MOST_ITERATIONS, LARGEST_PGM = 100_000_000, 65_535
THEMED = "smooth", "relief"
DIVE_SPEED = 1.7  # magnification a second


def _iterations_for_depth(sketch: "Explorer") -> int:
    depth = max(sketch.view.depth, 0)
    exact = sketch.home_iterations * (1 + depth) ** 1.6 * max(1, depth / 12) ** 1.4
    return min(int(float(f"{exact:.2g}")), MOST_ITERATIONS)


def _usual_palette(sketch: "Explorer") -> chaos.Palette:
    is_themed = sketch.coloring in THEMED
    return THEMES.get(sketch.theme, THEMES["dusk"]) if is_themed else COLORINGS[sketch.coloring][1]


class Explorer(chaos.Sketch):
    """Gives an escape-time sketch its colorings, its orbit and inset, and the dive."""

    iterations = chaos.Param(
        200,
        1,
        MOST_ITERATIONS,
        keys="down up",
        step=lambda now: max(20, now // 10),
        look=True,
        auto=_iterations_for_depth,
        help="Iterations before a point counts as inside",
    )
    coloring = chaos.Param(
        "smooth", choices=list(COLORINGS), keys="k", look=True, help="The way of coloring"
    )
    bands = chaos.Param(
        20, 2, 1000, keys="z x", step=2, look=True, help="Fewer or more color bands"
    )
    theme = chaos.Param(
        "dusk",
        choices=list(THEMES),
        look=True,
        applies=lambda self: self.coloring in THEMED and "palette" in state_of(self).auto,
        help="The colors of smooth and relief, until a palette is chosen",
    )
    palette = chaos.Param(THEMES["dusk"], auto=_usual_palette)
    background = chaos.Param(chaos.Color("#000"), help="The color of the set itself")
    antialias = chaos.Param(2, 1, 16, look=True, help="N x N samples a pixel")
    rotation = chaos.Param(0.0, -360, 360, keys="] [", step=15, help="Turn the picture, in degrees")
    skew = chaos.Param(0.0, -89.9, 89.9, help="Lean the picture, in degrees")
    flip = chaos.Param(False, help="Turn the picture upside down")
    orbit = chaos.Param(False, keys="o", look=True, help="Show the orbit under the pointer")
    dive = chaos.Param(False, keys="a", look=True, help="Dive along the boundary")

    home_iterations = 200
    _course = 0j  # where the dive is heading, from the center, in radii

    def constant(self) -> complex | None:
        """c, or None where each pixel is its own c."""
        return None

    def rule(self, c: complex | None, limit: int | None = None) -> EscapeTime:
        """What to compute for the Julia set of c, or with no c for the Mandelbrot set."""
        raise NotImplementedError

    def orbit_of(self, z: complex, c: complex, limit: int) -> list[complex]:
        """z and what the formula makes of it, up to the first point that has escaped."""
        return self.rule(c).iteration.orbit(z, c, limit)

    def smallest_radius(self) -> Decimal:
        return DEEPEST if self.rule(None).is_quadratic else FLOAT64_RADIUS

    def overlay(self, canvas: chaos.Canvas) -> None:
        if self.orbit and self.pointer is not None and not is_deep(self.view):
            c = self.constant()
            z, c = (0j, self.pointer) if c is None else (self.pointer, c)
            orbit = self.orbit_of(z, c, min(self.iterations, 500))
            canvas.polyline(orbit, "#000", width=3.5, alpha=0.45)
            canvas.polyline(orbit, "#fff", width=1.2, alpha=0.9)
            canvas.points(orbit, "#ff4f6d" if not abs(orbit[-1]) <= 2 else "#5dffa0", size=6)

    def inset(self, c: complex | None) -> tuple[chaos.View, tuple[int, int]]:
        """The view of the small picture in the top right corner, and the pixel where it starts."""
        side = max(min(self.view.size) // 3, 4)
        gap = min(self.view.size) // 60
        view = chaos.View((side * 5 // 4, side))
        view.turn(flip=self.flip)
        view.fit(frame(self.rule(c)), margin=0)
        return view, (self.view.width - view.width - gap, gap)

    def draw_inset(self, canvas: chaos.Canvas, c: complex | None) -> None:
        """Show the Julia set of c in the corner, or with no c the Mandelbrot set."""
        view, corner = self.inset(c)
        with canvas.screen():
            canvas.rect(*corner, *view.size, "#000")
            colors = Shade(self.coloring, self.palette, self.bands)
            limit = round(500 * (1 + max(view.depth, 0)) ** 1.6)
            canvas.field(self.rule(c, limit), colors, 2, view=view, at=corner)
            canvas.rect(*corner, *view.size, "#fff", width=1.5, alpha=0.7)

    def shared(self) -> dict[str, Any]:
        """The settings that carry over between a Mandelbrot set and its Julia sets."""
        state = state_of(self)
        names = "power", "coloring", "bands", "theme", "palette", "background", "flip"
        settings = {n: state.values[n] for n in names if n in state.values.keys() - state.auto}
        # The other sketch lacks any constants that a copy of this one has gained.
        own = {n: value for n, value in constants_of(self).items() if n not in ("power", "c")}
        formula = state.values["formula"]
        if own.keys() & set(formula.names):
            formula = to_text(substitute(formula.graph, own))
        return {**settings, "formula": formula}

    def animate(self, seconds: float) -> None:
        if self.dive:
            self.dive = self.view.radius > self.view.smallest_radius
            self.go_deeper(DIVE_SPEED**seconds)

    def mutate(self) -> None:
        at = self.rng.uniform(0.2, 0.8, 2) * self.view.size
        self.view.zoom(self.rng.uniform(1.5, 4), tuple(at))
        self.go_deeper(2)
        self.bands = min(max(self.bands + 2 * int(self.rng.integers(-3, 6)), 2), 1000)

    @chaos.on_key("space")
    def step_in(self) -> None:
        """Zoom in one step, toward the boundary."""
        self.go_deeper(2)

    @chaos.on_key("+")
    def start_moving(self) -> None:
        """Start or stop moving."""
        self.dive = True

    @chaos.on_key("-")
    def stop_moving(self) -> None:
        """Start or stop moving."""
        self.dive = False

    def go_deeper(self, factor: float) -> None:
        """Zoom toward the busiest detail near the middle, and drift to center it."""
        probe = self.view.copy()
        probe.resize((24, 24))
        limit = self.iterations if is_deep(self.view) else min(self.iterations, 20_000)
        counts = chaos.sample(probe, self.rule(self.constant(), limit), draft=True)
        target = best_target(counts, self.iterations, self._course)
        self._course += (target - self._course) * (1 - factor**-6)
        shift = self._course * min(self.view.size) / 2
        pivot = complex(*self.view.size) / 2 + shift
        self.view.zoom(factor, (pivot.real, pivot.imag))
        drift = 1 - factor**-1.5
        self.view.pan(-shift.real * drift, -shift.imag * drift)
        self._course *= 1 - drift

    def data(self) -> NDArray[np.int32]:
        return chaos.sample(self.view, self.rule(self.constant()))

    @chaos.writes(".pgm")
    def write_pgm(self, file: BinaryIO) -> None:
        """Plain-text gray levels: the iterations that each pixel had left, and 0 inside."""
        if self.iterations > LARGEST_PGM:
            raise chaos.ChaosError(
                f"PGM holds up to {LARGEST_PGM:,} iterations, not {self.iterations:,}; use .npy"
            )
        file.write(f"P2\n{self.view.width} {self.view.height}\n{self.iterations}\n".encode())
        for counts in self.data():
            words = list(map(str, np.where(counts == INSIDE, 0, self.iterations - counts).tolist()))
            lines = (words[at : at + 11] for at in range(0, len(words), 11))  # within 70 columns
            file.write("".join(" ".join(line) + "\n" for line in lines).encode())
