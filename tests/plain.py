"""The plain formulas: the oracles for the tests, and the peers for the benchmarks."""

import math

import gmpy2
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


def exact_count(x, y, limit, c=None, bits=200):
    """Plain iteration of one point, given as fractions, in big integers."""
    x, y, cx, cy = (
        gmpy2.mpz(part * 2**bits) for part in ((0, 0, x, y) if c is None else (x, y, *c))
    )
    four = gmpy2.mpz(4) << 2 * bits
    for n in range(limit + 1):
        xx, yy = x * x, y * y
        if xx + yy > four:
            return n
        x, y = ((xx - yy) >> bits) + cx, (x * y >> bits - 1) + cy
    return -1


def steady_exact_counts(view, pixels, limit, c=None):
    """By row and column, the exact counts that hold when a point moves a thousandth of a pixel."""
    (x, y), step = map(gmpy2.mpq, view.center), 2 * gmpy2.mpq(view.radius) / min(view.size)
    bits = (1 if c is None else 2) * int(
        (1 / step).numerator // (1 / step).denominator
    ).bit_length()
    found = {}
    for row, column in pixels:
        right = gmpy2.mpq(2 * int(column) + 1 - view.width, 2)
        up = gmpy2.mpq(view.height - 2 * int(row) - 1, 2)
        here, beside = (
            exact_count(x + (right + move) * step, y + up * step, limit, c, bits + 80)
            for move in (0, gmpy2.mpq(1, 1000))
        )
        if here == beside:
            found[row, column] = here
    return found
