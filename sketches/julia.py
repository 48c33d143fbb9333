"""Julia sets: with one fixed c, the starting points from which z -> z^2 + c never runs away.

The set is in one piece just when the orbit of 0 stays bounded, that is, when c lies in the
Mandelbrot set. Try dragging c around the inset, slowly across the edge, or press t.
"""

import cmath

import numpy as np

import chaoslib as chaos
from sketches.algorithms.escape import Escape, escape
from sketches.bases.escape_time import EscapeTime, julia_home


def escape_time(z: complex, c: complex, limit: int = 20_000) -> int | None:
    """The first n with abs(z_n) > 2, if there is one. The picture is this, at every pixel."""
    for n in range(limit + 1):
        if abs(z) > 2:
            return n
        z = z * z + c
    return None


def along_cardioid(c: complex, turn: float) -> complex:
    """Move c along just outside the Mandelbrot set's heart, m/2 - m^2/4 with abs(m) = 1."""
    size, angle = cmath.polar(1 - cmath.sqrt(1 - 4 * c))
    m = cmath.rect(size + (1.015 - size) * min(20 * turn, 1), angle + turn)
    return m / 2 - m * m / 4


class Julia(EscapeTime):
    c = chaos.Param(-0.7269 + 0.1889j, -1000, 1000, help="The constant in z^2 + c")
    travel = chaos.Param(False, keys="t", look=True, help="Let c travel along the main cardioid")
    picker = chaos.Param(True, keys="j", look=True, help="Show the inset that picks c")
    presets = {
        "connected": {"c": 0.125 - 0.612j, "iterations": 100},
        "dust": {"c": 0.038 + 0.655j, "iterations": 100},
        "seahorses": {"c": -0.75 + 0.11j, "iterations": 256},
        "pinwheels": {"c": -0.1 + 0.651j, "iterations": 256},
        "dragons": {"c": -0.835 - 0.2321j, "iterations": 64},
        "spirals": {"c": -0.7269 + 0.1889j, "iterations": 1024},
    }
    home_iterations = 1000

    def setup(self) -> None:
        self.view.fit(julia_home(self.c), margin=0)
        self.escapes_at = escape_time(0, self.c)

    def rule(self, limit: int) -> Escape:
        return Escape(limit, self.c)

    def start(self, point: complex) -> tuple[complex, complex]:
        return point, self.c

    def overlay(self, canvas: chaos.Canvas) -> None:
        super().overlay(canvas)
        if self.picker:
            self.draw_inset(canvas, None)
            view, corner = self.inset(None)
            with canvas.screen():
                mark = np.clip(view.to_pixel(self.c), 0, view.size) + corner
                canvas.points([mark, mark], ["#000", "#ff4f6d"], size=[11, 7])

    def drag(self, drag: chaos.Drag) -> bool:
        view, corner = self.inset(None)
        start, (x, y) = np.subtract([drag.start, drag.position], corner)
        taken = self.picker and bool(((start >= 0) & (start < view.size)).all())
        if taken:
            self.change(c=view.to_world((x, y)), travel=False)
        return taken

    def animate(self, seconds: float) -> None:
        super().animate(seconds)
        if self.travel:
            self.c = along_cardioid(self.c, 0.08 * seconds)

    def stop_moving(self) -> None:
        self.change(dive=False, travel=False)

    def randomize(self) -> None:
        """Pick a c just outside the Mandelbrot set, where Julia sets are richest."""
        xs, ys = self.rng.uniform(-1.5, 0.5, 100), self.rng.uniform(-1, 1, 100)
        rows, columns = np.nonzero(escape(xs, ys, 400)[0] > 60)
        pick = self.rng.integers(len(rows))
        self.change(c=complex(xs[columns[pick]], ys[rows[pick]]), iterations="auto")
        self.view.go_home()

    def readings(self) -> dict[str, object]:
        fate = {} if self.escapes_at is None else {"escapes_at": self.escapes_at}
        return {"c": self.c, "connected": self.escapes_at is None, **fate}


if __name__ == "__main__":
    chaos.run(Julia)
