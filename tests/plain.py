"""The plain formulas: the oracles for the tests, and the peers for the benchmarks."""

import math

import numba
import numpy as np


@numba.njit
def escape_counts(xs, ys, limit, c=None):
    """The usual loop: one thread, complex numbers, pixel by pixel."""
    counts = np.full((len(ys), len(xs)), -1, np.int32)
    for row in range(len(ys)):
        for column in range(len(xs)):
            point = complex(xs[column], ys[row])
            z, constant = (0j, point) if c is None else (point, c)
            for n in range(limit + 1):
                if z.real * z.real + z.imag * z.imag > 4:
                    counts[row, column] = n
                    break
                z = z * z + constant
    return counts


def pixel_centers(xmin, xmax, ymin, ymax, width, height):
    """The x of each column and the y of each row, row 0 on top."""
    xs = xmin + (np.arange(width) + 0.5) * (xmax - xmin) / width
    return xs, ymax - (np.arange(height) + 0.5) * (ymax - ymin) / height


def steady_counts(xs, ys, limit, c=None):
    """The counts, and where they hold when a point moves by a thousandth of a pixel."""
    counts = escape_counts(xs, ys, limit, c)
    dx, dy = (xs[1] - xs[0]) / 1000, (ys[1] - ys[0]) / 1000
    moves = (dx, 0), (-dx, 0), (0, dy), (0, -dy)
    same = [escape_counts(xs + x, ys + y, limit, c) == counts for x, y in moves]
    return counts, np.all(same, axis=0)


def rewritten(word, rules, depth):
    for _ in range(depth):
        word = "".join(rules.get(symbol, symbol) for symbol in word)
    return word


def turtle_segments(word, degrees):
    """Rows of x0 y0 x1 y1, where + turns right."""
    x, y, heading, saved, rows = 0.0, 0.0, 0.0, [], []
    for symbol in word:
        if symbol in "FGf":
            start = x, y
            x, y = x + math.cos(math.radians(heading)), y + math.sin(math.radians(heading))
            rows += [(*start, x, y)] * (symbol != "f")
        elif symbol == "[":
            saved.append((x, y, heading))
        elif symbol == "]":
            x, y, heading = saved.pop()
        heading += {"+": -degrees, "-": degrees, "|": 180}.get(symbol, 0)
    return np.reshape(rows, (-1, 4))
