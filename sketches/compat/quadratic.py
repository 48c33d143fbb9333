"""The helpers of z^2 + c's own kernel, from when it had one."""

from chaoslib.compute.kernels import inline
from chaoslib.compute.lanes import Lanes, Mask
from sketches.engines.escape import pools, quadratic
from sketches.engines.escape.pools import norm

FIRST_BLOCK, LONGEST_BLOCK = 12, 64
X, Y, CX, CY, PLACE, OLD_X, OLD_Y = range(7)
TURNS = OLD_X

copy_column = pools.copy_column
turn = quadratic.iterate
count_turns = quadratic.count_exactly


@inline
def stride(x: Lanes, y: Lanes, cx: Lanes, cy: Lanes) -> tuple[Lanes, Lanes]:
    for _ in range(quadratic.STRIDE):
        x, y = turn(x, y, cx, cy)
    return x, y


@inline
def in_cardioid_or_bulb(cx: Lanes, cy: Lanes) -> Mask:
    q = norm(cx - 0.25, cy)
    return (q * (q + (cx - 0.25)) < 0.25 * cy * cy) | (norm(cx + 1, cy) < 1 / 16)
