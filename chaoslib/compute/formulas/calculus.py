"""What can be read off a real graph: its derivatives, and its terms if it is a polynomial."""

import math
from collections.abc import Collection, Sequence
from fractions import Fraction

from chaoslib.compute.formulas.graph import ONE, ZERO, Node, apply, fold, where

Polynomial = dict[tuple[str, ...], Fraction]  # 3 x y^2 is {("x", "y", "y"): 3}

MOST_TERMS = 64


def derivatives(results: Sequence[Node], name: str) -> list[Node]:
    """How fast each result changes with one variable, by forward automatic differentiation."""

    def visit(node: Node, slopes: list[Node]) -> Node:
        if node.op == "name" and node.value == name:
            return ONE
        return ZERO if all(slope is ZERO for slope in slopes) else _chain_rule(node, slopes)

    return fold(results, visit)


def _chain_rule(node: Node, slopes: list[Node]) -> Node:
    a, b = node.args[0], node.args[-1]
    da, db = slopes[0], slopes[-1]
    match node.op:
        case "+" | "-" | "neg":
            return apply(node.op, *slopes)
        case "*":
            return da * b + a * db
        case "/":
            return (da - node * db) / b
        case "abs":
            return where(a < 0, -da, da)
        case "where":
            return where(a, slopes[1], slopes[2])
        case "sqrt":
            return da / (2 * node)
        case "sin":
            return apply("cos", a) * da
        case "cos":
            return -apply("sin", a) * da
        case "exp":
            return node * da
        case "log":
            return da / a
        case "atan2":
            return (b * da - a * db) / (a * a + b * b)
    return ZERO  # tests and roundings are flat between their jumps


def are_affine(results: Sequence[Node], names: Collection[str]) -> bool:
    """Whether each result is a fixed multiple of each of these names, plus a fixed shift."""

    def degree(node: Node, degrees: list[int]) -> int:
        if node.op == "name":
            return int(node.value in names)
        if node.op == "*":
            return min(sum(degrees), 2)
        is_linear = node.op in ("+", "-", "neg") or (node.op == "/" and not degrees[1])
        if is_linear or (node.op == "where" and not degrees[0]):
            return max(degrees)
        return 2 if any(degrees) else 0

    return max(fold(results, degree)) <= 1


def polynomials(results: Sequence[Node]) -> list[Polynomial | None]:
    """Each result multiplied out exactly, or None if it is no polynomial, or a long one."""

    def visit(node: Node, args: list[Polynomial | None]) -> Polynomial | None:
        if node.op == "name":
            return {(node.value,): Fraction(1)}
        if node.op == "number":
            return _collected([((), Fraction(node.value))]) if math.isfinite(node.value) else None
        if args[0] is None or args[-1] is None:
            return None
        return _combined(node.op, args[0], args[-1])

    return fold(results, visit)


def _combined(op: str, a: Polynomial, b: Polynomial) -> Polynomial | None:
    negated = [(names, -factor) for names, factor in b.items()]
    match op:
        case "neg":
            return _collected(negated)
        case "+":
            return _collected([*a.items(), *b.items()])
        case "-":
            return _collected([*a.items(), *negated])
        case "*":
            return _collected([(m + n, a[m] * b[n]) for m in a for n in b])
        case "/" if list(b) == [()]:
            return _collected([(names, factor / b[()]) for names, factor in a.items()])
    return None


def _collected(terms: list[tuple[tuple[str, ...], Fraction]]) -> Polynomial | None:
    total: Polynomial = {}
    for names, factor in terms:
        if len(names) > 8 or factor.numerator.bit_length() + factor.denominator.bit_length() > 4096:
            return None
        key = tuple(sorted(names))
        total[key] = total.get(key, 0) + factor
    total = {names: factor for names, factor in total.items() if factor}
    return total if len(total) <= MOST_TERMS else None
