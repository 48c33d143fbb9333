"""A flower: each seed is turned from the last by the same angle.

Run it with --watch, change something here and save. Press h for the keys, or tab for the panel.
"""

import numpy as np

import chaoslib as chaos


class Template(chaos.Sketch):
    count = chaos.Param(1500, 1, 100_000, keys="down up", step=100, help="Seeds")
    angle = chaos.Param(137.5, 0, 180, keys="left right", step=0.02, help="Degrees between seeds")
    presets = {"sunflower": {}, "pinwheel": {"angle": 137.3}}

    def setup(self) -> None:
        number = np.arange(self.count)
        self.seeds = np.sqrt(number) * np.exp(1j * np.radians(self.angle) * number)
        self.view.fit(self.seeds)

    def draw(self, canvas: chaos.Canvas) -> None:
        age = np.linspace(1, 0, self.count)
        canvas.circle(self.seeds.real, self.seeds.imag, 0.8 - 0.3 * age, self.palette(age))


if __name__ == "__main__":
    chaos.run(Template)
