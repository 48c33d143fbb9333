"""Shapes wait in a queue, and are then drawn all together, a band of rows to a thread.

So threads start once a picture, not once a call, and a band stays in the processor's cache.
"""

import math
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from chaoslib.color import Rgba
from chaoslib.compute.kernels import THREADS, in_parallel
from chaoslib.compute.lanes import NARROW
from chaoslib.drawing.raster import Packed, packed
from chaoslib.view import Pairs, extent

BAND_PIXELS = 4_000_000  # bounds a thread's scratch memory
BANDS_A_THREAD = 2  # so that they share a lopsided picture fairly
SLICE = 50_000  # shapes; a band skips the slices that miss it
MOST_WAITING = 4_000_000  # points, which bounds the queue's memory


class _Slice(NamedTuple):
    top: float
    bottom: float
    kernel: Callable[..., None]
    arguments: tuple[Any, ...]


class ShapeQueue:
    """A picture, and the shapes that have yet to be drawn on it."""

    def __init__(self, pixels: Rgba) -> None:
        self._pixels = pixels
        self._slices: list[_Slice] = []
        self._points = 0

    def clear(self, pixel: Packed) -> None:
        self._slices = []
        self._points = 0
        packed(self._pixels)[:] = pixel

    def add(self, kernel: Callable[..., None], shapes: Pairs, reach: float, *arrays: Any) -> None:
        """Queue a drawing kernel. Each shape is some points, and stays within reach of them."""
        for first in range(0, len(shapes), SLICE):
            end = min(first + SLICE, len(shapes))
            top = -math.inf
            bottom = math.inf
            if len(shapes) > SLICE and reach < math.inf:
                _, _, top, bottom = extent(shapes[first : end + 1].reshape(-1))
                top, bottom = top - reach - 2, bottom + reach + 2
            self._slices.append(_Slice(top, bottom, kernel, (first, end, *arrays)))
        self._points += shapes.size // 2 + 100
        if self._points > MOST_WAITING:
            self.finish()

    def add_batch(self, kernel: Callable[..., None], count: int, weight: int, *arrays: Any) -> None:
        """Queue a kernel that skips shapes by itself. They take the room of `weight` points."""
        self._slices.append(_Slice(-math.inf, math.inf, kernel, (0, count, *arrays)))
        self._points += weight + 100
        if self._points > MOST_WAITING:
            self.finish()

    def finish(self) -> Rgba:
        """Draw what is waiting, and give the picture."""
        if not self._slices:
            return self._pixels
        slices = self._slices
        self._slices = []
        self._points = 0
        pixels = packed(self._pixels)
        own = threading.local()
        height, width = pixels.shape
        rows = max(1, min(BAND_PIXELS // width, math.ceil(height / THREADS / BANDS_A_THREAD)))

        def draw(top: int) -> None:
            if not hasattr(own, "scratch"):
                own.scratch = np.zeros((rows, width + NARROW))
            band = pixels[top : top + rows]
            for part in slices:
                if part.top <= top + rows and part.bottom >= top:
                    part.kernel(band, top, own.scratch, *part.arguments)

        in_parallel(draw, range(0, height, rows))
        return self._pixels
