"""The chaos game: pick a corner at random, jump toward it, mark the spot, and do it again.

The next point is (point + corner) x ratio. Nothing but chance decides the order, and yet the same
shape always appears. Press backspace and then space to see single jumps, or drag a corner.
"""

import numpy as np

import chaoslib as chaos
from sketches.algorithms.ifs import Game
from sketches.bases.cloud import Cloud
from sketches.formats.numbers import parse_rows, write_rows

MOST_CORNERS = 24
RULES = "any", "no-repeat", "no-next", "no-neighbors", "no-opposite"


def forbidden(rule: str, corners: int) -> list[int]:
    """How many corners on from the last one the next may not be."""
    gaps = {"no-repeat": [0], "no-next": [1], "no-neighbors": [1, corners - 1]}
    return {**gaps, "no-opposite": [corners // 2, (corners + 1) // 2]}.get(rule, [])


class ChaosGame(Cloud):
    chapter = 5.1
    corners = chaos.Param(3, 3, MOST_CORNERS, keys="z x", help="The number of corners")
    ratio = chaos.Param(0.5, 0.05, 0.95, keys="left right", step=0.005, help="What a jump leaves")
    rule = chaos.Param("any", choices=RULES, keys="l", help="Which corner may follow the last")
    jitter = chaos.Param(0.0, 0, 1, keys="a s", step=0.05, help="A random shift of each corner")
    shifts = chaos.Param("", help="How far each corner has been dragged, as x y; x y; ...")
    colored = chaos.Param(True, keys="k", help="A color for each corner")
    palette = chaos.Param(chaos.Palette("#ffc23d,#ff5c5c,#ee4bd2,#7a7aff,#2fd5f0"))
    presets = {
        "triangle": {"shifts": ""},
        "square": {"corners": 4, "ratio": 0.4},
        "pentagon": {"corners": 5, "ratio": 0.375},
        "hexagon": {"corners": 6, "ratio": 0.333},
        "octagon": {"corners": 8, "ratio": 0.25},
        "lace": {"corners": 4, "rule": "no-repeat"},
        "star": {"corners": 5, "rule": "no-repeat"},
    }
    held = 0

    def setup(self) -> None:
        count, ratio = self.corners, self.ratio
        regular = -1j * np.exp(2j * np.pi * (np.arange(count) + 0.5) / count)
        regular += self.jitter * (self.rng.uniform(-0.6, 0.6, (count, 2)) @ (1, 1j))
        self.moved = np.zeros(MOST_CORNERS, complex)
        given = parse_rows(self.shifts, "shifts", 2, MOST_CORNERS)[:MOST_CORNERS]
        self.moved[: len(given)] = given @ (1, 1j)
        corners = regular + self.moved[:count]

        # Jumping toward one corner forever ends here, so this is where to show it.
        self.reach = ratio / (1 - ratio)
        self.goals = corners * self.reach
        self.view.fit(regular * self.reach, margin=0.07)
        table = [(ratio, 0, 0, ratio, z.real, z.imag, 1) for z in corners * ratio]
        gaps = (np.arange(count) - np.arange(count)[:, None]) % count
        allowed = None if self.rule == "any" else ~np.isin(gaps, forbidden(self.rule, count))
        if allowed is not None and allowed[0].sum() < 2:
            allowed = gaps > 0  # a triangle has no corners to spare
        game = Game(table, self.seed, allowed)
        game.aim_at(self.view.bounds)
        self.pour(game, tinted=self.colored)

    def overlay(self, canvas: chaos.Canvas) -> None:
        super().overlay(canvas)
        canvas.points(self.goals, "#fff", size=16)
        canvas.points(self.goals, self.palette(np.linspace(0, 1, self.corners)), size=11)

    def draw_move(self, canvas: chaos.Canvas) -> None:
        (point,), (tint,) = self.source.points(self.steps - 1, self.steps)
        goal = self.goals[round(tint * (self.corners - 1))]
        canvas.polyline([point, goal], self.palette(tint), alpha=0.6)
        super().draw_move(canvas)

    def drag(self, drag: chaos.Drag) -> bool:
        if drag.is_press:
            held = self.handle_at(drag.start, self.goals)
            self.held = held or 0
            return held is not None
        moved = self.moved[: self.corners].copy()
        moved[self.held] += (self.view.to_world(drag.position) - self.goals[self.held]) / self.reach
        self.move(shifts=write_rows(np.column_stack([moved.real, moved.imag]).round(12)))
        return True

    def randomize(self) -> None:
        self.change(jitter=self.jitter or 0.5, shifts="")


if __name__ == "__main__":
    chaos.run(ChaosGame)
