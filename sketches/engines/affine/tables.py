"""Making tables of affine maps: at random, between two others, and by hand."""

import numpy as np
from numpy.typing import NDArray

from chaoslib.compute.arrays import Floats
from sketches.engines.affine.game import Game

CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
GRID = 48  # cells a side, on which a candidate is judged


def random_table(rng: np.random.Generator) -> Floats:
    """Four maps whose attractor is neither dust nor a blur: well spread, with little overlap."""
    best = np.empty(0)
    best_score = -np.inf
    for _ in range(40):
        squares = rng.uniform(-1, 1, (3000, 2, 2)).round(2)
        areas = abs(np.linalg.det(squares))
        sizes = (squares**2).sum(axis=(1, 2))
        fours = np.flatnonzero((areas > 0.36 * sizes) & (areas > 0.05) & (sizes < 1.45))[:400]
        fours = fours[: len(fours) // 4 * 4].reshape(-1, 4)
        chosen = fours[abs(areas[fours].sum(axis=1) - 0.92).argmin()]
        shifts = rng.uniform(-2, 2, (4, 2)).round(2)
        odds = areas[chosen] / areas[chosen].sum()
        table = np.column_stack([squares[chosen].reshape(4, 4), shifts, odds.round(3)])
        if np.linalg.norm(squares[chosen], 2, axis=(1, 2)).max() < 0.96:
            score = _score(table)
            best, best_score = (table, score) if score > best_score else (best, best_score)
    return best


def _score(table: Floats) -> float:
    points, tints = Game(table, 0).points(0, 12_000)
    points -= complex(points.real.min(), points.imag.min())
    points *= (GRID - 1) / max(points.real.max(), points.imag.max())
    touched = np.zeros((4, GRID, GRID), bool)
    touched[np.rint(3 * tints).astype(int), points.real.astype(int), points.imag.astype(int)] = True
    maps_in_cell = touched.sum(axis=0)
    covered = (maps_in_cell > 0).mean()
    shared = (maps_in_cell > 1).sum() / (maps_in_cell > 0).sum()
    return float(min(covered, 0.4) - abs(shared - 0.06))


def between(start: Floats, end: Floats, share: float) -> Floats:
    """Part of the way from one table to another. The shorter repeats its maps, at lower odds."""
    count = max(len(start), len(end))
    tables = []
    for table in start, end:
        picks = np.arange(count) % len(table)
        tables.append(table[picks])
        tables[-1][:, -1] /= np.bincount(picks)[picks] * table[:, -1].sum()
    return tables[0] + (tables[1] - tables[0]) * share


def parallelograms(table: Floats, frame: Floats) -> NDArray[np.complex128]:
    """The corners of what each map makes of a frame, given by its lowest and highest corner."""
    x, y = (frame[0] + CORNERS * (frame[1] - frame[0])).T
    a, b, c, d, e, f = table.T[:6, :, None]
    return a * x + b * y + e + 1j * (c * x + d * y + f)


def map_onto(frame: Floats, corners: NDArray[np.complex128]) -> Floats:
    """The reverse: a to f, from a parallelogram."""
    width, height = frame[1] - frame[0]
    across, up = (corners[1] - corners[0]) / width, (corners[3] - corners[0]) / height
    shift = corners[0] - across * frame[0, 0] - up * frame[0, 1]
    return np.array([across.real, up.real, across.imag, up.imag, shift.real, shift.imag])


def pulled(corners: NDArray[np.complex128], handle: int, to: complex) -> NDArray[np.complex128]:
    """A parallelogram whose handle has been dragged. Handle 4, the middle, moves it whole.

    Corners 1 and 3 shear it; 0 and 2 turn and scale it about the opposite corner.
    """
    if handle == 4:
        return corners + to - corners.mean()
    if handle % 2:
        return corners + (to - corners[handle]) * np.isin(np.arange(4), (handle, 2))
    pivot = corners[2 - handle]
    return pivot + (corners - pivot) * (to - pivot) / (corners[handle] - pivot or 1)
