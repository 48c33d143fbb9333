"""Writing a formula's inner loop as LLVM's instructions."""

import math
from typing import NamedTuple

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from chaoslib.lanes import LANES
from sketches.algorithms import symbols
from sketches.algorithms.symbols import FLOATS, Complex, Real

Program = tuple[complex | str, ...]  # numbers, names, and operators after what they act on

# A pool has a column for each point, and starts with these rows. BEFORE is abs(z)^2 a turn ago.
X, Y, CX, CY, TURNS, BEFORE = _ROWS = range(6)
WORD = ir.IntType(64)
SHAPE = ir.FunctionType(ir.VoidType(), [*[WORD] * 4, ir.DoubleType()])


class Term(NamedTuple):
    """What is known of a part of a formula."""

    value: Complex
    degree: float  # it grows as abs(z) to this power; NaN where it does no such thing
    constant: complex | None = None


def write_loop(function: ir.Function, program: Program) -> float:
    """turn(pool, columns, playing, turns, bound): turn each point while abs(z)^2 <= bound.

    Gives the formula's degree.
    """
    build, number = ir.IRBuilder(function.append_basic_block()), WORD
    address, columns, playing, turns, bound = function.args
    bounds = FLOATS(ir.Undefined)
    for lane in range(LANES):
        bounds = build.insert_element(bounds, bound, number(lane))

    with cgutils.for_range_slice(build, number(0), playing, number(LANES)) as (start, _):
        offsets = (build.add(build.mul(number(row), columns), start) for row in _ROWS)
        cells = [
            build.inttoptr(build.add(address, build.mul(offset, number(8))), FLOATS.as_pointer())
            for offset in offsets
        ]
        state, entry = [build.load(cell, align=8) for cell in cells], build.block
        test, turn, done = (function.append_basic_block() for _ in range(3))
        build.branch(test)

        build.position_at_end(test)
        count, phis = build.phi(number), [build.phi(FLOATS) for _ in state]
        x, y, cx, cy, taken, _ = (Real(build, phi) for phi in phis)
        size = symbols.norm(Complex(x, y))
        stays = build.fcmp_ordered("<=", size.value, bounds)
        any_stays = cgutils.is_true(build, build.bitcast(stays, ir.IntType(LANES)))
        build.cbranch(build.and_(any_stays, build.icmp_signed("<", count, turns)), turn, done)

        build.position_at_end(turn)
        z, degree, _ = _evaluate(program, x, y, cx, cy)
        for phi, first, new in zip(phis, state, (*z.parts, cx, cy, taken + 1, size), strict=True):
            phi.add_incoming(first, entry)
            phi.add_incoming(phi if new.value is phi else build.select(stays, new.value, phi), turn)
        count.add_incoming(number(0), entry)
        count.add_incoming(build.add(count, number(1)), turn)
        build.branch(test)

        build.position_at_end(done)
        for phi, cell in zip(phis, cells, strict=True):
            build.store(phi, cell, align=8)
    build.ret_void()
    return degree


def _evaluate(program: Program, x: Real, y: Real, cx: Real, cy: Real) -> Term:
    names = {"z": Term(Complex(x, y), 1), "x": Term(Complex(x), 1), "y": Term(Complex(y), 1)}
    names |= {"c": Term(Complex(cx, cy), 0), "cx": Term(Complex(cx), 0), "cy": Term(Complex(cy), 0)}
    stack: list[Term] = []
    for word in program:
        if not isinstance(word, str):
            value = Complex(x.like(word.real), x.like(word.imag) if word.imag else None)
            stack.append(Term(value, 0, word))
        elif word in names:
            stack.append(names[word])
        elif word in symbols.FUNCTIONS:
            value, degree, _ = stack.pop()
            keeps_degree = word in ("abs", "conj", "re", "im") or degree == 0
            stack.append(Term(symbols.FUNCTIONS[word](value), degree if keeps_degree else math.nan))
        else:
            stack[-2:] = [_combine(word, *stack[-2:])]
    return stack[0]


def _combine(operator: str, a: Term, b: Term) -> Term:
    n = b.constant.real if b.constant is not None and not b.constant.imag else math.nan
    if operator == "^" and abs(n) <= 1024 and n.is_integer():
        return Term(symbols.whole_power(a.value, int(n)), a.degree * n)
    degrees = {"*": a.degree + b.degree, "/": a.degree - b.degree, "^": a.degree * n}
    degree, constant = degrees.get(operator, float(np.maximum(a.degree, b.degree))), None
    if a.constant is not None and b.constant is not None:  # so that z^(power - 1) is whole too
        p, q = a.constant, b.constant
        constant = {"+": p + q, "-": p - q, "*": p * q}.get(operator)
    return Term(symbols.OPERATORS[operator](a.value, b.value), degree, constant)
