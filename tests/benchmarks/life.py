"""A 2048 x 2048 soup for 1,000 generations on the unbounded plane, beside Golly's QuickLife."""

import shutil
import tempfile
import time
from pathlib import Path

from chaoslib.saving.stills import Still
from sketches.life import Life
from tests.benchmarks.timing import best
from tests.golly import golly


def ours(generations):
    sketch = Life(soup=2048, seed=1)
    started = time.perf_counter()
    sketch.advance(generations)
    return time.perf_counter() - started, sketch


def run():
    Life().advance(20)
    seconds = min(ours(1000)[0] for _ in range(5))
    print(
        f"  ours: {seconds:.2f} s; ten times the generations takes {ours(10_000)[0] / seconds:.1f}x"
    )
    if not shutil.which("bgolly"):
        print("  bgolly is missing (install golly)")
        return
    with tempfile.TemporaryDirectory() as folder:
        soup = Path(folder, "soup.rle")
        Still(ours(0)[1]).save(soup)
        reading, whole = (best(lambda n=n: golly(soup, n), 3) for n in (0, 1000))
    theirs = whole - reading
    print(f"  {theirs / seconds:.1f}x QuickLife: {theirs:.2f} s, less its reading of the file")
