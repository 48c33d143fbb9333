"""Formulas as they were when only escape time had them."""

import math
from typing import NamedTuple

from chaoslib.compute.formulas import parsing
from sketches.engines.escape.iteration import Iteration

SINE = "x*x - y*y + cx, sin(2*x*y) + cy"
LONGEST = parsing.LONGEST_STATEMENT
DEEPEST = parsing.DEEPEST
VARIABLES = ("z", "c", "x", "y", "cx", "cy")
CONSTANTS = {"i": 1j, "pi": math.pi, "e": math.e}
_WAVES = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
FUNCTIONS = (*_WAVES, "exp", "log", "sqrt", "abs", "arg", "conj", "re", "im")


class Program(NamedTuple):
    text: str
    power: float

    @property
    def iteration(self) -> Iteration:
        return Iteration.of(self.text, {"power": self.power})


def parse(text: str, power: float = 2) -> Program:
    program = Program(text, power)
    program.iteration.parts  # noqa: B018  (it raises for a mistake)
    return program


def is_quadratic(program: Program) -> bool:
    return program.iteration.is_quadratic
