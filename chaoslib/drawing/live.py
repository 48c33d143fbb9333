"""The window's canvas. It never waits long for a field: it shows what there is, and sharpens it."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from chaoslib.drawing.bands import ShapeQueue
from chaoslib.drawing.field import Field
from chaoslib.drawing.pixels import PixelCanvas
from chaoslib.drawing.refiner import PATIENCE, Refiner
from chaoslib.errors import check_limit

MOST_SAMPLES = 150_000_000  # all are kept, for recoloring


class LiveCanvas(PixelCanvas):
    """A canvas that lasts from frame to frame, and remembers the fields drawn on it."""

    is_live = True

    def __init__(self) -> None:
        super().__init__((1, 1))
        self._fields: list[Refiner] = []
        self._drawn = 0
        self._deadline = 0.0

    @contextmanager
    def frame(self, size: tuple[int, int]) -> Iterator[None]:
        """Draw a frame within this block. It gets new `pixels`, so the last one's stay whole."""
        self.width, self.height = size
        self._queue = ShapeQueue(np.empty((self.height, self.width, 4), np.uint8))
        self._drawn = 0
        self._deadline = time.monotonic() + PATIENCE
        self.unfinished = False
        self._start()
        yield
        self._flush()
        self._queue.finish()
        self.drop_fields(self._drawn)

    def drop_fields(self, keep: int = 0) -> None:
        """Stop computing fields, and forget them."""
        while len(self._fields) > keep:
            self._fields.pop().stop()

    def _field(self, field: Field, at: tuple[int, int]) -> None:
        samples = field.view.width * field.view.height * field.antialias**2
        check_limit(samples, MOST_SAMPLES, "samples in a window (lower antialias)")
        if self._drawn == len(self._fields):
            self._fields.append(Refiner())
        refiner = self._fields[self._drawn]
        self._drawn += 1
        pixels, finished = refiner.show(field, self._deadline)
        self.unfinished |= not finished
        self.paste(pixels, *at)
