"""Figures as SVG."""

import itertools
from collections.abc import Iterator

import numpy as np

from chaoslib.compute.arrays import Floats
from chaoslib.drawing.context import tape
from chaoslib.drawing.context.tape import Figures

_CAPS = {tape.BUTT: "butt", tape.ROUND: "round", tape.SQUARE: "square"}
_JOINS = {tape.MITER: "miter", tape.ROUND: "round", tape.BEVEL: "bevel"}
_LETTERS = {tape.MOVE: "M", tape.LINE: "L", tape.CURVE: "C"}
# A viewer that lacks the second takes the first, which is close to it.
LIGHTER = 'style="mix-blend-mode:screen;mix-blend-mode:plus-lighter"'


def runs(figures: Figures, size: tuple[int, int]) -> Iterator[tuple[int, int, list[str]]]:
    """Runs of one color and blend, each with its elements. Figures out of sight are left out."""
    bounds = figures.bounds
    is_seen = (bounds[:, 2:] > 0).all(axis=1) & (bounds[:, :2] < size).all(axis=1)
    rows = figures.rows[is_seen & np.isfinite(bounds).all(axis=1)].tolist()
    for (color, blend), run in itertools.groupby(rows, lambda row: row[tape.COLOR :]):
        yield color, blend, [path(figures, *row[: tape.COLOR]) for row in run]


def path(figures: Figures, kind: int, first: int, count: int, pen_number: int) -> str:
    """One figure's element, which takes its color from the group around it."""
    points = figures.points[first : first + count]
    style = ' stroke="none"' + ' fill-rule="evenodd"' * (kind == tape.FILL_EVENODD)
    if kind == tape.STROKE:
        a, b, c, d, _, _, width, cap, join, limit = figures.pens[pen_number, :10].tolist()
        scale = abs(a * d - b * c) ** 0.5
        style = f' fill="none" stroke-width="{width * scale:.5g}" stroke-linecap="{_CAPS[cap]}"'
        style += f' stroke-linejoin="{_JOINS[join]}" stroke-miterlimit="{max(limit, 1):g}"'
        if abs(a * a + b * b - c * c - d * d) + abs(a * c + b * d) > 1e-9 * scale**2:
            # The pen is not round, so the path is given as the pen sees it.
            a, b, c, d = (part / scale for part in (a, b, c, d))
            x, y = points.real, points.imag
            points = (d * x - c * y + 1j * (a * y - b * x)) / (a * d - b * c)
            style += f' transform="matrix({a:.9g} {b:.9g} {c:.9g} {d:.9g} 0 0)"'
    words = []
    last = None
    for verb, point in zip(
        figures.verbs[first : first + count].tolist(), points.tolist(), strict=True
    ):
        if verb == tape.CLOSE:
            words.append("Z")
        else:
            letter = " " if verb == last != tape.MOVE else _LETTERS[verb]
            words.append(f"{letter}{round(point.real, 3):.12g},{round(point.imag, 3):.12g}")
        last = verb
    return f'<path d="{"".join(words)}"{style}/>'


def paint(color: int) -> str:
    """The attributes of a group whose figures have this color."""
    code = "#" + color.to_bytes(4, "little")[:3].hex()
    alpha = (color >> 24) / 255
    opacity = f' fill-opacity="{alpha:.3g}" stroke-opacity="{alpha:.3g}"' if alpha < 1 else ""
    return f'fill="{code}" stroke="{code}"{opacity}'


def shadow(element: str, alpha: int, pen: Floats, name: str, size: tuple[int, int]) -> list[str]:
    """The shadow of an element that has this alpha, with a filter of this name."""
    color = int(pen[tape.SHADOW_COLOR])
    color = color & 0xFFFFFF | round((color >> 24) * alpha / 255) << 24
    moved = f'<g transform="translate({pen[tape.SHADOW_X]:g} {pen[tape.SHADOW_Y]:g})">{element}</g>'
    spread = pen[tape.SHADOW_BLUR] / 2
    if not spread:
        return [f"<g {paint(color)}>{moved}</g>"]
    room = 3 * spread
    width, height = (side + 2 * room for side in size)
    region = f'x="{-room:g}" y="{-room:g}" width="{width:g}" height="{height:g}"'
    return [
        f'<filter id="{name}" filterUnits="userSpaceOnUse" {region}'
        f' color-interpolation-filters="sRGB"><feGaussianBlur stdDeviation="{spread:g}"/></filter>',
        f'<g filter="url(#{name})" {paint(color)}>{moved}</g>',
    ]
