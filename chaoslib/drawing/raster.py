"""The kernels that turn shapes into pixels.

A pixel is a uint32 whose bytes are red, green, blue and alpha, the first three multiplied by
the last. Shapes are drawn on a band of rows that starts at `top`, so that each thread can have
its own. No pixel depends on where the bands are cut.
"""

import math

import numpy as np
from numpy.typing import NDArray

from chaoslib.kernels import inline, kernel

Floats = NDArray[np.float64]
Packed = NDArray[np.uint32]

OPAQUE = 0xFF000000
HALVES = 0x00FF00FF  # two of a pixel's bytes, each with room to be multiplied
ROUND = 0x00800080


def packed(rgba: NDArray[np.uint8]) -> Packed:
    """The same memory, with each four bytes as one number."""
    return rgba.view(np.uint32)[..., 0]


@inline
def mix(under: int, over: int, weight: int) -> np.uint32:
    """A blend of two pixels, with a weight from 0 to 255."""
    rest = 255 - weight
    even = np.uint32((over & HALVES) * weight + (under & HALVES) * rest + ROUND)
    odd = np.uint32((over >> 8 & HALVES) * weight + (under >> 8 & HALVES) * rest + ROUND)
    even, odd = np.uint32(even + (even >> 8 & HALVES)), np.uint32(odd + (odd >> 8 & HALVES))
    return np.uint32((even >> 8 & HALVES) | (odd & HALVES << 8))  # so, divided by 255


@inline
def span(low: float, high: float, first: int, end: int) -> tuple[int, int]:
    """The pixels from `first` to `end` whose centers lie between low and high."""
    start = min(max(low - 0.5, first), end)
    return math.ceil(start), math.floor(max(min(high + 0.5, end), start))


@inline
def band_coverage(distance: float, half_width: float) -> float:
    """How much of a pixel a band covers, whose middle is so far from the pixel's."""
    return min(distance + 0.5, half_width) - max(distance - 0.5, -half_width)


@kernel
def transform(points: Floats, matrix: Floats, placed: Floats) -> None:
    """Apply a matrix to x, y, x, y, ..."""
    a, b, c = matrix[0, 0], matrix[0, 1], matrix[0, 2]
    d, e, f = matrix[1, 0], matrix[1, 1], matrix[1, 2]
    for index in range(len(points) // 2):
        x, y = points[2 * index], points[2 * index + 1]
        placed[2 * index], placed[2 * index + 1] = a * x + b * y + c, d * x + e * y + f


@kernel
def stroke(
    band: Packed, top: int, covered: Packed, paths: Floats, widths: Floats, colors: Packed
) -> None:
    """Draw lines with round ends, shading each pixel by its distance from them.

    Segments that join and share a style are one stroke, which covers no pixel twice: `covered`
    starts at zero, and holds the last stroke at each pixel and how much it covered.
    """
    bottom, right = top + band.shape[0], band.shape[1]
    segments = paths.shape[1] - 1
    width_by_path, color_by_path = len(widths) == len(paths), len(colors) == len(paths)
    stamp, last_x, last_y, last_half, last_color = 0, math.nan, math.nan, 0.0, 0
    for path in range(len(paths)):
        for part in range(segments):
            index = path * segments + part
            half = widths[path if width_by_path else min(index, len(widths) - 1)] / 2
            color = int(colors[path if color_by_path else min(index, len(colors) - 1)])
            x0, y0 = paths[path, part, 0], paths[path, part, 1]
            x1, y1 = paths[path, part + 1, 0], paths[path, part + 1, 1]
            if x0 != last_x or y0 != last_y or half != last_half or color != last_color:
                stamp = stamp % 0xFFFFFF + 1
            last_x, last_y, last_half, last_color = x1, y1, half, color

            reach, dx, dy = half + 0.5, x1 - x0, y1 - y0
            square = dx * dx + dy * dy
            if min(y0, y1) - reach > bottom or max(y0, y1) + reach < top:
                continue
            if not (square + half < 1e300 and half > 0):  # also when any of them is NaN
                continue
            first_row, end_row = span(min(y0, y1) - reach, max(y0, y1) + reach, top, bottom)
            first, end = span(min(x0, x1) - reach, max(x0, x1) + reach, 0, right)
            long_and_slanted = end - first > 8 + 2 * reach and abs(dy) > 1
            inverse, alpha = 1 / max(square, 1e-300), (color >> 24) / 255**2
            for row in range(first_row, end_row):
                y = row + 0.5 - y0
                if long_and_slanted:
                    a = x0 + dx * min(max((y - reach) / dy, 0), 1)
                    b = x0 + dx * min(max((y + reach) / dy, 0), 1)
                    first, end = span(min(a, b) - reach, max(a, b) + reach, 0, right)
                for column in range(first, end):
                    at = np.uint64(row - top), np.uint64(column)
                    before = covered[at] & 255 if covered[at] >> 8 == stamp else 0
                    if before == 255:
                        continue
                    x = column + 0.5 - x0
                    along = min(max((x * dx + y * dy) * inverse, 0.0), 1.0)
                    distance = math.sqrt((x - along * dx) ** 2 + (y - along * dy) ** 2)
                    cover = int(band_coverage(distance, half) * 255 + 0.5)
                    if cover > before:
                        more = alpha * (cover - before) / (1 - alpha * before)
                        band[at] = mix(band[at], color | OPAQUE, int(more * 255 + 0.5))
                        covered[at] = stamp << 8 | cover


@inline
def add_edge(changes: Floats, row: int, xa: float, xb: float, height: float) -> None:
    """Note how a row's coverage changes across the piece of an edge that lies in it."""
    right = changes.shape[1] - 2
    low, high = min(xa, xb), max(xa, xb)
    high = max(high, low + 1e-6)
    if high <= 0 or high == low:
        changes[row, 0 if high <= 0 else right] += height
        return
    slope = height / (high - low)
    changes[row, 0] += slope * max(-low, 0)
    for column in range(int(min(max(low, 0), right)), math.ceil(min(high, right))):
        start, end = max(low, column), min(high, column + 1)
        part, middle = slope * (end - start), (start + end) / 2 - column
        changes[row, column] += part * (1 - middle)
        changes[row, column + 1] += part * middle


@kernel
def fill(band: Packed, top: int, changes: Floats, polygons: Floats, colors: Packed) -> None:
    """Fill polygons by the area of each pixel that they cover. `changes` starts at zero."""
    bottom, right = top + band.shape[0], band.shape[1]
    for index in range(len(polygons)):
        left_x, right_x, top_y, bottom_y, total = math.inf, -math.inf, math.inf, -math.inf, 0.0
        for corner in range(polygons.shape[1]):
            x, y = polygons[index, corner, 0], polygons[index, corner, 1]
            left_x, right_x = min(left_x, x), max(right_x, x)
            top_y, bottom_y = min(top_y, y), max(bottom_y, y)
            total += abs(x) + abs(y)
        if (
            not total < 1e150
            or right_x <= 0
            or left_x >= right
            or bottom_y <= top
            or top_y >= bottom
        ):
            continue

        for corner in range(polygons.shape[1]):
            x0, y0 = polygons[index, corner - 1, 0], polygons[index, corner - 1, 1]
            x1, y1 = polygons[index, corner, 0], polygons[index, corner, 1]
            low, high = max(min(y0, y1), top), min(max(y0, y1), bottom)
            if low < high:
                slope, sign = (x1 - x0) / (y1 - y0), 1 if y1 > y0 else -1
                for row in range(int(low), math.ceil(high)):
                    ya, yb = max(low, row), min(high, row + 1)
                    xa = min(max(x0 + (ya - y0) * slope, left_x), right_x)
                    xb = min(max(x0 + (yb - y0) * slope, left_x), right_x)
                    add_edge(changes, row - top, xa, xb, sign * (yb - ya))

        color = int(colors[min(index, len(colors) - 1)])
        alpha = color >> 24
        first, end = int(max(left_x, 0)), int(min(right_x + 3, right))
        for row in range(int(max(top_y, top)) - top, math.ceil(min(bottom_y, bottom)) - top):
            cover, column = 0.0, first
            while column < end:
                cover += changes[row, column]
                changes[row, column] = 0
                same = column + 1
                while same < end and changes[row, np.uint64(same)] == 0:
                    same += 1
                weight = int(min(abs(cover), 1) * alpha + 0.5)
                for at in range(np.uint64(column), np.uint64(same if weight else column)):
                    band[row, at] = mix(band[row, at], color | OPAQUE, weight)
                column = same


@inline
def disk_coverage(distance: float, radius: float) -> float:
    """How much of a pixel a disk covers. One smaller than a pixel fades with its area."""
    if radius < 0.5:
        return max(1 - distance, 0.0) * 3 * max(radius, 0.0) ** 2
    return min(max(radius + 0.5 - distance, 0.0), 1.0) * min(radius + 0.25, 1.0)


@kernel
def circles(
    band: Packed, top: int, centers: Floats, radii: Floats, widths: Floats, colors: Packed
) -> None:
    """Draw rings, or if there are no widths, disks."""
    for index in range(len(centers)):
        x, y = centers[index, 0], centers[index, 1]
        radius = radii[min(index, len(radii) - 1)]
        half = widths[min(index, len(widths) - 1)] / 2 if len(widths) else 0.0
        reach = max(radius + half, 0.5) + 0.5
        if not abs(x) + abs(y) + radius + half < 1e150:
            continue
        color = int(colors[min(index, len(colors) - 1)])
        alpha = color >> 24
        first_row, end_row = span(y - reach, y + reach, top, top + band.shape[0])
        first, end = span(x - reach, x + reach, 0, band.shape[1])
        for row in range(first_row, end_row):
            for column in range(first, end):
                distance = math.sqrt((column + 0.5 - x) ** 2 + (row + 0.5 - y) ** 2)
                cover = disk_coverage(distance, radius + half)
                if len(widths):
                    cover -= disk_coverage(distance, radius - half)
                if cover > 0:
                    at = np.uint64(row - top), np.uint64(column)
                    band[at] = mix(band[at], color | OPAQUE, int(cover * alpha + 0.5))


@kernel
def paste(target: Packed, left: int, top: int, source: Packed) -> None:
    """Lay premultiplied pixels over others."""
    first, end = max(0, -left), min(source.shape[1], target.shape[1] - left)
    for row in range(max(0, -top), min(source.shape[0], target.shape[0] - top)):
        for column in range(np.uint64(first), np.uint64(max(first, end))):
            at, over = np.uint64(np.int64(column) + left), source[row, column]
            under = target[top + row, at]
            target[top + row, at] = over + mix(under, 0, over >> 24)


@inline
def premultiplied(pixel: int) -> np.uint32:
    """A color as a pixel."""
    return mix(0, pixel | OPAQUE, pixel >> 24)


@kernel
def premultiply(colors: Packed, pixels: Packed) -> None:
    """Make pixels of colors."""
    for row in range(colors.shape[0]):
        for column in range(colors.shape[1]):
            pixels[row, column] = premultiplied(colors[row, column])


@kernel
def average(colors: Packed, side: int, pixels: Packed) -> None:
    """Make each pixel of side x side colors, up to 16 x 16. The outermost colors are left out."""
    if side == 1:  # with a constant side, the loops turn into vector instructions
        _average(colors, 1, pixels)
    elif side == 2:
        _average(colors, 2, pixels)
    else:
        _average(colors, side, pixels)


@inline
def _average(colors: Packed, side: int, pixels: Packed) -> None:
    share = (1 << 24) // (side * side) + 1
    for row in range(pixels.shape[0]):
        for column in range(pixels.shape[1]):
            even = odd = side * side // 2 * 0x10001
            for down in range(side):
                for across in range(side):
                    at = np.uint64(1 + row * side + down), np.uint64(1 + column * side + across)
                    pixel = int(premultiplied(colors[at]))
                    even += pixel & HALVES
                    odd += pixel >> 8 & HALVES
            pixels[row, column] = (
                np.uint32((even & 0xFFFF) * share) >> 24
                | np.uint32((odd & 0xFFFF) * share) >> 24 << 8
                | np.uint32((even >> 16) * share) >> 24 << 16
                | np.uint32((odd >> 16) * share) >> 24 << 24
            )


@kernel
def resample(source: Packed, box: tuple[float, float, float, float], target: Packed) -> None:
    """Stretch a box of the source over the target, smoothly. Past its edge, the edge goes on."""
    left, top, width, height = box
    rows, columns = target.shape
    spare = np.empty((3, columns), np.uint32)
    xs, lefts, rights = spare[0], spare[1], spare[2]
    line = np.empty(source.shape[1] + 1, np.uint32)
    for column in range(columns):
        xs[column] = _subpixel(left + (column + 0.5) * width / columns, source.shape[1])
    for row in range(rows):
        y = _subpixel(top + (row + 0.5) * height / rows, len(source))
        above, below = source[y >> 8], source[min((y >> 8) + 1, len(source) - 1)]
        # Three loops, since the middle one would keep the others from using vector instructions.
        for column in range(len(above)):
            line[column] = mix(above[column], below[column], y & 255)
        for column in range(columns):
            at = np.uint32(xs[column] >> 8)
            lefts[column], rights[column] = line[at], line[np.uint32(at + 1)]
        for column in range(columns):
            target[row, column] = mix(lefts[column], rights[column], xs[column] & 255)


@inline
def _subpixel(position: float, length: int) -> int:
    """A position in 256ths of a pixel from the first pixel's center."""
    return int(min(max(position - 0.5, 0), length - 1) * 256 + 0.5)
