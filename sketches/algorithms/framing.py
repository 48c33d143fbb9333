"""Where an escape-time picture's home is."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from sketches.algorithms.escape import INSIDE
from sketches.algorithms.rule import Rule


@lru_cache(maxsize=8)
def frame(rule: Rule) -> tuple[complex, complex]:
    """Two corners of a box around the set."""
    if rule.program:
        side = np.linspace(-2.2, 2.2, 89)
        counts, _ = replace(rule, limit=12).escape(side, side[:, None])
        rows, columns = np.nonzero((counts == INSIDE) | (counts >= max(counts.max(), 1)))
        if not len(rows):
            return -2 - 2j, 2 + 2j
        low, high = (complex(side[end(columns)], side[end(rows)]) for end in (np.min, np.max))
        return low - 0.25 - 0.25j, high + 0.25 + 0.25j
    if rule.c is None:
        return -2 - 1.2j, 1 + 1.2j
    points = np.array([2 + 0j])
    for _ in range(10):  # running the rule backward draws any point onto the Julia set
        points = np.sqrt(np.concatenate([points - rule.c, -points - rule.c]))
    corner = 1.1 * complex(abs(points.real).max(), abs(points.imag).max())
    return -corner, corner
