"""Measuring a curve with dividers, in the plane or on the globe."""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from chaoslib import ChaosError, check_limit, kernel

Space = NDArray[np.float64]  # rows of x, y and z
Plane = NDArray[np.complex128]

EARTH = 6371.0088  # the mean radius, in km
MOST_STRIDES = MOST_POINTS = 5_000_000


class Walk(NamedTuple):
    """Where dividers set to a ruler touched the curve, and the length that they found."""

    ruler: float
    stops: Plane
    length: float


class Shore(NamedTuple):
    """A curve in space: on the plane z = 0, or on the globe with its middle turned to the top."""

    points: Space
    on_globe: bool = False

    @classmethod
    def flat(cls, curve: Plane) -> Self:
        return cls(np.column_stack([curve.real, curve.imag, np.zeros(len(curve))]))

    @classmethod
    def round(cls, degrees: NDArray[np.float64]) -> Self:
        """From rows of longitude and latitude."""
        east, north = np.unwrap(np.radians(degrees[:, 0])), np.radians(degrees[:, 1])
        # Long edges get points between, or they would tunnel through the globe.
        pieces = np.ceil(np.hypot(np.diff(east), np.diff(north)) / 0.003).astype(int)
        check_limit(int(pieces.sum()), MOST_POINTS, "points in a line")
        if not pieces.any():
            raise ChaosError("the outline has no length")
        knots = np.cumsum([0, *pieces])
        east, north = (np.interp(np.arange(knots[-1] + 1), knots, part) for part in (east, north))
        around, z = np.cos(north) * np.exp(1j * east), np.sin(north)
        around = around * np.exp(-1j * np.angle(around.mean()))
        upright = around.real + 1j * z
        upright *= np.exp(-1j * np.angle(upright.mean()))
        return cls(EARTH * np.column_stack([around.imag, upright.imag, upright.real]), True)

    def mapped(self, points: Space) -> Plane:
        """Points as a map shows them; the globe's by Lambert's equal-area projection."""
        x, y, z = points.T
        return (x + 1j * y) * (np.sqrt(2 / np.maximum(1 + z / EARTH, 1e-6)) if self.on_globe else 1)

    def walk(self, ruler: float) -> Walk:
        """Stride along the curve. What is left at the end counts as a part of a stride."""
        most = int(np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum() / ruler) + 3
        check_limit(most, MOST_STRIDES, "strides of one ruler")
        chord = 2 * EARTH * math.sin(min(ruler / EARTH, math.pi) / 2) if self.on_globe else ruler
        stops = np.empty((2 * most, 3))
        stops = stops[: _stride(self.points, chord, stops)]
        rest = float(np.linalg.norm(self.points[-1] - stops[-1])) / chord
        length = (len(stops) - 1 + rest) * ruler
        stops = np.vstack([stops, self.points[-1:]]) if rest > 1e-6 else stops
        return Walk(ruler, self.mapped(stops), length)


@kernel
def _stride(points: Space, chord: float, stops: Space) -> int:
    """Stop wherever the curve first gets a chord away from the last stop. Count the stops."""
    count = 1
    x, y, z = stops[0, 0], stops[0, 1], stops[0, 2] = points[0, 0], points[0, 1], points[0, 2]
    for index in range(1, len(points)):
        bx, by, bz = points[index, 0], points[index, 1], points[index, 2]
        ax, ay, az = points[index - 1, 0], points[index - 1, 1], points[index - 1, 2]
        dx, dy, dz = bx - ax, by - ay, bz - az
        # A corner that just touches the circle must count, in spite of rounding.
        while (bx - x) ** 2 + (by - y) ** 2 + (bz - z) ** 2 >= chord**2 * (1 - 1e-9):
            square = dx * dx + dy * dy + dz * dz
            half = ((ax - x) * dx + (ay - y) * dy + (az - z) * dz) / square
            inside = (chord**2 - (ax - x) ** 2 - (ay - y) ** 2 - (az - z) ** 2) / square
            along = min(math.sqrt(max(half * half + inside, 0)) - half, 1)
            x, y, z = ax + along * dx, ay + along * dy, az + along * dz
            if count == len(stops):
                return count
            stops[count, 0], stops[count, 1], stops[count, 2] = x, y, z
            count += 1
    return count
