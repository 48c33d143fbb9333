"""Conway's Game of Life: a cell is born beside three live ones, and survives beside two or three.

Collections write that rule as B3/S23, and others the same way. The plane has no edge. Press
delete, paint a few cells and then press +; or paste a pattern from any collection with ctrl+v.
"""

from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

import chaoslib as chaos
from sketches import ASSETS
from sketches.engines.automata.universe import Universe, Window
from sketches.formats.life import patterns, rle, rules
from sketches.parts.life_view import LifeView


def lives(alive: bool, neighbors: int) -> bool:
    """Whether a cell is alive in the next generation."""
    return neighbors == 3 or (alive and neighbors == 2)


GUN = (
    "24bo$22bobo$12b2o6b2o12b2o$11bo3bo4b2o12b2o$2o8bo5bo3b2o$2o8bo3bob2o4bobo$10bo5bo7bo$11bo3bo$"
    "12b2o!"
)
PENTOMINO, ACORN, DIEHARD = "b2o$2o$bo!", "bo$3bo$2o2b3o!", "6bo$2o$bo3b3o!"
REPLICATOR = "2b3o$bo2bo$o3bo$o2bo$3o!"
WIRES = patterns.read((ASSETS / "wires.rle").read_text("ascii"))[""]
# The generation that a picture shows, unless it is asked for another. A file is shown as it is.
STILLS = {"": 60, GUN: 200, PENTOMINO: 800, ACORN: 2500, DIEHARD: 70, REPLICATOR: 90}
STILLS[str(WIRES["pattern"])] = 120


def is_soup(sketch: "Life") -> bool:
    return not sketch.pattern.strip()


class Life(LifeView):
    chapter = 11.3
    rule = chaos.Param(
        "",
        auto=lambda self: rules.rule_string(lives),
        rule=True,
        help="Such as B36/S23, 345/2/4, B2-a/S12 or B3/S23:T80,60",
    )
    pattern = chaos.Param("", help="Cells in RLE, such as bo$2bo$3o!; with none, a random soup")
    left = chaos.Param(
        0,
        -rle.FARTHEST,
        rle.FARTHEST,
        applies=lambda self: self.pattern,
        help="The pattern's first column",
    )
    top = chaos.Param(
        0,
        -rle.FARTHEST,
        rle.FARTHEST,
        applies=lambda self: self.pattern,
        help="The pattern's first row",
    )
    soup = chaos.Param(160, 1, 4096, applies=is_soup, help="The soup's side")
    density = chaos.Param(0.35, 0, 1, applies=is_soup, help="The share of the soup that is alive")
    palette = chaos.Param(chaos.Palette("#1c1f8f,#7a2fd8,#1fb6e0,#7af0c8,#fff6c8"))
    readers = {
        **dict.fromkeys((".rle", ".cells", ".lif", ".life", ".mc"), patterns.read),
        ".txt": patterns.read_pasted,
    }
    presets = {
        "soup": {"painted": ""},
        "glider-gun": {"pattern": GUN, "center": (32, -24), "radius": 30},
        "r-pentomino": {"pattern": PENTOMINO, "center": (25, 0), "radius": 45},
        "acorn": {"pattern": ACORN, "radius": 90},
        "diehard": {"pattern": DIEHARD, "center": (3, -6), "radius": 15},
        "highlife": {"pattern": REPLICATOR, "rule": "B36/S23"},
        "brians-brain": {"rule": "/2/3:T320,180"},
        "wireworld": WIRES,
    }

    def setup(self) -> None:
        self.universe = Universe(rules.parse(self.rule))
        width, height = self.universe.rule.torus
        with chaos.located("pattern"):
            runs = rle.decode(self.pattern) + np.array([self.left, self.top, 0, 0])
            runs = runs if self.pattern.strip() else self.random_runs(width, height)
            self.universe.write(runs)
        left, top, right, bottom = rle.box(runs)
        middle = complex(left + right, -top - bottom) / 2
        reach = complex(max(0.55 * (right - left), 40), max(0.55 * (bottom - top), 30))
        if width and height:
            middle = complex(width % 2, -(height % 2)) / 2
            reach = complex(width, height) / 2
        self.view.fit([middle - reach, middle + reach], margin=0)
        self.pace = chaos.Pace(speed=30, still=STILLS.get(self.pattern, 0))
        self.past = []
        self.replay()

    def update(self, steps: int) -> None:
        for first, end in self.between_dabs(steps):
            self.evolve(first, end)

    def draw(self, canvas: chaos.Canvas) -> None:
        self.draw_universe(canvas)

    def random_runs(self, *torus: int) -> rle.Runs:
        """A square soup, or one that fills a small torus."""
        width, height = (side if 0 < side <= 2048 else self.soup for side in torus)
        alive = self.rng.random((height, width), np.float32) < self.density
        ys, xs = np.nonzero(np.diff(alive, axis=1, prepend=False, append=False))
        runs = [xs[::2] - width // 2, ys[::2] - height // 2, xs[1::2] - xs[::2], 0 * xs[::2] + 1]
        return np.column_stack(runs)

    @chaos.on_key("delete")
    def wipe(self) -> None:
        """Clear the plane."""
        self.change(pattern="!", painted="")
        self.restart()
        self.preset = None

    def randomize(self) -> None:
        self.change(pattern="", painted="")

    def runs(self) -> rle.Runs:
        return rle.tidied(self.universe.snapshot.runs())

    @chaos.writes(".rle")
    def write_rle(self, file: BinaryIO) -> None:
        is_binary = self.universe.states == 2
        file.write(rle.write(self.runs(), self.rule, is_binary, self.steps).encode())

    def data(self) -> NDArray[np.uint8]:
        """The states in the smallest box around the pattern, or on all of a torus."""
        left, top, right, bottom = rle.box(self.runs())
        width, height = self.universe.rule.torus
        left, top = -(width // 2) if width else left, -(height // 2) if height else top
        window = Window(left, top, width or right - left, height or bottom - top)
        chaos.check_limit(window.columns * window.rows, 250_000_000, "cells in the pattern's box")
        return self.universe.states_in(window).astype(np.uint8)


if __name__ == "__main__":
    chaos.run(Life)
