"""Arithmetic that writes vector instructions instead of computing: the back end of formulas.

The C library's functions take one number at a time, so these are series, good to about 1e-15.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from llvmlite import ir

from chaoslib.lanes import LANES, call_builtin

FLOATS, WORDS = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(64), LANES)
_PI = 3.141592651605606, 1.984187159361081e-09  # in two parts, the first short enough to multiply
_LN2 = 0.6931471803691238, 1.9082149292705877e-10


@dataclass(frozen=True)
class Real:
    """A float in every lane, as it will be once the instructions so far have run."""

    build: Any
    value: Any

    def like(self, other: "Real | float") -> "Real":
        return (
            other if isinstance(other, Real) else Real(self.build, FLOATS([float(other)] * LANES))
        )

    def call(self, name: str, *others: "Real | float") -> "Real":
        values = self.value, *(self.like(other).value for other in others)
        if hasattr(self.build, name):
            return Real(self.build, getattr(self.build, name)(*values))
        return Real(self.build, call_builtin(self.build, name, *values))

    def __add__(self, other: "Real | float") -> "Real":
        return self.call("fadd", other)

    def __sub__(self, other: "Real | float") -> "Real":
        return self.call("fsub", other)

    def __mul__(self, other: "Real | float") -> "Real":
        return self.call("fmul", other)

    def __truediv__(self, other: "Real | float") -> "Real":
        return self.call("fdiv", other)

    def __neg__(self) -> "Real":
        return self.call("fneg")

    def __abs__(self) -> "Real":
        return self.call("fabs")

    def if_below(self, other: "Real | float", yes: "Real | float", no: "Real | float") -> "Real":
        below = self.build.fcmp_ordered("<", self.value, self.like(other).value)
        return Real(self.build, self.build.select(below, self.like(yes).value, self.like(no).value))

    def series(self, terms: Sequence[float]) -> "Real":
        total = self.like(terms[-1])
        for term in terms[-2::-1]:
            total = total.call("fmuladd", self, term)
        return total

    def wave(self, quarter_turns: int) -> "Real":
        """The sine for 0, the cosine for 1."""
        whole = (self * (1 / math.pi) + quarter_turns / 2).call("rint")
        halves = whole - quarter_turns / 2
        rest = self - halves * _PI[0] - halves * _PI[1]
        sign = abs(whole - (whole * 0.5).call("rint") * 2) * -2 + 1
        terms = [(-1) ** n / math.factorial(2 * n + 1) for n in range(11)]
        return (rest * rest).series(terms) * rest * sign

    def exp(self) -> "Real":
        held = self.if_below(-708, -708, self.like(709).if_below(self, 709, self))
        whole = (held * (1 / math.log(2))).call("rint")
        rest, build = held - whole * _LN2[0] - whole * _LN2[1], self.build
        biased = build.bitcast((whole + (2.0**52 + 1023)).value, WORDS)
        power = Real(build, build.bitcast(build.shl(biased, WORDS([52] * LANES)), FLOATS))
        return rest.series([1 / math.factorial(n) for n in range(14)]) * power

    def log(self) -> "Real":
        build, shift = self.build, WORDS([52] * LANES)
        biased = build.lshr(build.bitcast((abs(self) * 2**0.5).value, WORDS), shift)
        power = Real(build, build.bitcast(build.shl(biased, shift), FLOATS))
        whole = Real(build, build.bitcast(build.or_(biased, WORDS([1075 << 52] * LANES)), FLOATS))
        t = (self - power) / (self + power)
        atanh = (t * t).series([1 / (2 * n + 1) for n in range(11)]) * t
        found = atanh * 2 + (whole - (2.0**52 + 1023)) * math.log(2)
        return self.if_below(2.3e-308, -1e300, found)  # finite, so that 0^2.5 comes to 0


class Complex(NamedTuple):
    """A pair of them. Where y is None, the number is known to be real, which saves work."""

    x: Real
    y: Real | None = None

    @property
    def parts(self) -> tuple[Real, Real]:
        return self.x, self.y or self.x.like(0)


def add(a: Complex, b: Complex) -> Complex:
    return Complex(a.x + b.x, a.y + b.y if a.y and b.y else a.y or b.y)


def subtract(a: Complex, b: Complex) -> Complex:
    return add(a, Complex(-b.x, b.y and -b.y))


def multiply(a: Complex, b: Complex) -> Complex:
    if a.y and b.y:
        return Complex(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x)
    return Complex(a.x * b.x, a.y * b.x if a.y else b.y and b.y * a.x)


def divide(a: Complex, b: Complex) -> Complex:
    if b.y:
        a, b = multiply(a, _conj(b)), Complex(norm(b))
    return Complex(a.x / b.x, a.y and a.y / b.x)


def whole_power(a: Complex, n: int) -> Complex:
    """a^n, by squaring."""
    if n <= 0:
        return divide(Complex(a.x.like(1)), whole_power(a, -n)) if n else Complex(a.x.like(1))
    half = whole_power(multiply(a, a), n // 2) if n > 1 else None
    return multiply(a, half) if half and n % 2 else half or a


def power(a: Complex, b: Complex) -> Complex:
    """a^b, which is 0 where a is, as long as b's real part is positive."""
    x, y = _exp(multiply(_log(a), b)).parts
    zero = b.x.if_below(0, 1, norm(a))
    return Complex(zero.if_below(2.3e-308, 0, x), zero.if_below(2.3e-308, 0, y))


def norm(a: Complex) -> Real:
    """abs(a)^2."""
    return a.x * a.x + a.y * a.y if a.y else a.x * a.x


def times_i(a: Complex, sign: int = 1) -> Complex:
    """i a, or -i a."""
    return Complex(a.parts[1] * -sign, a.x * sign)


def _conj(a: Complex) -> Complex:
    return Complex(a.x, a.y and -a.y)


def _abs(a: Complex) -> Complex:
    return Complex(norm(a).call("sqrt") if a.y else abs(a.x))


def _arg(a: Complex) -> Complex:
    x, y = map(abs, a.parts)
    t = x.if_below(y, x, y) / (x.if_below(y, y, x) + 5e-324)
    for _ in range(2):  # halve the angle, so that the series is short
        t = t / ((t * t + 1).call("sqrt") + 1)
    angle = (t * t).series([(-1) ** n / (2 * n + 1) for n in range(11)]) * t * 4
    angle = x.if_below(y, -angle + math.pi / 2, angle)
    angle = a.x.if_below(0, -angle + math.pi, angle)
    return Complex(a.parts[1].if_below(0, -angle, angle))


def _log(a: Complex) -> Complex:
    return Complex(norm(a).log() * 0.5, _arg(a).x)


def _exp(a: Complex) -> Complex:
    size = a.x.exp()
    return Complex(size * a.y.wave(1), size * a.y.wave(0)) if a.y else Complex(size)


def _sqrt(a: Complex) -> Complex:
    x, y = a.parts
    large = ((_abs(a).x + abs(x)) * 0.5).call("sqrt")
    small = abs(y) / (large * 2 + 5e-324)
    up = x.if_below(0, large, small)
    return Complex(x.if_below(0, small, large), y.if_below(0, -up, up))


def _wave(a: Complex, quarter_turns: int) -> Complex:
    if not a.y:
        return Complex(a.x.wave(quarter_turns))
    half = a.y.exp() * 0.5
    other = half.like(0.25) / half
    slope = -a.x.wave(0) if quarter_turns else a.x.wave(1)
    return Complex(a.x.wave(quarter_turns) * (half + other), slope * (half - other))


OPERATORS = {"+": add, "-": subtract, "*": multiply, "/": divide, "^": power}
FUNCTIONS: dict[str, Callable[[Complex], Complex]] = {
    "sin": lambda a: _wave(a, 0),
    "cos": lambda a: _wave(a, 1),
    "tan": lambda a: divide(_wave(a, 0), _wave(a, 1)),
    "sinh": lambda a: times_i(_wave(times_i(a), 0), -1),
    "cosh": lambda a: _wave(times_i(a), 1),
    "tanh": lambda a: times_i(FUNCTIONS["tan"](times_i(a)), -1),
    "exp": _exp,
    "log": _log,
    "sqrt": _sqrt,
    "abs": _abs,
    "arg": _arg,
    "conj": _conj,
    "re": lambda a: Complex(a.x),
    "im": lambda a: Complex(a.parts[1]),
}
