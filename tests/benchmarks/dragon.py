"""The dragon curve at depth 20, expanded and drawn at 1920 x 1080, beside the usual program."""

import math

import pygame

from chaoslib.drawing.pixels import PixelCanvas
from sketches.lsystem import LSystem
from tests.benchmarks.timing import best

SIZE = 1920, 1080


def ours(depth=20):
    canvas = PixelCanvas(SIZE)
    LSystem(depth=depth, size=SIZE).paint(canvas)
    return canvas.pixels


def usual(depth=20):
    """String rewriting, a Python turtle, and pygame's anti-aliased lines."""
    word, rules = "FX", {"X": "X+YF+", "Y": "-FX-Y"}
    for _ in range(depth):
        word = "".join([rules.get(symbol, symbol) for symbol in word])
    x = y = heading = 0.0
    xs, ys = [x], [y]
    for symbol in word:
        if symbol == "F":
            x, y = x + math.cos(heading), y + math.sin(heading)
            xs.append(x)
            ys.append(y)
        elif symbol == "+":
            heading += math.pi / 2
        elif symbol == "-":
            heading -= math.pi / 2
    left, top = min(xs), min(ys)
    scale = min(SIZE[0] / (max(xs) - left), SIZE[1] / (max(ys) - top))
    points = [((x - left) * scale, (y - top) * scale) for x, y in zip(xs, ys, strict=True)]
    pygame.draw.aalines(pygame.Surface(SIZE), "white", False, points)


def run():
    ours(2)
    fast, slow = best(ours, 7), best(usual, 3)
    print(f"  {slow / fast:.1f}x the usual program: {fast * 1000:.0f} ms, against {slow:.2f} s")
    print(f"  8x the segments: {best(lambda: ours(23), 4) / fast:.1f}x the time")
