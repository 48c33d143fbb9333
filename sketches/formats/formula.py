"""Formulas such as `z^3 + c`. They are parsed against short lists, and never run as Python."""

import math
import re
from functools import lru_cache
from typing import NoReturn

from chaoslib import ChaosError, check_limit
from chaoslib.errors import quoted, unknown
from chaoslib.files import plain

Program = tuple[complex | str, ...]  # numbers, names, and operators after what they act on

BURNING_SHIP = "(abs(x) + i*abs(y))^power + c"
SINE = "x*x - y*y + cx, sin(2*x*y) + cy"

LONGEST, DEEPEST = 1000, 50
VARIABLES = ("z", "c", "x", "y", "cx", "cy")
CONSTANTS = {"i": 1j, "pi": math.pi, "e": math.e}
_WAVES = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
FUNCTIONS = (*_WAVES, "exp", "log", "sqrt", "abs", "arg", "conj", "re", "im")
_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[a-z_]\w*|\*\*|->|\S", re.ASCII | re.I)
_QUADRATIC = ("z^2 + c", "z*z + c", "c + z^2", "c + z*z", "x*x - y*y + cx, 2*x*y + cy")


@lru_cache(maxsize=32)
def parse(text: str, power: float = 2) -> Program:
    """One expression, or one for each part of the new z with a comma between them."""
    check_limit(len(text), LONGEST, "characters in a formula")
    return _Parser(plain(text), power).formula()


def is_quadratic(program: Program) -> bool:
    """Whether it is z^2 + c, spelled in one of the usual ways."""
    return any(program == parse(text) for text in _QUADRATIC)


class _Parser:
    def __init__(self, text: str, power: float) -> None:
        self.text, self.constants = text, {**CONSTANTS, "power": power}
        self.tokens = [(found[0].lower(), found.start()) for found in _TOKEN.finditer(text)]
        self.tokens = [("", len(text)), *self.tokens[::-1]]  # the next one last
        self.program: list[complex | str] = []

    def formula(self) -> Program:
        if [word for word, _ in self.tokens[-2:]] in (["=", "z"], ["->", "z"]):
            del self.tokens[-2:]
        self.sum(0)
        if self.take(","):
            self.sum(0)
            self.program += [1j, "*", "+"]
        if self.next:
            self.fail("expected an operator: + - * / or ^")
        return tuple(self.program)

    def sum(self, depth: int) -> None:
        self.product(depth)
        while operator := self.take("+", "-"):
            self.product(depth)
            self.program.append(operator)

    def product(self, depth: int) -> None:
        self.factor(depth)
        while operator := self.take("*", "/"):
            self.factor(depth)
            self.program.append(operator)

    def factor(self, depth: int) -> None:
        if depth > DEEPEST:
            self.fail(f"it is nested more than {DEEPEST} deep")
        if sign := self.take("-", "+"):
            self.factor(depth + 1)
            self.program += [-1 + 0j, "*"] if sign == "-" else []
            return
        is_number = self.atom(depth + 1)
        if self.take("^", "**"):
            self.factor(depth + 1)
            self.program.append("^")
        elif is_number and (self.next == "(" or self.next[:1].isalpha()):  # as in 2z and 0.5i
            self.factor(depth + 1)
            self.program.append("*")

    def atom(self, depth: int) -> bool:
        word = self.next
        is_number = bool(re.match(r"\.?[0-9]", word))
        if is_number and not math.isfinite(float(word)):
            self.fail("that number is too large")
        if is_number or word in self.constants:
            self.take(word)
            self.program.append(complex(float(word) if is_number else self.constants[word]))
        elif word in VARIABLES:
            self.program.append(self.take(word))
        elif word in FUNCTIONS or word == "(":
            function = self.take(*FUNCTIONS)
            self.expect("(")
            self.sum(depth)
            self.expect(")")
            self.program += [function] if function else []
        elif re.match("[a-z_]", word):
            self.fail(str(unknown("name", word, (*VARIABLES, *self.constants, *FUNCTIONS))))
        else:
            self.fail("expected a number, a name or (")
        return is_number

    @property
    def next(self) -> str:
        return self.tokens[-1][0]

    def take(self, *words: str) -> str:
        return self.tokens.pop()[0] if self.next in words else ""

    def expect(self, word: str) -> None:
        if not self.take(word):
            self.fail(f"expected {word}")

    def fail(self, cause: str) -> NoReturn:
        at = self.tokens[-1][1]
        place = f"at {quoted(self.text[at : at + 20])}" if self.next else "at its end"
        raise ChaosError(f"formula, column {at + 1}, {place}: {cause}")
