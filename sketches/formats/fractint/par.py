"""Fractint's .par files, of which the `mandel` and `julia` entries are ours."""

import cmath
import math
import re
from decimal import Decimal
from pathlib import PurePath

from chaoslib import ChaosError, Palette
from chaoslib.errors import located, quoted
from chaoslib.values import to_decimal, to_int
from chaoslib.view import precision
from sketches.formats.fractint.entries import Entry, read_entries
from sketches.formats.location import Settings, degrees, radius_of

SKETCHES = {"mandel": "mandelbrot", "julia": "julia"}
HOMES = {"mandel": "-2.5/1.5/-1.5/1.5", "julia": "-2/2/-1.5/1.5"}
LEVELS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz"
SCREEN = 4 / 3  # the shape that every frame was shown in


def read(text: str) -> dict[str, Settings | ChaosError]:
    """Each entry's sketch and settings."""
    return read_entries(text, _settings)


def _settings(entry: Entry) -> Settings:
    pairs = (word.partition("=") for word in re.sub(r"\\[ \t]*\n\s*", "", entry.body).split())
    words = {key.lower(): value for key, _, value in pairs}
    with located(f"line {entry.line}"):
        if not words.keys() & {"type", "corners", "center-mag"}:
            raise ChaosError("it names no fractal and no place")
        kind = words.get("type", "mandel").lower()
        if kind not in SKETCHES:
            raise ChaosError(f"type {quoted(kind)} is not supported; mandel and julia are")
        given = words.get("params", "0/0" if kind == "mandel" else "0.3/0.6")
        c = complex(*map(float, _numbers(given, "params", range(1, 11))[:2]))
        for feature in "invert", "initorbit", "3d":
            if words.get(feature, "0").lower() not in ("0", "0/0/0", "0/0", "no", "n"):
                raise ChaosError(f"{feature} is not supported")
        if c and kind == "mandel":
            raise ChaosError("params that move the first z of type mandel are not supported")
        if "center-mag" in words:
            place = _center_mag(_numbers(words["center-mag"], "center-mag", range(3, 7)))
        else:
            place = _corners(_numbers(words.get("corners", HOMES[kind]), "corners", range(4, 7, 2)))
        settings = {"sketch": SKETCHES[kind], **place, **_colors(words.get("colors", ""))}
        settings["iterations"] = to_int(words.get("maxiter", 150), "maxiter", 1)
        return settings | ({"c": c} if kind == "julia" else {})


def _numbers(text: str, name: str, counts: range) -> list[Decimal]:
    if text.count("/") + 1 not in counts:
        raise ChaosError(f"{name} must be {counts[0]} to {counts[-1]} numbers, not {quoted(text)}")
    return [to_decimal(part, name) for part in text.split("/")]


def _center_mag(numbers: list[Decimal]) -> Settings:
    x, y, mag, xmag, rotation, skew = *numbers, *map(Decimal, (1, 0, 0)[len(numbers) - 3 :])
    flip = xmag < 0  # a mirror image is the picture upside down, after a half turn
    return {
        "center": (x, y),
        "radius": radius_of(mag, 1),
        "stretch": radius_of(abs(xmag or Decimal(1)), 1),
        "rotation": degrees(rotation + 180 * flip),
        "skew": skew,
        "flip": flip,
    }


def _corners(numbers: list[Decimal]) -> Settings:
    left, right, low, high = numbers[:4]
    x, y = numbers[4:] or (left, low)  # the bottom left corner
    size = max(abs(left - x), abs(high - y))
    if not size:
        raise ChaosError("its corners enclose nothing")
    across, up = (
        complex(float(dx / size), float(dy / size))
        for dx, dy in ((right - x, low - y), (left - x, high - y))
    )
    if not (across and cmath.isfinite(across) and (up / across).imag):
        raise ChaosError("its corners enclose nothing")
    up *= abs(across) / across
    with precision(size):
        center = (left + right) / 2, (low + high) / 2
    return {
        "center": center,
        "radius": f"{size * Decimal(abs(up.imag)) / 2:.11e}",
        "stretch": f"{abs(across / up.imag) / SCREEN:.12g}",
        "rotation": degrees(-math.degrees(cmath.phase(across))),
        "skew": math.degrees(math.atan(up.real / up.imag)),
        "flip": up.imag < 0,
    }


def _colors(text: str) -> Settings:
    if text.startswith("@"):
        return {"palette": PurePath(text[1:] if "." in text else text[1:] + ".map")}
    colors: list[list[float]] = []
    between = 0
    for word in re.findall(r"<[0-9]{1,3}>|.{1,3}", text[:4096]):
        if word[0] == "<" and word[1:-1].isdigit() and word[-1] == ">" and colors:
            between = int(word[1:-1])
        elif len(word) == 3 and set(word) <= set(LEVELS):
            color = [LEVELS.index(level) / 63 for level in word]
            last = colors[-1:]
            parts = [step / (between + 1) for step in range(1, between + 1)]
            colors += [[a + (b - a) * t for a, b in zip(*last, color, strict=True)] for t in parts]
            colors = [*colors, color]
            between = 0
        else:
            raise ChaosError(f"colors has {quoted(word)}, which is not a color")
    return {"palette": Palette.of(colors[:256])} if colors else {}
