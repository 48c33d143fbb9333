"""The sampler of escape-time pictures. It picks the method that the formula and the depth need."""

import math
import threading
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chaoslib import Grid, Sketch, View
from chaoslib.compute.arrays import Flag, Floats
from chaoslib.compute.formulas.formula import Rule
from sketches.engines.escape import general, quadratic
from sketches.engines.escape.deep import deep_escape, is_deep
from sketches.engines.escape.iteration import Iteration
from sketches.engines.escape.pools import INSIDE, Counts, Fractions

PROBE = 24  # points a side
FIRST_DEPTH, FULL_DEPTH = 6, 12  # powers of ten over which colors come to follow the view's counts
USUAL_RISE = 60  # of a shallow picture's counts above their lowest
RICHER = 15  # deep pictures are nearly all edge, and bear more turns of a repeating palette


class Survey(NamedTuple):
    """Deep down, counts may run from 600,000 to 600,100. These spread them over the colors."""

    floor: float  # the count at which colors start
    unit: float  # the iterations that count as one
    span: float  # the iterations to where colors end
    gain: float  # how much faster a repeating palette runs


_surveys: dict[object, Survey] = {}
_lock = threading.Lock()


class EscapeTime:
    """The Mandelbrot set of a rule, or with `c` a Julia set: a sampler for `canvas.field`.

    Its samples are the counts, their fractions, and the numbers of a `Survey`.
    """

    def __init__(
        self,
        rule: Rule,
        constants: Sketch | Mapping[str, complex],
        limit: int,
        c: complex | None = None,
    ) -> None:
        self.iteration = Iteration.of(rule, constants)
        self.is_quadratic = self.iteration.is_quadratic
        self.limit = limit
        self.c = c

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EscapeTime) and self.resembles(other) and self.limit == other.limit

    def __hash__(self) -> int:
        return hash((self.iteration, self.limit, self.c))

    def __call__(self, grid: Grid) -> tuple[NDArray[Any], ...]:
        return *self.count(grid), *np.reshape(self.survey(grid), (-1, 1, 1))

    def count(self, grid: Grid) -> tuple[Counts, Fractions]:
        """The counts, and the fractions to add that make them smooth."""
        if self.is_quadratic and is_deep(grid.view):
            return deep_escape(grid, self.limit, self.c)
        # So close a return can mislead only about points far nearer the edge than a pixel shows.
        return self.escape(*grid.points, grid.spacing * 2**-20, grid.stop)

    def escape(
        self, xs: Floats, ys: Floats, tolerance: float = 0.0, stop: Flag | None = None
    ) -> tuple[Counts, Fractions]:
        """The same, for points that float64 can hold."""
        if self.is_quadratic:
            return quadratic.escape(xs, ys, self.limit, self.c, tolerance, stop)
        return general.escape(self.iteration, xs, ys, self.limit, self.c, tolerance, stop)

    def count_at(self, point: complex) -> int | None:
        """The first n with abs(z_n) > 2, if there is one. The picture is this, at every pixel."""
        count = self.escape(np.array([point.real]), np.array([point.imag]))[0].item()
        return None if count == INSIDE else count

    def survey(self, grid: Grid) -> Survey:
        """Look at the counts of the whole view."""
        view = grid.view
        depth = -math.log10(max(float(view.radius), 1e-99))
        weight = min((depth - FIRST_DEPTH) / (FULL_DEPTH - FIRST_DEPTH), 1)
        key = self, view.state, grid.draft
        plain = Survey(0.0, 1.0, float(self.limit), 1.0)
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

    def resembles(self, other: "EscapeTime") -> bool:
        """Another limit changes little."""
        return (self.c, self.iteration) == (other.c, other.iteration)

    def symmetry(self, view: View) -> tuple[bool, bool]:
        """A Julia set is the same after a half turn, and the Mandelbrot set when upside down."""
        (x, y), (right, up) = view.center, view.axes
        if not self.is_quadratic:
            return False, False
        if self.c is None:
            return False, y == right.imag == up.real == 0
        return x == y == 0, x == y == 0
