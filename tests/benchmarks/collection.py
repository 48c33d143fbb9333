"""Every pattern that comes with Golly, after 64 generations, beside bgolly."""

import shutil
import tempfile
import time
from pathlib import Path

from chaoslib import ChaosError
from chaoslib.app.cli.opening import open_file
from chaoslib.saving.files import suffix_of
from sketches.life import Life
from tests.golly import PATTERNS, algorithm_for, golly, shape_in, shape_of

GENERATIONS = 64
MOST_COMPARED = 3_000_000  # cells; of more, only the number is


def agrees(path, folder):
    sketch = Life(open_file(path, Life).recipe)
    sketch.advance(GENERATIONS)
    population = sketch.readings()["population"]
    algorithm = algorithm_for(sketch.universe.rule)
    if suffix_of(path) == ".mc" and algorithm == "QuickLife":
        algorithm = "HashLife"
    is_small = population <= MOST_COMPARED and sketch.universe.snapshot.box().width < 10**9
    target = Path(folder, "theirs.rle") if is_small else None
    theirs = golly(path, GENERATIONS, target, algorithm, leap=True)
    return theirs == population and (not target or shape_in(target) == shape_of(sketch.runs()))


def run():
    if not shutil.which("bgolly"):
        print("  bgolly is missing (install golly)")
        return
    paths = [path for path in sorted(PATTERNS.rglob("*")) if suffix_of(path) in Life.readers]
    agreed = 0
    with tempfile.TemporaryDirectory() as folder:
        for path in paths:
            started = time.perf_counter()
            try:
                is_same = agrees(path, folder)
            except ChaosError as error:
                print(f"  {str(error).replace(str(PATTERNS), '')}")
                continue
            agreed += is_same
            if not is_same or time.perf_counter() - started > 10:
                print(f"  {path.name} {'is slow' if is_same else 'differs'}")
    print(f"  {agreed} of {len(paths)} files open, and have the same cells")
