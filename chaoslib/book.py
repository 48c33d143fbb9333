"""The book's utilities. They work on one current canvas, in pixels with y down.

While a sketch's own code runs, they refer to that sketch instead.
"""

import os
from functools import partial
from pathlib import Path

import numpy as np

from chaoslib.color import Color, Colors
from chaoslib.drawing.canvas import Canvas
from chaoslib.drawing.pixels import PixelCanvas
from chaoslib.errors import ChaosError
from chaoslib.keys import on_key
from chaoslib.params import Param
from chaoslib.saving.files import write_file, write_screenshot
from chaoslib.saving.stills import PIXEL_FORMATS, Still, check_output, write_pixels
from chaoslib.sketch import Sketch, current
from chaoslib.state import state_of
from chaoslib.values import to_size
from chaoslib.view import DEFAULT_SIZE

_page: PixelCanvas | None = None


def init(width: int = DEFAULT_SIZE[0], height: int = DEFAULT_SIZE[1]) -> None:
    """Start with a transparent canvas of this size. No window opens until `run`."""
    set_size(width, height)


def set_size(width: int, height: int) -> None:
    """Resize the canvas, which clears it. It may exceed the screen: the window shows it scaled."""
    global _page
    size = to_size((width, height))
    if sketch := _running_sketch():
        sketch.view.resize(size)
    elif _page:
        PixelCanvas.__init__(_page, size)  # the same object, for those who kept `chaos.context`
    else:
        _page = PixelCanvas(size)


def clear(color: Colors = "#0000") -> None:
    """Fill the canvas with a CSS color, or with none make it transparent."""
    context().clear(color)


def pop_image(path: str | os.PathLike[str] | None = None) -> Path:
    """Save the picture to a path, or as a new PNG in screenshots/, and say where."""
    target = None if path is None else Path(path)
    if sketch := _running_sketch():
        return Still(sketch).save(target)
    if target is None:
        return write_screenshot(
            "canvas", ".png", partial(write_pixels, page().to_image(), ".png", None)
        )
    check_output(target, PIXEL_FORMATS, size())
    return write_file(target, partial(write_pixels, page().to_image(), target.suffix.lower(), None))


def page() -> PixelCanvas:
    """A script's canvas."""
    global _page
    _page = _page or PixelCanvas(DEFAULT_SIZE)
    return _page


def context() -> Canvas:
    """The current canvas: `chaos.context`."""
    sketch = _running_sketch()
    if sketch and not state_of(sketch).canvas:
        raise ChaosError("a sketch has a canvas only in draw and overlay")
    return (sketch and state_of(sketch).canvas) or page()


def size() -> tuple[int, int]:
    """`chaos.width` and `chaos.height`."""
    sketch = _running_sketch()
    return sketch.view.size if sketch else (page().width, page().height)


def _running_sketch() -> Sketch | None:
    sketch = current.get()
    return None if isinstance(sketch, Page) else sketch


class Page(Sketch):
    """Shows a script's canvas in the window, on white like a web page."""

    sketch_name = "canvas"
    background = Param(Color("#22242c"))

    def animate(self, seconds: float) -> None:
        self.view.fit([(0, 0), size()], margin=0)  # a key may have resized the canvas

    def draw(self, canvas: Canvas) -> None:
        canvas.rect(0, 0, *size(), "#fff")
        canvas.image(np.asarray(page().to_image()), smooth=self.view.pixel_size[0] > 0.3)

    @on_key("p")
    def save(self) -> None:
        """Save the canvas as a PNG."""
        self.say(f"Saved {pop_image()}")
