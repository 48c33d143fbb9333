"""The window's canvas. It never waits long for a field: it shows what there is, and sharpens it."""

import bisect
import math
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from chaoslib.drawing import raster
from chaoslib.drawing.field import Field, Sampler, Samples, Tile
from chaoslib.drawing.pixels import PixelCanvas
from chaoslib.errors import check_limit
from chaoslib.kernels import in_parallel

COARSE = 0.25  # samples across a pixel, in the first pass
PATIENCE = 0.01  # seconds that a frame waits for a new picture
MOST_SAMPLES = 150_000_000  # all are kept, for recoloring


class LiveCanvas(PixelCanvas):
    """A canvas that lasts from frame to frame, and remembers the fields drawn on it."""

    def __init__(self) -> None:
        super().__init__((1, 1))
        self._fields: list[Refiner] = []
        self._drawn, self._deadline = 0, 0.0
        self.unfinished = False  # whether drawing the same again may give a better picture

    @contextmanager
    def frame(self, size: tuple[int, int]) -> Iterator[None]:
        """Draw a frame within this block. It gets new `pixels`, so the last one's stay whole."""
        self.width, self.height = size
        self.pixels = np.empty((self.height, self.width, 4), np.uint8)
        self._drawn, self._deadline, self.unfinished = 0, time.monotonic() + PATIENCE, False
        yield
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
        self.unfinished |= not refiner.refine(field, self._deadline)
        self._paste(refiner.pixels, *at)


class Refiner:
    """Computes a field in the background, from coarse to fine, nearest the pointer first."""

    def __init__(self) -> None:
        self.pixels = np.zeros((1, 1), np.uint32)
        self._field: Field | None = None
        self._blur: dict[Tile, float] = {}  # the size of the finest detail shown, in pixels
        self._samples: dict[Tile, tuple[Samples, float]] = {}  # and how many across a pixel
        self._stop = np.zeros(1, np.uint8)
        self._thread: threading.Thread | None = None
        self._presentable = threading.Event()  # no tile is blank or in the old colors
        self._error: BaseException | None = None

    def refine(self, field: Field, deadline: float) -> bool:
        """Work toward this picture, and say whether `pixels` holds it, finished."""
        old, self._field = self._field, field
        if not old or _numbers(old) != _numbers(field):
            self.stop()
            alike = bool(old and _resemble(old.sampler, field.sampler))
            self._carry_over(old, field, alike)
            deadline += 0 if alike else PATIENCE  # nothing on show can stand in for it
            # Anti-aliasing waits for the next frame: while the picture moves, it would be wasted.
            self._start(field, [COARSE, 1], deadline)
        elif (old.shader, old.unit) != (field.shader, field.unit):
            self.stop()
            self._start(field, [COARSE, 1, field.antialias], deadline, recolor=True)
        elif not (self._is_working() or self._is_sharp(field) or self._error):
            self._start(field, [field.antialias], deadline)
        if self._error:
            raise self._error
        return not self._is_working() and self._is_sharp(field)

    def _start(
        self, field: Field, rates: list[float], deadline: float, recolor: bool = False
    ) -> None:
        self._stop, self._error = np.zeros(1, np.uint8), None
        self._presentable.clear()
        self._thread = threading.Thread(
            target=self._work, args=(field, rates, recolor), daemon=True
        )
        self._thread.start()
        self._thread.join(max(0, deadline - time.monotonic()))
        self._presentable.wait(PATIENCE / 3)

    def _is_working(self) -> bool:
        return bool(self._thread and self._thread.is_alive())

    def _is_sharp(self, field: Field) -> bool:
        return not self._lacking(field, field.antialias)

    def _lacking(self, field: Field, rate: float) -> list[Tile]:
        """The tiles that a pass would improve. The last pass must sample each for itself."""
        if rate == field.antialias:
            return [tile for tile in self._blur if self._samples.get(tile, (0, 0))[1] != rate]
        return [tile for tile, blur in self._blur.items() if blur > 1 / rate]

    def stop(self) -> None:
        """Abandon the work in hand."""
        self._stop[0] = 1
        if self._thread:
            self._thread.join()

    def _carry_over(self, old: Field | None, new: Field, alike: bool) -> None:
        """Start from the old picture, moved to where it lies in the new view."""
        pixels = np.zeros((new.view.height, new.view.width), np.uint32)
        blur = dict.fromkeys(new.tiling.tiles, math.inf)
        if old:
            left, top, width, height = box = new.view.seen_from(old.view)
            across, down = width / new.view.width, height / new.view.height
            if math.isfinite(sum(box)) and min(across, down) > 0:
                raster.resample(self.pixels, box, pixels)
                for tile in blur if alike else ():
                    xs = left + (tile.left + 1) * across, left + (tile.right - 1) * across
                    ys = top + (tile.top + 1) * down, top + (tile.bottom - 1) * down
                    worst = max(self._blur_at(old, x, y) for x in xs for y in ys)
                    blur[tile] = worst if down == 1 else math.hypot(worst / down, 0.6)
        self.pixels, self._blur, self._samples = pixels, blur, {}

    def _blur_at(self, field: Field, x: float, y: float) -> float:
        columns, rows = field.tiling.columns, field.tiling.rows
        if not (0 <= x < columns[-1] and 0 <= y < rows[-1]):
            return math.inf
        column, row = bisect.bisect(columns, x) - 1, bisect.bisect(rows, y) - 1
        return self._blur[field.tiling.tiles[row * (len(columns) - 1) + column]]

    def _work(self, field: Field, rates: list[float], recolor: bool) -> None:
        tiling, view, stop = field.tiling, field.view, self._stop
        focus = view.pointer or (view.width / 2, view.height / 2)

        def show(tile: Tile) -> None:
            if not stop[0]:
                samples, rate = self._samples[tile]
                self.pixels[tile.slices] = field.shade(tile, samples, rate)
                self._blur[tile] = 1 / rate

        def compute(job: tuple[Tile, float]) -> None:
            for tile, samples in tiling.sample(*job, stop) if not stop[0] else ():
                if job[1] == field.antialias or self._blur[tile] > 1 / job[1]:
                    self._samples[tile] = samples, job[1]
                    show(tile)

        def urgency(tile: Tile) -> tuple[float, float]:
            middle = (tile.left + tile.right) / 2, (tile.top + tile.bottom) / 2
            return -(min(self._blur[tile], 99) // 1), math.dist(middle, focus)

        if sys.platform == "linux":  # where this affects one thread, and those that it starts
            with suppress(OSError):
                os.nice(5)  # so that the window never waits for a core
        try:
            in_parallel(show, list(self._samples) if recolor else [])
            for rate in rates:
                wanted = self._lacking(field, rate)
                pairs = {frozenset((t, tiling.twin(t))): t for t in sorted(wanted, key=urgency)}
                in_parallel(compute, [(tile, rate) for tile in pairs.values()])
                self._presentable.set()
                if stop[0]:
                    return
        except BaseException as error:
            self._error = error


def _resemble(old: Sampler, new: Sampler) -> bool:
    return old == new or (
        type(old) is type(new) and getattr(new, "resembles", lambda _: False)(old)
    )


def _numbers(field: Field) -> object:
    """Equal for fields whose samples are the same."""
    return field.view.state, field.sampler, field.antialias
