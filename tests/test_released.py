"""Programs that were written against a release still run. Their fixtures are never regenerated."""

import importlib
import pkgutil
from pathlib import Path

import numpy as np
import pytest

import chaoslib as chaos
from chaoslib.app.play import player
from sketches.fern import Fern
from tests.pictures import load

FIXTURES = Path(__file__).parent / "fixtures"
PICTURES = sorted(FIXTURES.glob("format-*/*.png"))
COPIES = sorted(FIXTURES.glob("release-*/copies/*.py"))


def lines_of(name):
    files = sorted(FIXTURES.glob(f"release-*/{name}"))
    return [line for file in files for line in file.read_text().splitlines()]


@pytest.mark.parametrize("copy", COPIES, ids=lambda path: path.stem)
def test_a_released_copy_draws_the_released_pictures(python, copy):
    pictures = [path for path in PICTURES if chaos.load_recipe(path).sketch == copy.stem]
    pictures = [path for path in pictures if "-since-" not in path.name]  # its parameters are newer
    assert pictures
    for picture in pictures:
        python(copy, picture, "-o", "again.png")
        # On another processor, the last bits may round another way.
        assert abs(load("again.png").astype(int) - load(picture)).mean() < 0.5, picture.name


@pytest.mark.parametrize("line", lines_of("names.txt"), ids=lambda line: line.partition(":")[0])
def test_all_that_the_copies_could_import_is_there(line):
    module, _, names = line.partition(":")
    importlib.import_module(module)
    for name in names.split():
        pkgutil.resolve_name(f"{module}:{name}")


def test_every_released_module_can_be_imported():
    # These wrote LLVM's instructions for the old formula compiler. No copy imports them.
    gone = {"sketches.algorithms.symbols", "sketches.algorithms.formula_loop"}
    for name in set(lines_of("modules.txt")) - gone:
        assert importlib.import_module(name)


def test_a_moved_module_is_the_same_object():
    assert importlib.import_module("chaoslib.play.player") is player
    assert chaos.catalog is importlib.import_module("chaoslib.app.catalog")


def test_a_subclass_of_a_sketch_can_call_what_its_base_once_had():
    from sketches.algorithms.ifs import Game

    class Gasket(Fern):
        def setup(self):
            self.view.fit([0, 2 + 2j])
            corners = (0, 0), (1, 0), (0, 1)
            self.pour(Game([(0.5, 0, 0, 0.5, x, y, 1) for x, y in corners], self.seed))

    assert chaos.render(Gasket, steps=100, size=(20, 20)).sketch.density.hits.sum() == 100
    assert not hasattr(Fern(), "unheard_of")


def test_importing_chaoslib_loads_none_of_the_application(python):
    code = "import sys, chaoslib; print([n for n in sys.modules if n.startswith('chaoslib.app')])"
    assert python("-c", code).stdout == "[]\n"


@pytest.mark.parametrize("own_gates", [False, True])
def test_the_released_tile_kernels_move_a_glider(own_gates):
    from sketches.algorithms import circuit, tiles

    store = tiles.Store(
        np.zeros((256, 2, 1, tiles.SIDE), np.uint64),
        np.zeros((256, tiles.FIELDS), np.int64),
        np.zeros((2, 256), np.int64),
        np.zeros(tiles.BUCKETS, np.int32),
        np.zeros(tiles.COUNTERS, np.int64),
    )
    life = circuit.build(lambda own, around: around.bit_count() in (3, 3 - own))
    gates = np.array([life, life]) if own_gates else np.zeros((2, 0, 3), np.int64)
    tiles.write(store, np.array([[1, 0, 1, 1], [2, 1, 1, 1], [0, 2, 3, 1]]), np.array([0, 1]))

    assert tiles.advance(store, 280, 256, gates, True, 2, False) == 280

    (tile,), rows = map(np.unique, np.nonzero(store.cells[:, 0, 0]))
    assert store.records[tile, [tiles.X, tiles.Y]].tolist() == [1, 1]  # 70 cells on, each way
    assert rows.tolist() == [6, 7, 8]
    assert store.cells[tile, 0, 0, rows].tolist() == [0b010 << 6, 0b100 << 6, 0b111 << 6]


def test_the_attractors_released_helper_still_declares_a_constant():
    from sketches.attractor import Attractor, constant

    class Mine(Attractor):
        b = constant(1, "a s")

    assert Mine(map="henon").b == 0.3


def test_an_escape_time_rule_is_framed_and_surveyed_by_its_released_names():
    from sketches.algorithms.framing import frame
    from sketches.algorithms.rule import Rule, Survey

    assert frame(rule=Rule(10)) == (-2 - 1.2j, 1 + 1.2j)
    assert Survey(floor=0, unit=1, span=10, gain=1).span == 10
