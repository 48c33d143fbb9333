"""The shortcuts that hold for z^2 + c alone. A rule gets them if its graph multiplies out to that.

The plain loop asks "has it escaped?" after every iteration of one point. This one gives the same
answer faster:

- It iterates many points at once, in vector lanes.
- An orbit that has left never comes back. So it asks only after a whole block of iterations, and
  replays the block for the points that left.
- The points still in play are kept packed together in a pool, so that no lane idles.
- It drops points that will never escape: those in the Mandelbrot set's two largest parts, and
  those whose orbit comes back to where it has been (Brent's cycle detection).
"""

import math

import numpy as np

from chaoslib.compute.arrays import Flag, Floats
from chaoslib.compute.kernels import inline, kernel
from chaoslib.compute.lanes import (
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
from sketches.engines.escape.pools import FAR, INSIDE, RUN_OUT, Counts, Fractions, copy_column, norm

STRIDE = 4  # iterations between looks at points that are about to leave
FIRST_BLOCK, LONGEST_BLOCK = 3 * STRIDE, 16 * STRIDE  # they are gone through in whole strides

# A pool has a column for each point, and these rows.
X, Y, CX, CY, PLACE, OLD_X, OLD_Y = range(7)
COUNT = OLD_X  # once a point has left, the iterations that it had before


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
def iterate(x: Lanes, y: Lanes, cx: Lanes, cy: Lanes) -> tuple[Lanes, Lanes]:
    """z^2 + c, where z = x + iy. It rounds as Python's does, so even chaotic orbits agree."""
    xy = x * y
    return x * x - y * y + cx, xy + xy + cy


@inline
def stride(x: Lanes, y: Lanes, cx: Lanes, cy: Lanes) -> tuple[Lanes, Lanes]:
    """STRIDE iterations."""
    for _ in range(STRIDE):
        x, y = iterate(x, y, cx, cy)
    return x, y


@inline
def in_cardioid_or_bulb(cx: Lanes, cy: Lanes) -> Mask:
    """Whether c lies in the Mandelbrot set's heart, or in the disk to its left."""
    q = norm(cx - 0.25, cy)
    return (q * (q + (cx - 0.25)) < 0.25 * cy * cy) | (norm(cx + 1, cy) < 1 / 16)


@inline
def count_exactly(
    x: Lanes, y: Lanes, cx: Lanes, cy: Lanes, wanted: Mask, limit: int
) -> tuple[Lanes, Lanes]:
    """Count the iterations to escape one by one. Also give what makes the count smooth."""
    size = peak = where(wanted, norm(x, y), FAR)
    count, extra = spread(0), spread(0)
    for _ in range((limit + RUN_OUT) // STRIDE):
        for _ in range(
            STRIDE
        ):  # masks that outlive a iteration are slow, and so is asking about them
            count = count + where(peak <= 4, 1, 0)
            x, y = iterate(x, y, cx, cy)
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
    active = _first_block(left, julia, c, limit, pool, counts, fractions)
    leaving = _iterate_pool(pool, active, limit, tolerance, left, stop)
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
    # Past abs(c) = 2 an orbit may leave and come back, so then every iteration is watched.
    watchful = c.real * c.real + c.imag * c.imag > 4
    active = 0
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
            iterations = limit if watchful else FIRST_BLOCK
            count, fraction = count_exactly(x0, y0, cx, cy, negate(stays), iterations)
        store(counts, (start,), where(stays | (limit < count), INSIDE, count))
        store(fractions, (start,), fraction)

        joins = stays if julia else stays & negate(in_cardioid_or_bulb(cx, cy))
        if bits(joins):
            store(pool, (X, active), x)
            store(pool, (Y, active), y)
            store(pool, (CX, active), cx)
            store(pool, (CY, active), cy)
            store(pool, (PLACE, active), lane_numbers() + start)
            first = active
            gaps = bits(negate(joins))
            active += LANES
            while gaps:
                lane = highest_bit(gaps)
                gaps ^= 1 << lane
                active -= 1
                copy_column(pool, active, pool, first + lane, PLACE + 1)
    return active


@inline
def _iterate_pool(
    pool: Floats, active: int, limit: int, tolerance: float, left: Floats, stop: Flag
) -> int:
    """Iterate block by block. Move the points that escape to `left`, and say how many."""
    leaving = 0
    iterations = remember_at = FIRST_BLOCK
    while active and iterations < limit and not stop[0]:
        block = min(LONGEST_BLOCK, max(32, iterations // 64 * 16))
        remember = iterations >= remember_at  # ever more seldom, to catch ever longer cycles
        if remember:
            remember_at += remember_at // 2
        # Backward, so that the last point has had its iterations by the time it fills a gap.
        for start in range((active - 1) // LANES * LANES, -1, -LANES):
            x0, y0 = load(pool, (X, start)), load(pool, (Y, start))
            cx, cy = load(pool, (CX, start)), load(pool, (CY, start))
            if remember:
                store(pool, (OLD_X, start), x0)
                store(pool, (OLD_Y, start), y0)
            x, y = x0, y0
            for _ in range(block):
                x, y = iterate(x, y, cx, cy)
            stays = norm(x, y) <= 4
            moved = norm(x - load(pool, (OLD_X, start)), y - load(pool, (OLD_Y, start)))
            store(pool, (X, start), where(stays, x, x0))
            store(pool, (Y, start), where(stays, y, y0))

            escaped = bits(negate(stays))
            cycles = bits(moved <= tolerance * tolerance)
            gaps = (escaped | cycles) & bits(lane_numbers() < active - start)
            while gaps:
                lane = highest_bit(gaps)
                gaps ^= 1 << lane
                copy_column(pool, start + lane, left, leaving, PLACE + 1)
                left[COUNT, np.uint64(leaving)] = iterations
                leaving += escaped >> lane & 1
                active -= 1
                copy_column(pool, active, pool, start + lane, OLD_Y + 1)
        iterations += block
    return leaving


@inline
def _replay(left: Floats, leaving: int, limit: int, counts: Counts, fractions: Fractions) -> None:
    """Go through each point's last block again, in strides and then iterations, for its count."""
    for start in range(0, leaving, LANES):
        x, y = load(left, (X, start)), load(left, (Y, start))
        cx, cy = load(left, (CX, start)), load(left, (CY, start))
        wanted = lane_numbers() < leaving - start
        iterations = load(left, (COUNT, start))
        for _ in range(LONGEST_BLOCK // STRIDE - 1):
            next_x, next_y = stride(x, y, cx, cy)
            stays = norm(next_x, next_y) <= 4
            x, y = where(stays, next_x, x), where(stays, next_y, y)
            iterations = iterations + where(stays, STRIDE, 0)
            if not bits(stays):
                break
        count, fraction = count_exactly(x, y, cx, cy, wanted, STRIDE)
        count = count + iterations
        store(left, (X, start), where(limit < count, INSIDE, count))
        store(left, (Y, start), fraction)
    for point in range(leaving):
        place = np.uint64(left[PLACE, point])
        counts[place], fractions[place] = left[X, point], left[Y, point]
