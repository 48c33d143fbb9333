"""Deep zooms at 1280 x 720, beside fractalshades; formulas, beside the usual loop on all cores."""

import cmath
import importlib.util
import math
import os
import subprocess
import sys
from decimal import Decimal

import numba
import numpy as np

from sketches.engines.escape import deep
from sketches.mandelbrot import Mandelbrot
from tests import plain
from tests.benchmarks.timing import best

VIEWS = {
    "4e-25": (
        "-0.743643887037158704752191506114774",
        "0.131825904205311970493132056385139",
        50_000,
    ),
    "4e-1000": ("0", "1", 10_000),
}
FRACTALSHADES = """
import sys, tempfile, time, fractalshades.models, fractalshades.settings
fractalshades.settings.verbosity = 0
width, x, y, limit = sys.argv[1:]

def picture(pixels):
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        fractal = fractalshades.models.Perturbation_mandelbrot(folder)
        digits = int(width.split("-")[1]) + 15
        fractal.zoom(precision=digits, x=x, y=y, dx=width, nx=pixels, xy_ratio=16 / 9, theta_deg=0)
        fractal.calc_std_div(calc_name="c", subset=None, max_iter=int(limit), M_divergence=2.0,
                             epsilon_stationnary=1e-3, calc_dzndc=False)
        fractal.calc_raw("c")
        return time.perf_counter() - started

picture(64)
print(min(picture(1280) for _ in range(2)) - min(picture(64) for _ in range(2)))
"""
FORMULAS = {
    "z^3 + c": lambda z, c: z * z * z + c,
    "(abs(x) + i*abs(y))^2 + c": lambda z, c: (
        complex(z.real * z.real - z.imag * z.imag, 2 * abs(z.real * z.imag)) + c
    ),
    "x*x - y*y + cx, sin(2*x*y) + cy": lambda z, c: (
        complex(z.real * z.real - z.imag * z.imag, math.sin(2 * z.real * z.imag)) + c
    ),
    "sin(z) + c": lambda z, c: cmath.sin(z) + c,
}


def fractalshades(*view):
    python = os.environ.get("FRACTALSHADES_PYTHON")
    if not (python or importlib.util.find_spec("fractalshades")):
        return None
    line = [python or sys.executable, "-c", FRACTALSHADES, *map(str, view)]
    return float(subprocess.run(line, capture_output=True, check=True).stdout.split()[-1])


def run():
    for width, (x, y, limit) in VIEWS.items():
        sketch = Mandelbrot(center=(x, y), radius=Decimal(width) * 9 / 32, iterations=limit)
        ours = best(lambda sketch=sketch: (deep._orbits.clear(), sketch.data()), 3)
        theirs = fractalshades(width, x, y, limit)
        ratio = f"{theirs / ours:.1f}x fractalshades" if theirs else "fractalshades is missing"
        print(f"  width {width:<8} {ours:.3f} s with its reference orbit; {ratio}")


def usual_loop(step):
    step = numba.njit(inline="always")(step)

    @numba.njit(parallel=True)
    def counts(xs, ys, limit):
        found = np.full((len(ys), len(xs)), -1, np.int32)
        for job in numba.prange(len(ys)):
            row = job * 37 % len(ys)  # shuffled, so that the cores get equal shares
            for column in range(len(xs)):
                z, c = 0j, complex(xs[column], ys[row])
                for n in range(limit + 1):
                    if z.real * z.real + z.imag * z.imag > 4:
                        found[row, column] = n
                        break
                    z = step(z, c)
        return found

    return counts


def formulas():
    for formula, step in FORMULAS.items():
        usual, ratios = usual_loop(step), []
        for limit in 200, 1000:
            sketch = Mandelbrot(formula=formula, iterations=limit, start=0, bailout=2)
            grid = *plain.pixel_centers(*sketch.view.bounds, *sketch.view.size), limit
            same = (usual(*grid) == sketch.data()).mean()
            ratio = best(lambda grid=grid, usual=usual: usual(*grid), 2) / best(sketch.data, 5)
            ratios.append(f"{ratio:.1f}x at {limit} iterations")
        print(f"  {formula:<33}{', '.join(ratios)}; {same:.2%} of counts equal")
