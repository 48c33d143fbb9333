"""A million anti-aliased segments at 1920 x 1080, beside pygame's own."""

import numpy as np
import pygame

from chaoslib.drawing.pixels import PixelCanvas
from tests.benchmarks.timing import best

SIZE = 1920, 1080


def run():
    walk = np.cumsum(np.random.default_rng(1).normal(0, 3, (1_000_001, 2)), axis=0)
    points = abs(walk % (2 * np.array(SIZE)) - SIZE)  # reflected at the edges
    canvas, surface, pairs = PixelCanvas(SIZE), pygame.Surface(SIZE), points.tolist()
    ours = best(lambda: (canvas.polyline(points, "#fff"), canvas.pixels), 5)
    theirs = best(lambda: pygame.draw.aalines(surface, "white", False, pairs), 3)
    print(f"  {theirs / ours:.1f}x pygame.draw.aalines: {ours:.3f} s, against {theirs:.3f} s")
