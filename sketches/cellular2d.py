"""A grid of cells, each of which counts its live neighbors and looks up what to do.

The count, plus 5 or 9 for a live cell, picks a bit of the rule's number. From one cell, the rules
weave carpets. In the preset cyclic each state eats the one before it, and noise turns into spirals.
"""

import numpy as np
from numpy.typing import NDArray

import chaoslib as chaos
from sketches.engines.automata.variety import interest
from sketches.parts.brush import Brush, Dabs
from sketches.parts.cells import cell_at, draw_grid
from sketches.parts.rule_table import RuleTable

Cells = NDArray[np.uint8]

SIDES = [(0, 1), (1, 0), (1, 2), (2, 1)]
AROUND = {"von-neumann": SIDES, "moore": [*SIDES, (0, 0), (0, 2), (2, 0), (2, 2)]}
OLDEST = 255


def neighbors(cells: Cells, neighborhood: str) -> list[Cells]:
    """The grid, shifted each way. Its edges wrap."""
    padded = np.pad(cells, 1, "wrap")
    rows, columns = cells.shape
    return [padded[y : y + rows, x : x + columns] for y, x in AROUND[neighborhood]]


def by_table(cells: Cells, table: Cells, neighborhood: str) -> Cells:
    return table.take(sum(neighbors(cells, neighborhood), cells * np.uint8(len(table) // 2)))


def by_cycle(cells: Cells, states: int, threshold: int, neighborhood: str) -> Cells:
    eaters = np.where(cells == states - 1, 0, cells + 1)
    count = sum((near == eaters for near in neighbors(cells, neighborhood)), np.zeros_like(cells))
    return np.where(count >= threshold, eaters, cells)


class Cellular2d(RuleTable, Brush):
    chapter = 11.2
    rule = chaos.Param(994, 0, 2**18 - 1, keys="down up")
    cell = chaos.Param(5, 1, 200, keys="z x")
    neighborhood = chaos.Param("von-neumann", choices=list(AROUND), help="Four neighbors, or eight")
    states = chaos.Param(2, 2, 64, help="More than 2 make the cyclic automaton")
    threshold = chaos.Param(1, 1, 8, help="Cyclic: the neighbors that it takes to eat a cell")
    start = chaos.Param("single", choices=("single", "random"), keys="s", help="The first grid")
    palette = chaos.Param(chaos.Palette("#fff3c4,#ffb84d,#ff5c7a,#b43fe0,#2f3fd8,#1fb6e0"))
    presets = {
        "snowflake": {"painted": ""},
        "50": {"rule": 50},
        "210": {"rule": 210},
        "621": {"rule": 621},
        "life": {"rule": 6152, "neighborhood": "moore", "start": "random"},
        "cyclic": {"states": 14, "start": "random", "cell": 3},
    }
    ink = 1

    def cases(self) -> list[str]:
        counts = range(len(AROUND[self.neighborhood]) + 1) if self.states == 2 else ()
        return [f"{own} {count}" for own in ("off", "on") for count in counts]

    def setup(self) -> None:
        self.lookup, shape = self.digits(), (self.rows, self.columns)
        self.cells = self.rng.integers(self.states, size=shape, dtype=np.uint8)
        if self.start == "single" and self.states == 2:
            self.cells = np.zeros(shape, np.uint8)
            self.cells[self.rows // 2, self.columns // 2] = 1
        self.ages = self.cells * 0  # the generations that each cell has been alive
        self.frame_grid()
        from_one = self.start == "single" and self.states == 2
        to_the_edge = max(min(shape) // 2 - 2, 0)
        self.pace = chaos.Pace(10, still=to_the_edge) if from_one else chaos.Pace(40, still=400)
        self.replay()

    def update(self, steps: int) -> None:
        for first, end in self.between_dabs(steps):
            self.evolve(first, end)

    def evolve(self, first: int, end: int) -> None:
        for _ in range(first, end):
            if self.states > 2:
                self.cells = by_cycle(self.cells, self.states, self.threshold, self.neighborhood)
            else:
                self.ages = self.ages + (self.cells & (self.ages < OLDEST))
                self.cells = by_table(self.cells, self.lookup, self.neighborhood)

    def apply(self, dabs: Dabs) -> None:
        x, y, state = dabs.astype(int).T
        self.cells[y % self.rows, x % self.columns] = state % self.states

    def draw(self, canvas: chaos.Canvas) -> None:
        if self.states > 2:
            inks = self.palette(1 - abs(np.linspace(-1, 1, self.states, endpoint=False)))
            draw_grid(canvas, self.view, inks.take(self.cells, axis=0))
            return
        inks = self.palette(np.sqrt(np.arange(OLDEST + 1) / max(self.ages.max(), 8)))
        colors = inks.take(self.ages, axis=0)
        colors[..., 3] *= self.cells
        draw_grid(canvas, self.view, colors)

    def snap(self, point: complex) -> tuple[float, float]:
        return cell_at(point)

    def drag(self, drag: chaos.Drag) -> bool:
        steps = min(self.steps, self.pace.still)
        if self.flip_switch(drag):
            self.advance(max(steps - self.steps, 0))
            return True
        if drag.is_press:
            x, y = cell_at(self.view.to_world(drag.start))
            self.ink = (int(self.cells[y % self.rows, x % self.columns]) + 1) % self.states
        self.paint_line(drag, 0.7, self.ink)
        return True

    def randomize(self) -> None:
        """Most rules are blank, plain or mere noise, so try some."""
        if self.states > 2:
            return
        scores = {}
        seed = np.pad(np.ones((1, 1), np.uint8), 32)
        for _ in range(30):
            table = self.rng.integers(2, size=len(self.lookup), dtype=np.uint8)
            table[:2] = 0, 1
            cells = seed  # it must grow, and the background must not flash
            for _ in range(29):
                cells = by_table(cells, table, self.neighborhood)
            scores[int(table @ 2 ** np.arange(len(table)))] = interest(cells)
        self.rule = max(scores, key=scores.__getitem__)
        self.preset = None

    def data(self) -> Cells:
        return self.cells

    def readings(self) -> dict[str, int]:
        return {"population": int(np.count_nonzero(self.cells)), "generation": self.steps}


if __name__ == "__main__":
    chaos.run(Cellular2d)
