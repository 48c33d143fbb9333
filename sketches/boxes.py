"""Random translucent boxes: the shortest whole sketch, and the one to copy.

Each box is six random numbers: where it is, how large, its color and how see-through.
Try turning the canvas with `canvas.rotate` before the boxes are drawn.
"""

import numpy as np

import chaoslib as chaos


class Boxes(chaos.Sketch):
    chapter = 1
    rule_names = ("draw",)
    count = chaos.Param(90, 0, 10_000, keys="down up", step=10, help="Boxes to start with")
    palette = chaos.Param(chaos.Palette("#12356b,#0f9bb0,#f6e3b4,#ff9f2e,#e5304f"))
    pace = chaos.Pace(speed=2, autoplay=False, most=10_000)

    def setup(self) -> None:
        self.boxes = self.rng.random((self.count, 6))
        self.view.fit([(0, 0), (16, 9)], margin=0.03)

    def update(self, steps: int) -> None:
        self.boxes = np.vstack([self.boxes, self.rng.random((10 * steps, 6))])

    def draw(self, canvas: chaos.Canvas) -> None:
        x, y, w, h, color, alpha = self.boxes.T
        w, h = 0.3 + 4 * w**2, 0.3 + 3 * h**2
        canvas.rect(x * (16 - w), y * (9 - h), w, h, self.palette(color), alpha=0.3 + alpha / 2)

    def readings(self) -> dict[str, int]:
        return {"boxes": len(self.boxes)}


if __name__ == "__main__":
    chaos.run(Boxes)
