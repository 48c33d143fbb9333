"""Midpoint displacement: split every line, move the new point at random, and do it again."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chaoslib import check_limit

Curve = NDArray[np.complex128]  # points as x + iy

MOST_SEGMENTS = 20_000_000


def roughen(
    corners: ArrayLike, depth: int, offset: float, roughness: float, rng: np.random.Generator,
    *, only_y: bool = False,
) -> Curve:  # fmt: skip
    """Split each line `depth` times. A midpoint moves within the offset, which shrinks each time.

    The corners may be rows, for many curves at once.
    """
    curve = np.asarray(corners, complex)
    check_limit(curve[..., 1:].size * 2**depth, MOST_SEGMENTS, "segments")
    for level in range(depth):
        middles = (curve[..., 1:] + curve[..., :-1]) / 2
        far, turn = rng.random((2, *middles.shape))
        moves = 1j * (2 * far - 1) if only_y else np.sqrt(far) * np.exp(2j * np.pi * turn)
        finer = np.empty((*curve.shape[:-1], 2 * curve.shape[-1] - 1), complex)
        finer[..., ::2], finer[..., 1::2] = curve, middles + moves * offset * roughness**level
        curve = finer
    return curve


def coarser(curve: Curve, levels: int, growth: float = 1) -> Curve:
    """The curve as it was so many levels before, with its newest points part of the way out."""
    curve = curve[..., :: 2**levels]
    if growth < 1:
        middles, curve = (curve[..., 2::2] + curve[..., :-2:2]) / 2, curve.copy()
        curve[..., 1::2] = middles + (curve[..., 1::2] - middles) * growth
    return curve


def length(curve: Curve) -> float:
    return float(abs(np.diff(curve)).sum())


def segments(curves: Curve) -> NDArray[np.float64]:
    """Rows of x0 y0 x1 y1."""
    return np.stack([curves[..., :-1], curves[..., 1:]], axis=-1).view(float).reshape(-1, 4)
