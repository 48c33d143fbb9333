"""Finding the text of a Python function, and pointing into it."""

import ast
import linecache
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from types import CodeType
from typing import NamedTuple

from chaoslib.errors import RuleError

Definition = ast.FunctionDef | ast.Lambda

_parsing = threading.Lock()


def parse_python(source: str | bytes) -> ast.Module:
    """`ast.parse`, which some Pythons cannot do on two threads at once."""
    with _parsing:
        return ast.parse(source)


class Place(NamedTuple):
    """A line of a rule."""

    file: str
    line: int

    @classmethod
    def of(cls, code: CodeType) -> "Place":
        return cls(code.co_filename, code.co_firstlineno)

    def error(self, cause: str) -> RuleError:
        return RuleError(f"{Path(self.file).name}, line {self.line}: {cause}")


@contextmanager
def plainly(function: Callable[..., object]) -> Iterator[None]:
    """Within this block a rule is simply called. Whatever goes wrong gets its file and line."""
    try:
        yield
    except Exception as error:
        place = Place.of(function.__code__)
        for frame, line in traceback.walk_tb(error.__traceback__):
            if frame.f_code.co_filename == place.file:
                place = place._replace(line=line)
        raise place.error(str(error)) from None


@lru_cache(maxsize=256)  # which also keeps it, should the file be edited
def definition_of(code: CodeType) -> Definition | None:
    """A function's syntax tree, unless it was typed at a prompt or its file has changed."""
    linecache.checkcache(code.co_filename)
    found = [
        node
        for node in _definitions("".join(linecache.getlines(code.co_filename)))
        if getattr(node, "name", "<lambda>") == code.co_name
        and min(n.lineno for n in [node, *getattr(node, "decorator_list", ())])
        == code.co_firstlineno
    ]
    if len(found) > 1:  # lambdas on one line: the innermost that holds all of the instructions
        starts = {(line, column) for line, _, column, end in code.co_positions() if end}
        found = [node for node in found if starts <= _starts_in(node)][-1:]
    return found[0] if found else None


def _starts_in(definition: Definition) -> set[tuple[int, int]]:
    parts = [node for node in ast.walk(definition) if isinstance(node, ast.expr)]
    return {(part.lineno, part.col_offset) for part in parts}


@lru_cache(maxsize=8)
def _definitions(source: str) -> list[Definition]:
    try:
        tree = parse_python(source)
    except SyntaxError:
        return []
    return [node for node in ast.walk(tree) if isinstance(node, Definition)]
