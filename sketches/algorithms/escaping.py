"""Random orbits of z -> z^2 + c that escape. Orbit number n is the same whoever computes it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chaoslib.kernels import inline, kernel
from sketches.algorithms.dice import first_state, roll_two

Floats = NDArray[np.float64]
Points = NDArray[np.complex128]
Hits = NDArray[np.uint32]


@dataclass(frozen=True)
class EscapingOrbits:
    """A step is an orbit of at least `shortest` points, and its mirror image.

    An orbit counts in each layer whose limit it escapes within. `turn` multiplies every point.
    """

    seed: int
    shortest: int
    limits: tuple[int, ...]
    turn: complex

    @property
    def is_orbit(self) -> bool:
        return True

    def orbit(self, number: int) -> Points:
        room = np.empty(max(self.limits), complex)
        return room[: _find(np.uint64(self.seed), number, self.shortest, room)] * self.turn

    def points(self, first: int, end: int) -> tuple[Points, Floats]:
        points = np.concatenate([np.zeros(0, complex), *map(self.orbit, range(first, end))])
        points = np.append(points, (points / self.turn).conj() * self.turn)
        return points, np.zeros(len(points))

    def count(self, to_pixels: Floats, hits: Hits, first: int, end: int) -> None:
        cos, sin = self.turn.real, self.turn.imag
        matrix = to_pixels @ [[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]
        limits = np.array(self.limits)
        _count(np.uint64(self.seed), first, end, self.shortest, limits, matrix, hits)


@inline
def _follow(cx: float, cy: float, orbit: Points) -> int:
    """Write down the orbit of c while it stays within 2, and count it; 0 if it always does."""
    q = (cx - 0.25) ** 2 + cy * cy
    if q * (q + cx - 0.25) < cy * cy / 4 or (cx + 1) ** 2 + cy * cy < 1 / 16:
        return 0  # in the main cardioid or the largest bulb
    x, y, old_x, old_y = cx, cy, 9.0, 9.0
    for length in range(len(orbit)):
        if x * x + y * y > 4:
            return length
        if abs(x - old_x) + abs(y - old_y) < 1e-9:
            return 0  # it has come round again
        if length & (length - 1) == 0:
            old_x, old_y = x, y
        orbit[length] = complex(x, y)
        x, y = x * x - y * y + cx, 2 * x * y + cy
    return 0


@inline
def _search(seed: np.uint64, number: int, shortest: int, orbit: Points) -> int:
    state, length = first_state(seed, number), 0
    # No orbit that stays for five points starts to the right of 0.8 or above 1.2.
    width, height = (2.8, 1.2) if shortest >= 5 else (4.0, 2.0)
    while length < shortest:
        state, right, up = roll_two(state)
        length = _follow(width * right - 2, height * up, orbit)
    return length


@kernel
def _find(seed: np.uint64, number: int, shortest: int, orbit: Points) -> int:
    return _search(seed, number, shortest, orbit)


@kernel
def _count(
    seed: np.uint64, first: int, end: int, shortest: int, limits: NDArray[np.int64],
    matrix: Floats, hits: Hits,
) -> None:  # fmt: skip
    rows, columns, layers = hits.shape
    orbit = np.empty(limits[0], np.complex128)  # the first limit is the largest
    for number in range(first, end):
        length = _search(seed, number, shortest, orbit)
        for index in range(length):
            x = orbit[index].real
            for y in orbit[index].imag, -orbit[index].imag:
                column = matrix[0, 0] * x + matrix[0, 1] * y + matrix[0, 2]
                row = matrix[1, 0] * x + matrix[1, 1] * y + matrix[1, 2]
                if 0 <= column < columns and 0 <= row < rows:
                    for layer in range(layers):
                        hits[np.uint32(row), np.uint32(column), layer] += length < limits[layer]
