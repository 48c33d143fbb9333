"""Colors from escape counts, and from the tints that some colorings add to them."""

import colorsys
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chaoslib import Palette
from chaoslib.compute.kernels import inline, kernel
from chaoslib.drawing.raster import Packed, mix, packed
from sketches.engines.escape.pools import INSIDE, Counts, Fractions
from sketches.formats.fractint.colors import VGA

Place = tuple[int, np.uint64]

single: Any = np.float32  # twice as many fit in a vector, and colors need no more
SMOOTH, BANDS, LEFT, LOGARITHM, DISTANCE, RELIEF, QUIET = range(7)


def _blue(saturation: float, light: float) -> tuple[float, float, float]:
    return colorsys.hls_to_rgb(205 / 360, light / 100, saturation / 100)


_DUSK = Palette("#070b2e,#12308a,#1f7fd6,#8fe0f5,#fffdf0,#ffc53d,#f0641e,#8f1245,#2a0a45,#070b2e")
# Each runs from dark to light and back, so that it repeats with no seam.
THEMES = {
    "dusk": _DUSK,
    "reef": Palette("#03161f,#06485a,#0fa3a0,#a8f0d0,#fffdf0,#ff9e80,#d9435a,#4a1235,#03161f"),
    "ember": Palette("#120404,#5c0f0c,#c8380f,#ff9a1f,#fff3c0,#b08a5a,#4a3428,#120404"),
    "moss": Palette("#04140c,#14482a,#5a9a32,#d5e87a,#fffff0,#c9964a,#5c3a1a,#04140c"),
    "orchid": Palette("#10041f,#42127a,#a83ac8,#ff9ad5,#fff5fb,#7ad0ff,#1f4aa0,#10041f"),
    "silver": Palette("#05070c,#2a3444,#7f93ab,#f2f6fa,#ffd77a,#a8741f,#33220c,#05070c"),
}
_NIGHT = Palette("#05060c,#0d1020,#2a3148,#8b96b8")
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
    "book-gray": (LEFT, Palette("#000000,#ffffff")),
    "book-bands": (BANDS, Palette("#ffffff,#000000")),
    **dict.fromkeys(["stripes", "trap", "angle", "histogram"], (SMOOTH, _DUSK)),
    **dict.fromkeys(["period", "nearest"], (QUIET, _DUSK)),
    "fractint": (SMOOTH, VGA),
}


@dataclass(frozen=True)
class Shade:
    """A shader for escape counts. It leaves the set itself transparent."""

    coloring: str
    palette: Palette
    bands: int = 20

    def __call__(self, samples: tuple[NDArray[Any], ...], scale: float) -> NDArray[np.uint8]:
        method = COLORINGS[self.coloring][0]
        table = self.palette.loop if method in (SMOOTH, RELIEF) else self.palette.table
        if method == QUIET:  # the palette is for the inside
            method, table = DISTANCE, _NIGHT.table
        counts, fractions, floor, unit, span, gain, *tints = samples
        colors = np.empty((*counts.shape, 4), np.uint8)
        style = (
            method,
            self.bands,
            (floor.item(), unit.item(), span.item(), gain.item()),
            float(scale),
            packed(table),
        )
        _shade(counts, fractions, *style, packed(colors))
        if tints:
            _tint(tints[0], tints[1], packed(self.palette.loop), packed(colors))
        return colors


@kernel
def _tint(places: Fractions, lights: Fractions, table: Packed, colors: Packed) -> None:
    """Take the colors that have a place from the table. A light below 1 darkens, above 1 pales."""
    for row in range(places.shape[0]):
        for column in range(places.shape[1]):
            place, light, color = places[row, column], lights[row, column], colors[row, column]
            if abs(place) < 1e9:
                color = table[int((place - np.floor(place)) * (len(table) - 1))]
            if light > 1:
                color = mix(color, color | 0xFFFFFF, int(min(light - 1, 1) * 200))
            elif light < 1:
                color = mix(color, color & 0xFF000000, int(min(1 - light, 1) * 250))
            colors[row, column] = color


@kernel
def _shade(
    counts: Counts,
    fractions: Fractions,
    method: int,
    bands: int,
    survey: tuple[float, float, float, float],
    scale: float,
    table: Packed,
    colors: Packed,
) -> None:
    """Row by row, in short loops that the compiler can turn into vector instructions."""
    rows, columns = counts.shape
    floor, unit, span, gain = survey
    start = np.int32(floor)
    shift = single(np.int32(floor) - floor)
    per_iteration = single(1 / unit)
    spare = np.zeros((4, columns), np.float32)
    places, across, down = spare[0], spare[1], spare[2]  # places in the palette, from 0 to 1
    smooth = spare[3]
    steep = scale / math.sqrt(max(unit / gain, 1))
    for row in range(1, rows - 1):
        count, fraction, color = counts[row], fractions[row], colors[row]
        if method in (DISTANCE, RELIEF):
            _slopes(counts, fractions, row, 0, 1, steep, across)
            _slopes(counts, fractions, row, 1, 0, steep, down)
        for i in range(columns):
            smooth[i] = max(
                (single(count[i] - start) + fraction[i] + shift) * per_iteration, single(0)
            )

        if method == BANDS:
            for i in range(columns):
                places[i] = int((count[i] - start) / max(unit, 1)) % bands / (bands - 1)
        elif method == LEFT:
            for i in range(columns):
                places[i] = 1 - (count[i] - floor) * (1 / span)
        elif method == LOGARITHM:
            for i in range(columns):
                places[i] = (math.log(2 + smooth[i]) / math.log(2 + span / unit)) ** 2
        elif method == DISTANCE:  # the nearer the set, the faster the count climbs
            for i in range(columns):
                steepness = np.sqrt(np.sqrt(across[i] ** 2 + down[i] ** 2) * single(bands / 160))
                places[i] = steepness / (single(1) + steepness)
        else:  # by the fourth root, since counts crowd together near the set
            for i in range(columns):
                root = np.sqrt(np.sqrt(smooth[i] * single(gain) + single(2)))
                turns = (root - single(1.3)) * single(bands / 54)
                places[i] = turns - np.floor(turns)

        for i in range(columns):
            color[i] = int(
                min(max(places[i], single(0)), single(1)) * single(len(table) - 1) + single(0.5)
            )
        for i in range(columns):
            color[i] = 0 if count[i] == INSIDE else table[color[i]]
        if method == RELIEF:
            for i in range(columns):
                color[i] = 0 if count[i] == INSIDE else _lit(color[i], across[i], down[i])


@inline
def _lit(color: int, across: float, down: float) -> np.uint32:
    """A color on a slope, in light from the upper left."""
    light = (across + down) / np.sqrt(single(2) * (across**2 + down**2) + single(0.02))
    if light > 0:
        return mix(color, color | 0xFFFFFF, int(light * single(90)))
    return mix(color, color & 0xFF000000, int(light * single(-200)))


@inline
def _slopes(
    counts: Counts,
    fractions: Fractions,
    row: int,
    down: int,
    right: int,
    scale: float,
    slopes: Fractions,
) -> None:
    """How fast the smooth count rises in one direction, by the steeper of the two neighbors."""
    for column in range(counts.shape[1] - 2):
        here = row, np.uint64(column + 1)
        behind = _rise(counts, fractions, here, (row - down, np.uint64(column + 1 - right)))
        ahead = _rise(counts, fractions, here, (row + down, np.uint64(column + 1 + right)))
        slopes[here[1]] = (ahead if abs(ahead) > abs(behind) else -behind) * single(scale)


@inline
def _rise(counts: Counts, fractions: Fractions, here: Place, there: Place) -> np.float32:
    rise = single(counts[there] - counts[here]) + (fractions[there] - fractions[here])
    return single(0) if counts[there] == INSIDE else rise
