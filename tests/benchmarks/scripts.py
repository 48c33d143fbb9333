"""100,000 single segments and single pixels at 1280 x 720, beside the same loops in pygame."""

import numpy as np
import pygame

import chaoslib as chaos
from tests.benchmarks.timing import best

SIZE = 1280, 720
COUNT = 100_000


def segments(longest):
    rng = np.random.default_rng(1)
    starts = rng.random((COUNT, 2)) * SIZE
    ends = np.clip(starts + rng.uniform(-longest, longest, (COUNT, 2)), 0, SIZE)
    return np.hstack([starts, ends]).tolist()


def strokes(context, rows):
    context.strokeStyle = "#fc9"
    for x0, y0, x1, y1 in rows:
        context.beginPath()
        context.moveTo(x0, y0)
        context.lineTo(x1, y1)
        context.stroke()


def pygames_lines(draw):
    def loop(surface, rows):
        for x0, y0, x1, y1 in rows:
            draw(surface, (255, 204, 153), (x0, y0), (x1, y1))

    return loop


def boxes(context, rows):
    context.fillStyle = "#fc9"
    for x, y, _ in rows:
        context.fillRect(x, y, 1, 1)


def colored_boxes(context, rows):
    for x, y, color in rows:
        context.fillStyle = color
        context.fillRect(x, y, 1, 1)


def image_data(context, rows):
    image = context.createImageData(*SIZE)
    data = image.data
    for x, y, _ in rows:
        at = 4 * (y * 1280 + x)
        data[at] = 255
        data[at + 1] = 204
        data[at + 2] = 153
        data[at + 3] = 255
    context.putImageData(image, 0, 0)


def pygames_boxes(surface, rows):
    for x, y, _ in rows:
        pygame.draw.rect(surface, (255, 204, 153), (x, y, 1, 1))


def pygames_colored_boxes(surface, rows):
    for x, y, color in rows:
        pygame.draw.rect(surface, color, (x, y, 1, 1))


def compare(name, rows, loop, **peers):
    def script():
        chaos.init(*SIZE)
        loop(chaos.context, rows)
        return chaos.context.pixels

    ours = best(script, 9)
    times = {n: best(lambda p=p: p(pygame.Surface(SIZE), rows), 9) for n, p in peers.items()}
    ratios = ", ".join(f"{theirs / ours:.2f}x draw.{peer}" for peer, theirs in times.items())
    print(f"  {name:<34}{ours * 1000:6.0f} ms: {ratios}")


def run():
    lines = {"aaline": pygames_lines(pygame.draw.aaline), "line": pygames_lines(pygame.draw.line)}
    for longest in 10, 100, 1000:
        compare(f"segments, up to {longest} pixels long", segments(longest), strokes, **lines)
    rng = np.random.default_rng(1)
    colors = [f"#{color:06x}" for color in rng.integers(1 << 24, size=256)]
    places = rng.integers(SIZE, size=(COUNT, 2)).tolist()
    pixels = [(x, y, colors[(x + y) % 256]) for x, y in places]
    compare("pixels, by fillRect", pixels, boxes, rect=pygames_boxes)
    compare("pixels, each with its fillStyle", pixels, colored_boxes, rect=pygames_colored_boxes)
    compare("pixels, by image data", pixels, image_data, rect=pygames_boxes)
