"""A dive of 600 frames to 1e-12: from key pictures, beside the same frames one by one."""

import time
from dataclasses import replace

import numpy as np

from chaoslib.app.films.camera import field_of, shoot
from chaoslib.app.films.frames import Zoom, frames
from chaoslib.app.films.storyboard import storyboard
from sketches.mandelbrot import Mandelbrot

CENTER = "-0.743643887037158704752191506114774", "0.131825904205311970493132056385139"
COUNT, EVERY = 600, 10  # one frame in so many is also made by itself


def run():
    sketch = Mandelbrot(center=CENTER, radius="1e-12", size=(1280, 720))
    recipes = storyboard(sketch, 0, COUNT, 30, [], True)
    list(frames(Mandelbrot, recipes, [0, COUNT - 1]))  # so that all is compiled
    started, some = time.perf_counter(), range(EVERY // 2, COUNT, EVERY)
    cut = {n: p for n, p in enumerate(frames(Mandelbrot, recipes, range(COUNT))) if n in some}
    ours, started = time.perf_counter() - started, time.perf_counter()
    for number in some:
        shoot(Mandelbrot, recipes[number])
    theirs = (time.perf_counter() - started) * EVERY
    print(f"  {theirs / ours:.1f}x: {ours:.0f} s, against {theirs:.0f} s one by one")

    def alone(number, **params):
        changed = [replace(recipe, params=recipe.params | params) for recipe in recipes]
        zoom = Zoom(Mandelbrot, changed, [field_of(Mandelbrot, recipe) for recipe in changed])
        return np.asarray(zoom.job_for(number)(), float)

    for number in some[7::15]:
        truth = alone(number, antialias=6)
        errors = [np.sqrt(np.mean((p - truth) ** 2)) for p in (cut[number], alone(number))]
        print("  frame {}: error {:.1f} of 255, against {:.1f}".format(number, *errors))
