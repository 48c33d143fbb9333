"""The Mandelbrot set: the points c for which z -> z^2 + c, from 0, never runs away.

Once abs(z) > 2 there is no way back. A pixel's color tells how many turns that took, and the set
itself is black. Zoom in anywhere on its edge. Try o and j, then move the pointer across the edge:
the orbit breaks loose just as the Julia set falls to dust.
"""

import chaoslib as chaos
from sketches.algorithms.escape import Escape
from sketches.bases.escape_time import MANDELBROT_HOME, EscapeTime


class Mandelbrot(EscapeTime):
    julia = chaos.Param(False, keys="j", look=True, help="Show the Julia set under the pointer")
    presets = {
        "home": {},
        "seahorse": {"center": ("-0.7453", "0.1127"), "radius": "0.0065", "iterations": 2000},
        "spiral": {"center": ("0.42611", "0.198485"), "radius": "0.0003"},
        "elephant": {"center": ("0.2855", "0.0115"), "radius": "0.004"},
        "minibrot": {"center": ("-1.7635", "0"), "radius": "0.028"},
    }

    def setup(self) -> None:
        self.view.fit(MANDELBROT_HOME, margin=0)

    def rule(self, limit: int) -> Escape:
        return Escape(limit)

    def start(self, point: complex) -> tuple[complex, complex]:
        return 0j, point

    def overlay(self, canvas: chaos.Canvas) -> None:
        super().overlay(canvas)
        if self.julia:
            middle = complex(*map(float, self.view.center))
            self.draw_inset(canvas, middle if self.pointer is None else self.pointer)

    def randomize(self) -> None:
        self.change(center=(self.rng.uniform(-1.4, 0.4), self.rng.uniform(-0.9, 0.9)), radius=0.7)
        for _ in range(self.rng.integers(8, 20)):
            self.go_deeper(2)


if __name__ == "__main__":
    chaos.run(Mandelbrot)
