"""Escape counts at 2000 x 2000, beside C with AVX2 on all cores."""

import ctypes
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from chaoslib.compute.lanes import FEATURES
from sketches.julia import Julia
from sketches.mandelbrot import Mandelbrot
from tests import plain
from tests.benchmarks.timing import best

CASES = {
    "seahorse": (Mandelbrot, {"preset": "seahorse"}),
    "-0.748 + 0.1i": (Mandelbrot, {"center": (-0.748, 0.1), "radius": 0.001}),
    "home": (Mandelbrot, {}),
    "julia spirals": (Julia, {"preset": "spirals"}),
    "julia spirals, off center": (Julia, {"preset": "spirals", "center": (0, 0.001)}),
}


def built(folder):
    library = Path(folder, "peer.so")
    flags = ["-O3", "-mavx2", "-mfma", "-fopenmp", "-shared", "-fPIC"]
    source = Path(__file__).with_name("escape_peer.c")
    subprocess.run(["gcc", *flags, source, "-o", library], check=True)
    counts = ctypes.CDLL(str(library)).counts
    address, whole, real = ctypes.c_void_p, ctypes.c_int, ctypes.c_double
    counts.argtypes = [address, address, whole, whole, whole, whole, real, real, address]
    return counts


def compare(name, sketch, counts):
    xs, ys = map(np.ascontiguousarray, plain.pixel_centers(*sketch.view.bounds, *sketch.view.size))
    found = np.empty((len(ys), len(xs)), np.int64)
    c = getattr(sketch, "c", 0j)
    settings = len(xs), len(ys), sketch.iterations, isinstance(sketch, Julia), c.real, c.imag

    def in_c():
        counts(xs.ctypes.data, ys.ctypes.data, *settings, found.ctypes.data)

    theirs, ours = best(in_c, 5), best(sketch.data, 15)
    same = (np.where(found < sketch.iterations, found, -1) == sketch.data()).mean()
    times = f"{ours * 1000:6.1f} ms, against {theirs * 1000:5.0f} ms"
    print(f"  {name:<26}{theirs / ours:5.2f}x {times}; {same:.2%} of counts equal")


def run():
    if shutil.which("gcc") and "+avx2" in FEATURES:
        with tempfile.TemporaryDirectory() as folder:
            counts = built(folder)
            for name, (kind, settings) in CASES.items():
                compare(name, kind(size=(2000, 2000), iterations=2000, **settings), counts)
    else:
        print("  the peer needs gcc, and a processor with AVX2")
    small, large = (Mandelbrot(preset="seahorse", size=(side, side)) for side in (800, 2530))
    print(f"  ten times the pixels takes {best(large.data, 5) / best(small.data, 5):.1f}x the time")
