"""Chaotic flows in space, followed by many particles side by side."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chaoslib import ChaosError
from chaoslib.kernels import inline, kernel
from chaoslib.lanes import LANES, Lanes, load, sin, store

Floats = NDArray[np.float64]

SYSTEMS = ("lorenz", "rossler", "aizawa", "thomas", "halvorsen")
LORENZ, ROSSLER, AIZAWA, THOMAS, HALVORSEN = range(5)


@inline
def _velocity(
    kind: int, a: float, b: float, c: float, x: Lanes, y: Lanes, z: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    if kind == LORENZ:  # a, b and c are sigma, rho and beta
        return a * (y - x), x * (b - z) - y, x * y - c * z
    if kind == ROSSLER:
        return 0 - y - z, x + a * y, b + z * (x - c)
    if kind == AIZAWA:
        rise = c + a * z - z * z * z / 3 - (x * x + y * y) * (1 + z / 4) + 0.1 * z * x * x * x
        return (z - b) * x - 3.5 * y, 3.5 * x + (z - b) * y, rise
    if kind == THOMAS:
        return sin(y) - a * x, sin(z) - a * y, sin(x) - a * z
    return (
        0 - a * x - 4 * (y + z) - y * y,
        0 - a * y - 4 * (z + x) - z * z,
        0 - a * z - 4 * (x + y) - x * x,
    )


class Flow(NamedTuple):
    """A system with its three constants, and how a step of time is taken."""

    system: str
    constants: tuple[float, float, float]
    dt: float
    euler: bool

    def follow(self, starts: Floats, skipped: int, kept: int) -> Floats:
        """From rows of x, y and z to [step, particle, axis], for the steps after those skipped."""
        count = len(starts)
        padded = np.pad(starts.T, [(0, 0), (0, -count % LANES)], "edge")
        trails = np.empty((kept, count, 3))
        rule = SYSTEMS.index(self.system), *self.constants, self.dt, self.euler
        _follow(*rule, np.ascontiguousarray(padded), skipped, trails)
        if not abs(trails[-1]).max() < 1e6:
            raise ChaosError("the orbit flies off to infinity; try other constants or a smaller dt")
        return trails

    def lyapunov(self, starts: Floats, rounds: int = 80, steps: int = 500) -> float:
        """The rate at which neighbors drift apart. Each start has a shadow, kept close behind."""
        # Starts that lie on one orbit would all tell the same story, so they are shaken off it.
        starts = starts + np.random.default_rng(0).normal(0, 1e-3, starts.shape)
        gaps, total = np.full_like(starts, 1e-8 / 3**0.5), 0.0
        for done in range(-6, rounds):  # a gap must first turn the way that it grows fastest
            ends = self.follow(np.vstack([starts, starts + gaps]), steps - 1, 1)[0]
            starts, gaps = ends[: len(starts)], ends[len(starts) :] - ends[: len(starts)]
            growth = np.maximum(np.linalg.norm(gaps, axis=1), 1e-18) / 1e-8
            gaps /= growth[:, None]
            total += np.log(growth).mean() * (done >= 0)
        return total / (rounds * steps * self.dt)


@kernel
def _follow(
    kind: int, a: float, b: float, c: float, dt: float, euler: bool,
    now: Floats, skipped: int, trails: Floats,
) -> None:  # fmt: skip
    for group in range(0, now.shape[1], LANES):
        x, y, z = load(now, (0, group)), load(now, (1, group)), load(now, (2, group))
        for step in range(-skipped, len(trails)):
            # Runge-Kutta averages four velocities, each taken where the last one points.
            px, py, pz, nx, ny, nz = x, y, z, x, y, z
            for stage in range(1 if euler else 4):
                u, v, w = _velocity(kind, a, b, c, px, py, pz)
                share = dt if euler else dt / 3 if 0 < stage < 3 else dt / 6
                nx, ny, nz = nx + share * u, ny + share * v, nz + share * w
                ahead = dt if stage == 2 else dt / 2
                px, py, pz = x + ahead * u, y + ahead * v, z + ahead * w
            x, y, z = nx, ny, nz
            if step >= 0:
                store(now, (0, group), x)
                store(now, (1, group), y)
                store(now, (2, group), z)
                for particle in range(group, min(group + LANES, trails.shape[1])):
                    for axis in range(3):
                        trails[step, particle, axis] = now[axis, particle]
