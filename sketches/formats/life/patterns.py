"""Life patterns in .rle, .cells and both kinds of .lif. Each becomes parameters that hold RLE."""

import re

import numpy as np
from numpy.typing import NDArray

from chaoslib import ChaosError, check_limit
from chaoslib.errors import located, quoted
from chaoslib.values import to_int
from sketches.formats.life import rle, rules

Entries = dict[str, dict[str, object]]

MOST_LISTED = 2_000_000  # cells, in the formats that list them one by one
_HEADER = re.compile(
    r"x\s*=\s*(\S+?)\s*,\s*y\s*=\s*([^\s,]+)\s*(?:,\s*rule\s*=(.*))?,?", re.IGNORECASE
)


def read(text: str) -> Entries:
    """A pattern in whichever of the formats its text is."""
    start = text.lstrip()[:20].lower()
    if start.startswith("[m2]"):
        raise ChaosError("macrocell files are not supported; save the pattern as RLE")
    if re.match(r"#life\s*1\.06", start):
        return _entry(_listed(text), "B3/S23")
    if start.startswith("#life"):
        return _entry(*_blocks(text))
    is_drawn = start.startswith("!") or re.fullmatch(r"[.O*\s]*", re.sub(r"(?m)^!.*", "", text))
    return _entry(*_drawn(text)) if is_drawn else _read_rle(text)


def read_pasted(text: str) -> Entries:
    """The same, but nothing if the text does not look like a pattern."""
    signs = r"#life|\[m2\]|x\s*=\s*\d+\s*,\s*y\s*=|[.O*]{2,}[ \t]*$|[0-9bo$]{1,200}!"
    looks_right = re.search(rf"(?im)^[ \t]*({signs})", text[:100_000])
    return read(text) if looks_right and "axiom" not in text.lower() else {}


def _read_rle(text: str) -> Entries:
    rule: str | ChaosError = "B3/S23"
    corner = None
    lines = text.split("\n")
    first = 0
    for first, line in enumerate(map(str.strip, [*lines, "!"])):
        with located(f"line {first + 1}"):
            if place := re.match(r"(?i)#CXRLE.*Pos\s*=\s*([^\s,]+)\s*,\s*(\S+)", line):
                corner = _coordinate(place[1]), _coordinate(place[2])
            elif line.startswith("#r "):
                rule = _checked(line[3:], first + 1)
            elif re.match(r"[xX]\s*=", line):
                header = _HEADER.fullmatch(line[:1000])
                if not header:
                    raise ChaosError(f"{quoted(line)} is not a header like x = 3, y = 2")
                for side in header[1], header[2]:
                    check_limit(to_int(side, "the size"), rle.FARTHEST, "cells a side")
                if (header[3] or "").strip():
                    rule = _checked(header[3].strip(), first + 1)
            elif line and not line.startswith("#"):
                break
    body = re.sub(r"(?m)^[ \t]*#.*", "", "\n".join(lines[first:])).partition("!")[0]
    if not body.strip() and "!" not in "".join(lines[first:]):
        raise ChaosError("it holds no pattern")
    is_binary = isinstance(rule, ChaosError) or rules.parse(rule).states == 2
    if is_binary and re.fullmatch(r"[0-9BO$\s]+", body):
        body = body.lower()
    is_odd = re.search(r"(?im)^#CXRLE.*Gen\s*=\s*[\d,]*[13579]\b(?!,)", "\n".join(lines[:first]))
    if is_odd and isinstance(rule, str) and rules.strobes(rule):
        rule = rules.inverted(rule)
    _, _, width, height = rle.box(rle.decode(body, first + 1))
    left, top = corner or (-(width // 2), -(height // 2))
    return {"": {"pattern": "".join(body.split()) + "!", "rule": rule, "left": left, "top": top}}


def _drawn(text: str) -> tuple[NDArray[np.int64], str | ChaosError]:
    """Plain text, in which an empty line is a dead row."""
    cells: list[tuple[int, int]] = []
    rule: str | ChaosError = "B3/S23"
    y = 0
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if named := re.match(r"(?i)!\s*rule\s*[:=]\s*(\S+)$", line):
            rule = _checked(named[1], number)
        if not line.startswith("!"):
            _add_row(cells, line, 0, y, number)
            y += 1
    places = np.array(cells, np.int64).reshape(-1, 2)
    return places - (places.min(axis=0) + places.max(axis=0) + 1) // 2 if cells else places, rule


def _blocks(text: str) -> tuple[NDArray[np.int64], str | ChaosError]:
    """Life 1.05, in which an empty line is nothing."""
    cells: list[tuple[int, int]] = []
    rule: str | ChaosError = "B3/S23"
    x = y = 0
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line[:2].upper() == "#P":
            x, y = _pair(line[2:].strip() or "0 0", number)
        elif line[:2].upper() == "#R":
            rule = _checked(line[2:].strip(), number)
        elif line and not line.startswith("#"):
            _add_row(cells, line, x, y, number)
            y += 1
    return np.array(cells, np.int64).reshape(-1, 2), rule


def _listed(text: str) -> NDArray[np.int64]:
    """Life 1.06."""
    check_limit(text.count("\n"), MOST_LISTED, "listed cells")
    lines = enumerate(map(str.strip, text.split("\n")), 1)
    cells = [_pair(line, number) for number, line in lines if line and not line.startswith("#")]
    return np.array(cells, np.int64).reshape(-1, 2)


def _add_row(cells: list[tuple[int, int]], row: str, x: int, y: int, number: int) -> None:
    row = "".join(row.split())
    if odd := re.search(r"[^.Oo*]", row):
        raise ChaosError(f"line {number}: {quoted(odd[0])} is not a cell; use . and O or *")
    check_limit(len(cells) + len(row) - row.count("."), MOST_LISTED, "listed cells")
    cells += [(x + found.start(), y) for found in re.finditer(r"[^.]", row)]


def _pair(text: str, number: int) -> tuple[int, int]:
    words = text.replace(",", " ").split()
    with located(f"line {number}"):
        if len(words) != 2:
            raise ChaosError(f"{quoted(text)} is not an x and a y")
        return _coordinate(words[0]), _coordinate(words[1])


def _coordinate(word: str) -> int:
    return to_int(word, "a coordinate", -rle.FARTHEST // 2, rle.FARTHEST // 2)


def _checked(rule: str, number: int) -> str | ChaosError:
    """A file's rule, or what is wrong with it, which matters only if no option gives another."""
    try:
        rules.parse(rule)
    except ChaosError as error:
        return ChaosError(f"line {number}: {error}; --rule gives another")
    return rule


def _entry(places: NDArray[np.int64], rule: str | ChaosError) -> Entries:
    runs = rle.tidied(np.hstack([places, np.ones_like(places)]))
    left, top, _, _ = rle.box(runs)
    pattern = rle.encode(runs - (left, top, 0, 0), is_binary=True)
    return {"": {"pattern": pattern, "rule": rule, "left": left, "top": top}}
