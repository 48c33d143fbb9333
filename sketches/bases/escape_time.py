"""What the Mandelbrot and Julia sketches share: iterations, colorings, the orbit and the dive."""

from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

import chaoslib as chaos
from sketches.algorithms.dive import best_target
from sketches.algorithms.escape import INSIDE, Escape
from sketches.algorithms.shading import COLORINGS, Shade

MANDELBROT_HOME = (-2 - 1.2j, 1 + 1.2j)
LARGEST_PGM = 65_535
DIVE_SPEED = 1.7  # magnification a second


def julia_home(c: complex) -> tuple[complex, complex]:
    """A box around the Julia set of c. Running the rule backward draws any point onto the set."""
    points = np.array([2 + 0j])
    for _ in range(10):
        points = np.sqrt(np.concatenate([points - c, -points - c]))
    corner = 1.1 * complex(abs(points.real).max(), abs(points.imag).max())
    return -corner, corner


def _iterations_for_depth(sketch: "EscapeTime") -> int:
    exact = sketch.home_iterations * (1 + max(sketch.view.depth, 0)) ** 1.6
    return int(float(f"{exact:.2g}"))


class EscapeTime(chaos.Sketch):
    """Colors each pixel by how soon its orbit under z -> z^2 + c leaves the disk of radius 2."""

    iterations = chaos.Param(
        200, 1, 100_000_000, keys="down up", step=lambda now: max(20, now // 10), look=True,
        auto=_iterations_for_depth, help="Iterations before a point counts as inside",
    )  # fmt: skip
    coloring = chaos.Param(
        "smooth", choices=list(COLORINGS), keys="k", look=True, help="The way of coloring"
    )
    bands = chaos.Param(
        20, 2, 1000, keys="z x", step=2, look=True, help="Fewer or more color bands"
    )
    palette = chaos.Param(COLORINGS["smooth"][1], auto=lambda self: COLORINGS[self.coloring][1])
    background = chaos.Param(chaos.Color("#000"), help="The color of the set itself")
    antialias = chaos.Param(2, 1, 16, look=True, help="N x N samples a pixel")
    orbit = chaos.Param(False, keys="o", look=True, help="Show the orbit under the pointer")
    dive = chaos.Param(False, keys="a", look=True, help="Dive along the boundary")

    home_iterations = 200
    _course = 0j  # where the dive is heading, from the center, in radii

    def rule(self, limit: int) -> Escape:
        """What to compute at each pixel."""
        raise NotImplementedError

    def start(self, point: complex) -> tuple[complex, complex]:
        """The first z, and c, for a point of the picture."""
        raise NotImplementedError

    def draw(self, canvas: chaos.Canvas) -> None:
        canvas.field(self.rule(self.iterations), self._shade(self.iterations), self.antialias)

    def overlay(self, canvas: chaos.Canvas) -> None:
        if self.orbit and self.pointer is not None:
            z, c = self.start(self.pointer)
            orbit = [z]
            while abs(z) <= 2 and len(orbit) <= min(self.iterations, 500):
                z = z * z + c
                orbit.append(z)
            canvas.polyline(orbit, "#000", width=3.5, alpha=0.45)
            canvas.polyline(orbit, "#fff", width=1.2, alpha=0.9)
            canvas.points(orbit, "#ff4f6d" if abs(z) > 2 else "#5dffa0", size=6)

    def inset(self, c: complex | None) -> tuple[chaos.View, tuple[int, int]]:
        """The view of the small picture in the top right corner, and the pixel where it starts."""
        side, gap = max(min(self.view.size) // 3, 4), min(self.view.size) // 60
        view = chaos.View((side * 5 // 4, side))
        view.fit(MANDELBROT_HOME if c is None else julia_home(c), margin=0)
        return view, (self.view.width - view.width - gap, gap)

    def draw_inset(self, canvas: chaos.Canvas, c: complex | None) -> None:
        """Show the Julia set of c in the corner, or with no c the Mandelbrot set."""
        view, corner = self.inset(c)
        with canvas.screen():
            canvas.rect(*corner, *view.size, "#000")
            canvas.field(Escape(500, c), self._shade(500), 2, view=view, at=corner)
            canvas.rect(*corner, *view.size, "#fff", width=1.5, alpha=0.7)

    def animate(self, seconds: float) -> None:
        if self.dive:
            self.dive = self.view.radius > self.view.smallest_radius
            self.go_deeper(DIVE_SPEED**seconds)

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
        counts = chaos.sample(probe, self.rule(min(self.iterations, 20_000)))
        target = best_target(counts, self.iterations, self._course)
        self._course += (target - self._course) * (1 - factor**-6)
        shift = self._course * min(self.view.size) / 2
        pivot = complex(*self.view.size) / 2 + shift
        self.view.zoom(factor, (pivot.real, pivot.imag))
        drift = 1 - factor**-1.5
        self.view.pan(-shift.real * drift, -shift.imag * drift)
        self._course *= 1 - drift

    def data(self) -> NDArray[np.int32]:
        return chaos.sample(self.view, self.rule(self.iterations))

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
            lines = (
                words[start : start + 11] for start in range(0, len(words), 11)
            )  # within 70 columns
            file.write("".join(" ".join(line) + "\n" for line in lines).encode())

    def _shade(self, limit: int) -> Shade:
        return Shade(self.coloring, self.palette, self.bands, limit)
