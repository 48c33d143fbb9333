"""What the escape-time kernels share. A pool has a column for each point that is in play."""

import numpy as np
from numpy.typing import NDArray

from chaoslib.compute.arrays import Floats
from chaoslib.compute.kernels import inline
from chaoslib.compute.lanes import Lanes

Counts = NDArray[np.int32]
Fractions = NDArray[np.float32]  # added to the counts, they make them smooth

INSIDE = -1  # the count of a point that never escapes
FAR = 2.0**16  # from this abs(z)^2 on, c hardly matters, and a smooth count can be read off
FAR_RADIUS = 1000.0  # and colorings that follow the orbit look smooth
RUN_OUT = 40  # iterations allowed for getting from 2 to FAR: slow near c = -2


@inline
def norm(x: Lanes, y: Lanes) -> Lanes:
    """abs(z)^2."""
    return x * x + y * y


@inline
def copy_column(source: Floats, column: int, target: Floats, to: int, rows: int) -> None:
    """Copy one point from pool to pool."""
    for row in range(rows):
        target[row, np.uint64(to)] = source[row, np.uint64(column)]  # unsigned: no wrap-around test
