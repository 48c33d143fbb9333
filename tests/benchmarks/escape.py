"""Escape counts at 2000 x 2000, beside the usual numba loop."""

from sketches.julia import Julia
from sketches.mandelbrot import Mandelbrot
from tests import plain
from tests.benchmarks.timing import best

CASES = {
    "seahorse": (Mandelbrot, {"preset": "seahorse"}),
    "home": (Mandelbrot, {}),
    "home, off center": (Mandelbrot, {"center": (-0.5, 0.001)}),
    "julia spirals": (Julia, {"preset": "spirals"}),
    "julia spirals, off center": (Julia, {"preset": "spirals", "center": (0, 0.001)}),
}


def compare(name, sketch):
    grid = plain.pixel_centers(*sketch.view.bounds, *sketch.view.size)

    def usual():
        return plain.escape_counts(*grid, sketch.iterations, getattr(sketch, "c", None))

    same = (usual() == sketch.data()).mean()
    theirs, ours = best(usual, 2), best(sketch.data, 15)
    times = f"{ours * 1000:6.1f} ms, against {theirs * 1000:5.0f} ms"
    print(f"  {name:<26}{theirs / ours:5.0f}x {times}; {same:.2%} of counts equal")


def run():
    for name, (kind, settings) in CASES.items():
        compare(name, kind(size=(2000, 2000), iterations=2000, **settings))
    small, large = (Mandelbrot(preset="seahorse", size=(side, side)) for side in (800, 2530))
    print(f"  ten times the pixels takes {best(large.data, 5) / best(small.data, 5):.1f}x the time")
