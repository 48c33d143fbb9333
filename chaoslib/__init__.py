"""The runtime of Chaos Sketchbook: sketches, their canvas, and the book's utilities."""

from chaoslib import book as _book
from chaoslib.book import clear, init, pop_image, set_size
from chaoslib.color import Color, Palette
from chaoslib.drawing.canvas import Canvas
from chaoslib.drawing.chart import Chart
from chaoslib.drawing.density import Density
from chaoslib.drawing.field import Grid, Sampler, Shader, sample
from chaoslib.errors import ChaosError, check_limit, located
from chaoslib.export.embedded import load_recipe
from chaoslib.export.stills import writes
from chaoslib.kernels import inline, kernel
from chaoslib.keys import on_key
from chaoslib.launch import run
from chaoslib.pace import Pace
from chaoslib.palette_files import load_palette
from chaoslib.params import Param
from chaoslib.picture import Picture, render
from chaoslib.recipe import Recipe
from chaoslib.sketch import Drag, Sketch
from chaoslib.view import View

__all__ = [
    "Canvas",
    "ChaosError",
    "Chart",
    "Color",
    "Density",
    "Drag",
    "Grid",
    "Pace",
    "Palette",
    "Param",
    "Picture",
    "Recipe",
    "Sampler",
    "Shader",
    "Sketch",
    "View",
    "check_limit",
    "clear",
    "context",
    "height",
    "init",
    "inline",
    "kernel",
    "load_palette",
    "load_recipe",
    "located",
    "on_key",
    "popImage",
    "pop_image",
    "render",
    "run",
    "sample",
    "setSize",
    "set_size",
    "width",
    "writes",
]

setSize, popImage = set_size, pop_image

# These three follow the current canvas.
context: Canvas
width: int
height: int


def __getattr__(name: str) -> object:
    if name == "context":
        return _book.context()
    if name in ("width", "height"):
        return _book.size()[name == "height"]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
