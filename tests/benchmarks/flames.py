"""Flames at 640 x 480 and 100 points a pixel, beside flam3-render on two threads."""

import io
import statistics
from functools import partial

from sketches.engines.flames import rules
from sketches.flame import Flame
from tests import flam3
from tests.benchmarks.timing import best
from tests.samples import FOLDER


def flames():
    """The sheep among the samples, or else our own presets."""
    sheep = sorted(FOLDER.glob("flame/electricsheep*"))
    for path in sheep:
        yield from ((path.stem, text) for text in flam3.flames_in(path.read_text()))
    for name in () if sheep else Flame.presets:
        Flame(preset=name).write_for_flam3(file := io.BytesIO())
        yield name, file.getvalue().decode()


def ours(text, compiles=False):
    if compiles:
        rules._compiled.cache_clear()
    return flam3.ours(text).pixels


def run():
    if not flam3.IS_INSTALLED:
        print("  flam3-render is missing (install flam3-utils)")
        return
    ratios = []
    for name, whole in flames():
        text = flam3.resized(whole, 640, 480, quality=100)
        gap = flam3.difference(ours(text), flam3.theirs(text, nthreads=2))
        theirs = best(partial(flam3.theirs, text, nthreads=2), 2)
        warm, cold = best(partial(ours, text), 4), best(partial(ours, text, compiles=True), 2)
        ratios.append((theirs / warm, theirs / cold))
        print(f"  {name:<26}{warm * 1000:.0f} ms: {theirs / warm:.1f}x; {gap:.1f} levels apart")
    warm, cold = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print(f"  geometric mean: {warm:.1f}x, or {cold:.1f}x with compiling the variations")
