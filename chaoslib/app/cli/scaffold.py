"""`sketchbook new NAME`: a file to start a sketch of one's own from."""

import inspect
import keyword
import sys
from collections.abc import Sequence
from importlib.machinery import PathFinder
from pathlib import Path

from chaoslib.app import catalog
from chaoslib.errors import ChaosError, quoted
from chaoslib.saving.files import explained

USAGE = "usage: sketchbook new NAME [--from SKETCH | --script]"


def new_sketch(arguments: Sequence[str], template: Path, script: Path | None = None) -> Path:
    """Write NAME.py: from the template, from a sketch of the catalog, or as a script."""
    words = [part for word in arguments for part in word.replace("--from=", "--from\0").split("\0")]
    original = None
    if script and "--script" in words:
        words.remove("--script")
        template = script
    elif "--from" in words[:-1]:
        original = catalog.find(words.pop(words.index("--from") + 1))
        words.remove("--from")
    if len(words) != 1 or words[0].startswith("-"):
        raise ChaosError(USAGE)
    path = Path(words[0].removesuffix(".py") + ".py")
    name = "".join(part.capitalize() for part in path.stem.replace("-", "_").split("_"))
    if not name.isidentifier() or keyword.iskeyword(name):
        raise ChaosError(
            f"a sketch's name is a letter, then letters, digits or _, not {quoted(path.stem)}"
        )
    elsewhere = [folder for folder in sys.path if Path(folder).resolve() != path.parent.resolve()]
    if path.stem in {*sys.stdlib_module_names, *sys.modules} or PathFinder.find_spec(
        path.stem, elsewhere
    ):
        raise ChaosError(f"{path.name} would hide Python's module of that name; choose another")

    if original:
        source = Path(inspect.getfile(original)).read_text("utf-8")
    else:
        source = template.read_text("utf-8").replace("Template", name)
    with explained("write", path), path.open("x", encoding="utf-8") as file:
        file.write(source)
    return path
