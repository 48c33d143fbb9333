"""What a user's hand does, and whether its result survives saving."""

import numpy as np

from chaoslib import Recipe
from tests.pictures import render


def drag(player, *points):
    """Drag through points of the world."""
    pixels = [player.sketch.view.to_pixel(point) for point in points]
    player.attempt(lambda: player.start_drag(pixels[0]))
    for pixel in pixels[1:]:
        player.attempt(lambda pixel=pixel: player.point(pixel))
    player.attempt(lambda: player.end_drag(pixels[0], pixels[-1]))


def reopens(sketch):
    twin = type(sketch)(Recipe.from_json(sketch.recipe().to_json()))
    twin.advance(sketch.steps)
    return np.array_equal(render(twin), render(sketch))


def press(player, keys):
    """Press keys as the window does, and give the sketch once it has caught up."""
    for key in keys.split():
        player.do(lambda key=key: player.press(key))
        player.playback.catch_up()
    return player.sketch
