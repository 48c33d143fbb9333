"""Palettes from Fractint's .map, GIMP's .gpl and plain .hex files."""

import re
from pathlib import Path

from chaoslib.color import Palette
from chaoslib.errors import ChaosError, check_limit, quoted
from chaoslib.saving.files import explained, read_text
from chaoslib.values import plain

SUFFIXES = (".map", ".gpl", ".hex")
MOST_COLORS = 10_000
_RGB = re.compile(r"([0-9]{1,9})[\s,]+([0-9]{1,9})[\s,]+([0-9]{1,9})(?![0-9]|\.[0-9])")

Lines = list[tuple[int, str]]  # those that are not blank, with their numbers


def is_palette_file(name: object) -> bool:
    """Whether a name has the extension of one."""
    return str(name).lower().endswith(SUFFIXES)


def load_palette(path: Path | str) -> Palette:
    """A file's colors. The palette holds them, so a recipe needs the file no more."""
    with explained("open", path), Path(path).open("rb") as file:
        return read_palette(plain(read_text(file)), Path(path).suffix.lower())


def read_palette(text: str, suffix: str) -> Palette:
    """The palette in the text of a file with that extension."""
    if suffix not in SUFFIXES:
        raise ChaosError(f"a palette's extension is one of {' '.join(SUFFIXES)}")
    check_limit(text.count("\n"), 10 * MOST_COLORS, "lines in a palette")
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    colors = {".map": _map, ".gpl": _gpl, ".hex": _hex}[suffix](lines)
    if not colors:
        raise ChaosError("it holds no colors")
    check_limit(len(colors), MOST_COLORS, "colors")
    return Palette(",".join(colors))


def _map(lines: Lines) -> list[str]:
    rows = [(number, line) for number, line in lines if line[0] not in ";#"][:256]
    while len(rows) > 2 and not rows[-1][1][0].isdigit():  # prose may follow the colors
        rows.pop()
    return [_rgb(*row) for row in rows]


def _gpl(lines: Lines) -> list[str]:
    if lines and lines[0][1].lower().split() != ["gimp", "palette"]:
        raise ChaosError(f"line {lines[0][0]}: expected GIMP Palette, not {quoted(lines[0][1])}")
    heading = re.compile(r"#|(name|columns)\s*:", re.I)
    return [_rgb(number, line) for number, line in lines[1:] if not heading.match(line)]


def _hex(lines: Lines) -> list[str]:
    for number, line in lines:
        if not re.fullmatch("#?[0-9a-fA-F]{6}", line):
            raise ChaosError(f"line {number}: expected a color like ff8800, not {quoted(line)}")
    return ["#" + line[-6:].lower() for _, line in lines]


def _rgb(number: int, line: str) -> str:
    found = _RGB.match(line)
    if not found or max(map(int, found.groups())) > 256:  # one too many is a common slip
        raise ChaosError(f"line {number}: expected three numbers from 0 to 255, not {quoted(line)}")
    return "#" + bytes(min(int(part), 255) for part in found.groups()).hex()
