import numpy as np

from chaoslib import Density, Palette, View
from chaoslib.drawing.pixels import PixelCanvas


def test_hits_are_numpys_histogram_with_row_0_on_top():
    view = View((30, 20))
    view.show((-1, 2, 0, 1))
    x, y = np.random.default_rng(1).normal(size=(2, 5000))
    density = Density(view, layers=2)
    density.add(x + 1j * y, layer=(x > 0).astype(int))
    density.add([(np.nan, 0), (1e300, 0)])
    assert np.array_equal(density.hits, np.histogram2d(y, x, (20, 30), [(0, 1), (-1, 2)])[0][::-1])


def test_more_hits_are_brighter_and_none_leaves_the_background():
    view = View((4, 1))
    view.show((0, 4, 0, 1))
    density, canvas = Density(view), PixelCanvas(view.size)
    density.add(np.repeat([1.5 + 0.5j, 2.5 + 0.5j, 3.5 + 0.5j], [10, 100, 1000]))
    density.draw(canvas, Palette("black,white"))
    assert canvas.pixels[0, 0].tolist() == [0, 0, 0, 0]
    assert (np.diff(canvas.pixels[0, :, 0].astype(int)) > 0).all()


def test_tints_are_averaged_and_layers_add_up_like_light():
    view = View((3, 1))
    view.show((0, 3, 0, 1))
    points, marks = np.array([0.5, 1.5, 1.5, 2.5]) + 0.5j, np.array([0, 0, 1, 1])
    hues = []
    for options, marking in ({"tinted": True}, {"tint": marks}), ({"layers": 2}, {"layer": marks}):
        density, canvas = Density(view, **options), PixelCanvas(view.size)
        density.add(points, **marking)
        density.draw(canvas, Palette("red,lime,blue"), exposure=0.3)
        hues.append((canvas.pixels[0, :, :3] > 9).astype(int).tolist())
    assert hues == [[[1, 0, 0], [0, 1, 0], [0, 0, 1]], [[1, 0, 0], [1, 0, 1], [0, 0, 1]]]
