"""Orbits of maps of the plane, followed by many walkers side by side.

Point number n belongs to walker n // WALK, which starts near a known point of the attractor. So it
is the same whoever computes it, and whenever. Orbits are in float32, which is twice as fast: chaos
swamps the digits of any single one, and the picture of them all stays the same.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from chaoslib import ChaosError
from chaoslib.drawing.density import count_pixels
from chaoslib.kernels import inline, kernel
from chaoslib.lanes import LANES, Lanes, cos, fma, lane_numbers, load, sin, store, where

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Points = NDArray[np.complex128]
Hits = NDArray[np.uint32]

MAPS = ("clifford", "dejong", "dejong-book", "henon", "ikeda", "sprott")
CLIFFORD, DEJONG, DEJONG_BOOK, HENON, IKEDA, SPROTT = range(6)
WALK, WARM_UP, BATCH = 4096, 96, 32  # moves: seen, unseen, and between two rounds of counting
SAMPLE, GAP = 16_384, 2.0**-8


@inline
def _step(kind: int, k: Singles, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    a, b, c, d = k[0], k[1], k[2], k[3]
    if kind == CLIFFORD:
        return sin(a * y) + c * cos(a * x), sin(b * x) + d * cos(b * y)
    if kind == DEJONG:
        return sin(a * y) - cos(b * x), sin(c * x) - cos(d * y)
    if kind == DEJONG_BOOK:
        return sin(a * y) + c * cos(b * x), sin(c * x) + d * cos(d * y)
    if kind == HENON:
        return 1 - a * x * x + y, b * x
    if kind == IKEDA:
        t = b - c / (1 + x * x + y * y)
        return d + a * (x * cos(t) - y * sin(t)), a * (x * sin(t) + y * cos(t))
    return (
        a + x * (b + c * x + d * y) + y * (k[4] + k[5] * y),
        k[6] + x * (k[7] + k[8] * x + k[9] * y) + y * (k[10] + k[11] * y),
    )


class Orbit:
    """The endless sequence of points that a map, its constants and a seed give."""

    is_orbit = True

    def __init__(self, name: str, constants: Sequence[float], seed: int) -> None:
        self._rule, self._seed = (MAPS.index(name), np.array(constants, np.float32)), seed % 2**31
        self.sample = _bounded(self._follow(np.array([0.05 + 0.05j]), 300, 32)[0])
        self.sample = _bounded(self._spread_out(SAMPLE))
        self.size = float(max(np.ptp(self.sample.real), np.ptp(self.sample.imag)))

    def lyapunov(self, moves: int = SAMPLE) -> float:
        """The mean logarithm of how much a move stretches a small gap. Above 0 is chaos."""
        points = self.sample if moves <= SAMPLE else _bounded(self._spread_out(moves))
        nudged = points[:moves] + GAP * np.array([[1], [-1], [1j], [-1j]]) / 2
        right, left, up, down = self._follow(nudged.ravel(), 0, 1).reshape(4, -1)
        return _stretching((right - left) / GAP, (up - down) / GAP)

    @cached_property
    def spread(self) -> float:
        """The share of the cells, in a square of 64 x 64 around it, that the orbit often visits."""
        corner = complex(self.sample.real.min(), self.sample.imag.min())
        cells = (self.sample - corner) * 63.9 / max(self.size, 1e-3)
        visits = np.bincount(cells.real.astype(int) * 64 + cells.imag.astype(int))
        shares = visits[visits > 0] / SAMPLE
        return math.exp(-(shares * np.log(shares)).sum()) / 64**2

    def points(self, first: int, end: int) -> tuple[Points, Floats]:
        """The points numbered first to end."""
        walks = self._follow(self._starts(first, end), WARM_UP, WALK).ravel()
        return walks[first % WALK :][: end - first], np.zeros(end - first)

    def count(self, to_pixels: Floats, hits: Hits, first: int, end: int) -> None:
        """Count those points for a `Density`."""
        starts, low = _padded(self._starts(first, end)), first % WALK
        unwanted = np.empty((2, 0, 0))
        _walk(*self._rule, starts, WARM_UP, WALK, unwanted, to_pixels, hits, low, low + end - first)

    def _spread_out(self, moves: int) -> Points:
        """So many points, from 32 walkers that start near the sample, one after another."""
        starts = self.sample[:: len(self.sample) // 32] + 1e-5 * np.exp(1j * np.arange(32))
        return self._follow(starts, 8000, moves // 32).ravel()  # chaos may last long, and yet end

    def _starts(self, first: int, end: int) -> Points:
        walkers = np.arange(first // WALK, (end + WALK - 1) // WALK) + self._seed
        aside = np.exp(1j * walkers) * (0.5 + walkers * 0.6180339887 % 1)
        return self.sample[walkers * 5003 % SAMPLE] + 1e-4 * self.size * aside

    def _follow(self, starts: Points, unseen: int, moves: int) -> Points:
        """A row of points for each start."""
        padded = _padded(starts)
        trails = np.empty((2, moves, padded.shape[1]))
        nowhere = np.empty((0, 0, 0), np.uint32)
        _walk(*self._rule, padded, unseen, moves, trails, np.zeros((2, 3)), nowhere, 0, 0)
        return np.ascontiguousarray(trails[:, :, : len(starts)].T).view(complex)[..., 0]


def _bounded(points: Points) -> Points:
    if not abs(points.view(float)).max() < 1e6:
        raise ChaosError("with these constants the orbit flies off to infinity")
    return points


def _padded(starts: Points) -> Singles:
    """The xs and the ys, filled up to whole lanes."""
    padded = np.zeros((2, -(-len(starts) // LANES) * LANES), np.float32)
    padded[:, : len(starts)] = starts.real, starts.imag
    return padded


@kernel
def _walk(
    kind: int, constants: Singles, starts: Singles, unseen: int, moves: int, trails: Floats,
    to_pixels: Floats, hits: Hits, first: int, end: int,
) -> None:  # fmt: skip
    """Move every walker. Keep the trails if there is room, or else count points first to end."""
    pixels, spare = np.empty((2, BATCH * LANES), np.float32), np.empty(BATCH * LANES, np.int32)
    for group in range(0, starts.shape[1], LANES):
        x, y = load(starts, (0, group)), load(starts, (1, group))
        is_whole = first <= group * moves and (group + LANES) * moves <= end
        for move in range(-unseen, moves):
            x, y = _step(kind, constants, x, y)
            if move < 0:
                continue
            if trails.shape[1]:
                store(trails, (0, move, group), x)
                store(trails, (1, move, group), y)
                continue
            column, at = fma(x, to_pixels[0, 0], to_pixels[0, 2]), move % BATCH * LANES
            if not is_whole:
                numbers = (lane_numbers() + group) * moves + move
                column = where((numbers >= first) & (numbers < end), column, -1)
            store(pixels, (0, at), column)
            store(pixels, (1, at), fma(y, to_pixels[1, 1], to_pixels[1, 2]))
            if move % BATCH == BATCH - 1:
                count_pixels(pixels, spare, hits)


@kernel
def _stretching(across: Points, up: Points) -> float:
    """Follow a gap through moves that take 1 to `across` and i to `up`."""
    gap, total = 0.6 + 0.8j, 0.0
    for move in range(len(across)):
        gap = gap.real * across[move] + gap.imag * up[move]
        length = math.sqrt(gap.real**2 + gap.imag**2)
        if length == 0:
            return -math.inf
        gap, total = gap * (1 / length), total + math.log(length)
    return total / len(across)
