"""The options that every sketch has, and the text of --help."""

import argparse
import inspect
import math
from typing import Any

from chaoslib.params import Param
from chaoslib.sketch import Sketch
from chaoslib.values import brief

# Each option's values and its help.
COMMON = {
    "--preset": ("NAME", "start from a preset"),
    "--entry": ("NAME", "the entry of FILE to open"),
    "--list": ("", "print the presets, or FILE's entries"),
    "--size": ("WxH", "the picture's size in pixels (default 1280x720)"),
    "--seed": ("N", "the random seed (by default one is drawn)"),
    "--center": ("X Y", "the middle of the view, as decimals of any length"),
    "--radius": ("R", "the distance from the center to the nearer edge"),
    "--stretch": ("S", "a pixel's width over its height, in world units"),
    "--bounds": ("XMIN XMAX YMIN YMAX", "the view as a box, mapped onto the whole picture"),
    "--keys": ("KEYS", 'press these first, as in "space space up"'),
    "--steps": ("N", "advance N steps first (with no window, by default enough to finish)"),
    "--output": ("FILE", "save with no window; the extension picks the format; may be repeated"),
    "--json": ("", "print the recipe and the readings, with no window"),
    "--dpi": ("N", "pixels to an inch, for print"),
    "--frames": ("N", "make a film: -o x.gif, x.mp4, x.webp or dir/####.png"),
    "--fps": ("F", "frames a second (default 30, or for a GIF 25)"),
    "--animate": ("NAME=FROM:TO", "sweep a number over the film; may be repeated"),
    "--fly": ("", "film the dive from the home view to the given one"),
    "--scheduler": ("ADDRESS", "have a Dask cluster make the film's frames"),
    "--dimension": ("", "measure the box-counting dimension, as a reading"),
    "--watch": ("", "reload the sketch's file each time it is saved"),
    "--help": ("", "print this help"),
}
SHORT = {"-o": "--output", "-h": "--help"}


def option_of(name: str) -> str:
    """A parameter's option."""
    return "--" + name.replace("_", "-")


def help_for(kind: type[Sketch]) -> str:
    module = inspect.getmodule(kind)
    spec = getattr(module, "__spec__", None)
    parser = argparse.ArgumentParser(
        f"python -m {spec.name}" if spec else None,
        usage="%(prog)s [FILE] [options]",
        description=module.__doc__ if module else None,
        epilog=f"presets: {' '.join(kind.presets) or 'none'}\nPress h in the window for the keys.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        add_help=False,
    )
    own = f", or its data: {' '.join(kind.readers)}" if kind.readers else ""
    parser.add_argument("FILE", help=f"a picture or JSON saved by this sketch{own}")
    group = parser.add_argument_group("parameters")
    for name, param in kind.parameters.items():
        group.add_argument(
            option_of(name), metavar=param.kind.upper(), help=_describe(param).replace("%", "%%")
        )
    for option, (values, text) in COMMON.items():
        names = [short for short, long in SHORT.items() if long == option] + [option]
        shape: dict[str, Any] = {"metavar": values} if values else {"action": "store_true"}
        parser.add_argument(*names, help=text, **shape)
    return parser.format_help()


def _describe(param: Param[Any]) -> str:
    allowed = ", ".join(param.choices)
    if math.isfinite(param.high - param.low):
        allowed = f"{brief(param.low)} to {brief(param.high)}"
    default = "auto" if param.auto else brief(param.default)
    return f"{param.help} ({allowed + '; ' if allowed else ''}default {default})"
