"""The Mandelbrot set: the points c for which z -> z^2 + c, from 0, never runs away.

Once abs(z) > 2 there is no way back. A pixel's color tells how many turns that took, and the set
itself is black. Zoom in anywhere on its edge. Try o and j, then move the pointer across the edge:
the orbit breaks loose just as the Julia set falls to dust. Or press b, again and again.
"""

from typing import BinaryIO

import chaoslib as chaos
from sketches import ASSETS
from sketches.algorithms.nucleus import nearest_copy
from sketches.bases.escape_time import MOST_ITERATIONS, EscapeTime
from sketches.formats import kfr, par, toml
from sketches.formats.formula import BURNING_SHIP, SINE


def deep_location(name: str) -> dict[str, object]:
    """One of the places that b has found."""
    return kfr.read((ASSETS / "locations" / f"{name}.kfr").read_text())[""]


class Mandelbrot(EscapeTime):
    chapter = 7.1
    julia = chaos.Param(False, keys="j", look=True, help="Show the Julia set under the pointer")
    presets = {
        "home": {},
        "seahorse": {"center": ("-0.7453", "0.1127"), "radius": "0.0065", "iterations": 2000},
        "spiral": {"center": ("0.42611", "0.198485"), "radius": "0.0003"},
        "elephant": {"center": ("0.2855", "0.0115"), "radius": "0.004"},
        "minibrot": {"center": ("-1.7635", "0"), "radius": "0.028"},
        **{name: deep_location(name) for name in ("medallion", "seal", "deep", "star", "abyss")},
        "cubic": {"power": 3},
        "burning-ship": {"formula": BURNING_SHIP, "flip": True},
        "sine": {"formula": SINE},
    }
    readers = {".kfr": kfr.read, ".toml": toml.read, ".par": par.read}

    def overlay(self, canvas: chaos.Canvas) -> None:
        super().overlay(canvas)
        if self.julia:
            middle = complex(*map(float, self.view.center))
            self.draw_inset(canvas, middle if self.pointer is None else self.pointer)

    @chaos.on_key("b")
    def find_copy(self) -> None:
        """Fly to a small copy of the set, near the pointer."""
        if self.rule(None).program:
            raise chaos.ChaosError("Small copies can be found only for z^2 + c")
        near = self.view.pointer or (self.view.width / 2, self.view.height / 2)
        copy = nearest_copy(self.view, near, self.iterations)
        self.fly_to(center=copy.center, radius=copy.radius, iterations="auto", dive=False)
        if self.iterations < 100 * copy.period:
            self.iterations = min(200 * copy.period, MOST_ITERATIONS)
        self.say(f"A copy of period {copy.period:,}")

    @chaos.writes(".kfr")
    def write_kfr(self, file: BinaryIO) -> None:
        """The location, for Kalles Fraktaler."""
        file.write(kfr.write(self.recipe()).encode())

    def randomize(self) -> None:
        self.change(center=(self.rng.uniform(-1.4, 0.4), self.rng.uniform(-0.9, 0.9)), radius=0.7)
        for _ in range(self.rng.integers(8, 20)):
            self.go_deeper(2)


if __name__ == "__main__":
    chaos.run(Mandelbrot)
