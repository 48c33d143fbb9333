import time
from pathlib import Path

import numba
import pytest

from chaoslib.app import catalog, warming

SKETCH = """
import chaoslib as chaos
@chaos.kernel
def answer():
    return 42
class Mine(chaos.Sketch):
    def draw(self, canvas):
        self.answer = answer()
"""


@pytest.fixture
def package(monkeypatch, tmp_path):
    """A catalog of one sketch, and an empty cache."""
    Path("cold").mkdir()
    Path("cold/__init__.py").touch()
    Path("cold/mine.py").write_text(SKETCH)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(catalog, "packages", ["cold"])
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("SKETCHBOOK_WARM")


def test_kernels_are_compiled_ahead_and_again_only_after_an_edit(package, python):
    warmer = warming.Warmer()
    warmer.prefer("mine")
    deadline = time.monotonic() + 600  # it gets only what the other tests leave of the cores
    while not warming.is_warm():
        assert time.monotonic() < deadline
        time.sleep(0.1)
    warmer.close()
    code = "from cold.mine import answer; answer(); print(sum(answer.stats.cache_hits.values()))"
    assert python("-c", code).stdout == "1\n"
    Path("cold/mine.py").write_text(SKETCH.replace("42", "43"))
    assert not warming.is_warm()


def test_compiling_ahead_stops_when_a_sketch_opens(opened, monkeypatch):
    monkeypatch.delenv("SKETCHBOOK_WARM")
    monkeypatch.setattr(warming, "is_warm", lambda: False)
    desk = opened()
    process = desk._warmer._process
    assert process.poll() is None
    desk.press("enter")
    assert process.poll() is not None
