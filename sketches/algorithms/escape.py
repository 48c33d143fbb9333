"""Escape time: how many turns of z -> z^2 + c it takes until abs(z) > 2.

The plain loop asks "has it escaped?" after every turn of one point. This one gives the same
answer faster:

- It turns many points at once, in vector lanes.
- It asks only after a whole block of turns, and replays the block for the points that left.
- The points still in play are kept packed together in a pool, so that no lane idles.
- It drops points that will never escape: those in the Mandelbrot set's two largest parts, and
  those whose orbit comes back to where it has been.
"""

import math

import numpy as np
from numpy.typing import NDArray

from chaoslib.kernels import inline, kernel
from chaoslib.lanes import (
    LANES,
    Lanes,
    Mask,
    bits,
    highest_bit,
    lane_numbers,
    larger,
    load,
    log2,
    most,
    negate,
    smaller,
    spread,
    store,
    where,
)

Floats = NDArray[np.float64]
Counts = NDArray[np.int32]
Fractions = NDArray[np.float32]
Flag = NDArray[np.uint8]

INSIDE = -1  # the count of a point that never escapes
FAR = 2.0**16  # from this abs(z)^2 on, c hardly matters, and a smooth count can be read off
RUN_OUT = 40  # turns allowed for getting from 2 to FAR: slow near c = -2
STRIDE = 4  # turns between looks at points that are about to leave
FIRST_BLOCK, LONGEST_BLOCK = 3 * STRIDE, 16 * STRIDE  # they are gone through in whole strides

# A pool has a column for each point, and these rows.
X, Y, CX, CY, PLACE, OLD_X, OLD_Y = range(7)
TURNS = OLD_X  # once a point has left, the turns that it had before


def escape(
    xs: Floats,
    ys: Floats,
    limit: int,
    c: complex | None = None,
    tolerance: float = 0.0,
    stop: Flag | None = None,
) -> tuple[Counts, Fractions]:
    """The counts of points, and the fractions to add that make them smooth.

    xs and ys broadcast. Each point is c; or if `c` is given, the first z. An orbit that returns
    to within `tolerance` is taken for a cycle. Setting `stop[0]` abandons the work.
    """
    shape = np.broadcast_shapes(xs.shape, ys.shape)
    total = math.prod(shape)
    room = total + LANES
    pools = np.empty((2, 7, room))
    for row, part in (X, xs), (Y, ys):  # the second pool has no other use yet
        pools[1, row, :total].reshape(shape)[:] = part
        pools[1, row, total:] = FAR  # spare lanes leave at once
    counts, fractions = np.empty(room, np.int32), np.empty(room, np.float32)
    stop = np.zeros(1, np.uint8) if stop is None else stop
    rule = c is not None, complex(c or 0), int(limit), float(tolerance)
    _escape(*rule, stop, pools, counts, fractions)
    return counts[:total].reshape(shape), fractions[:total].reshape(shape)


@inline
def turn(x: Lanes, y: Lanes, cx: Lanes, cy: Lanes) -> tuple[Lanes, Lanes]:
    """z^2 + c, where z = x + iy. It rounds as Python's does, so even chaotic orbits agree."""
    xy = x * y
    return x * x - y * y + cx, xy + xy + cy


@inline
def stride(x: Lanes, y: Lanes, cx: Lanes, cy: Lanes) -> tuple[Lanes, Lanes]:
    """STRIDE turns."""
    for _ in range(STRIDE):
        x, y = turn(x, y, cx, cy)
    return x, y


@inline
def norm(x: Lanes, y: Lanes) -> Lanes:
    """abs(z)^2."""
    return x * x + y * y


@inline
def in_cardioid_or_bulb(cx: Lanes, cy: Lanes) -> Mask:
    """Whether c lies in the Mandelbrot set's heart, or in the disk to its left."""
    q = norm(cx - 0.25, cy)
    return (q * (q + (cx - 0.25)) < 0.25 * cy * cy) | (norm(cx + 1, cy) < 1 / 16)


@inline
def count_turns(
    x: Lanes, y: Lanes, cx: Lanes, cy: Lanes, wanted: Mask, limit: int
) -> tuple[Lanes, Lanes]:
    """Count the turns to escape one by one. Also gives what to add to make the count smooth."""
    size = peak = where(wanted, norm(x, y), FAR)
    count, extra = spread(0), spread(0)
    for _ in range((limit + RUN_OUT) // STRIDE):
        for _ in range(STRIDE):  # masks that outlive a turn are slow, and so is asking about them
            count = count + where(peak <= 4, 1, 0)
            x, y = turn(x, y, cx, cy)
            peak = larger(norm(x, y), peak)
        extra = extra + where(size < FAR, STRIDE, 0)
        size = where(size < FAR, smaller(norm(x, y), 1e300), size)  # a huge c overflows
        if most(negate(size)) <= -FAR:
            break
    return count, extra - count + 2 - log2(log2(where(size < 4, 4, size)))


@kernel
def _escape(
    julia: bool,
    c: complex,
    limit: int,
    tolerance: float,
    stop: Flag,
    pools: Floats,
    counts: Counts,
    fractions: Fractions,
) -> None:
    pool, left = pools[0], pools[1]
    playing = _first_block(left, julia, c, limit, pool, counts, fractions)
    leaving = _play(pool, playing, limit, tolerance, left, stop)
    _replay(left, leaving, limit, counts, fractions)


@inline
def _first_block(
    grid: Floats,
    julia: bool,
    c: complex,
    limit: int,
    pool: Floats,
    counts: Counts,
    fractions: Fractions,
) -> int:
    """Count the points that leave at once. Put the others in the pool, and say how many."""
    # Past abs(c) = 2 an orbit may leave and come back, so then every turn is watched.
    watchful = c.real * c.real + c.imag * c.imag > 4
    playing = 0
    for start in range(0, len(counts) - LANES, LANES):
        px, py = load(grid, (X, start)), load(grid, (Y, start))
        x0, y0 = (px, py) if julia else (spread(0), spread(0))
        cx, cy = (spread(c.real), spread(c.imag)) if julia else (px, py)
        x, y = x0, y0
        for _ in range(FIRST_BLOCK // STRIDE):
            x, y = stride(x, y, cx, cy)
            if not bits(norm(x, y) <= 4):
                break
        stays = norm(x, y) <= (-1 if watchful else 4)
        count, fraction = spread(0), spread(0)
        if bits(negate(stays)):
            turns = limit if watchful else FIRST_BLOCK
            count, fraction = count_turns(x0, y0, cx, cy, negate(stays), turns)
        store(counts, (start,), where(stays | (limit < count), INSIDE, count))
        store(fractions, (start,), fraction)

        joins = stays if julia else stays & negate(in_cardioid_or_bulb(cx, cy))
        if bits(joins):
            store(pool, (X, playing), x)
            store(pool, (Y, playing), y)
            store(pool, (CX, playing), cx)
            store(pool, (CY, playing), cy)
            store(pool, (PLACE, playing), lane_numbers() + start)
            first, gaps = playing, bits(negate(joins))
            playing += LANES
            while gaps:
                lane = highest_bit(gaps)
                gaps ^= 1 << lane
                playing -= 1
                copy_column(pool, playing, pool, first + lane, PLACE + 1)
    return playing


@inline
def _play(
    pool: Floats, playing: int, limit: int, tolerance: float, left: Floats, stop: Flag
) -> int:
    """Turn the pool block by block. Move the points that escape to `left`, and say how many."""
    leaving = 0
    turns = remember_at = FIRST_BLOCK
    while playing and turns < limit and not stop[0]:
        block = min(LONGEST_BLOCK, max(32, turns // 64 * 16))
        remember = turns >= remember_at  # ever more seldom, to catch ever longer cycles
        if remember:
            remember_at += remember_at // 2
        # Backward, so that the last point has had its turns by the time it fills a gap.
        for start in range((playing - 1) // LANES * LANES, -1, -LANES):
            x0, y0 = load(pool, (X, start)), load(pool, (Y, start))
            cx, cy = load(pool, (CX, start)), load(pool, (CY, start))
            if remember:
                store(pool, (OLD_X, start), x0)
                store(pool, (OLD_Y, start), y0)
            x, y = x0, y0
            for _ in range(block):
                x, y = turn(x, y, cx, cy)
            stays = norm(x, y) <= 4
            moved = norm(x - load(pool, (OLD_X, start)), y - load(pool, (OLD_Y, start)))
            store(pool, (X, start), where(stays, x, x0))
            store(pool, (Y, start), where(stays, y, y0))

            escaped, cycles = bits(negate(stays)), bits(moved <= tolerance * tolerance)
            gaps = (escaped | cycles) & bits(lane_numbers() < playing - start)
            while gaps:
                lane = highest_bit(gaps)
                gaps ^= 1 << lane
                copy_column(pool, start + lane, left, leaving, PLACE + 1)
                left[TURNS, np.uint64(leaving)] = turns
                leaving += escaped >> lane & 1
                playing -= 1
                copy_column(pool, playing, pool, start + lane, OLD_Y + 1)
        turns += block
    return leaving


@inline
def _replay(left: Floats, leaving: int, limit: int, counts: Counts, fractions: Fractions) -> None:
    """Go through each point's last block again, in strides and then turns, for its count."""
    for start in range(0, leaving, LANES):
        x, y = load(left, (X, start)), load(left, (Y, start))
        cx, cy = load(left, (CX, start)), load(left, (CY, start))
        wanted = lane_numbers() < leaving - start
        turns = load(left, (TURNS, start))
        for _ in range(LONGEST_BLOCK // STRIDE - 1):
            next_x, next_y = stride(x, y, cx, cy)
            stays = norm(next_x, next_y) <= 4
            x, y = where(stays, next_x, x), where(stays, next_y, y)
            turns = turns + where(stays, STRIDE, 0)
            if not bits(stays):
                break
        count, fraction = count_turns(x, y, cx, cy, wanted, STRIDE)
        count = count + turns
        store(left, (X, start), where(limit < count, INSIDE, count))
        store(left, (Y, start), fraction)
    for point in range(leaving):
        place = np.uint64(left[PLACE, point])
        counts[place], fractions[place] = left[X, point], left[Y, point]


@inline
def copy_column(source: Floats, column: int, target: Floats, to: int, rows: int) -> None:
    """Copy one point from pool to pool."""
    for row in range(rows):
        target[row, np.uint64(to)] = source[row, np.uint64(column)]  # unsigned: no wrap-around test
