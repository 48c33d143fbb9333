"""A tree's cells in the bins of a window. A square that lies within one bin is not opened."""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import ArrayLike

from chaoslib.compute.arrays import Integers
from chaoslib.compute.kernels import inline, kernel
from sketches.engines.automata.cells import Bins, Box, Window
from sketches.engines.automata.hashlife.forest import Forest
from sketches.engines.automata.hashlife.nodes import Store

FULL = 1 << 24  # the coverage of a bin with no dead cell
BITS = 59  # of a place in a kernel. In a wider window, its unit is many cells


class Square(NamedTuple):
    node: int
    level: int
    x: int
    y: int

    def meets(self, box: Box) -> bool:
        side = 1 << self.level
        return box.left - side < self.x < box.right and box.top - side < self.y < box.bottom


class Plan(NamedTuple):
    """Lengths are in units of 2^unit cells."""

    unit: int
    wide: int
    high: int
    leaf_level: int
    finest: int  # the level whose squares are spread over the bins that they touch, unopened
    worth: float  # of a cell in a square that is not opened; or 0, if all must be


def highest_level(window: Window) -> int:
    """That of the squares that `add_cells` and `coverage` can be given."""
    return _unit(window) + BITS


def add_cells(
    forest: Forest, squares: list[Square], window: Window, weights: ArrayLike, bins: Bins
) -> None:
    """Add each cell's weight to its bin. Where bins hold many, the nodes must have been counted."""
    by_state = np.array(weights, np.uint32)
    worth = float(by_state[1]) if (by_state[1:] == by_state[1]).all() else 0.0
    _draw(forest, squares, window, by_state, bins, _unit(window), worth)


def coverage(forest: Forest, squares: list[Square], window: Window) -> Bins:
    """Squares are opened only down to the size of a bin, so the time does not grow with them."""
    worth = FULL / (window.wide * window.high)
    finest = max(min(window.wide, window.high).bit_length() - 1, _unit(window))
    weights = np.full(forest.states, math.ceil(worth), np.uint32)
    bins = window.bins()
    _draw(forest, squares, window, weights, bins, finest, worth)
    return bins


def _unit(window: Window) -> int:
    return max(max(window.box.width, window.box.height).bit_length() - BITS, 0)


def _draw(
    forest: Forest,
    squares: list[Square],
    window: Window,
    weights: Bins,
    bins: Bins,
    finest: int,
    worth: float,
) -> None:
    unit = _unit(window)
    wide, high = max(window.wide >> unit, 1), max(window.high >> unit, 1)
    plan = Plan(unit, wide, high, forest.leaf_level, finest, worth)
    for node, level, x, y in squares:
        stack = np.empty((3 * level + 4, 4), np.int64)
        stack[0] = node, level, x - window.left >> unit, y - window.top >> unit
        _descend(forest.store, plan, stack, weights, bins)


@inline
def _add(bins: Bins, row: int, column: int, amount: float) -> None:
    if 0 <= row < bins.shape[0] and 0 <= column < bins.shape[1]:
        bins[np.uint64(row), np.uint64(column)] += np.uint32(min(math.ceil(amount), FULL))


@inline
def _add_leaf(
    s: Store, plan: Plan, node: int, x: int, y: int, weights: Bins, bins: Bins, places: Integers
) -> None:
    side = 1 << plan.leaf_level
    for axis, (start, size) in enumerate(((x, plan.wide), (y, plan.high))):
        place, rest = divmod(start, size)
        for cell in range(side):
            places[axis, cell] = place
            rest += 1
            place += rest == size
            rest *= rest < size
    for part in range(4):
        word = s.words[node, part]
        while word:
            bit = int(np.int64(trailing_zeros(word)))
            cell = 64 * part + bit
            state = np.uint64(1)
            if side == 4:
                cell //= 8
                bit &= ~7
                state = word >> np.uint64(bit) & np.uint64(255)
            word ^= state << np.uint64(bit)
            row = np.uint64(places[1, np.uint64(cell >> plan.leaf_level)])
            column = np.uint64(places[0, np.uint64(cell & side - 1)])
            if row < np.uint64(bins.shape[0]) and column < np.uint64(bins.shape[1]):
                bins[row, column] += weights[state]


@kernel
def _descend(s: Store, plan: Plan, stack: Integers, weights: Bins, bins: Bins) -> None:
    """The stack's rows are a node, its level, and its corner in the window."""
    places = np.empty((2, 16), np.int64)
    width, height = bins.shape[1] * plan.wide, bins.shape[0] * plan.high
    waiting = 1
    while waiting:
        waiting -= 1
        node, level = stack[waiting, 0], stack[waiting, 1]
        x, y = stack[waiting, 2], stack[waiting, 3]
        side = 1 << max(level - plan.unit, 0)
        if x + side <= 0 or x >= width or y + side <= 0 or y >= height:
            continue
        if plan.worth and side <= min(plan.wide, plan.high):
            column, row = x // plan.wide, y // plan.high
            within = min((column + 1) * plan.wide - x, side), min((row + 1) * plan.high - y, side)
            if min(within) == side or level <= plan.finest:
                amount = s.counts[node] * plan.worth
                west, north = within[0] / side, within[1] / side
                for part in range(1 if min(within) == side else 4):
                    share = (1 - west if part % 2 else west) * (1 - north if part // 2 else north)
                    _add(bins, row + part // 2, column + part % 2, amount * share)
                continue
        if level == plan.leaf_level:
            _add_leaf(s, plan, node, x, y, weights, bins, places)
            continue
        for quarter in range(4):
            stack[waiting, 0] = s.fields[node, quarter]
            stack[waiting, 1] = level - 1
            stack[waiting, 2] = x + quarter % 2 * (side >> 1)
            stack[waiting, 3] = y + quarter // 2 * (side >> 1)
            waiting += s.fields[node, quarter] > 0
