"""Numbers and text as people type them."""

import cmath
import json
import re
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any

from chaoslib.errors import LONGEST_SIDE, MOST_PIXELS, ChaosError, check_limit, quoted

Number = Decimal | float | str

_TYPOGRAPHY = {
    "[\u2192\u27f6\u21d2\u21a6]": "->",
    "[\u2212\u2010-\u2013\x96]": "-",  # the last is Windows-1252's dash
    r"[^\S\n\t ]": " ",
    "[\u200b-\u200f\u2060\ufeff]|\x1b\\[[0-9;]*m": "",  # the last is a terminal's color
}


def _tidy(value: object) -> str:
    return "".join(str(value).replace("\N{MINUS SIGN}", "-").split()).lower()


def to_decimal(value: object, name: str) -> Decimal:
    """A finite number, with all the digits that it was given."""
    try:
        number = Decimal(str(value).replace("\N{MINUS SIGN}", "-"))
    except InvalidOperation:
        raise ChaosError(f"{name} must be a number, not {quoted(value)}") from None
    if not number.is_finite():
        raise ChaosError(f"{name} must be a finite number, not {quoted(value)}")
    if abs(number.adjusted()) > 99_999:
        raise ChaosError(f"{name} {quoted(value)} has an exponent past the limit of 99,999")
    return number


def to_int(value: object, name: str, low: int = -(10**100), high: int = 10**100) -> int:
    """A whole number, which may be written as 1e6 or 1_000_000."""
    number = to_decimal(value, name)
    if number != number.to_integral_value():
        raise ChaosError(f"{name} must be a whole number, not {quoted(value)}")
    check_range(number, name, low, high)
    return int(number)


def to_float(value: object, name: str) -> float:
    """A number that a float can hold."""
    number = float(to_decimal(value, name))
    if not cmath.isfinite(number):
        raise ChaosError(f"{name} is too large: {quoted(value)}")
    return number


def to_complex(value: object, name: str) -> complex:
    """A complex number, written with i or j."""
    try:
        number = complex(_tidy(value).replace("i", "j"))
    except ValueError:
        number = complex("nan")
    if not cmath.isfinite(number):
        raise ChaosError(f"{name} must be a complex number like -0.75+0.11i, not {quoted(value)}")
    return number


def to_size(value: object) -> tuple[int, int]:
    """A picture's width and height, from a pair or from text like 1280x720."""
    parts = (
        re.split("[x\N{MULTIPLICATION SIGN}]", _tidy(value)) if isinstance(value, str) else value
    )
    try:
        if not isinstance(parts, list | tuple):
            raise ValueError
        width, height = (to_int(part, "size", 1) for part in parts)
    except ValueError:
        message = f"size must be two positive whole numbers like 1280x720, not {quoted(value)}"
        raise ChaosError(message) from None
    check_limit(width * height, MOST_PIXELS, f"pixels (size {width}x{height})")
    check_limit(max(width, height), LONGEST_SIDE, "pixels a side")
    return width, height


def check_range(number: Decimal | float, name: str, low: float, high: float) -> None:
    """Refuse a number that is not from low to high."""
    if not low <= number <= high:
        bound = f"at least {low:,}" if number < low else f"at most {high:,}"
        shown = f"{number:,f}" if isinstance(number, Decimal) else f"{number:,}"
        raise ChaosError(
            f"{name} must be {bound}, not {shown if len(shown) < 30 else f'{number:.6g}'}"
        )


def brief(value: object) -> str:
    """A value as the status line shows it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, complex):
        return f"{value.real:.6g}{value.imag:+.6g}i"
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def parse_json(text: str, parse_float: Callable[[str], object] = float) -> Any:
    """JSON's value, or an error that names the line."""
    try:
        return json.loads(text, parse_float=parse_float)
    except json.JSONDecodeError as error:
        raise ChaosError(f"line {error.lineno}: not valid JSON ({error.msg})") from None
    except (ValueError, ArithmeticError, RecursionError):
        raise ChaosError("its JSON has a number too large or a nesting too deep") from None


def plain(text: str) -> str:
    """Text with a web page's arrows, minus signs and spaces as they would be typed."""
    text = with_plain_line_ends(text)
    for fancy, typed in _TYPOGRAPHY.items():
        text = re.sub(fancy, typed, text)
    return text


def with_plain_line_ends(text: str) -> str:
    return re.sub("\r{1,2}\n|\r", "\n", text)
