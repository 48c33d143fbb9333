"""Colors and palettes. Each is the text that names it, so it can be typed, compared and saved."""

import colorsys
import logging
import re
import warnings
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chaoslib.errors import ChaosError, quoted, unknown
from chaoslib.values import to_float

Rgba = NDArray[np.uint8]  # any shape that ends in red, green, blue and alpha
Colors = str | Sequence[Any] | NDArray[Any]  # one color, or one for each shape

_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+))"
_HSL = re.compile(
    rf"hsla?\(\s*{_NUMBER}(?:deg)?[\s,]+{_NUMBER}%?[\s,]+{_NUMBER}%?"
    rf"(?:[\s,/]+{_NUMBER}(%?))?\s*\)"
)
_COMMA_BETWEEN_COLORS = re.compile(r",(?![^(]{0,60}\))")


class Color(str):
    """Any CSS color: `#FC9`, `teal`, `rgba(0, 0, 0, 0.5)`, `hsl(205 100% 50%)`, `transparent`."""

    rgba: tuple[int, ...]

    def __new__(cls, text: str) -> Self:
        color = super().__new__(cls, text.strip())
        color.rgba = _parse(text.strip().lower())
        return color


@lru_cache(maxsize=1024)
def _parse(text: str) -> tuple[int, ...]:
    # cmap lacks #rgba and hsla(). And with hex colors alone, a sketch starts without importing it.
    if re.fullmatch("#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})", text):
        digits = text[1:] if len(text) > 5 else "".join(digit * 2 for digit in text[1:])
        return tuple(bytes.fromhex(digits.ljust(8, "f")))
    if len(text) < 100 and (match := _HSL.fullmatch(text)):
        hue, saturation, light, alpha, percent = match.groups()
        light, saturation = np.clip([float(light) / 100, float(saturation) / 100], 0, 1)
        rgb = colorsys.hls_to_rgb(float(hue) / 360, light, saturation)
        opacity = np.clip(float(alpha or 1) / (100 if percent else 1), 0, 1)
        return tuple(round(255 * part) for part in (*rgb, opacity))
    import cmap

    try:
        if len(text) > 100 or not re.fullmatch(r"[a-z0-9 ]+|rgba?\([^()]*\)", text):
            raise ValueError
        return tuple(round(255 * part) for part in cmap.Color(text).rgba)
    except (ValueError, OverflowError):
        hint = "use a CSS color such as #FC9, teal or rgba(0, 0, 0, 0.5)"
        raise ChaosError(f"unknown color {quoted(text)}; {hint}") from None


def to_rgba(colors: Colors, alpha: ArrayLike = 1.0) -> Rgba:
    """One or many colors as rows of four bytes. Whole numbers run to 255, floats to 1."""
    array = np.asarray(colors)
    if isinstance(colors, str):
        array = np.array(Color(colors).rgba, np.uint8)
    elif array.dtype.kind == "U":
        names, which = np.unique(array.ravel(), return_inverse=True)
        array = np.array([Color(name).rgba for name in names], np.uint8)[which]
    elif array.size == 0:
        array = np.zeros((0, 4), np.uint8)
    elif array.dtype.kind not in "iuf" or array.shape[-1:] not in ((3,), (4,)):
        raise ChaosError(f"a color is CSS text, or 3 or 4 numbers, not {quoted(colors)}")
    elif array.dtype != np.uint8:
        full = 1 if array.dtype.kind == "f" else 255
        if not (array.min() >= -1e-6 and array.max() <= full + 1e-6):
            raise ChaosError(
                "a color's parts are whole numbers from 0 to 255, or floats from 0 to 1"
            )
        array = np.rint(array * (255 / full)).astype(np.uint8)
    rows = array.reshape(-1, array.shape[-1])
    opacity = np.fmin(np.fmax(np.asarray(alpha, float).ravel(), 0), 1)
    plain = len(opacity) == 1 and opacity[0] == 1
    if plain and rows.shape[1] == 4:
        return np.ascontiguousarray(rows)
    if len(rows) != len(opacity) and 1 not in (len(rows), len(opacity)):
        raise ChaosError(f"{len(rows):,} colors cannot go with {len(opacity):,} alphas")
    rgba = np.full((len(opacity) if len(rows) == 1 else len(rows), 4), 255, np.uint8)
    rgba[:, : rows.shape[1]] = rows
    rgba[:, 3] = np.rint(rgba[:, 3] * opacity)
    return rgba


class Palette(str):
    """A blend of colors: a name from cmap (`magma`, `Spectral_r`), or CSS colors and commas.

    Call it with numbers from 0 to 1 to get their colors. `magma@0.25` is a quarter of the way
    through its cycle.
    """

    SHADES = 4096
    colors: str
    phase: float

    def __new__(cls, text: str) -> Self:
        palette = super().__new__(cls, text.strip())
        colors, cycled, phase = palette.partition("@")
        palette.colors = colors
        palette.phase = to_float(phase, "a palette's phase") if cycled else 0
        _stops(colors)
        return palette

    def cycled(self, by: float) -> Self:
        """The same colors, further round their cycle."""
        return type(self)(f"{self.colors}@{(self.phase + by) % 1:.5f}")

    def __call__(self, positions: ArrayLike) -> Rgba:
        places = np.fmin(np.fmax(np.asarray(positions, float), 0), 1) * (self.SHADES - 1)  # no NaN
        packed = self.table.view(np.uint32)[:, 0].take((places + 0.5).astype(np.intp).ravel())
        return packed.view(np.uint8).reshape(*np.shape(places), 4)

    @cached_property
    def table(self) -> Rgba:
        """The blend from end to end, in SHADES rows."""
        if not self.phase:
            return _blend(self.colors)
        return self.loop if self._is_closed() else self.loop[: self.SHADES // 2].repeat(2, axis=0)

    @cached_property
    def loop(self) -> Rgba:
        """A table that can repeat with no seam: there and back, unless the two ends match."""
        table = _blend(self.colors)
        whole = table if self._is_closed() else np.concatenate([table[::2], table[::-2]])
        return np.roll(whole, -int(self.phase % 1 * self.SHADES), axis=0)

    def _is_closed(self) -> bool:
        return bool((_stops(self.colors)[0] == _stops(self.colors)[-1]).all())

    @classmethod
    def of(cls, colors: Colors) -> Self:
        """The palette that blends these colors."""
        return cls(",".join("#" + bytes(row).hex().removesuffix("ff") for row in to_rgba(colors)))

    @classmethod
    def random(cls, rng: np.random.Generator) -> Self:
        """A blend that rises from dark to light while its hue turns."""
        hues = rng.random() + rng.choice([-1, 1]) * rng.uniform(0.25, 0.7) * np.linspace(0, 1, 6)
        lights = [0.09, 0.25, 0.42, 0.56, 0.72, 0.92]
        stops = zip(hues % 1, lights, rng.uniform(0.6, 1, 6), strict=True)
        return cls.of([colorsys.hls_to_rgb(*stop) for stop in stops])


@lru_cache(maxsize=64)
def _blend(text: str) -> Rgba:
    stops = _stops(text)
    places = np.linspace(0, len(stops) - 1, Palette.SHADES)
    parts = [np.interp(places, np.arange(len(stops)), part) for part in stops.T]
    return np.rint(np.stack(parts, axis=1)).astype(np.uint8)


@lru_cache(maxsize=64)
def _stops(text: str) -> Rgba:
    if "," in text or text.startswith("#"):
        return np.array([Color(part).rgba for part in _COMMA_BETWEEN_COLORS.split(text)], np.uint8)
    import cmap

    try:
        logging.getLogger("cmap").setLevel(logging.ERROR)  # about names that collections share
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if text.removesuffix("_r") not in cmap.Colormap.catalog():
                return to_rgba(text)
            return to_rgba(cmap.Colormap(text)(np.linspace(0, 1, 256)))
    except ValueError:
        raise unknown("palette", text, cmap.Colormap.catalog().short_keys()) from None


GRAYS = Palette("#141414,#ffffff")
