"""The bifurcation diagram: for each rate across, the values that p -> rate p (1 - p) visits.

One value splits into two, four, eight, each gap 4.669 times shorter than the last, and then comes
chaos. Drag a box around a fork in the window near 3.84, and find the whole diagram again.
"""

import math

import numpy as np

import chaoslib as chaos
from sketches.algorithms import logistic
from sketches.bases.cloud import Cloud, Floats


def iterations_for_view(sketch: "Bifurcation") -> int:
    """The narrower the range of rates, the longer their cycles take to settle."""
    left, right, _, _ = sketch.view.bounds
    return int(float(f"{600 * min(max(2 / max(right - left, 1e-15), 1) ** 0.45, 300):.1g}"))


def round_numbers(low: float, high: float) -> tuple[Floats, list[str]]:
    """How far along a scale its ticks lie, and their labels."""
    span = max(high - low, 1e-15)
    digits = -math.floor(math.log10(span / 3))
    step = 10.0**-digits * (
        5 if span > 20 * 10.0**-digits else 2 if span > 8 * 10.0**-digits else 1
    )
    ticks = np.arange(math.ceil((low + span / 14) / step), (high - span / 20) / step) * step
    return (ticks - low) / span, [f"{tick:.{max(digits, 0)}f}" for tick in ticks]


class Bifurcation(Cloud):
    chapter = 9.2
    iterations = chaos.Param(
        600, 1, 1_000_000, keys="down up", step=lambda now: max(now // 4, 1),
        auto=iterations_for_view, help="Years to settle, and then years shown",
    )  # fmt: skip
    lyapunov = chaos.Param(False, keys="l", look=True, help="Show the Lyapunov exponent")
    axes = chaos.Param(True, keys="k", look=True, help="Show the scales")
    point_size = chaos.Param(0.0, 0, 20, look=True)
    exposure = chaos.Param(1.5, 0.01, 100, keys="[ ]", step=lambda now: now / 8, look=True)
    palette = chaos.Param(chaos.Palette("#101a5c,#1f4fd0,#1fb6e0,#9cf5d8,#fffbe0"))
    presets = {
        "whole": {},
        "cascade": {"bounds": (3.4, 3.7, 0.24, 0.95)},
        "window": {"bounds": (3.82, 3.862, 0.1, 1)},
        "copy": {"bounds": (3.838, 3.858, 0.435, 0.565)},
    }
    pace = chaos.Pace(speed=500, speedup=1.6, rest=600_000, still_per_pixel=0.12, most=10**8)
    free_aspect = True

    def setup(self) -> None:
        self.view.fit([2, 4 + 1j], margin=0.01)
        left, right, _, _ = self.view.bounds
        self.sweep = logistic.Sweep(left, right, self.view.width, self.iterations)
        self.pour(self.sweep, points_a_step=self.iterations)
        self.rates = np.linspace(left, right, self.view.width).clip(0, 4)
        self.settled: Floats | None = None

    def draw(self, canvas: chaos.Canvas) -> None:
        super().draw(canvas)
        left, right, low, high = self.view.bounds
        if self.settled is None:
            starts = np.full(len(self.rates), logistic.START)
            self.settled = logistic.orbits(self.rates, starts, min(self.iterations, 20_000), 500)
            self.branches = self.rates + 1j * logistic.branches(
                self.settled, self.view.pixel_size[1]
            )
            self.exponents = np.maximum(logistic.lyapunov(self.rates, self.settled), -9)
        if not self.point_size:  # counting pixels leaves steps in a thin line, so draw over it
            canvas.polyline(self.branches[:, : self.steps], width=max(1.8, 1.8 / canvas.unit))
        if self.lyapunov:  # with its zero a quarter of the way up
            zero = low + (high - low) / 4
            canvas.line(left, zero, right, zero, "#ffb84d", alpha=0.4)
            canvas.polyline(self.rates + 1j * (zero + self.exponents * (high - low) / 6), "#ffb84d")
        if self.axes:
            with canvas.screen():
                self.draw_scales(canvas, "#000")  # a shadow, for where the diagram is bright
                canvas.translate(-canvas.unit, -canvas.unit)
                self.draw_scales(canvas, "#dfe4f0")

    def draw_scales(self, canvas: chaos.Canvas, ink: str) -> None:
        (left, right, low, high), unit = self.view.bounds, canvas.unit
        shares, labels = round_numbers(left, right)
        canvas.line(x := shares * canvas.width, 0, x, 6 * unit, ink)
        canvas.text(labels, x, 21 * unit, ink, size=13, align="center")
        shares, labels = round_numbers(low, high)
        canvas.line(0, y := (1 - shares) * canvas.height, 6 * unit, y, ink)
        canvas.text(labels, 10 * unit, y + 4 * unit, ink, size=13)

    def draw_move(self, canvas: chaos.Canvas) -> None:
        canvas.points(self.sweep.points(self.steps - 1, self.steps)[0][:200], "#fff", size=6)

    def readings(self) -> dict[str, float]:
        return dict(zip(("feigenbaum", "onset"), logistic.doublings(), strict=True))


if __name__ == "__main__":
    chaos.run(Bifurcation)
