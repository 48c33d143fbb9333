"""Pictures as arrays, and the sketches to run every test on."""

import numpy as np
from PIL import Image

import sketches  # noqa: F401  (it fills the catalog)
from chaoslib.app import catalog
from chaoslib.saving.stills import Still

NAMES = list(catalog.modules())


def load(path):
    with Image.open(path) as image:
        return np.array(image.convert("RGBA"))


def blurred(path):
    with Image.open(path) as image:
        return np.array(image.convert("RGB").resize((16, 9), Image.Resampling.BOX))


def render(sketch):
    return np.array(Still(sketch).image.convert("RGBA"))
