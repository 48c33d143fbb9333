"""Make the gallery's thumbnails and the README's picture: python -m tools.pictures [NAME ...]"""

import sys
from typing import Any

from PIL import Image

import chaoslib as chaos
from chaoslib.app import catalog
from sketches import ASSETS

SIZE, DRAWN = (480, 300), (960, 600)
# Where a sketch's defaults are not its best face. Any other needs no line here.
POSES: dict[str, dict[str, Any]] = {
    "koch": {"preset": "snowflake"},
    "tree": {"preset": "canopy"},
    "dla": {"preset": "coral"},
    "lsystem": {"preset": "plant"},
    "buddhabrot": {"preset": "nebula"},
    "chaos_game": {"preset": "pentagon"},
}
ON_THE_README = "mandelbrot attractor tree dla lorenz fern terrain julia"


def main() -> None:
    """Draw the sketches that are named, or all of them."""
    catalog.thumbnails.mkdir(exist_ok=True)
    for name in sys.argv[1:] or catalog.modules():
        picture = chaos.render(name, **{"size": DRAWN, "seed": 1, **POSES.get(name, {})})
        small = (
            Image.fromarray(picture.pixels).convert("RGB").resize(SIZE, Image.Resampling.LANCZOS)
        )
        small.save(catalog.thumbnails / f"{name}.webp", quality=88)
        print(name, file=sys.stderr)

    sheet = Image.new("RGB", (4 * SIZE[0], 2 * SIZE[1]))
    for place, name in enumerate(ON_THE_README.split()):
        with Image.open(catalog.thumbnails / f"{name}.webp") as thumbnail:
            sheet.paste(thumbnail, (place % 4 * SIZE[0], place // 4 * SIZE[1]))
    sheet.save(ASSETS.parent / "docs/pictures/sketches.jpg", quality=90, subsampling=0)


if __name__ == "__main__":
    main()
