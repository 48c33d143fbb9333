"""A count of the points that land on each pixel, shown by its logarithm."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chaoslib.color import Palette
from chaoslib.drawing.canvas import Canvas
from chaoslib.drawing.raster import Packed, packed
from chaoslib.kernels import THREADS, in_parallel, kernel
from chaoslib.view import View, to_points

Hits = NDArray[np.uint32]

SPARE_MEMORY = 256_000_000  # bytes, for the other threads' own counts
WORTH_A_THREAD = 100_000  # points
TONES = 4096


class Density:
    """Hits per pixel of a view, as it is now. Memory does not grow with the points.

    With several `layers`, each is counted apart and has its own color from the palette.
    """

    def __init__(self, view: View, layers: int = 1) -> None:
        self.view, self.layers = view.copy(), layers
        copies = min(THREADS, 1 + SPARE_MEMORY // (4 * layers * view.width * view.height))
        self._counts = np.zeros((copies, view.height, view.width, layers), np.uint32)

    @property
    def to_pixels(self) -> NDArray[np.float64]:
        """The 2 x 3 matrix that takes (x, y, 1) to a column and a row."""
        (across, up), (left, top) = self.view.pixel_size, self.view.to_pixel(0j)
        return np.array([[1 / across, 0, left], [0, -1 / up, top]])

    @property
    def hits(self) -> Hits:
        """The hits on each pixel, row 0 on top."""
        hits = np.empty(self._counts.shape[1:3], np.uint32)
        _total(self._counts.reshape(len(self._counts), -1), self.layers, hits.reshape(-1))
        return hits

    def add(self, points: ArrayLike, layer: ArrayLike = 0) -> None:
        """Count some points, in one layer or each in its own."""
        places = to_points(points).reshape(-1, 2) * np.diag(self.to_pixels) + self.to_pixels[:, 2]
        shown = ((places >= 0) & (places < self.view.size)).all(axis=1)
        columns, rows = places[shown].astype(np.intp).T
        np.add.at(self._counts[0], (rows, columns, np.broadcast_to(layer, len(places))[shown]), 1)

    def scatter(self, count: Callable[[Hits, int, int], object], first: int, end: int) -> None:
        """Share the points numbered first to end among the cores, for a kernel to count.

        `count(hits, first, end)` adds 1 to `hits[row, column, layer]` for each of its share.
        """
        shares = min(len(self._counts), 1 + (end - first) // WORTH_A_THREAD)
        cuts = [first + (end - first) * share // shares for share in range(shares + 1)]
        in_parallel(lambda i: count(self._counts[i], cuts[i], cuts[i + 1]), range(shares))

    def draw(self, canvas: Canvas, palette: Palette, exposure: float = 1.0) -> None:
        """Draw the hits. Brightness is relative to their mean, so it holds at any size."""
        hits = self.hits
        mean = int(hits.sum(dtype=np.uint64)) / max(int(np.count_nonzero(hits)), 1)
        if not mean:
            return
        # While most lit pixels have one hit, that must be bright; later, leave room for peaks.
        peak = min(1.2 * mean, 8.0)
        tones = np.log1p(np.linspace(0, 12 * peak, TONES)) / np.log1p(12 * peak)
        table = palette(tones)
        table[:, 3] = table[:, 3] * np.minimum(tones * (2 if self.layers == 1 else 1.3), 1)
        colors = np.empty((*hits.shape, 4), np.uint8)
        scale = (TONES - 1) * exposure / (peak * mean)
        _tone(hits.reshape(-1), scale, packed(table), packed(colors).reshape(-1))
        if self.layers > 1:
            inks = palette(np.linspace(0, 1, self.layers))
            counts = self._counts.reshape(len(self._counts), -1, self.layers)
            _tint(counts, hits.reshape(-1), inks, colors.reshape(-1, 4))
        with canvas.screen():
            canvas.image(colors)


@kernel
def _total(counts: Hits, layers: int, hits: Hits) -> None:
    for pixel in range(len(hits)):
        hits[pixel] = 0
    for copy in range(len(counts)):
        if layers == 1:  # apart, so that it becomes vector instructions
            for pixel in range(len(hits)):
                hits[pixel] += counts[copy, pixel]
        else:
            for pixel in range(len(hits)):
                for layer in range(layers):
                    hits[pixel] += counts[copy, np.uint64(pixel * layers + layer)]


@kernel
def _tone(hits: Hits, scale: float, table: Packed, colors: Packed) -> None:
    for pixel in range(len(hits)):
        colors[pixel] = table[np.uint64(min(hits[pixel] * scale, TONES - 1))]


@kernel
def _tint(counts: Hits, hits: Hits, inks: NDArray[np.uint8], colors: NDArray[np.uint8]) -> None:
    for pixel in range(len(hits)):
        if hits[pixel]:
            for part in range(3):
                total = 0
                for copy in range(len(counts)):
                    for layer in range(len(inks)):
                        total += int(counts[copy, pixel, layer]) * int(inks[layer, part])
                colors[pixel, part] = total / hits[pixel]
