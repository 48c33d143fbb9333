"""Conway's Game of Life: a cell is born beside three live ones, and survives beside two or three.

That is the rule B3/S23, and others are written the same way. The plane has no edge. Press delete,
paint a few cells and then press +; or paste a pattern from any collection with ctrl+v.
"""

from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

import chaoslib as chaos
from chaoslib.errors import located
from sketches import ASSETS
from sketches.algorithms.universe import MOST_BYTES, Snapshot, Universe, Window
from sketches.bases.cells import axes, cell_at, draw_bins
from sketches.bases.painting import Dabs, Painting
from sketches.formats import life_pattern, life_rule, rle

TRAIL, MOST_TRAILED = 12, 4000  # generations, and tiles
MOST_EXPORTED = 20_000_000  # cells
GUN = (
    "24bo$22bobo$12b2o6b2o12b2o$11bo3bo4b2o12b2o$2o8bo5bo3b2o$2o8bo3bob2o4bobo$10bo5bo7bo$11bo3bo$"
    "12b2o!"
)
PENTOMINO, ACORN, REPLICATOR = "b2o$2o$bo!", "bo$3bo$2o2b3o!", "2b3o$bo2bo$o3bo$o2bo$3o!"
WIRES = life_pattern.read((ASSETS / "wires.rle").read_text("ascii"))[""]
# The generation that a picture shows, unless it is asked for another. A file is shown as it is.
STILLS = {"": 60, GUN: 200, PENTOMINO: 500, ACORN: 1500, REPLICATOR: 90, WIRES["pattern"]: 120}


class Life(Painting):
    rule = chaos.Param(
        "B3/S23", help="Such as B36/S23, 345/2/4, B2-a/S12, B2/S23V or B3/S23:T80,60"
    )
    pattern = chaos.Param("", help="Cells in RLE, such as bo$2bo$3o!; with none, a random soup")
    left = chaos.Param(0, -rle.FARTHEST, rle.FARTHEST, help="The pattern's first column")
    top = chaos.Param(0, -rle.FARTHEST, rle.FARTHEST, help="The pattern's first row")
    soup = chaos.Param(
        160, 1, 8000, keys="down up", step=lambda now: now // 4 + 1, help="The soup's side"
    )
    density = chaos.Param(0.35, 0, 1, help="The share of the soup that is alive")
    trails = chaos.Param(True, keys="k", look=True, help="Show fading trails")
    palette = chaos.Param(chaos.Palette("#1c1f8f,#7a2fd8,#1fb6e0,#7af0c8,#fff6c8"))
    readers = {
        **dict.fromkeys((".rle", ".cells", ".lif", ".life", ".mc"), life_pattern.read),
        ".txt": life_pattern.read_pasted,
    }
    presets = {
        "soup": {"painted": ""},
        "glider-gun": {"pattern": GUN, "center": (32, -24), "radius": 30},
        "r-pentomino": {"pattern": PENTOMINO, "radius": 60},
        "acorn": {"pattern": ACORN, "radius": 90},
        "diehard": {"pattern": "6bo$2o$bo3b3o!", "radius": 15},
        "highlife": {"pattern": REPLICATOR, "rule": "B36/S23"},
        "brians-brain": {"rule": "/2/3:T320,180"},
        "wireworld": WIRES,
    }
    whole_pixels, ink = True, 1

    def setup(self) -> None:
        self.universe = Universe(life_rule.parse(self.rule))
        with located("pattern"):
            runs = rle.decode(self.pattern) + np.array([self.left, self.top, 0, 0])
            self.universe.write(runs if self.pattern.strip() else (runs := self.random_runs()))
        self.past: list[Snapshot] = []
        left, top, right, bottom = rle.box(runs)
        middle, (width, height) = complex(left + right, -top - bottom) / 2, self.universe.rule.torus
        reach = complex(max(0.55 * (right - left), 40), max(0.55 * (bottom - top), 30))
        if width and height:
            middle, reach = complex(width % 2, -(height % 2)) / 2, complex(width, height) / 2
        self.view.fit([middle - reach, middle + reach], margin=0)
        self.pace = chaos.Pace(speed=30, still=STILLS.get(self.pattern, 0))
        self.replay()

    def random_runs(self) -> rle.Runs:
        width, height = (min(side, 8000) or self.soup for side in self.universe.rule.torus)
        alive = self.rng.random((height, width), np.float32) < self.density
        ys, xs = np.nonzero(np.diff(alive, axis=1, prepend=False, append=False))
        runs = [xs[::2] - width // 2, ys[::2] - height // 2, xs[1::2] - xs[::2], 0 * xs[::2] + 1]
        return np.column_stack(runs)

    def evolve(self, first: int, end: int) -> None:
        universe, watched = self.universe, min(end - first, TRAIL)
        universe.advance(end - first - watched)
        for _ in range(watched):
            is_small = universe.tiles_in_use <= MOST_TRAILED and not universe.is_full
            self.past = [universe.snapshot, *self.past[: TRAIL - 1]] if is_small else []
            universe.advance(1)
        if universe.is_full:
            self.past = []
            self.say(f"Stopped: the pattern has outgrown the limit of {MOST_BYTES:,} bytes")

    def is_finished(self) -> bool:
        is_over = not (self.universe.snapshot.population() or self.is_replaying())
        return is_over or self.universe.is_full

    def apply(self, dabs: Dabs) -> None:
        self.universe.write(np.insert(dabs.astype(np.int64), 2, 1, axis=1))

    def draw(self, canvas: chaos.Canvas) -> None:
        across, down = axes(self.view)
        sizes = across.bins, down.bins, across.cells_a_bin, down.cells_a_bin
        window, states = Window(across.first, down.first, *sizes), self.universe.states
        bins, crowd = np.zeros((down.bins, across.bins), np.uint32), window.wide * window.high
        is_plain = states == 2 or crowd > 1
        weights = (np.ones(states) if is_plain else np.arange(states)).astype(np.uint32)
        self.universe.snapshot.add_to(bins, window, weights)
        if crowd > 1:  # by density; but a lone cell must still show
            shares = np.linspace(0, 1, min(crowd, 4096) + 1) ** 0.4
            inks = self.palette(0.3 + shares)
            bins = bins if crowd <= 4096 else np.ceil(bins * (4096 / crowd)).astype(np.uint32)
        elif self.universe.rule.is_wired:
            inks = self.palette([0, 1, 0.55, 0.12])
        elif states > 2:
            inks = self.palette([0, 1, *np.linspace(0.45, 0, states - 2)])
        else:
            for age, snapshot in enumerate(self.past if self.trails else (), 1):
                snapshot.add_to(bins, window, weights * np.uint32(1 << age))
            inks = self.history_inks()
        inks[0] = 0
        draw_bins(canvas, inks.take(bins, axis=0), across, down)

    def history_inks(self) -> NDArray[np.uint8]:
        """For each past, with bit n set if the cell lived n generations ago: young is bright."""
        lived = np.arange(2 << TRAIL)[:, None] >> np.arange(TRAIL + 1) & 1
        is_alive, gone = lived[:, 0] > 0, lived.argmax(axis=1) / (TRAIL + 1)
        inks = self.palette(np.where(is_alive, 1.04 - 0.5 * lived.mean(axis=1), 0.28 * (1 - gone)))
        inks[:, 3] = inks[:, 3] * np.where(is_alive, 1, 0.8 * (1 - gone))
        return inks

    def snap(self, point: complex) -> tuple[float, float]:
        return cell_at(point)

    def drag(self, drag: chaos.Drag) -> bool:
        """Paint the state after that of the first cell: so on a live one, erase."""
        if drag.position == drag.previous == drag.start:
            state, states = np.zeros((1, 1), np.uint32), self.universe.states
            window = Window(*cell_at(self.view.to_world(drag.start)), 1, 1)
            self.universe.snapshot.add_to(state, window, np.arange(states, dtype=np.uint32))
            self.ink = (
                (3, 2, 0, 1)[state[0, 0]] if self.universe.rule.is_wired else int(not state.any())
            )
        self.paint_line(drag, 0.7, self.ink)
        return True

    @chaos.on_key("delete")
    def wipe(self) -> None:
        """Clear the plane."""
        self.change(pattern="!", painted="")
        self.restart()
        self.preset = None

    def randomize(self) -> None:
        self.change(pattern="", painted="")

    def runs(self) -> rle.Runs:
        chaos.check_limit(self.universe.snapshot.population(), MOST_EXPORTED, "cells to export")
        return rle.runs_of(self.universe.snapshot.cells())

    @chaos.writes(".rle")
    def write_rle(self, file: BinaryIO) -> None:
        rule = "".join(self.rule.split())
        file.write(rle.write(self.runs(), rule, self.universe.states == 2).encode())

    def data(self) -> NDArray[np.uint8]:
        """The states in the smallest box around the pattern, or on all of a torus."""
        (left, top, right, bottom), (width, height) = rle.box(self.runs()), self.universe.rule.torus
        left, top = -(width // 2) if width else left, -(height // 2) if height else top
        window = Window(left, top, width or right - left, height or bottom - top)
        chaos.check_limit(window.columns * window.rows, 250_000_000, "cells in the pattern's box")
        bins = np.zeros((window.rows, window.columns), np.uint32)
        self.universe.snapshot.add_to(
            bins, window, np.arange(self.universe.states, dtype=np.uint32)
        )
        return bins.astype(np.uint8)

    def readings(self) -> dict[str, int]:
        population = self.universe.snapshot.population()
        return {"population": population, "generation": self.universe.generation}


if __name__ == "__main__":
    chaos.run(Life)
