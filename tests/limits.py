"""Something over each limit, given as options and inside a picture, with 2 GB of memory."""

import json
import subprocess
import sys
from pathlib import Path

from PIL import Image, PngImagePlugin

# A sketch, its settings, and words that the refusal must have.
OVER = {
    "pixels": ("fern", {"size": "40000x40000"}, "1,000,000,000"),
    "segments": ("lsystem", {"depth": 40}, "20,000,000"),
    "shapes": ("tree", {"depth": 99}, "5,000,000"),
    "iterations": ("mandelbrot", {"iterations": 10**8 + 1}, "100,000,000"),
    "radius": ("mandelbrot", {"radius": "1e-10001"}, "1e-10000"),
    "exponent": ("mandelbrot", {"radius": "1e-999999999"}, "99,999"),
    "formula": ("julia", {"formula": "z+" * 500 + "c"}, "1,000"),
    "points": ("attractor", {"steps": 10**15}, "4,000,000,000"),
    "cells": ("cellular2d", {"rows": 100_000, "columns": 100_000}, "50,000,000"),
    "pattern": ("life", {"pattern": "99999999999o!"}, "limit"),
    "modules": (
        "lsystem",
        {"language": "abop", "axiom": "A", "rules": "A -> AA", "depth": 40},
        "2,000,000",
    ),
    "range": ("life", {"rule": "R501,C2,S1-2,B1-2"}, "500"),
}
CAPPED = """
import resource, runpy
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
runpy.run_module("sketches", run_name="__main__")
"""


def as_options(sketch, settings):
    return [sketch, *(f"--{name}={value}" for name, value in settings.items())]


def as_picture(sketch, settings, folder=Path()):
    params = dict(settings)
    recipe = {name: params.pop(name) for name in ("size", "steps") if name in params}
    view = {"radius": params.pop("radius")} if "radius" in params else {}
    text = PngImagePlugin.PngInfo()
    text.add_text(
        "chaos-sketchbook", json.dumps({"sketch": sketch, "params": params, "view": view, **recipe})
    )
    Image.new("RGB", (1, 1)).save(folder / "over.png", pnginfo=text)
    return [str(folder / "over.png")]


def as_large_file(folder=Path()):
    with (folder / "large.rle").open("wb") as file:
        file.truncate(64_000_001)
    return [str(folder / "large.rle")]


def capped(arguments):
    line = [sys.executable, "-c", CAPPED, *arguments, "--json"]
    return subprocess.run(line, capture_output=True, text=True)
