"""Colors from escape counts. Every coloring uses the same samples, so none recomputes them."""

import colorsys
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chaoslib import Palette
from chaoslib.drawing.raster import Packed, mix, packed
from chaoslib.kernels import inline, kernel
from sketches.algorithms.escape import INSIDE, Counts, Fractions

SMOOTH, BANDS, LEFT, LOGARITHM, DISTANCE, RELIEF = range(6)


def _blue(saturation: float, light: float) -> tuple[float, float, float]:
    return colorsys.hls_to_rgb(205 / 360, light / 100, saturation / 100)


_DUSK = Palette("#070b2e,#12308a,#1f7fd6,#8fe0f5,#fffdf0,#ffc53d,#f0641e,#8f1245,#2a0a45,#070b2e")
_ELECTRIC = [_blue(100 - 1.3 * abs(50 - p), 100 - 2 * abs(50 - p)) for p in np.linspace(0, 100, 41)]

# How each coloring picks from a palette, and the palette that it has until another is chosen.
COLORINGS = {
    "smooth": (SMOOTH, _DUSK),
    "relief": (RELIEF, _DUSK),
    "distance": (DISTANCE, Palette("#060818,#16265e,#b0407a,#ffb15c,#fffbe8")),
    "bands": (BANDS, Palette("#ffc400,#000000")),
    "gray": (LOGARITHM, Palette("#000000,#ffffff")),
    "ice": (LEFT, Palette.of([_blue(100, p) for p in (0, 50, 100)])),
    "electric": (LEFT, Palette.of(_ELECTRIC)),
}


@dataclass(frozen=True)
class Shade:
    """A shader for escape counts. It leaves the set itself transparent."""

    coloring: str
    palette: Palette
    bands: int
    limit: int

    def __call__(self, samples: tuple[NDArray[np.generic], ...], scale: float) -> NDArray[np.uint8]:
        method = COLORINGS[self.coloring][0]
        table = self.palette.loop if method in (SMOOTH, RELIEF) else self.palette.table
        colors = np.empty((*samples[0].shape, 4), np.uint8)
        _shade(
            *samples, method, self.bands, self.limit, float(scale), packed(table), packed(colors)
        )
        return colors


@kernel
def _shade(
    counts: Counts,
    fractions: Fractions,
    method: int,
    bands: int,
    limit: int,
    scale: float,
    table: Packed,
    colors: Packed,
) -> None:
    for row in range(1, counts.shape[0] - 1):
        for column in range(1, counts.shape[1] - 1):
            count = counts[row, column]
            if count == INSIDE:
                colors[row, column] = 0
                continue
            smooth = max(count + fractions[row, column], 0.0)
            across = down = 0.0
            if method in (DISTANCE, RELIEF):
                across = _slope(counts, fractions, row, column, 0, 1) * scale
                down = _slope(counts, fractions, row, column, 1, 0) * scale

            if method == BANDS:
                place = count % bands / (bands - 1)
            elif method == LEFT:
                place = 1 - count / limit
            elif method == LOGARITHM:
                place = min(math.log1p(smooth) / math.log1p(limit), 1.0) ** 2
            elif method == DISTANCE:  # the count climbs faster the nearer the set is
                steepness = math.sqrt(math.sqrt(across**2 + down**2) * bands / 160)
                place = steepness / (1 + steepness)
            else:  # by the fourth root, since counts crowd together near the set
                place = (math.sqrt(math.sqrt(smooth + 2)) - 1.3) * bands / 54
                place -= math.floor(place)
            color = table[np.uint64(place * (len(table) - 1) + 0.5)]

            if method == RELIEF:  # lit from the upper left
                light = (across + down) / math.sqrt(2 * (across**2 + down**2) + 0.02)
                color = mix(
                    color,
                    color | 0xFFFFFF if light > 0 else color & 0xFF000000,
                    int(abs(light) * (90 if light > 0 else 200)),
                )
            colors[row, column] = color


@inline
def _slope(
    counts: Counts, fractions: Fractions, row: int, column: int, down: int, right: int
) -> float:
    """How fast the smooth count rises toward one side, by the steeper of its two neighbors."""
    steepest = 0.0
    for side in (-1, 1):
        other = row + side * down, column + side * right
        if counts[other] != INSIDE:
            rise = counts[other] - counts[row, column] + (fractions[other] - fractions[row, column])
            if abs(rise) > abs(steepest):
                steepest = side * rise
    return steepest
