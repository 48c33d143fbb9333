"""The logistic map, p -> rate p (1 - p), and what can be measured of it."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from chaoslib.drawing.density import count_pixels
from chaoslib.kernels import kernel
from chaoslib.lanes import LANES, fma, load, spread, store

Floats = NDArray[np.float64]
Hits = NDArray[np.uint32]

START = 0.3
LONGEST_PERIOD = 1024
BATCH = 32  # iterations between two rounds of counting


def orbits(rates: Floats, starts: Floats, skipped: int, kept: int) -> Floats:
    """A column for each rate and start: the values after so many years have been skipped."""
    values = np.empty((kept, len(rates)))
    _iterate(np.ascontiguousarray(rates, float), np.array(starts, float), skipped, values)
    return values


def lyapunov(rates: Floats, values: Floats) -> Floats:
    """The mean logarithm of how much a year stretches a small gap. Above 0 is chaos."""
    with np.errstate(divide="ignore"):
        return np.log(abs(rates * (1 - 2 * values))).mean(axis=0)


def period(values: Floats) -> int:
    """The length of the cycle that the values have settled into, or 0."""
    last = values[-2 * LONGEST_PERIOD :]
    returns = np.flatnonzero(abs(last[1 : LONGEST_PERIOD + 1] - last[0]) < 1e-7) + 1
    return next((int(n) for n in returns if abs(last[n:] - last[:-n]).max() < 1e-7), 0)


def branches(values: Floats, detail: float) -> Floats:
    """A row for each branch of the columns that repeat every 48 years or sooner; elsewhere NaN."""
    repeats = (abs(values[-48:] - values[-96:-48]) < detail / 4).all(axis=0)
    ranked = np.where(repeats, np.sort(values[-48:], axis=0), np.nan)
    is_new = np.diff(ranked, axis=0, prepend=-1) > detail / 2
    is_new[:, :-1] |= is_new[:, 1:]  # so that a new branch is joined to its fork
    return np.where(is_new, ranked, np.nan)[is_new.any(axis=1)]


@cache
def doublings() -> tuple[float, float]:
    """Feigenbaum's ratio between the gaps from one doubling to the next, and where they end.

    Each period of 2^n has a rate at which the cycle passes through 1/2. Newton's method finds it.
    """
    rates, ratio = [2.0, 1 + math.sqrt(5)], 4.7
    for doubling in range(2, 12):
        rate = rates[-1] + (rates[-1] - rates[-2]) / ratio
        for _ in range(6):
            value, slope = 0.5, 0.0  # the slope is the value's, with respect to the rate
            for _ in range(2**doubling):
                slope = value * (1 - value) + rate * (1 - 2 * value) * slope
                value = rate * value * (1 - value)
            rate -= (value - 0.5) / slope
        ratio = (rates[-1] - rates[-2]) / (rate - rates[-1])
        rates.append(rate)
    return ratio, rates[-1] + (rates[-1] - rates[-2]) / (ratio - 1)


@dataclass(frozen=True)
class Sweep:
    """A step is one rate. The steps sweep a picture's columns, at a new place in them each time."""

    left: float
    right: float
    columns: int
    iterations: int  # so many are skipped, and then so many are shown

    @property
    def is_orbit(self) -> bool:
        return False

    def rates(self, first: int, end: int) -> Floats:
        sweeps, columns = np.divmod(np.arange(first, end), self.columns)
        across = (columns + (0.5 + sweeps * 0.6180339887498949) % 1) / self.columns
        return self.left + (self.right - self.left) * across

    def points(self, first: int, end: int) -> tuple[NDArray[np.complex128], Floats]:
        rates = self.rates(first, end)
        values = orbits(rates, np.full(len(rates), START), self.iterations, self.iterations)
        points = (rates + 1j * np.nan_to_num(values, posinf=9, neginf=9))[
            :, (rates >= 0) & (rates <= 4)
        ]
        return points.T.ravel(), np.zeros(points.size)

    def count(self, to_pixels: Floats, hits: Hits, first: int, end: int) -> None:
        rates = self.rates(first, end)
        rates = rates[(rates >= 0) & (rates <= 4)]
        rates = np.append(rates, np.full(-len(rates) % LANES, np.nan))
        _count(rates[None], self.iterations, to_pixels, hits)


@kernel
def _iterate(rates: Floats, now: Floats, skipped: int, values: Floats) -> None:
    for year in range(-skipped, len(values)):
        for index in range(len(rates)):
            if year >= 0:
                values[year, index] = now[index]
            now[index] = rates[index] * now[index] * (1 - now[index])


@kernel
def _count(rates: Floats, iterations: int, to_pixels: Floats, hits: Hits) -> None:
    pixels, spare = np.empty((2, BATCH * LANES), np.float32), np.empty(BATCH * LANES, np.int32)
    for group in range(0, rates.shape[1], LANES):
        rate, value = load(rates, (0, group)), spread(START)
        for _ in range(iterations):
            value = rate * value * (1 - value)
        for done in range(0, iterations, BATCH):
            for index in range(BATCH):
                row = fma(value, to_pixels[1, 1], to_pixels[1, 2])
                store(pixels, (0, index * LANES), fma(rate, to_pixels[0, 0], to_pixels[0, 2]))
                store(pixels, (1, index * LANES), row if done + index < iterations else spread(-1))
                value = rate * value * (1 - value)
            count_pixels(pixels, spare, hits)
