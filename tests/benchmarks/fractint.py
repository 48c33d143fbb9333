"""Formulas in Fractint's language, beside the same as scalar numba loops on every core."""

import cmath

import numba
import numpy as np

from chaoslib import sample
from sketches.fractint import BARNSLEY, MAGNET, PHOENIX, Fractint
from tests.benchmarks.timing import best

SIZE, LIMIT = (1600, 1200), 1000
WAVES = "z = pixel:\nz = sin(z) + z*z + p1\n|z| <= 16"
NOVA = "z = 1:\nbefore = z, z = z - (z*z*z - 1)/(3*z*z) + pixel\n|z - before| > 1e-10"
scalar = numba.njit(error_model="numpy")


@scalar
def norm(z):
    return z.real * z.real + z.imag * z.imag


@scalar
def phoenix(pixel):
    z, before = complex(pixel.imag, pixel.real), 0j
    for n in range(1, LIMIT):
        z, before = z * z + 0.56667 - 0.5 * before, z
        if norm(z) > 1000:
            return n
    return -1


@scalar
def magnet(c):
    z = 0j
    for n in range(1, LIMIT):
        root = (z * z + c - 1) / (2 * z + c - 2)
        z = root * root
        if not (norm(z) < 10000 and norm(z - 1) > 0.000001):
            return n
    return -1


@scalar
def barnsley(z):
    for n in range(1, LIMIT):
        z = (z - 1 if z.real >= 0 else z + 1) * (0.6 + 1.1j)
        if norm(z) > 4:
            return n
    return -1


@scalar
def waves(z):
    for n in range(1, LIMIT):
        z = cmath.sin(z) + z * z + (-0.5 + 0.5j)
        if norm(z) > 16:
            return n
    return -1


@scalar
def nova(c):
    z = 1 + 0j
    for n in range(1, LIMIT):
        before, z = z, z - (z * z * z - 1) / (3 * z * z) + c
        if not norm(z - before) > 1e-10:
            return n
    return -1


CASES = {
    "phoenix": (phoenix, {"formula": PHOENIX}),
    "magnet": (magnet, {"formula": MAGNET, "center": (1.3, 0), "radius": 2.3}),
    "barnsley": (barnsley, {"formula": BARNSLEY, "p1": 0.6 + 1.1j}),
    "sin(z) + z^2": (waves, {"formula": WAVES, "p1": -0.5 + 0.5j}),
    "nova": (nova, {"formula": NOVA, "center": (-0.3, 0), "radius": 0.75}),
}


def compare(name, count, settings):
    @numba.njit(parallel=True)
    def counts(xs, ys, rows):
        found = np.empty((len(ys), len(xs)), np.int32)
        for place in numba.prange(len(rows)):
            row = rows[place]
            for column in range(len(xs)):
                found[row, column] = count(complex(xs[column], ys[row]))
        return found

    sketch = Fractint(size=SIZE, iterations=LIMIT, **settings)
    left, right, low, high = sketch.view.bounds
    shuffled = np.random.default_rng(1).permutation(SIZE[1])  # so that each core gets its share
    grid = np.linspace(left, right, SIZE[0]), np.linspace(high, low, SIZE[1]), shuffled
    same = (counts(*grid) == sketch.data()).mean()
    indices = sketch.indexed(sketch.counter())  # what an entry's picture is made of
    theirs, ours = best(lambda: counts(*grid), 5), best(lambda: sample(sketch.view, indices), 9)
    times = f"{ours * 1000:6.1f} ms, against {theirs * 1000:5.0f} ms"
    print(f"  {name:<14}{theirs / ours:5.1f}x {times}; {same:.2%} of counts equal")


def run():
    for name, case in CASES.items():
        compare(name, *case)
