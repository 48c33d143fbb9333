"""Text as pixels. Each line is drawn once, upright, and then stamped wherever it is wanted."""

import importlib.util
import math
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from chaoslib.compute.arrays import Floats
from chaoslib.compute.kernels import inline, kernel
from chaoslib.drawing.raster import OPAQUE, Packed, mix, span

if TYPE_CHECKING:
    from PIL import ImageFont

Align = Literal["left", "center", "right"]
Masks = NDArray[np.uint8]
Slots = NDArray[np.int64]  # for each stamp: where its mask starts, its rows and its columns

HINTED = 64  # pixels; a font bends smaller letters to fit the pixels, so they are reduced from this
LARGEST = 1024  # and larger text is enlarged from this
MASK_PIXELS = 2**25


def font_file() -> Path:
    """The font that comes with pygame, so that no system font is needed."""
    spec = importlib.util.find_spec("pygame")
    return Path((spec and spec.origin) or "").with_name("freesansbold.ttf")


def typeset(
    texts: Sequence[str], which: NDArray[np.intp], places: Floats, align: str
) -> tuple[Masks, Slots, Floats]:
    """The masks that some texts need, end to end, and each stamp's slot and matrix.

    `places` are 2 x 3 matrices, from a text of size 1 with its anchor at 0 to pixels.
    """
    sizes = np.hypot(places[:, 0, 1], places[:, 1, 1])
    largest = min(LARGEST, math.sqrt(MASK_PIXELS / max(1, *map(len, texts))))
    powers = np.ceil(np.log2(np.clip(1.5 * sizes, 2, largest))).astype(np.intp)
    kinds, kind_of = np.unique(which * 16 + powers, return_inverse=True)
    masks, frames = zip(
        *(_mask(texts[k // 16], 1 << k % 16, align) for k in kinds.tolist()), strict=True
    )
    starts = np.cumsum([0, *(mask.size for mask in masks[:-1])])
    slots = np.column_stack([starts, [mask.shape for mask in masks]])
    atlas = np.concatenate([mask.ravel() for mask in masks])
    return atlas, slots[kind_of], places @ np.array(frames)[kind_of]


def width_of(text: str) -> float:
    """The width of a line of text of size 1."""
    return _font(LARGEST).getlength(text) / LARGEST


@lru_cache(maxsize=8)
def _font(height: int) -> "ImageFont.FreeTypeFont":
    from PIL import ImageFont

    with font_file().open("rb") as file:  # FreeType itself may fail on a path that is not ASCII
        return ImageFont.truetype(file, height, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=256)
def _mask(text: str, height: int, align: str) -> tuple[Masks, Floats]:
    """The coverage of a line of text, and the matrix from its pixels to a text of size 1."""
    from PIL import Image, ImageDraw

    drawn = max(height, HINTED)
    font = _font(drawn)
    factor = drawn // height
    anchor = {"left": "ls", "center": "ms", "right": "rs"}[align]
    left, top, right, bottom = map(int, font.getbbox(text, anchor=anchor))
    left, top = left - 2 * factor, top - 2 * factor
    image = Image.new("L", (right - left + 3 * factor, bottom - top + 3 * factor))
    ImageDraw.Draw(image).text((-left, -top), text, 255, font, anchor)
    frame = np.array([[factor, 0, left], [0, factor, top], [0, 0, drawn]]) / drawn
    return np.array(image.reduce(factor)), frame


@inline
def _coverage(masks: Masks, start: int, rows: int, columns: int, x: float, y: float) -> float:
    if not (0 <= x < columns - 1 and 0 <= y < rows - 1):
        return 0.0
    at = start + int(y) * columns + int(x)
    right = x - int(x)
    down = y - int(y)
    above = masks[at] * (1 - right) + masks[at + 1] * right
    below = masks[at + columns] * (1 - right) + masks[at + columns + 1] * right
    return above * (1 - down) + below * down


@kernel
def stamp(
    band: Packed,
    top: int,
    scratch: Floats,
    first_shape: int,
    end_shape: int,
    masks: Masks,
    slots: Slots,
    matrices: Floats,
    colors: Packed,
) -> None:
    """Draw masks through their matrices, with four samples a pixel."""
    for index in range(first_shape, end_shape):
        start, rows, columns = slots[index, 0], slots[index, 1], slots[index, 2]
        a, b, x0 = matrices[index, 0, 0], matrices[index, 0, 1], matrices[index, 0, 2]
        c, d, y0 = matrices[index, 1, 0], matrices[index, 1, 1], matrices[index, 1, 2]
        x = x0 + (a * columns + b * rows) / 2
        wide = (abs(a) * columns + abs(b) * rows) / 2 + 0.5
        y = y0 + (c * columns + d * rows) / 2
        high = (abs(c) * columns + abs(d) * rows) / 2 + 0.5
        first_row, end_row = span(y - high, y + high, top, top + len(band))
        first, end = span(x - wide, x + wide, 0, band.shape[1])
        inverse = 1 / (a * d - b * c)
        color = int(colors[index])
        for row in range(first_row, end_row):
            for column in range(first, end):
                total = 0.0
                for corner in range(4):
                    x, y = column + 0.25 + corner % 2 / 2 - x0, row + 0.25 + corner // 2 / 2 - y0
                    u, v = (d * x - b * y) * inverse, (a * y - c * x) * inverse
                    total += _coverage(masks, start, rows, columns, u - 0.5, v - 0.5)
                if total:
                    weight = int(total * (color >> 24) / (4 * 255) + 0.5)
                    band[row - top, column] = mix(band[row - top, column], color | OPAQUE, weight)
