"""Painting into a running sketch. Each dab is saved with its step, so that it can be replayed."""

import numpy as np
from numpy.typing import NDArray

import chaoslib as chaos
from sketches.formats.numbers import parse_rows, write_rows

Dabs = NDArray[np.float64]  # rows of x, y and a value

MOST_DABS = 20_000


class Painting(chaos.Sketch):
    """`setup` ends with `replay`, and `update` is `evolve` with the dabs applied on the way."""

    painted = chaos.Param("", help="What has been painted, as step x y value; ...")

    @chaos.on_key("delete")
    def wipe(self) -> None:
        """Wipe off the paint, and start again."""
        self.painted = ""
        self.restart()

    def evolve(self, first: int, end: int) -> None:
        """Take the steps numbered first to end."""
        raise NotImplementedError

    def apply(self, dabs: Dabs) -> None:
        """Put dabs into the state."""
        raise NotImplementedError

    def replay(self) -> None:
        """Start again from the first dab."""
        self.applied = 0
        self._play(0, 0)

    def update(self, steps: int) -> None:
        self._play(self.steps, self.steps + steps)

    def is_replaying(self) -> bool:
        """Whether there are dabs still to come."""
        return self.applied < len(self._log())

    def dabs(self) -> Dabs:
        """Those that have been applied."""
        return self._log()[: self.applied, 1:]

    def paint_line(self, drag: chaos.Drag, spacing: float, value: float = 1) -> None:
        """Add dabs along the last move of a drag. Any that were yet to be replayed are dropped."""
        start, end = map(self.view.to_world, (drag.previous, drag.position))
        count = min(1 + int(abs(end - start) / spacing), 500)
        rows = [
            (self.steps, *self.snap(point), value)
            for point in np.linspace(end, start, count, endpoint=False)
        ]
        chaos.check_limit(self.applied + len(rows), MOST_DABS, "dabs of paint")
        kept = write_rows(self._log()[: self.applied]) if self.is_replaying() else self.painted
        self.amend(painted=f"{kept}; {write_rows(list(dict.fromkeys(rows)))}".lstrip("; "))
        self._play(self.steps, self.steps)

    def snap(self, point: complex) -> tuple[float, float]:
        """The x and y that a dab keeps of a point."""
        return round(point.real, 1), round(point.imag, 1)

    def _log(self) -> NDArray[np.float64]:
        log = parse_rows(self.painted, "painted", 4, MOST_DABS)
        if (np.diff(log[:, 0], prepend=0) < 0).any() or (log[:, 0] % 1).any():
            raise chaos.ChaosError(
                "painted must be in the order of its steps, which are whole numbers"
            )
        return log

    def _play(self, now: int, end: int) -> None:
        log = self._log()
        while self.applied < len(log) and (step := max(int(log[self.applied, 0]), now)) <= end:
            self.evolve(now, step)
            now, count = step, int(np.searchsorted(log[:, 0], step, side="right"))
            self.apply(log[self.applied : count, 1:])
            self.applied = count
        self.evolve(now, end)
