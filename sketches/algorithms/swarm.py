"""Particles that drift through a field of cells, and stick where they meet the growth."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chaoslib.kernels import inline, kernel
from sketches.algorithms.dice import first_state, roll_two, scramble_32

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Flags = NDArray[np.uint8]

EDGES, TOP, MIDDLE = range(3)  # where particles start
PUSH, KEPT = 0.05, 0.99  # the largest random push in a step, and the share of speed that it keeps
TOUCH = 1.7  # cells from a stuck particle, within which another sticks
BLOCK = 12  # cells a side; no particle starts in or beside a block that has growth in it
TRIES = 16  # for a clear place along the edges, so growth goes on until half of them are reached
ANY_KIND = 255


class Rules(NamedTuple):
    source: int
    kinds: int
    stickiness: float
    current: float
    gravity: float


class Swarm:
    """`seeds` is true at [y, x], with y up, for each cell that any kind sticks to."""

    def __init__(self, seeds: NDArray[np.bool_], count: int, rules: Rules, seed: int) -> None:
        self.rules, self._seed, self._count = rules, np.uint64(seed), 0
        self._sticky = np.ascontiguousarray(seeds * np.uint8(ANY_KIND))  # a bit for each kind
        height, width = seeds.shape
        self._crowded = np.zeros((height // BLOCK + 3, width // BLOCK + 3), np.uint8)
        self._stuck = np.empty((seeds.size + count, 3))
        rng, self._motion = np.random.default_rng(seed), np.zeros((4, count), np.float32)
        places = (width / 2, height / 2) + rng.uniform(-1, 1, (count, 2)) * BLOCK / 2
        if rules.source != MIDDLE and not seeds.all():  # spread out, so that growth starts at once
            places = rng.choice(np.argwhere(~seeds), count)[:, ::-1] + 0.5
        self._motion[:2] = places.T
        self.is_full = False  # the growth has reached where particles start, and has stopped

    @property
    def free(self) -> NDArray[np.float32]:
        """Rows of x and y."""
        return self._motion[:2, : 0 if self.is_full else None].T

    @property
    def stuck(self) -> Floats:
        """Rows of x, y and kind, oldest first."""
        return self._stuck[: self._count]

    def plant(self, x: float, y: float, radius: float, kind: int | None = None) -> None:
        """Add a round seed, for one kind or for any."""
        _plant(self._sticky, x, y, radius, ANY_KIND if kind is None else 1 << kind)

    def advance(self, first: int, end: int) -> None:
        """Take the steps numbered first to end."""
        if not self.is_full:
            state = self._motion, self._sticky, self._crowded, self._stuck, self._count
            self._count, self.is_full = _drift(self._seed, first, end, *self.rules, *state)


@inline
def _mark(sticky: Flags, x: float, y: float, radius: float, bits: int) -> None:
    height, width = sticky.shape
    for row in range(int(max(y - radius, 0)), int(min(y + radius + 1, height))):
        for column in range(int(max(x - radius, 0)), int(min(x + radius + 1, width))):
            if (column + 0.5 - x) ** 2 + (row + 0.5 - y) ** 2 <= radius * radius:
                sticky[row, column] |= bits


@kernel
def _plant(sticky: Flags, x: float, y: float, radius: float, bits: int) -> None:
    _mark(sticky, x, y, radius, bits)


@inline
def _fresh_start(
    state: np.uint64, source: int, sticky: Flags, crowded: Flags
) -> tuple[float, float]:
    height, width = sticky.shape
    for _ in range(TRIES if source == EDGES else 1):
        state, u, v = roll_two(state)
        x, y = u * width, height - 0.5
        if source == MIDDLE:
            x, y = width / 2 + (u - 0.5) * BLOCK, height / 2 + (v - 0.5) * BLOCK
        elif source == EDGES and v * (width + height) < height:  # opposite edges are one
            x, y = 0.0, u * height
        row, column = int(y) // BLOCK + 1, int(x) // BLOCK + 1
        is_clear = not (crowded[row, column] or sticky[int(y), int(x)])
        if is_clear and not (source == EDGES and crowded[1 if x else row, column if x else -2]):
            return x, y
    return math.nan, math.nan


@inline
def _wrapped(place: np.float32, side: np.float32) -> np.float32:
    place = place + side if place < 0 else place
    return place - side if place >= side else place


@inline
def _move(
    dice: np.uint32, motion: Singles, pull: tuple[float, float], shape: tuple[int, ...]
) -> None:
    """Push every particle and move it. In float32 and with no branch, this becomes vector code."""
    xs, ys, acrosses, ups = motion[0], motion[1], motion[2], motion[3]
    unit, kept = np.float32(2 * PUSH / 0xFFFF), np.float32(KEPT)
    right, up = np.float32(pull[0] - PUSH), np.float32(pull[1] - PUSH)
    for index in range(len(xs)):
        bits = scramble_32(np.uint32(dice + np.uint32(index) * np.uint32(0x9E3779B9)))
        u = acrosses[index] + (np.float32(np.int32(bits & 0xFFFF)) * unit + right)
        v = ups[index] + (np.float32(np.int32(bits >> 16)) * unit + up)
        xs[index] = _wrapped(xs[index] + u, np.float32(shape[1]))
        ys[index] = _wrapped(ys[index] + v, np.float32(shape[0]))
        acrosses[index], ups[index] = u * kept, v * kept


@kernel
def _drift(
    seed: np.uint64, first: int, end: int,
    source: int, kinds: int, stickiness: float, current: float, gravity: float,
    motion: Singles, sticky: Flags, crowded: Flags, stuck: Floats, count: int,
) -> tuple[int, bool]:  # fmt: skip
    """The number that have stuck, and whether there is no more room."""
    height, width = sticky.shape
    for step in range(first, end):
        state = first_state(seed, step)
        _move(np.uint32(state >> np.uint64(32)), motion, (current, -gravity), sticky.shape)
        for index in range(motion.shape[1]):
            x, y = motion[0, index], motion[1, index]
            touched = sticky[np.uint32(y), np.uint32(x)]
            if not touched:
                continue
            state, luck, _ = roll_two(state)
            if touched >> index % kinds & 1 and luck < stickiness:
                stuck[count, 0], stuck[count, 1], stuck[count, 2] = x, y, index % kinds
                count += 1
                _mark(sticky, x, y, TOUCH, 1 << index % kinds)
                for block in range(9):
                    crowded[int(y) // BLOCK + block // 3, int(x) // BLOCK + block % 3] = 1
                new_x, new_y = _fresh_start(state, source, sticky, crowded)
                if math.isnan(new_x) or count == len(stuck):
                    return count, True
                motion[0, index], motion[1, index] = (
                    min(new_x, width - 0.01),
                    min(new_y, height - 0.01),
                )
                motion[2, index] = motion[3, index] = 0
                continue
            old_x = _wrapped(np.float32(x - motion[2, index] / KEPT), np.float32(width))
            old_y = _wrapped(np.float32(y - motion[3, index] / KEPT), np.float32(height))
            if not sticky[np.uint32(old_y), np.uint32(old_x)]:  # it bounces
                motion[0, index], motion[1, index] = old_x, old_y
                motion[2, index], motion[3, index] = -motion[2, index], -motion[3, index]
    return count, False
