"""How a universe of cells is shown and painted on."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

import chaoslib as chaos
from sketches.engines.automata.universe import MOST_BYTES, Snapshot, Universe, Window
from sketches.parts.brush import Brush, Dabs
from sketches.parts.cells import axes, cell_at, draw_bins

TRAIL, MOST_TRAILED = 12, 4000  # generations, and tiles
GRID_FROM = 10  # points a cell
SHADES = 4096  # of density
NEXT_ON_WIRE = 3, 2, 0, 1  # what a click makes of each state: wire, a head, a tail, nothing


@lru_cache(maxsize=2)
def history_inks(palette: chaos.Palette) -> NDArray[np.uint8]:
    """For each past, with bit n set if the cell lived n generations ago: young is bright."""
    lived = np.arange(2 << TRAIL)[:, None] >> np.arange(TRAIL + 1) & 1
    is_alive = lived[:, 0] > 0
    gone = lived.argmax(axis=1) / (TRAIL + 1)
    inks = palette(np.where(is_alive, 1.04 - 0.5 * lived.mean(axis=1), 0.28 * (1 - gone)))
    inks[:, 3] = inks[:, 3] * np.where(is_alive, 1, 0.8 * (1 - gone))
    return inks


class LifeView(Brush):
    """Shows a sketch's `universe` with fading trails, and lets the mouse paint in it."""

    trails = chaos.Param(True, keys="k", look=True, help="Show fading trails")
    whole_pixels = True
    ink = 1
    universe: Universe
    past: list[Snapshot]  # the last few generations, the latest first

    def evolve(self, first: int, end: int) -> None:
        """Take the generations numbered first to end, and keep the last few for the trails."""
        universe = self.universe
        watched = min(end - first, TRAIL)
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

    def draw_universe(self, canvas: chaos.Canvas) -> None:
        """Each cell by its state and its past; or zoomed out, each pixel by its density."""
        across, down = axes(self.view)
        sizes = across.bins, down.bins, across.cells_a_bin, down.cells_a_bin
        window = Window(across.first, down.first, *sizes)
        states = self.universe.states
        crowd = window.wide * window.high
        if crowd > 1:  # by density; but a lone cell must still show
            bins = self.universe.snapshot.binned(window, np.ones(states))
            bins = bins if crowd <= SHADES else np.ceil(bins * (SHADES / crowd)).astype(np.uint32)
            inks = self.palette(0.3 + np.linspace(0, 1, min(crowd, SHADES) + 1) ** 0.4)
        else:
            bins = self.universe.states_in(window)
            inks = self.state_inks()
            for age, snapshot in enumerate(self.past if self.trails and states == 2 else (), 1):
                snapshot.binned(window, [0, 1 << age], onto=bins)
        inks[0] = 0
        draw_bins(canvas, inks.take(bins, axis=0), across, down)

    def overlay(self, canvas: chaos.Canvas) -> None:
        """A grid, once the cells are large enough to aim at."""
        pixels = 1 / max(self.view.pixel_size)
        if pixels >= GRID_FROM * canvas.unit:
            left, right, low, high = self.view.bounds
            xs, ys = np.arange(np.ceil(left), right), np.arange(np.ceil(low), high)
            shift = 0.5 / pixels  # into the gap between cells
            canvas.line(xs - shift, low, xs - shift, high, "#8c96c833", width=1 / canvas.unit)
            canvas.line(left, ys + shift, right, ys + shift, "#8c96c833", width=1 / canvas.unit)

    def state_inks(self) -> NDArray[np.uint8]:
        if self.universe.rule.is_wired:
            return self.palette([0, 1, 0.55, 0.12])
        if self.universe.states > 2:
            return self.palette([0, 1, *np.linspace(0.45, 0, self.universe.states - 2)])
        return history_inks(self.palette).copy()

    def snap(self, point: complex) -> tuple[float, float]:
        return cell_at(point)

    def drag(self, drag: chaos.Drag) -> bool:
        """Paint, or from a cell that is not dead, erase."""
        if drag.is_press:
            under = Window(*cell_at(self.view.to_world(drag.start)), 1, 1)
            state = self.universe.states_in(under).item()
            self.ink = NEXT_ON_WIRE[state] if self.universe.rule.is_wired else int(not state)
        self.paint_line(drag, 0.7, self.ink)
        return True

    def readings(self) -> dict[str, int]:
        population = self.universe.snapshot.population()
        return {"population": population, "generation": self.universe.generation}
