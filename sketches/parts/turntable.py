"""A scene in space that turns by itself, and by dragging."""

import numpy as np
from numpy.typing import NDArray

import chaoslib as chaos


def rotation(turn: float, tilt: float) -> NDArray[np.float64]:
    """The matrix from a point with z up to how far it lies to the right, up, and toward the eye."""
    (cos, level), (sin, steep) = np.cos(np.radians([turn, tilt])), np.sin(np.radians([turn, tilt]))
    right, away = np.array([cos, -sin, 0]), np.array([sin, cos, 0])
    return np.array([right, steep * away + (0, 0, level), (0, 0, steep) - level * away])


class Turntable(chaos.Sketch):
    """Gives a sketch the angles `turn` and `tilt` to draw with, and the drag that changes them."""

    turn = chaos.Param(30.0, 0, 360, look=True, help="Degrees around")
    tilt = chaos.Param(12.0, -90, 90, look=True, help="Degrees above the horizon")
    spin = chaos.Param(True, keys="t", look=True, help="Turn by itself")

    def animate(self, seconds: float) -> None:
        if self.spin:
            self.turn = (self.turn + 7 * seconds) % 360

    def drag(self, drag: chaos.Drag) -> bool:
        right, down = np.subtract(drag.position, drag.previous) * 180 / self.view.height
        tilt = np.clip(self.tilt + down, type(self).tilt.low, type(self).tilt.high)
        self.change(turn=(self.turn + right) % 360, tilt=tilt, spin=False)
        return True
