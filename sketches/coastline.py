"""A coastline: split a line, move its midpoint at random, and do the same to both halves.

The moves shrink by `roughness` at each level. Under 0.5 the length settles down; over 0.5 it grows
without end, as a real coast's does with a finer ruler. Watch the chart as you change it.
"""

import numpy as np

import chaoslib as chaos
from sketches.algorithms.midpoint import Curve, coarser, length, roughen
from sketches.bases.rough import SEA, SHORE_COLORS, Rough

ENDS, OFFSET = np.array([0, 1]), 9 / 16 / 2  # half the height of a wide picture
CHARTED, CHARTED_LEVELS = (0.25, 0.35, 0.45, 0.55, 0.65), 14
INLAND = [99, 99 - 99j, -99 - 99j, -99]


def with_neighbors(coast: Curve) -> Curve:
    """A copy to each side, so that the land has no ends."""
    return np.concatenate([coast - 1, coast, coast + 1])


class Coastline(Rough):
    fill = chaos.Param(True, keys="k", look=True, help="Color the land and the shallows")
    chart = chaos.Param(True, keys="l", look=True, help="Chart the length against the level")
    palette = chaos.Param(SHORE_COLORS)
    background = chaos.Param(SEA)
    presets = {
        "classic": {},
        "smooth": {"roughness": 0.25},
        "rough": {"roughness": 0.625},
        "map": {
            "chart": False,
            "palette": "#4d9fff,#00cc00,#00cc00,#00cc00,#f4ffd0",
            "background": "#0033cc",
        },
    }

    def setup(self) -> None:
        outline = self.displace(ENDS, OFFSET)
        self.view.fit([outline + 0.06j, outline - 0.1j], margin=0.01)
        self.lengths = {}
        levels = min(self.depth, CHARTED_LEVELS)
        for roughness in *CHARTED, self.roughness:
            coast = roughen(ENDS, levels, OFFSET, roughness, np.random.default_rng(self.seed))
            self.lengths[roughness] = [
                length(coarser(coast, back)) for back in range(levels, -1, -1)
            ]

    def draw(self, canvas: chaos.Canvas) -> None:
        levels = len(self.growth())
        coast = with_neighbors(self.shown())
        if self.fill:
            for level, width in (2, 0.26), (3, 0.15), (4, 0.075), (5, 0.03):
                shore, shallows = with_neighbors(self.shown(level)), canvas.to_size(width)
                canvas.polyline(shore, self.palette(0), width=shallows, alpha=0.17)
            for rise in range(6):  # each terrace is a copy of the coast, farther inland
                terrace = with_neighbors(self.shown(9 - rise)) if rise else coast
                land = np.append(terrace - 0.012j * rise**1.7, INLAND)
                canvas.polygon(land, self.palette(0.62 - 0.075 * rise))
        canvas.polyline(coast, width=1.5)
        if self.chart:
            self.draw_chart(canvas, levels)

    def draw_chart(self, canvas: chaos.Canvas, levels: int) -> None:
        lengths = np.array(list(self.lengths.values()))
        chart = chaos.Chart(
            canvas, [0, max(lengths.shape[1] - 1, 5)], [1, max(lengths.max(), 2)],
            at=(0.84, 0.75), share=0.28, title="length, by roughness", x_label="level", log="y",
        )  # fmt: skip
        for roughness, row in zip(self.lengths, lengths[:, :levels], strict=True):
            ours = roughness == self.roughness
            label = f"{roughness:g}" if ours or roughness > 0.5 else ""
            color = self.palette(1 if ours else 0)
            chart.line(np.arange(len(row)), row, color, width=1.2 + ours, label=label)

    def readings(self) -> dict[str, float]:
        return {"length": length(self.curve)}


if __name__ == "__main__":
    chaos.run(Coastline)
