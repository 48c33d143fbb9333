"""Where an escape-time picture's home is."""

from functools import lru_cache

import numpy as np

from sketches.engines.escape import general
from sketches.engines.escape.iteration import Iteration
from sketches.engines.escape.pools import INSIDE
from sketches.engines.escape.sampler import EscapeTime

Corners = tuple[complex, complex]


def frame(counts: EscapeTime) -> Corners:
    """Two corners of a box around the set."""
    if not counts.is_quadratic:
        return frame_by_probing(counts.iteration, counts.c)
    return (-2 - 1.2j, 1 + 1.2j) if counts.c is None else _by_inverse_iteration(counts.c)


@lru_cache(maxsize=8)
def frame_by_probing(iteration: Iteration, c: complex | None) -> Corners:
    """The same for any rule, from the points that last longest on a coarse grid."""
    side = np.linspace(-2.2, 2.2, 89)
    counts, _ = general.escape(iteration, side, side[:, None], 12, c)
    rows, columns = np.nonzero((counts == INSIDE) | (counts >= max(counts.max(), 1)))
    if not len(rows):
        return -2 - 2j, 2 + 2j
    low, high = (complex(side[end(columns)], side[end(rows)]) for end in (np.min, np.max))
    return low - 0.25 - 0.25j, high + 0.25 + 0.25j


@lru_cache(maxsize=8)
def _by_inverse_iteration(c: complex) -> Corners:
    points = np.array([2 + 0j])
    for _ in range(10):  # running z^2 + c backward draws any point onto the Julia set
        points = np.sqrt(np.concatenate([points - c, -points - c]))
    corner = 1.1 * complex(abs(points.real).max(), abs(points.imag).max())
    return -corner, corner
