"""The sampler of escape-time pictures. It picks the method that the formula and the depth need."""

import math
import threading
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chaoslib import Grid, View
from sketches.algorithms.compiled import compiled
from sketches.algorithms.deep import deep_escape, is_deep
from sketches.algorithms.escape import INSIDE, Counts, Flag, Floats, Fractions, escape
from sketches.algorithms.formula_loop import Program

PROBE = 24  # points a side
FIRST_DEPTH, FULL_DEPTH = 6, 12  # powers of ten over which colors come to follow the view's counts
USUAL_RISE = 60  # of a shallow picture's counts above their lowest
RICHER = 15  # deep pictures are nearly all edge, and bear more turns of a repeating palette


class Survey(NamedTuple):
    """Deep down, counts may run from 600,000 to 600,100. These spread them over the colors."""

    floor: float  # the count at which colors start
    unit: float  # the turns that count as one
    span: float  # the turns to where colors end
    gain: float  # how much faster a repeating palette runs


_surveys: dict[object, Survey] = {}
_lock = threading.Lock()


@dataclass(frozen=True)
class Rule:
    """The Mandelbrot set of a formula, by default z^2 + c, or with `c` a Julia set.

    Its samples are the counts, their fractions, and the numbers of a `Survey`.
    """

    limit: int
    c: complex | None = None
    program: Program | None = None

    def __call__(self, grid: Grid) -> tuple[NDArray[Any], ...]:
        return *self.count(grid), *np.reshape(self.survey(grid), (-1, 1, 1))

    def count(self, grid: Grid) -> tuple[Counts, Fractions]:
        """The counts, and the fractions to add that make them smooth."""
        if not self.program and is_deep(grid.view):
            return deep_escape(grid, self.limit, self.c)
        # So close a return can mislead only about points far nearer the edge than a pixel shows.
        return self.escape(*grid.points, grid.spacing * 2**-20, grid.stop)

    def escape(
        self, xs: Floats, ys: Floats, tolerance: float = 0.0, stop: Flag | None = None
    ) -> tuple[Counts, Fractions]:
        """The same, for points that float64 can hold."""
        method = compiled(self.program).escape if self.program else escape
        return method(xs, ys, self.limit, self.c, tolerance, stop)

    def count_at(self, point: complex) -> int | None:
        """The first n with abs(z_n) > 2, if there is one. The picture is this, at every pixel."""
        count = self.escape(np.array([point.real]), np.array([point.imag]))[0].item()
        return None if count == INSIDE else count

    def survey(self, grid: Grid) -> Survey:
        """Look at the counts of the whole view."""
        view = grid.view
        depth = -math.log10(max(float(view.radius), 1e-99))
        weight = min((depth - FIRST_DEPTH) / (FULL_DEPTH - FIRST_DEPTH), 1)
        key, plain = (self, view.state, grid.draft), Survey(0.0, 1.0, float(self.limit), 1.0)
        if weight <= 0:
            return plain
        with _lock:
            found = _surveys.get(key)
        if not found:
            side = np.linspace(-0.9, 0.9, PROBE) * min(view.size)
            counts, fractions = self.count(grid._replace(right=side[None], up=side[:, None]))
            smooth = (counts + fractions.astype(float))[counts != INSIDE]
            if not smooth.size:
                return plain
            rise = math.exp(np.log(smooth - smooth.min() + 1).mean())
            floor = weight * max(smooth.min() - rise / 8, 0)
            span = (self.limit - floor + 1) ** (1 - weight) * (12 * rise) ** weight
            found = Survey(floor, (rise / USUAL_RISE) ** weight, span, RICHER**weight)
            with _lock:
                if len(_surveys) > 16:
                    _surveys.clear()
                if not grid.stop[0]:
                    _surveys[key] = found
        return found

    def resembles(self, other: "Rule") -> bool:
        """Another limit changes little."""
        return (self.c, self.program) == (other.c, other.program)

    def symmetry(self, view: View) -> tuple[bool, bool]:
        """A Julia set is the same after a half turn, and the Mandelbrot set when upside down."""
        (x, y), (right, up) = view.center, view.axes
        if self.program:
            return False, False
        if self.c is None:
            return False, y == right.imag == up.real == 0
        return x == y == 0, x == y == 0
