"""Barnsley's fern: one point, moved again and again by four maps chosen at random.

Each map shrinks the whole fern onto a part of it: the stem, all that is above the lowest two
leaves, or one of those leaves. Wherever the point lands is counted, and the counts are the picture.
Press backspace and then space to watch single moves, or zoom in: every leaf is a fern.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

import chaoslib as chaos
from sketches.algorithms.ifs import Game

# With probability p: x' = a x + b y + e, and y' = c x + d y + f.
MAPS = {
    #                 a      b      c     d  e     f     p
    "stem":       ( 0.00,  0.00,  0.00, 0.16, 0, 0.00, 0.01),
    "next leaf":  ( 0.85,  0.04, -0.04, 0.85, 0, 1.60, 0.85),
    "left leaf":  ( 0.20, -0.26,  0.23, 0.22, 0, 1.60, 0.07),
    "right leaf": (-0.15,  0.28,  0.26, 0.24, 0, 0.44, 0.07),
}  # fmt: skip
FEW, MOST_DOTS = 30_000, 200_000


class Fern(chaos.Sketch):
    point_size = chaos.Param(0.0, 0, 20, keys="down up", step=0.5, look=True, help="Plain dots")
    colored = chaos.Param(False, keys="k", help="A color for each map")
    palette = chaos.Param(chaos.Palette("#04400f,#0f8a24,#3fcf3a,#b4f56a,#fbffe0"))
    background = chaos.Param(chaos.Color("#000"))
    presets = {
        "classic": {},
        "colored": {"colored": True, "palette": "#f5e6b8,#35d14f,#ff9d2e,#38b6ff"},
    }
    pace = chaos.Pace(
        speed=20, speedup=2.2, rest=300_000_000, still_per_pixel=32, most=4_000_000_000
    )
    follows_view = True

    def setup(self) -> None:
        self.view.fit([(-2.182, 0), (2.656, 9.998)], margin=0.04)
        self.game = Game(list(MAPS.values()), self.seed, self.view.bounds)
        self.density = chaos.Density(self.view, layers=len(MAPS) if self.colored else 1)
        self.stride = 0

    def update(self, steps: int) -> None:
        count = partial(self.game.count, self.density.to_pixels)
        self.density.scatter(count, self.steps, self.steps + steps)
        self.stride = steps

    def draw(self, canvas: chaos.Canvas) -> None:
        if self.steps > FEW and not (self.point_size or canvas.is_vector):
            self.density.draw(canvas, self.palette)
            return
        if self.steps > MOST_DOTS and canvas.is_vector:
            self.say(f"The SVG holds the first {MOST_DOTS:,} points")
        points, maps = self.game.points(0, min(self.steps, MOST_DOTS))
        size = self.point_size or np.clip(12 / (1 + len(points)) ** 0.22, 0.8, 6)
        canvas.points(points, self.palette(maps / 3 if self.colored else 0.55), size=size)

    def overlay(self, canvas: chaos.Canvas) -> None:
        if self.stride == 1:  # slow enough to follow: show the last move
            points, maps = self.game.points(max(self.steps - 2, 0), self.steps)
            if not self.game.is_aimed:
                canvas.polyline(points, "#fff", width=1.5, alpha=0.6)
            canvas.points(points[-1], "#fff", size=12)
            canvas.text(f"   {list(MAPS)[maps[-1]]}", points[-1].real, points[-1].imag, "#fff")

    def data(self) -> NDArray[np.uint32]:
        return self.density.hits


if __name__ == "__main__":
    chaos.run(Fern)
