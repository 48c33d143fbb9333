"""The manual's examples run as written."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

from tests.pictures import NAMES, load

ROOT = Path(__file__).parent.parent


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.mark.parametrize("code", blocks("docs/chaoslib.md", "python"), ids=["script", "sketch"])
def test_the_python_examples(python, code):
    Path("example.py").write_text(code)
    python("example.py", "-o", "x.png")
    assert len(np.unique(load("x.png").view(np.uint32))) > 1


def test_the_readmes_commands(command):
    for line in blocks("README.md", "sh")[-1].splitlines():
        words = shlex.split(line.removeprefix("python -m sketches").removeprefix("."))
        command("", *words, *["--size", "90x60"] * (".png" not in line or "-o" in line))
    assert Path("seahorse.png").exists()


def test_the_recipe(recipe_of):
    Path("x.json").write_text(blocks("docs/files.md", "json")[0])
    assert recipe_of("x.json")["readings"]["escapes_at"] == 39


@pytest.mark.parametrize("name", NAMES)
def test_every_sketch_is_in_the_manual(name):
    assert re.search(rf"^#.*\b{name}\b", (ROOT / "docs/sketches.md").read_text(), re.MULTILINE)
