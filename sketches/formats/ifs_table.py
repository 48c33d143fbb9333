"""Tables of affine maps: Fractint's .ifs files, and bare tables as people copy them.

A row is `a b c d e f p`; in space, a 3 x 3 matrix, a shift and p.
"""

import re
import textwrap

import numpy as np
from numpy.typing import NDArray

from chaoslib import ChaosError, check_limit
from chaoslib.errors import located
from sketches.formats import cells
from sketches.formats.fractint.entries import Entry, read_entries
from sketches.formats.numbers import write_rows

Table = NDArray[np.float64]
Entries = dict[str, dict[str, str] | ChaosError]

MOST_MAPS = 500
MOST_CHARACTERS = 200_000
LONGEST_NAME = 18  # in Fractint, as is the next
LONGEST_LINE = 190
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?(/\d+|%)?", re.IGNORECASE)
_COLUMNS = "abcdefp"
_ODDS = ("prob", "probability")


def read(text: str) -> Entries:
    """A .ifs file's entries, or the one table of a file that has none."""
    if re.search(r"(?m)^[^\n{;]*\w[^\n{;=]*\{", text[:10_000]) or not _has_rows(text):
        return read_entries(text, lambda entry: {"table": write_rows(_entry_table(entry))})
    return {"": {"table": write_rows(parse(text))}}


def read_pasted(text: str) -> Entries:
    """The same, but nothing if the text does not look like maps."""
    return read(text) if _has_rows(text) and "axiom" not in text.lower() else {}


def read_sheet(text: str) -> Entries:
    """The one table of a spreadsheet."""
    return {"": {"table": write_rows(parse(text))}}


def write(name: str, table: Table) -> str:
    """An entry that Fractint reads. It needs odds that sum to 1, short names and short lines."""
    name = re.sub(r"[\s(\[;{}]+", "_", name)[:LONGEST_NAME]
    table = np.array(table, float)
    if abs(table[:, -1].sum() - 1) > 1e-9:
        table[:, -1] /= table[:, -1].sum()
    lines = (
        line
        for row in table
        for line in textwrap.wrap(write_rows(row), LONGEST_LINE, break_on_hyphens=False)
    )
    rows = "\n  ".join(lines)
    return f"{name}{' (3D)' * (table.shape[1] == 13)} {{\n  {rows}\n}}\n"


def parse(text: str) -> Table:
    """Rows of 6, 7, 12 or 13 numbers, perhaps with brackets, a heading, and words at either end."""
    check_limit(len(text), MOST_CHARACTERS, "characters in a table")
    heading: list[str] = []
    rows: list[list[float]] = []
    labels, first_line = "", 0
    for number, words in cells.rows_of(text):
        is_prose = re.search(r"[a-z] \d+ [a-z]", " ".join(words))  # "set 1 set 2"
        if words[0] in ("total", "sum") or (is_prose and sum(map(cells.is_number, words)) < 6):
            continue
        with located(f"line {number}"):
            if not rows and set(_COLUMNS[:6]) <= set(words):
                heading = [word[0] for word in words if word in (*_COLUMNS, *_ODDS)]
            elif row := _numbers(words):
                if rows and len(row) != len(rows[0]):
                    raise ChaosError(
                        f"{len(row)} numbers, but line {first_line} has {len(rows[0])}"
                    )
                rows.append(row)
                labels = labels + words[0][0]
                first_line = first_line or number
    table = np.array(rows, ndmin=2)
    if labels in (_COLUMNS, _COLUMNS[:6]):  # a column for each map
        table = table.T
    elif heading:
        table = table[:, -len(heading) :]  # the rows may be numbered
        if table.shape[1] == len(heading) == len(set(heading)):
            table = table[:, [heading.index(name) for name in _COLUMNS if name in heading]]
    if table.shape[1] not in (6, 7, 12, 13):
        raise ChaosError(f"a map is 6 or 7 numbers, or in space 12 or 13, not {table.shape[1]}")
    return _checked(table if table.shape[1] % 6 else np.pad(table, [(0, 0), (0, 1)]))


def by_area(table: Table) -> Table:
    """The table with odds that fill its attractor evenly. Even a map with no area gets some."""
    side = 2 if table.shape[1] == 7 else 3
    areas = abs(np.linalg.det(table[:, : side**2].reshape(-1, side, side))) ** (2 / side)
    areas = np.maximum(areas, 0.01 * areas.sum() or 1)
    return np.column_stack([table[:, :-1], np.round(areas / areas.sum(), 6)])


def _has_rows(text: str) -> bool:
    lines = text[:MOST_CHARACTERS].split("\n")
    is_turned = re.search(r"(?im)^\W*a[ \t,;\"]+[-+.\d].*\n\W*b\W", text[:MOST_CHARACTERS])
    return bool(is_turned) or any(len(_NUMBER.findall(line[:999])) >= 6 for line in lines)


def _numbers(words: list[str]) -> list[float]:
    """A row's numbers. Words may stand before and after them, but not among them."""
    places = [
        at for at, word in enumerate(words) if cells.is_number(word) or cells.is_failure(word)
    ]
    while places and words[places[0]] == cells.EMPTY:
        places.pop(0)
    while places and words[places[-1]] == cells.EMPTY:
        places.pop()
    count = sum(words[place] != cells.EMPTY for place in places)
    is_named = words[0] in tuple(_COLUMNS)
    if not places or (count < 4 and len(places) < len(words) and not is_named):
        return []
    columns = range(places[0], places[-1] + 1)
    return [cells.number_in(words[column], f"cell {column + 1}") for column in columns]


def _entry_table(entry: Entry) -> Table:
    check_limit(len(entry.body), MOST_CHARACTERS, "characters in a table")
    width = 13 if "(3d)" in entry.note.lower() else 7
    numbers = list[float]()
    for number, line in enumerate(entry.body.split("\n"), entry.line):
        with located(f"line {number}"):
            numbers += (
                cells.number_in(word, "each part of a map")
                for word in line.replace(",", " ").split()
            )
    with located(f"line {entry.line}"):
        if not numbers or len(numbers) % width:
            odd = f"its {len(numbers)} numbers are not groups of {width}"
            raise ChaosError(odd if numbers else "it is empty")
        return _checked(np.reshape(numbers, (-1, width)))


def _checked(table: Table) -> Table:
    check_limit(len(table), MOST_MAPS, "maps")
    if abs(table).max() > 1e15:
        raise ChaosError("a map has a number beyond 1e15")
    table[:, -1] = np.maximum(table[:, -1], 0)  # Fractint never picks a map with odds below 0
    return table if table[:, -1].any() else by_area(table)
