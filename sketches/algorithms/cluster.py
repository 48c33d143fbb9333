"""True diffusion-limited aggregation: one random walker at a time, each a disk of diameter 1.

A walker that has a clear circle around it is as likely to leave by any point of that circle as by
another. So it jumps straight there, and a pyramid of ever coarser grids tells how far it may.
"""

import math

import numpy as np
from numpy.typing import NDArray

from chaoslib.kernels import inline, kernel
from sketches.algorithms.dice import first_state, roll_two

Floats = NDArray[np.float64]
Links = NDArray[np.int32]

MOST_PARTICLES = 2_000_000  # they reach less than 6,000 from the middle
CELL, SIDE, LEVELS = 4, 4096, 10  # the finest grid's cell, its cells a side, and the grids
OVERLAP = 0.04  # a jump goes this far past the clear circle, or a walker would never quite touch


class Cluster:
    """A seed at the origin, and the particles that have stuck to it."""

    def __init__(self, seed: int, stickiness: float) -> None:
        self._seed, self._stickiness, self._count, self.reach = np.uint64(seed), stickiness, 1, 0.0
        # These are large, but memory is only taken where the cluster gets to.
        self._points = np.zeros((MOST_PARTICLES + 1, 2))
        self._earlier = np.zeros(MOST_PARTICLES + 1, np.int32)  # 1 + the one before in its cell
        self._latest = np.zeros((SIDE, SIDE), np.int32)  # 1 + the last particle in each cell
        self._near = np.zeros(2 * SIDE * SIDE, np.uint8)  # by level: any in the 3 x 3 cells around?
        self._grow(0, 1)

    @property
    def stuck(self) -> Floats:
        """Rows of x and y, oldest first, without the seed."""
        return self._points[1 : self._count]

    def advance(self, steps: int) -> None:
        """Let so many more stick."""
        self._grow(self._count, self._count + steps)

    def _grow(self, first: int, end: int) -> None:
        grids = self._points, self._earlier, self._latest, self._near
        self.reach, self._count = (
            _grow(self._seed, first, end, self._stickiness, self.reach, *grids),
            end,
        )


@inline
def _slot(level: int, column: int, row: int) -> int:
    side = SIDE >> level
    return 2 * SIDE * (SIDE - side) + row * side + column


@inline
def _clearance(x: float, y: float, points: Floats, earlier: Links, latest: Links) -> float:
    """The distance to the nearest particle, or CELL if that is less."""
    column, row, least = int(x / CELL + SIDE / 2), int(y / CELL + SIDE / 2), float(CELL**2)
    for cell in range(9):
        link = latest[row + cell // 3 - 1, column + cell % 3 - 1]
        while link:
            at = np.uint32(link - 1)
            square = (points[at, 0] - x) ** 2 + (points[at, 1] - y) ** 2
            least, link = square if square < least else least, earlier[at]
    return math.sqrt(least)


@inline
def _heading(state: np.uint64) -> tuple[np.uint64, complex]:
    while True:
        state, u, v = roll_two(state)
        x, y = 2 * u - 1, 2 * v - 1
        square = x * x + y * y
        if 0 < square < 1:
            return state, complex((x * x - y * y) / square, 2 * x * y / square)


@kernel
def _grow(
    seed: np.uint64, first: int, end: int, stickiness: float, reach: float,
    points: Floats, earlier: Links, latest: Links, near: NDArray[np.uint8],
) -> float:  # fmt: skip
    for number in range(first, end):
        state, heading = _heading(first_state(seed, number))
        rim, level = min(reach + 3, CELL * SIDE * 0.4), 0
        here = before = rim * heading if number else 0j
        while number:
            state, heading = _heading(state)
            square = here.real**2 + here.imag**2
            if square > (rim + 1) ** 2:
                # From outside, a walker comes back for certain, and this is where.
                inverse = here * (rim / square)
                here = rim * (heading + inverse) / (1 + inverse.conjugate() * heading)
                continue
            column, row = int(here.real / CELL + SIDE / 2), int(here.imag / CELL + SIDE / 2)
            level = min(level + 2, LEVELS - 1)
            while level >= 0 and near[_slot(level, column >> level, row >> level)]:
                level -= 1
            clear = float(CELL << max(level, 0))
            if level < 0:
                clear = _clearance(here.real, here.imag, points, earlier, latest)
            if clear > 1:
                before, here = here, here + (clear - 1 + OVERLAP) * heading
                continue
            state, luck, _ = roll_two(state)
            if luck < stickiness:
                break
            here = before

        column, row = int(here.real / CELL + SIDE / 2), int(here.imag / CELL + SIDE / 2)
        points[number, 0], points[number, 1], reach = here.real, here.imag, max(reach, abs(here))
        earlier[number], latest[row, column] = latest[row, column], number + 1
        for level in range(LEVELS):
            for cell in range(9):
                around = (column >> level) + cell % 3 - 1, (row >> level) + cell // 3 - 1
                near[_slot(level, *around)] = 1
    return reach
