"""Frame times in the real window at 1280 x 720, while each sketch moves."""

import gc
import itertools
import time

import numpy as np
import pygame

from chaoslib import catalog, options
from chaoslib.drawing.pixels import PixelCanvas
from chaoslib.window import hud
from chaoslib.window.display import open_display
from chaoslib.window.loop import Window

# A command line, and whether the wheel turns all the while.
CASES = {
    "boxes": True,
    "koch": True,
    **dict.fromkeys(["sierpinski", "shapes", "coastline", "island", "lsystem"], True),
    **dict.fromkeys(["tree", "pythagoras", "lightning", "landscape", "terrain", "ruler"], False),
    "lsystem --depth 20": True,
    "sierpinski --depth 13": True,
    "shapes --depth 12": True,
    "tree --depth 19": True,
    "fern": False,
    "mandelbrot": True,
    "mandelbrot --dive": False,
    "mandelbrot --preset seahorse --iterations 1e8": True,
    "julia --travel": False,
}
SECONDS = 6


def compile_kernels(sketch):
    for steps in (1, min(sketch.pace.rest, 10**6)) if sketch.pace.speedup else (0,):
        sketch.advance(steps)
        canvas = PixelCanvas(sketch.view.size)
        sketch.paint(canvas, overlay=True)
        canvas.to_image()


def watch(command, wheel):
    """The times between new frames, and from each notch of the wheel to the screen's answer."""
    name, *arguments = command.split()
    compile_kernels(catalog.find(name)())
    window = Window(options.parse(catalog.find(name), arguments))
    gc.freeze()  # as `run` does
    while not window._frame:
        window.turn()
    shown, answers, notches = [time.perf_counter()], [], itertools.cycle([0.2] * 60 + [-0.2] * 60)
    asked = None
    while (now := time.perf_counter()) < shown[0] + SECONDS:
        if wheel and not asked:
            pygame.event.post(pygame.Event(pygame.MOUSEWHEEL, precise_y=next(notches)))
            asked = now, window.worker.commands_posted
        before = window._frame
        window.turn()
        if window._frame is not before:
            shown.append(time.perf_counter())
        if asked and (window._frame.commands_done > asked[1] or window._shown[1]):
            answers.append(time.perf_counter() - asked[0])
            asked = None
    window.worker.close()
    window.window.destroy()
    return np.diff(shown) * 1000, np.array(answers) * 1000


def run():
    if not open_display():
        pygame.display.init()
        pygame.font.init()
    print(f"  video driver: {pygame.display.get_driver()}")
    for command, wheel in CASES.items():
        frames, answers = watch(command, wheel)
        line = f"  {command:<47}median {np.median(frames):.1f} ms, worst {frames.max():.0f} ms"
        print(line + (f"; slowest answer {answers.max():.0f} ms" if wheel else ""))
    hud.forget()
    pygame.quit()
