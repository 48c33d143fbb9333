"""The Koch curve: every line raises a tent on its middle third.

Each level makes the curve a third longer, without end, yet the snowflake that three such curves
enclose never reaches 8/5 of its first triangle. Try an angle near 85, where it almost fills space.
"""

import numpy as np
from numpy.typing import NDArray

import chaoslib as chaos

Curve = NDArray[np.complex128]  # points as x + iy, so that multiplying turns and scales them


def raise_tents(curve: Curve, angle: float, height: float = 1) -> Curve:
    """Replace every line with four equal ones, the middle two at this angle."""
    slope = np.exp(1j * np.radians(angle))
    piece = 1 / (2 + 2 * slope.real)
    tent = [0, piece, 0.5 + 1j * piece * slope.imag * height, 1 - piece]
    return np.append(curve[:-1, None] + np.diff(curve)[:, None] * tent, curve[-1])


def levels(sides: int, depth: float, angle: float) -> list[Curve]:
    """The curve at each level. If the depth is not whole, the last tents are still rising."""
    corners = np.cumsum(np.exp(2j * np.pi * np.arange(sides - 1) / sides))[::-1]  # clockwise
    curves = [np.array([0, *corners, 1 if sides == 1 else 0], complex)]
    for level in np.arange(depth):
        rise = np.sin(min(depth - level, 1) * np.pi / 2) ** 2
        curves.append(raise_tents(curves[-1], angle, rise))
    return curves


class Koch(chaos.Sketch):
    chapter = 2.2
    depth = chaos.Param(4, 0, 10, keys="down up", ease=0.5, help="Times each line is replaced")
    sides = chaos.Param(1, 1, 12, keys="z x", help="1 draws the curve, 3 the snowflake")
    angle = chaos.Param(60.0, -89, 89, keys="left right", step=1, help="A tent's degrees of slope")
    fill = chaos.Param(True, keys="k", look=True, help="Color the tents by level")
    palette = chaos.Param(chaos.Palette("#1b2a80,#2064d8,#2fb9f0,#a5f3ff,#ffffff"))
    presets = {
        "curve": {},
        "snowflake": {"sides": 3},
        "antisnowflake": {"sides": 3, "angle": -60},
        "cesaro": {"sides": 4, "angle": -85},
    }
    pace = chaos.Pace(speed=1, autoplay=False)

    def setup(self) -> None:
        self.curves = levels(self.sides, self.depth, self.angle)
        self.view.fit(self.curves[-1], margin=0.06)

    def update(self, steps: int) -> None:
        self.depth += steps

    def draw(self, canvas: chaos.Canvas) -> None:
        depth = self.eased("depth")
        curves = self.curves if depth == self.depth else levels(self.sides, depth, self.angle)
        if self.fill:
            if self.angle > 0 and self.sides > 2:
                canvas.polygon(curves[0], self.palette(0))
            for level, curve in enumerate(curves[1:], 1):
                canvas.polygon(curve[:-1].reshape(-1, 4)[:, 1:], self.palette(1 - 0.8**level))
        canvas.polyline(curves[-1], width=max(3 * 0.8**depth, 0.7))

    def randomize(self) -> None:
        inward_or_out = self.rng.choice([-1, -1, 1])
        self.change(sides=self.rng.integers(3, 7), angle=inward_or_out * self.rng.integers(55, 86))

    def readings(self) -> dict[str, float]:
        curve = self.curves[-1]
        length = {"length": abs(np.diff(curve)).sum()}
        area = (curve[1:].conj() * curve[:-1]).imag.sum() / 2  # the shoelace formula
        return length if self.sides == 1 else {**length, "area": area}


if __name__ == "__main__":
    chaos.run(Koch)
