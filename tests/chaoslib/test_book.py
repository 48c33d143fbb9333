from pathlib import Path

import pytest

import chaoslib as chaos
from tests.pictures import load

SCRIPT = """
import chaoslib as chaos

def some_function():
    chaos.context.circle(2500, 1500, 50, "blue")

chaos.init()
chaos.set_size(3000, 2000)
chaos.clear("#FFCC99")
chaos.context.rect(10, 10, chaos.width / 2, chaos.height / 2, color="rgba(0, 0, 0, 0.5)")
path = chaos.pop_image()
chaos.on_key("space")(some_function)
chaos.run()
"""


def test_a_script_in_the_books_style(python):
    Path("script.py").write_text(SCRIPT)
    assert "No display" in python("script.py", "--keys", "space", "--its-own-option").stderr
    first, second = map(load, sorted(Path("screenshots").iterdir()))
    assert first.shape == (2000, 3000, 4)
    assert first[9, 9].tolist() == first[1010, 1510].tolist() == [255, 204, 153, 255]
    assert (
        first[10, 10].tolist()
        == first[1009, 1509].tolist()
        == pytest.approx([127.5, 102, 76.5, 255], abs=0.5)
    )
    assert second[1500, 2500].tolist() == [0, 0, 255, 255]


def test_the_books_names_and_a_kept_context():
    chaos.init(8, 6)
    context = chaos.context
    chaos.setSize(4, 2)
    assert (chaos.width, chaos.height) == (4, 2)
    chaos.clear("red")
    chaos.clear()
    context.rect(0, 0, 1, 1, "rgba(255, 0, 0, 0.5)")
    assert chaos.popImage("é.png") == Path("é.png")
    assert load("é.png")[0, :2].tolist() == [[255, 0, 0, 128], [0, 0, 0, 0]]


def test_importing_opens_nothing_and_compiles_nothing(python):
    python(
        "-c",
        """
import sys, numba.core.event
with numba.core.event.install_recorder("numba:compile") as compiled:
    import sketches, chaoslib.app.catalog as catalog
    list(map(catalog.find, catalog.modules()))
assert not compiled.buffer and "pygame" not in sys.modules
""",
    )
