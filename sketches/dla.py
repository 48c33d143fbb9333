"""Diffusion-limited aggregation: particles wander at random, and stick where they meet the rest.

A wanderer nearly always meets a tip before it finds its way into a gap, so tips grow and split, as
in frost, coral and lightning. Drag to paint seeds of your own, or lower the stickiness for moss.
"""

import numpy as np
from numpy.typing import NDArray

import chaoslib as chaos
from chaoslib.drawing.pixels import PixelCanvas
from sketches.algorithms import dimension, swarm
from sketches.algorithms.cluster import MOST_PARTICLES, Cluster
from sketches.bases.painting import Dabs, Painting

SOURCES = {"center": swarm.EDGES, "ring": swarm.MIDDLE, "floor": swarm.TOP, "text": swarm.TOP}
BRUSH = 2.5  # its radius in cells


class Dla(Painting):
    chapter = 6
    particles = chaos.Param(5000, 1, 200_000, keys="down up", step=500, help="Free particles")
    stickiness = chaos.Param(1.0, 0.01, 1, keys="z x", step=0.1, help="The chance of sticking")
    gravity = chaos.Param(0.0, -0.02, 0.02, keys="a s", step=0.001, help="A pull downward")
    current = chaos.Param(0.0, -0.02, 0.02, keys="left right", step=0.001, help="A pull sideways")
    shape = chaos.Param("center", choices=(*SOURCES, "none"), help="The seed")
    text = chaos.Param("THE DEEP", help="The seed, when its shape is text")
    species = chaos.Param(1, 1, 8, help="Kinds of particle, which stick only to their own")
    cells = chaos.Param(500, 50, 2000, help="The field's height; it is 16/9 as wide")
    single = chaos.Param(
        False, help="True random walkers, one at a time; a step is one that sticks"
    )
    seed_color = chaos.Param(chaos.Color("#232866"), help="The color of the seeds")
    palette = chaos.Param(chaos.Palette("#fff6c8,#ffb347,#ff4f8b,#9a4df0,#3f7dff,#3fe0f0"))
    presets = {
        "center": {"painted": ""},
        "ring": {"shape": "ring"},
        "coral": {"shape": "floor", "gravity": 0.005, "palette": "#5a1a6e,#e0386e,#ff8a5c,#fff0c8"},
        "text": {
            "shape": "text",
            "gravity": 0.002,
            "seed_color": "#003366",
            "palette": "#0c0,#0c0",
        },
        "species": {"species": 3, "particles": 12_000},
        "cluster": {"single": True},
    }

    def setup(self) -> None:
        self.extent = complex(self.cells * 16 // 9, self.cells)
        if self.single:
            self.growth: Cluster | swarm.Swarm = Cluster(self.seed, self.stickiness)
            self.pace = chaos.Pace(
                speed=30, speedup=0.4, rest=100_000, still=100_000, most=MOST_PARTICLES
            )
        else:
            self.release_swarm()
        self.replay()

    def release_swarm(self) -> None:
        source = SOURCES.get(self.shape, swarm.EDGES)
        rules = swarm.Rules(source, self.species, self.stickiness, self.current, self.gravity)
        self.growth = swarm.Swarm(self.seed_cells(), self.particles, rules, self.seed)
        for kind, spot in enumerate(self.spots()):
            self.growth.plant(spot.real, spot.imag, BRUSH, kind)
        self.view.fit([0, self.extent], margin=0)
        self.pace = chaos.Pace(
            speed=2200 if source == swarm.EDGES else 600, speedup=0.06, still=250_000
        )

    def spots(self) -> NDArray[np.complex128]:
        """The small seeds, one for each species."""
        shares = (np.arange(self.species) + 0.5) / self.species
        if self.shape == "floor":
            return (self.extent.real * shares + 3j).astype(complex)
        around = self.extent / 2 + (self.species > 1) * self.cells / 9 * np.exp(2j * np.pi * shares)
        return np.array(around if self.shape == "center" else [], complex)

    def draw_backdrop(self, canvas: chaos.Canvas, color: str) -> None:
        """The large seeds, which any species sticks to."""
        x, y = self.extent.real / 2, self.extent.imag / 2
        if self.shape == "ring":
            canvas.circle(x, y, 0.96 * y + 5 * x, color, width=canvas.to_size(10 * x))
        elif self.shape == "text":
            size = min(2.4 * x / max(len(self.text), 1), y)
            canvas.text(self.text, x, y / 3, color, size=canvas.to_size(size), align="center")

    def seed_cells(self) -> NDArray[np.bool_]:
        chaos.check_limit(len(self.text), 200, "characters of text")
        canvas = PixelCanvas((int(self.extent.real), self.cells))
        canvas.translate(0, self.cells)
        canvas.scale(1, -1)
        self.draw_backdrop(canvas, "#fff")
        return canvas.pixels[::-1, :, 3] > 0

    def evolve(self, first: int, end: int) -> None:
        if isinstance(self.growth, swarm.Swarm):
            self.growth.advance(first, end)
            return
        self.growth.advance(end - first)
        reach = max(self.growth.reach, 0.9 * end**0.585, 30)
        self.view.fit([-reach - reach * 1j, reach + reach * 1j], margin=0.03)

    def apply(self, dabs: Dabs) -> None:
        if isinstance(self.growth, swarm.Swarm):
            for x, y, _ in dabs:
                self.growth.plant(x, y, BRUSH)

    def is_finished(self) -> bool:
        return isinstance(self.growth, swarm.Swarm) and self.growth.is_full

    def draw(self, canvas: chaos.Canvas) -> None:
        stuck = self.growth.stuck
        shades = np.linspace(0, 1, len(stuck)) ** 0.8  # by age
        if self.single:
            canvas.circle(0, 0, 0.55, self.seed_color)
            size = max(canvas.to_size(1.1), 1.25)
        else:
            self.draw_backdrop(canvas, self.seed_color)
            seeds = np.append(self.spots(), self.dabs()[:, :2] @ (1, 1j))
            canvas.circle(seeds.real, seeds.imag, BRUSH, self.seed_color)
            size = canvas.to_size(1.15 * swarm.TOUCH)
            if self.species > 1:
                shades = (stuck[:, 2] + 0.6 * shades) / (self.species - 0.4)
        canvas.points(stuck[:, :2], self.palette(np.rint(shades * 255) / 255), size=size)

    def overlay(self, canvas: chaos.Canvas) -> None:
        if isinstance(self.growth, swarm.Swarm):
            canvas.points(self.growth.free, "#c8d0ff", size=1.8, alpha=0.5)

    def drag(self, drag: chaos.Drag) -> bool:
        if not self.single:
            self.paint_line(drag, BRUSH)
        return not self.single

    def data(self) -> NDArray[np.uint32]:
        density = chaos.Density(self.view)
        density.add(self.growth.stuck[:, :2])
        return density.hits

    def readings(self) -> dict[str, float]:
        points = self.growth.stuck[:, :2]
        if len(points) < 200:
            return {"stuck": len(points)}
        found = dimension.by_growth(points) if self.single else dimension.by_boxes(points, 4)
        return {"stuck": len(points), "dimension": round(found, 3)}


if __name__ == "__main__":
    chaos.run(Dla)
