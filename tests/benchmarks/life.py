"""Life beside Golly: a 2048 x 2048 soup for 1,000 generations, and far futures by HashLife."""

import shutil
import tempfile
import time
from pathlib import Path

from chaoslib.app.cli.opening import open_file
from chaoslib.app.play.playback import Playback
from chaoslib.saving.stills import Still
from sketches.life import Life
from tests.benchmarks.timing import best
from tests.golly import PATTERNS, algorithm_for, golly

FAR = {  # among Golly's patterns, and the power of two that each is run to
    "catacryst.mc": 24,
    "gotts-dots.mc": 30,
    "Turing-Machine-3-state.rle": 24,
    "metapixel-galaxy.mc.gz": 20,
    "Langtons-Loops.rle": 14,
}


def ours(rule, generations):
    sketch = Life(rule=rule, soup=2048, seed=1, engine="tiles")
    started = time.perf_counter()
    sketch.advance(generations)
    return time.perf_counter() - started, sketch


def run():
    if not shutil.which("bgolly"):
        print("  bgolly is missing (install golly)")
        return
    with tempfile.TemporaryDirectory() as folder:
        soup = Path(folder, "soup.rle")
        for rule in "B2-a/S12", "B36/S23", "B3/S23":
            seconds = min(ours(rule, 1000)[0] for _ in range(5))
            Still(ours(rule, 0)[1]).save(soup)
            reading, whole = (best(lambda n=n: golly(soup, n), 3) for n in (0, 1000))
            print(f"  {rule}: {seconds:.2f} s, {(whole - reading) / seconds:.1f}x QuickLife")
        opening = best(lambda: Life(open_file(soup, Life).recipe), 3)
    print(f"  opening its RLE: {opening:.2f} s, {reading / opening:.2f}x")
    print(f"  ten times the generations takes {ours('B3/S23', 10_000)[0] / seconds:.1f}x")


def far_futures():
    if not shutil.which("bgolly"):
        print("  bgolly is missing (install golly)")
        return
    for name, exponent in FAR.items():
        path = next(PATTERNS.rglob(name))
        counts = set()

        def by_us(path=path, exponent=exponent, counts=counts):
            sketch = Life(open_file(path, Life).recipe)
            Playback(sketch).catch_up(2**exponent)
            counts.add(sketch.readings()["population"])
            return sketch.universe.rule

        algorithm = algorithm_for(by_us()).replace("Quick", "Hash")

        def by_golly(path=path, exponent=exponent, counts=counts, algorithm=algorithm):
            counts.add(golly(path, 2**exponent, algorithm=algorithm, leap=True))

        seconds, theirs = best(by_us, 3), best(by_golly, 3)
        print(f"  {name} to 2^{exponent}: {seconds:.2f} s, {theirs / seconds:.1f}x; {counts} cells")
