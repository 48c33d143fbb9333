"""The types of the arrays that kernels and engines pass around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Integers = NDArray[np.int64]
Bytes = NDArray[np.uint8]
Points = NDArray[np.complex128]  # x + iy, so that adding moves them and multiplying turns them
Hits = NDArray[np.uint32]  # how many points have landed on each pixel
Flag = NDArray[np.uint8]  # one byte, which another thread sets to have a kernel stop
