"""Pictures of many points at 1000 x 1000, beside Taichi, datashader and flam3."""

import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from chaoslib.saving.stills import Still
from sketches.attractor import Attractor
from sketches.dla import Dla
from sketches.fern import MAPS, Fern
from tests.benchmarks.timing import best

SIZE = 1000, 1000
DATASHADER = """
import math, time, datashader, numba, numpy, pandas

@numba.njit
def trajectory(count, a=-1.4, b=1.6, c=1.0, d=0.7):
    x, y = numpy.zeros(count), numpy.zeros(count)
    for i in range(count - 1):
        x[i + 1] = math.sin(a * y[i]) + c * math.cos(a * x[i])
        y[i + 1] = math.sin(b * x[i]) + d * math.cos(b * y[i])
    return x, y

def picture(count):
    started = time.perf_counter()
    points = pandas.DataFrame(dict(zip("xy", trajectory(count))))
    datashader.tf.shade(datashader.Canvas(1000, 1000).points(points, "x", "y"), how="log")
    return time.perf_counter() - started

picture(1000)
print(min(picture(20_000_000) for _ in range(3)))
"""
TAICHI = """
import time, numpy, taichi as ti
ti.init(arch=ti.cpu)
hits = ti.field(ti.i32, (1000, 1000))
light = ti.field(ti.u8, (1000, 1000))
most = ti.field(ti.i32, ())

@ti.kernel
def draw(a: float, b: float, c: float, d: float):
    for place in ti.grouped(hits):
        hits[place] = 0
    for walker in range(2000):
        x, y = ti.random(), ti.random()
        for step in range(-20, 10_000):
            x, y = ti.sin(a * y) + c * ti.cos(a * x), ti.sin(b * x) + d * ti.cos(b * y)
            if step >= 0:
                hits[int(500 + 240 * y), int(500 + 240 * x)] += 1
    for place in ti.grouped(hits):
        ti.atomic_max(most[None], hits[place])
    for place in ti.grouped(hits):
        light[place] = ti.u8(255 * ti.log(1 + hits[place]) / ti.log(1 + most[None]))

def picture():
    started = time.perf_counter()
    draw(-1.4, 1.6, 1.0, 0.7)
    light.to_numpy()
    return time.perf_counter() - started

print(min(picture() for _ in range(4)))
"""


def picture(kind, steps, **settings):
    sketch = kind(size=SIZE, seed=1, **settings)
    sketch.advance(steps)
    return Still(sketch).image


def datashader():
    return seconds_of("datashader", DATASHADER)


def taichi():
    return seconds_of("taichi", TAICHI)


def seconds_of(package, source):
    """What a program prints last. Taichi reads its source, so it must be a file."""
    python = os.environ.get(f"{package.upper()}_PYTHON")
    if not (python or importlib.util.find_spec(package)):
        return None
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "peer.py").write_text(source)
        line = [python or sys.executable, Path(folder, "peer.py")]
        return float(subprocess.check_output(line).split()[-1])


def flam3():
    if not shutil.which("flam3-render"):
        return None
    maps = "".join(
        f'<xform weight="{p}" color="0" linear="1" coefs="{a} {c} {b} {d} {e} {f}"/>'
        for a, b, c, d, e, f, p in MAPS.values()
    )
    colors = "".join(f'<color index="{index}" rgb="60 255 60"/>' for index in range(256))
    flame = (  # quality is points a pixel; its blurring and supersampling are off, as we have none
        '<flame size="1000 1000" center="0.24 5" scale="92" quality="50" supersample="1" filter="0"'
        f' estimator_radius="0" temporal_samples="1">{maps}{colors}</flame>'
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "fern.flame").write_text(flame)
        settings = {"in": "fern.flame", "format": "ppm", "nthreads": "2", "verbose": "0"}
        started = time.perf_counter()
        subprocess.run("flam3-render", cwd=folder, env=os.environ | settings, check=True)
        return time.perf_counter() - started


def run():
    for kind, points, peer, cure in [
        (Attractor, 20_000_000, datashader, "install it, or set DATASHADER_PYTHON"),
        (Attractor, 20_000_000, taichi, "install it, or set TAICHI_PYTHON"),
        (Fern, 50_000_000, flam3, "install flam3-render"),
    ]:
        picture(kind, 10**6)
        ours, theirs = best(lambda kind=kind, points=points: picture(kind, points), 7), peer()
        tenfold = best(lambda kind=kind, points=points: picture(kind, 10 * points), 2) / ours
        beside = f"{theirs / ours:.1f}x {peer.__name__}, {theirs:.2f} s" if theirs else None
        print(f"  {kind.sketch_name:<10}{ours * 1000:.0f} ms: ", end="")
        print(beside or f"{peer.__name__} is missing ({cure})", end="")
        print(f"; ten times the points takes {tenfold:.1f}x the time")
    picture(Dla, 10, preset="cluster")
    small, large = (best(lambda n=n: picture(Dla, n, preset="cluster"), 2) for n in (10**5, 10**6))
    print(f"  cluster   {small:.2f} s for 100,000; ten times as many takes {large / small:.1f}x")
