"""The chaos game on a table of affine maps: rows of a, b, c, d, e, f and a probability p.

A move takes (x, y) to (a x + b y + e, c x + d y + f). The game is played in rounds, each from a
fresh start with its own dice, so point number n is the same whoever computes it, and whenever.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chaoslib.kernels import inline, kernel

Floats = NDArray[np.float64]
Choices = NDArray[np.uint16]
Bounds = tuple[float, float, float, float]  # xmin, xmax, ymin, ymax

ROUND = 16_384  # points
WARM_UP = 128  # unseen moves, which bring a round's start onto the attractor
FACES = 1 << 14  # of a die; each map has its share of them
MOST_PIECES = 2000


class Game:
    """The endless sequence of points that a table and a seed give.

    With `bounds` much smaller than the attractor, the points are aimed there: the attractor is
    made of ever smaller copies of itself, and each point is sent into one that is in sight.
    """

    def __init__(self, table: ArrayLike, seed: int, bounds: Bounds | None = None) -> None:
        rows = np.array(table, float)
        self._maps = np.ascontiguousarray(rows[:, [0, 1, 4, 2, 3, 5]].reshape(-1, 2, 3))
        self._odds = rows[:, 6] / rows[:, 6].sum()
        self._seed, self._die = np.uint64(seed), _die(self._odds)
        self._aim(np.eye(2, 3)[None], np.ones(1), np.array([-1]))
        if bounds:
            self._aim(*self._pieces_in(bounds))

    @property
    def is_aimed(self) -> bool:
        """Whether the points are sent into view, so that one no longer leads to the next."""
        return bool(self._first_maps[0] >= 0)

    def points(self, first: int, end: int) -> tuple[NDArray[np.complex128], NDArray[np.int64]]:
        """The points numbered first to end, and the map that placed each."""
        points, placers = np.empty(end - first, complex), np.empty(end - first, np.int64)
        self._play(first, end, self._pieces, np.empty((0, 0, 0), np.uint32), points, placers)
        return points, placers

    def count(self, to_pixels: Floats, hits: NDArray[np.uint32], first: int, end: int) -> None:
        """Add those points to hits[row, column, layer]. With several layers, each map has one."""
        pieces = _compose(to_pixels, self._pieces)
        self._play(first, end, pieces, hits, np.empty(0, complex), np.empty(0, np.int64))

    def _play(self, first: int, end: int, pieces: Floats, *results: Any) -> None:
        rules = self._maps, self._die, pieces, self._piece_die, self._first_maps
        _play(self._seed, first, end, rules, *results)

    def _aim(self, pieces: Floats, odds: Floats, first_maps: NDArray[np.int64]) -> None:
        self._pieces, self._piece_die, self._first_maps = pieces, _die(odds), first_maps

    def _pieces_in(self, bounds: Bounds) -> tuple[Floats, Floats, NDArray[np.int64]]:
        """The copies of the attractor that touch the view: their maps, odds and outermost moves."""
        sample = self.points(0, ROUND)[0].view(float).reshape(-1, 2)
        middle = np.append((sample.max(axis=0) + sample.min(axis=0)) / 2, 1)
        half = np.ptp(sample, axis=0) * 0.53  # with room for the tips that the sample missed
        low, high = np.reshape(bounds, (2, 2)).T
        whole = pieces, odds, first_maps = self._pieces, np.ones(1), self._first_maps
        for _ in range(1000):
            centers, reach = pieces @ middle, abs(pieces[:, :, :2]) @ half
            seen = ((centers + reach >= low) & (centers - reach <= high)).all(axis=1) & (odds > 0)
            pieces, odds, first_maps = pieces[seen], odds[seen], first_maps[seen]
            large = (reach[seen] > high - low).any(axis=1)
            if not large.any() or len(pieces) > MOST_PIECES:
                break
            parts = _compose(pieces[large, None], self._maps).reshape(-1, 2, 3)
            firsts = np.where(
                first_maps[large, None] < 0, np.arange(len(self._maps)), first_maps[large, None]
            )
            pieces = np.concatenate([pieces[~large], parts])
            odds = np.concatenate([odds[~large], np.outer(odds[large], self._odds).ravel()])
            first_maps = np.concatenate([first_maps[~large], firsts.ravel()])
        return (pieces, odds, first_maps) if len(pieces) else whole


def _compose(outer: Floats, inner: Floats) -> Floats:
    """The maps that do the inner ones and then the outer."""
    return outer[..., :2] @ inner + outer * (0, 0, 1)


def _die(odds: Floats) -> Choices:
    faces = (np.arange(FACES) + 0.5) / FACES
    return np.searchsorted(np.cumsum(odds / odds.sum()), faces).astype(np.uint16)


@inline
def _scramble(number: np.uint64) -> np.uint64:
    """The finishing steps of the SplitMix64 generator."""
    number = (number ^ number >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    number = (number ^ number >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return number ^ number >> np.uint64(31)


@inline
def _move(maps: Floats, which: int, x: float, y: float) -> tuple[float, float]:
    return (
        maps[which, 0, 0] * x + (maps[which, 0, 1] * y + maps[which, 0, 2]),
        maps[which, 1, 0] * x + (maps[which, 1, 1] * y + maps[which, 1, 2]),
    )


@kernel
def _play(
    seed: np.uint64,
    first: int,
    end: int,
    rules: tuple[Floats, Choices, Floats, Choices, NDArray[np.int64]],
    hits: NDArray[np.uint32],
    points: NDArray[np.complex128],
    placers: NDArray[np.int64],
) -> None:
    maps, die, pieces, piece_die, first_maps = rules
    rows, columns, layers = hits.shape
    for start in range(first // ROUND * ROUND, end, ROUND):
        state = _scramble(_scramble(seed) + np.uint64(start))
        x = y = 0.0
        for number in range(start - WARM_UP, min(start + ROUND, end)):
            state += np.uint64(0x9E3779B97F4A7C15)
            roll = _scramble(state)
            which = die[roll % np.uint64(FACES)]
            x, y = _move(maps, which, x, y)
            if number < max(start, first):
                continue
            piece = piece_die[(roll >> np.uint64(32)) % np.uint64(FACES)]
            across, down = _move(pieces, piece, x, y)
            placer = which if first_maps[piece] < 0 else first_maps[piece]
            if len(points):
                points[number - first], placers[number - first] = complex(across, down), placer
            elif 0 <= across < columns and 0 <= down < rows:
                hits[np.uint32(down), np.uint32(across), np.uint32(min(placer, layers - 1))] += 1
