"""The chaos game on a table of affine maps, each a row: its matrix, its shift and a probability.

In the plane, a row a b c d e f p takes (x, y) to (a x + b y + e, c x + d y + f). The game is played
in rounds, each from a fresh start with its own dice, so point number n is the same whoever
computes it, and whenever.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chaoslib import ChaosError
from chaoslib.drawing.density import TINTS
from chaoslib.kernels import inline, kernel
from chaoslib.lanes import fma
from sketches.algorithms.dice import STRIDE, first_state, scramble

Floats = NDArray[np.float64]
Choices = NDArray[np.uint16]
Points = NDArray[np.complex128]
Walker = tuple[np.uint64, float, float, float, Any]  # its dice, x, y, z and its last map
Bounds = tuple[float, float, float, float]  # xmin, xmax, ymin, ymax

ROUND, BLOCK = 16_384, 256  # points; a block goes through each stage while it is in the cache
FACES = 1 << 13  # of a die; each map has its share of them
MOST_PIECES = 2000
NEUTRAL = 1e-3


def matrices(table: Floats) -> Floats:
    """Each row of 7 or 13 numbers as a 3 x 4 matrix, which acts on (x, y, z, 1)."""
    side, maps = 2 if table.shape[1] == 7 else 3, np.zeros((len(table), 3, 4))
    maps[:, :side, :side] = table[:, : side**2].reshape(-1, side, side)
    maps[:, :side, 3] = table[:, side**2 : -1]
    return maps


class Game:
    """The endless sequence of points that a table and a seed give.

    allowed: whether map j may follow map i, at [i, j].
    camera:  the 2 x 3 matrix that projects a point in space, about the attractor's middle.
    """

    def __init__(
        self, table: ArrayLike, seed: int,
        allowed: NDArray[np.bool_] | None = None, camera: Floats | None = None,
    ) -> None:  # fmt: skip
        rows = np.array(table, float)
        self._maps, self._odds = matrices(rows), rows[:, -1] / rows[:, -1].sum()
        self._seed = np.uint64(seed)
        self._dice = np.array(
            [_die(self._odds * row) for row in ([1] if allowed is None else allowed)]
        )
        shrinking = -_growth(self._maps, _die(self._odds))
        if not shrinking > -NEUTRAL:
            raise ChaosError("these maps do not contract, so the point flies off to infinity")
        # Unseen moves bring a round's start onto the attractor, to the last digit. Maps that
        # neither shrink nor stretch have none, and their rounds are drawn as they wander.
        self._warm_up = (
            BLOCK * math.ceil(40 / min(shrinking, 1) / BLOCK) if shrinking > NEUTRAL else 0
        )
        self._is_free = allowed is None and shrinking > NEUTRAL
        self._sample = self._sample_in_space()
        # A map that expands throws a rare point far off, and the frame must not follow it.
        expands = np.linalg.norm(self._maps[:, :, :3], 2, axis=(1, 2)).max() > 1
        self._box = np.array([self._sample.min(axis=1), self._sample.max(axis=1)])
        if expands:
            low, high = np.quantile(self._sample, [0.002, 0.998], axis=1)
            self._box = np.clip(self._box, low - (high - low) / 4, high + (high - low) / 4)
        if np.ptp(self._box, axis=0).max() <= 1e-9 * max(abs(self._box).max(), 1):
            raise ChaosError("these maps all lead to one point, so there is nothing to see")
        self._is_solid, projection = camera is not None, np.eye(2, 4)
        if camera is not None:
            projection = np.column_stack([camera, -camera @ self._box.mean(axis=0)])
        self._aim(projection[None], np.ones(1), np.array([-1]))

    def frame(self) -> Floats:
        """The lowest and the highest corner of a box around the attractor, however it is turned."""
        if not self._is_solid:
            return self._box[:, :2]
        offsets = np.clip(self._sample.T, *self._box) - self._box.mean(axis=0)
        return np.sqrt((offsets**2).sum(axis=1).max()) * np.array([(-0.9, -0.9), (0.9, 0.9)])

    @property
    def is_orbit(self) -> bool:
        """Whether each point leads to the next, as it does until they are aimed."""
        return bool(self._first_maps[0] < 0)

    def points(self, first: int, end: int) -> tuple[Points, Floats]:
        """The points numbered first to end, and the map that placed each, from 0 to 1."""
        points, placers = np.empty(end - first, complex), np.empty(end - first, np.int64)
        self._play(first, end, self._pieces, np.empty((0, 0, 0), np.uint32), points, placers)
        return points, placers / max(len(self._maps) - 1, 1)

    def count(self, to_pixels: Floats, hits: NDArray[np.uint32], first: int, end: int) -> None:
        """Count those points for a `Density`. If it is tinted, each map has its own tint."""
        pieces = _compose(to_pixels, self._pieces)
        self._play(first, end, pieces, hits, np.empty(0, complex), np.empty(0, np.int64))

    def aim_at(self, bounds: Bounds) -> None:
        """Waste few points on a view that is much smaller than the attractor.

        The attractor is made of ever smaller copies of itself, and from now on each point is sent
        into one that is in sight. That holds only where any map may follow any other.
        """
        middle = np.append(self._box.mean(axis=0), 1)
        half = np.ptp(self._box, axis=0) * 0.55  # with room for the tips that the sample missed
        low, high = np.reshape(bounds, (2, 2)).T
        pieces, odds, first_maps = self._pieces, np.ones(1), self._first_maps
        for _ in range(1000 * self._is_free):
            centers, reach = pieces @ middle, abs(pieces[:, :, :3]) @ half
            seen = ((centers + reach >= low) & (centers - reach <= high)).all(axis=1) & (odds > 0)
            pieces, odds, first_maps = pieces[seen], odds[seen], first_maps[seen]
            large = (reach[seen] > high - low).any(axis=1)
            if not large.any() or len(pieces) + large.sum() * len(self._maps) > MOST_PIECES:
                break
            parts = _compose(pieces[large, None], self._maps).reshape(-1, 2, 4)
            outermost = first_maps[large, None]
            firsts = np.where(outermost < 0, np.arange(len(self._maps)), outermost)
            pieces = np.concatenate([pieces[~large], parts])
            odds = np.concatenate([odds[~large], np.outer(odds[large], self._odds).ravel()])
            first_maps = np.concatenate([first_maps[~large], firsts.ravel()])
        if len(pieces):
            self._aim(pieces, odds, first_maps)

    def _sample_in_space(self) -> Floats:
        """A round of points, as their xs, ys and zs."""
        halves = []
        for camera in np.eye(2, 4), np.eye(2, 4, 2) * (1, 1, 1, 0):
            self._aim(camera[None], np.ones(1), np.array([-1]))
            halves.append(self.points(0, ROUND)[0])
        solid = np.array([halves[0].real, halves[0].imag, halves[1].real])
        if not abs(solid).max() < 1e11:
            raise ChaosError("these maps send the point too far off to be drawn")
        return solid

    def _play(self, first: int, end: int, pieces: Floats, *results: Any) -> None:
        rules = self._maps, self._dice, pieces, self._piece_die, self._first_maps
        _play(self._seed, first, end, self._warm_up, rules, *results)

    def _aim(self, pieces: Floats, odds: Floats, first_maps: NDArray[np.int64]) -> None:
        self._pieces, self._piece_die, self._first_maps = pieces, _die(odds), first_maps


def _compose(outer: Floats, inner: Floats) -> Floats:
    """The maps that do the inner ones and then the outer."""
    composed = outer[..., :-1] @ inner
    composed[..., -1] += outer[..., -1]
    return composed


def _die(odds: Floats) -> Choices:
    ends = np.rint(np.cumsum(odds / odds.sum()) * FACES).astype(int)
    return np.repeat(np.arange(len(odds), dtype=np.uint16), np.diff(ends, prepend=0))


@inline
def _row(maps: Floats, which: Any, row: int, x: float, y: float, z: float, one: float) -> float:
    shift = maps[which, row, 3] * one
    return (maps[which, row, 0] * x + shift) + (maps[which, row, 1] * y + maps[which, row, 2] * z)


@kernel
def _growth(maps: Floats, die: Choices) -> float:
    """The logarithm of how much an average move stretches a distance: below 0 if it contracts."""
    x, y, z, total = 0.6, 0.7, 0.3, 0.0
    for move in range(2000):
        which = die[scramble(first_state(np.uint64(0), move)) % np.uint64(FACES)]
        u, v = _row(maps, which, 0, x, y, z, 0), _row(maps, which, 1, x, y, z, 0)
        w = _row(maps, which, 2, x, y, z, 0)
        length = math.sqrt(u * u + v * v + w * w)
        if length == 0:
            return -math.inf
        x, y, z, total = u / length, v / length, w / length, total + math.log(length)
    return total / 2000


@kernel
def _play(
    seed: np.uint64, first: int, end: int, warm_up: int,
    rules: tuple[Floats, Choices, Floats, Choices, NDArray[np.int64]],
    hits: NDArray[np.uint32], points: Points, placers: NDArray[np.int64],
) -> None:  # fmt: skip
    maps, dice, pieces, piece_die, first_maps = rules
    rows, columns, layers = hits.shape
    counts, is_solid = hits.reshape(-1), False
    for index in range(4 * len(maps)):
        is_solid |= maps[index // 4, 2, index % 4] != 0
    flat, is_plain = maps.reshape(-1), not is_solid and len(dice) == 1
    spare = np.zeros((3, BLOCK))
    xs, ys, zs = spare[0], spare[1], spare[2]
    whiches, places = np.empty(BLOCK, np.uint16), np.empty(BLOCK, np.int32)
    tint_step = TINTS / max(len(maps) - 1, 1)
    for start in range(first // ROUND * ROUND, end, ROUND):
        point = first_state(seed, start), 0.0, 0.0, 0.0, dice[0, 0]
        for block in range(start - warm_up, min(start + ROUND, end), BLOCK):
            if is_plain:  # with constants, so that the compiler leaves no test in the loop
                point = _move(point, flat, dice, spare, whiches, False, False)
            else:
                point = _move(point, flat, dice, spare, whiches, is_solid, len(dice) > 1)
            low, high = max(first - block, 0), min(end - block, BLOCK)
            if block < start or low >= high:
                continue

            if first_maps[0] < 0:
                _project(pieces, xs, ys, zs)
            else:
                for index in range(BLOCK):
                    piece = piece_die[first_state(~seed, block + index) % np.uint64(FACES)]
                    u = _row(pieces, piece, 0, xs[index], ys[index], zs[index], 1)
                    ys[index] = _row(pieces, piece, 1, xs[index], ys[index], zs[index], 1)
                    xs[index], whiches[index] = u, first_maps[piece]
            if len(points):
                for index in range(low, high):
                    points[block + index - first] = complex(xs[index], ys[index])
                    placers[block + index - first] = whiches[index]
                continue
            for index in range(BLOCK):
                u, v = xs[index], ys[index]
                seen = (u >= 0) & (u < columns) & (v >= 0) & (v < rows)
                pixel = np.int32(np.int32(v) * np.int32(columns) + np.int32(u))
                places[index] = np.int32(pixel * np.int32(layers)) if seen else np.int32(-1)
            for index in range(np.uint64(low), np.uint64(high)):
                if places[index] >= 0:
                    counts[np.uint32(places[index])] += 1
            for index in range(np.uint64(low), np.uint64(high if layers > 1 else low)):
                if places[index] >= 0:
                    counts[np.uint32(places[index] + 1)] += np.uint32(whiches[index] * tint_step)


@inline
def _move(
    point: Walker, maps: Floats, dice: Choices, spots: Floats, whiches: Choices,
    is_solid: bool, has_rule: bool,
) -> Walker:  # fmt: skip
    """A block of moves. `maps` is flat, and `spots` gets a row each of x, y and z."""
    state, x, y, z, which = point
    for four in range(0, BLOCK, 4):  # a roll has bits enough for four moves
        state += STRIDE
        roll = scramble(state)
        for move in range(4):
            face, roll = roll % np.uint64(FACES), roll >> np.uint64(16)
            which = dice[which, face] if has_rule else dice[0, face]
            m, at = np.int64(which) * 12, np.uint64(four + move)
            u = fma(maps[m + 1], y, fma(maps[m], x, maps[m + 3]))
            v = fma(maps[m + 5], y, fma(maps[m + 4], x, maps[m + 7]))
            if is_solid:
                u, v = u + maps[m + 2] * z, v + maps[m + 6] * z
                z = (maps[m + 8] * x + maps[m + 11]) + (maps[m + 9] * y + maps[m + 10] * z)
                spots[2, at] = z
            x, y, spots[0, at], spots[1, at], whiches[at] = u, v, u, v, which
    return state, x, y, z, which


@inline
def _project(cameras: Floats, xs: Floats, ys: Floats, zs: Floats) -> None:
    a, b, c, d = cameras[0, 0, 0], cameras[0, 0, 1], cameras[0, 0, 2], cameras[0, 0, 3]
    e, f, g, h = cameras[0, 1, 0], cameras[0, 1, 1], cameras[0, 1, 2], cameras[0, 1, 3]
    for index in range(BLOCK):
        x, y, z = xs[index], ys[index], zs[index]
        xs[index] = fma(a, x, fma(b, y, fma(c, z, d)))
        ys[index] = fma(e, x, fma(f, y, fma(g, z, h)))
