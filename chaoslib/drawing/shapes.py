"""The kernels that turn shapes into pixels.

Each draws the shapes numbered `first_shape` to `end_shape` on a band of rows that starts at `top`.
No pixel depends on where the bands are cut. `scratch` is a float for each pixel and a few spare
columns; a kernel finds zeros under the pixels, and leaves zeros there.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chaoslib.compute.arrays import Floats
from chaoslib.compute.kernels import inline, kernel
from chaoslib.compute.lanes import (
    NARROW,
    Lanes,
    bits,
    larger,
    load_narrow,
    narrow_numbers,
    negate,
    smaller,
    store,
)
from chaoslib.drawing.raster import OPAQUE, Packed, least, mix, most, span

Row = int | np.uint64  # an unsigned index spares numba the test for counting from the end
Spans = NDArray[np.int64]  # for each row, its first and end columns

SHORT_ROW = 32  # pixels; too few to be worth looking for runs in


@kernel
def stroke(
    band: Packed,
    top: int,
    scratch: Floats,
    first_shape: int,
    end_shape: int,
    paths: Floats,
    widths: Floats,
    colors: Packed,
) -> None:
    """Draw lines with round ends. A shape is a point, and the segment that may start from it.

    Segments that join and share a style are one stroke, which covers no pixel twice. First each
    pixel notes how near the stroke comes, as reach² - distance², and then it is shaded by that.
    """
    bottom = top + band.shape[0]
    right = band.shape[1]
    corners = paths.shape[1]
    segments = paths.shape[1] - 1
    width_by_path, color_by_path = len(widths) == len(paths), len(colors) == len(paths)
    noted = np.empty((len(band), 2), np.int64)
    for row in range(len(band)):
        noted[row, 0] = right
        noted[row, 1] = 0
    high, low = bottom, top  # the rows that the stroke has reached
    last_x = math.nan
    last_y = math.nan
    last_half = 0.0
    last_color = 0
    for path in range(first_shape // corners, (end_shape - 1) // corners + 1):
        start = path * corners
        for part in range(most(first_shape - start, 0), least(end_shape - start, segments)):
            index = path * segments + part
            half = widths[path if width_by_path else least(index, len(widths) - 1)] / 2
            color = int(colors[path if color_by_path else least(index, len(colors) - 1)])
            x0, y0 = paths[path, part, 0], paths[path, part, 1]
            x1, y1 = paths[path, part + 1, 0], paths[path, part + 1, 1]
            if x0 != last_x or y0 != last_y or half != last_half or color != last_color:
                _shade(band, scratch, noted, high - top, low - top, last_half, last_color)
                high, low = bottom, top
            last_x, last_y, last_half, last_color = x1, y1, half, color

            reach = half + 0.5
            dx = x1 - x0
            dy = y1 - y0
            square = dx * dx + dy * dy
            if least(y0, y1) - reach > bottom or most(y0, y1) + reach < top:
                continue
            if not (square + half * half < 1e300 and half > 0):  # also when any of them is NaN
                continue
            first_row, end_row = span(least(y0, y1) - reach, most(y0, y1) + reach, top, bottom)
            first, end = span(least(x0, x1) - reach, most(x0, x1) + reach, 0, right)
            if first >= end:
                continue
            high, low = least(high, first_row), most(low, end_row)
            long_and_slanted = end - first > 8 + 2 * reach and abs(dy) > 1
            inverse = 1 / most(square, 1e-300)
            for row in range(first_row, end_row):
                y, at = row + 0.5 - y0, np.uint64(row - top)
                if long_and_slanted:
                    a = x0 + dx * least(most((y - reach) / dy, 0), 1)
                    b = x0 + dx * least(most((y + reach) / dy, 0), 1)
                    first, end = span(least(a, b) - reach, most(a, b) + reach, 0, right)
                column = first & -NARROW  # overlapping stores would stall the loads after them
                noted[at, 0] = least(noted[at, 0], column)
                while column < end:
                    x = narrow_numbers() + (column + 0.5 - x0)
                    along = smaller(larger((x * dx + y * dy) * inverse, 0.0), 1.0)
                    across, down = x - along * dx, y - along * dy
                    near = reach * reach - (across * across + down * down)
                    place = row - top, column
                    # Without the + 0 it becomes a masked store, which is very slow on AMD.
                    store(scratch, place, larger(near, load_narrow(scratch, place)) + 0)
                    column += NARROW
                noted[at, 1] = most(noted[at, 1], least(column, right))
    _shade(band, scratch, noted, high - top, low - top, last_half, last_color)


@inline
def _shade(
    band: Packed,
    scratch: Floats,
    noted: Spans,
    first_row: int,
    end_row: int,
    half: float,
    color: int,
) -> None:
    reach = half + 0.5
    alpha = np.float32(color >> 24)
    widest = np.float32(least(2 * half, 1))
    for row in range(first_row, end_row):
        at = np.uint64(row)
        for column in range(np.uint64(noted[at, 0]), np.uint64(noted[at, 1])):
            distance = np.sqrt(np.float32(reach * reach - scratch[at, column]))
            # reach - distance, in a form that float32 gets right however wide the line is
            depth = np.float32(scratch[at, column]) / (np.float32(reach) + distance)
            weight: Any = np.int32((depth if depth < widest else widest) * alpha + np.float32(0.5))
            band[at, column] = mix(band[at, column], color | OPAQUE, weight)
            scratch[at, column] = 0
        noted[at, 0] = band.shape[1]
        noted[at, 1] = 0


@inline
def add_edge(changes: Floats, right: int, row: Row, xa: float, xb: float, height: float) -> None:
    """Note how a row's coverage changes across the piece of an edge that lies in it."""
    low, high = least(xa, xb), most(xa, xb)
    if 0 <= low < right and high <= int(low) + 1:  # within one pixel, as most are
        at = np.uint64(low)
        middle = (low + high) / 2 - int(low)
        changes[row, at] += height * (1 - middle)
        changes[row, at + np.uint64(1)] += height * middle
        return
    if high <= 0 or low >= right:
        changes[row, 0 if high <= 0 else right] += height
        return
    slope = height / (high - low)
    if low < 0:
        changes[row, 0] -= slope * low
    for column in range(int(most(low, 0)), math.ceil(least(high, right))):
        start = most(low, column)
        end = least(high, column + 1)
        part = slope * (end - start)
        middle = (start + end) / 2 - column
        changes[row, np.uint64(column)] += part * (1 - middle)
        changes[row, np.uint64(column + 1)] += part * middle


@kernel
def fill(
    band: Packed,
    top: int,
    changes: Floats,
    first_shape: int,
    end_shape: int,
    polygons: Floats,
    colors: Packed,
) -> None:
    """Fill polygons by the area of each pixel that they cover."""
    bottom = top + band.shape[0]
    right = band.shape[1]
    for index in range(np.uint64(first_shape), np.uint64(end_shape)):
        left_x = math.inf
        right_x = -math.inf
        top_y = math.inf
        bottom_y = -math.inf
        total = 0.0
        for corner in range(polygons.shape[1]):
            x, y = polygons[index, corner, 0], polygons[index, corner, 1]
            left_x, right_x = least(left_x, x), most(right_x, x)
            top_y, bottom_y = least(top_y, y), most(bottom_y, y)
            total += abs(x) + abs(y)
        missed = right_x <= 0 or left_x >= right or bottom_y <= top or top_y >= bottom
        if missed or not total < 1e150:
            continue

        x1, y1 = polygons[index, -1, 0], polygons[index, -1, 1]
        for corner in range(polygons.shape[1]):
            x0, y0, x1, y1 = x1, y1, polygons[index, corner, 0], polygons[index, corner, 1]
            low, high = most(least(y0, y1), top), least(most(y0, y1), bottom)
            if low < high:
                slope = (x1 - x0) / (y1 - y0)
                sign = 1 if y1 > y0 else -1
                for row in range(int(low), math.ceil(high)):
                    ya, yb = most(low, row), least(high, row + 1)
                    xa = least(most(x0 + (ya - y0) * slope, left_x), right_x)
                    xb = least(most(x0 + (yb - y0) * slope, left_x), right_x)
                    add_edge(changes, right, np.uint64(row - top), xa, xb, sign * (yb - ya))

        color = int(colors[index if len(colors) > 1 else np.uint64(0)])
        first = int(most(left_x, 0))
        end = int(least(right_x + 2, right))
        for row in range(int(most(top_y, top)) - top, math.ceil(least(bottom_y, bottom)) - top):
            sweep(band, changes, np.uint64(row), first, end, color)


@inline
def sweep(band: Packed, changes: Floats, row: Row, column: int, end: int, color: int) -> None:
    """Add up a row's changes, and paint each run of pixels that has the same coverage."""
    cover = 0.0
    alpha = color >> 24
    if end - column < SHORT_ROW:
        for at in range(np.uint64(column), np.uint64(end)):
            cover += changes[row, at]
            changes[row, at] = 0
            weight = int(abs(cover) * alpha + 0.5)
            if weight >= 255 == alpha:
                band[row, at] = color
            elif weight:
                band[row, at] = mix(band[row, at], color | OPAQUE, least(weight, alpha))
        return
    while column < end:
        same = column + 1
        cover += changes[row, column]
        changes[row, column] = 0
        while same + NARROW <= end and _are_zeros(load_narrow(changes, (np.intp(row), same))):
            same += NARROW
        while same < end and changes[row, np.uint64(same)] == 0:
            same += 1
        weight = int(least(abs(cover), 1) * alpha + 0.5)
        _paint_run(band, row, column, same if weight else 0, color, weight)
        column = same


@inline
def _are_zeros(values: Lanes) -> bool:
    return not bits(negate(values * values <= 0))


@inline
def _paint_run(band: Packed, row: Row, first: int, end: int, color: int, weight: int) -> None:
    for at in range(np.uint64(first), np.uint64(end)):
        band[row, at] = mix(band[row, at], color | OPAQUE, weight)


@inline
def _disk_coverage(distance: float, radius: float) -> float:
    """How much of a pixel a disk covers. One smaller than a pixel fades with its area."""
    if radius < 0.5:
        small = most(radius, 0.0)
        return most(1 - distance, 0.0) * 3 * (small * small)
    return least(most(radius + 0.5 - distance, 0.0), 1.0) * least(radius + 0.25, 1.0)


@kernel
def circles(
    band: Packed,
    top: int,
    scratch: Floats,
    first_shape: int,
    end_shape: int,
    centers: Floats,
    radii: Floats,
    widths: Floats,
    colors: Packed,
) -> None:
    """Draw rings, or if there are no widths, disks."""
    for index in range(first_shape, end_shape):
        x, y = centers[index, 0], centers[index, 1]
        radius = radii[least(index, len(radii) - 1)]
        half = widths[least(index, len(widths) - 1)] / 2 if len(widths) else 0.0
        reach = most(radius + half, 0.5) + 0.5
        if y + reach < top or not abs(x) + abs(y) + radius + half < 1e150:
            continue
        color = int(colors[least(index, len(colors) - 1)])
        alpha = color >> 24
        core = radius - half - 0.5  # within the core, all pixels are alike
        first_row, end_row = span(y - reach, y + reach, top, top + band.shape[0])
        first, end = span(x - reach, x + reach, 0, band.shape[1])
        for row in range(first_row, end_row):
            down = row + 0.5 - y
            square = down * down
            at = np.uint64(row - top)
            first_inside = end_inside = end
            if core > 2:
                outer = math.sqrt(most(reach * reach - square, 0))
                first, end = span(x - outer, x + outer, 0, band.shape[1])
                first_inside = end_inside = end
                if core * core > square:
                    inner = math.sqrt(core * core - square)
                    first_inside, end_inside = span(x - inner, x + inner, first, end)
                    _paint_run(
                        band, at, first_inside, 0 if len(widths) else end_inside, color, alpha
                    )
            for step in range(first, end - (end_inside - first_inside)):
                column = step if step < first_inside else step + end_inside - first_inside
                across = column + 0.5 - x
                distance = math.sqrt(across * across + square)
                cover = _disk_coverage(distance, radius + half)
                if len(widths):
                    cover = most(cover - _disk_coverage(distance, radius - half), 0)
                place = at, np.uint64(column)
                band[place] = mix(band[place], color | OPAQUE, int(cover * alpha + 0.5))
