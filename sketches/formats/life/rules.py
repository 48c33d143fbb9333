"""The rules of Life and its kin, as collections write them: B3/S23, 23/3, 345/2/4, B2-a/S12 ..."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from chaoslib import ChaosError
from chaoslib.compute.formulas.python.sources import plainly
from chaoslib.errors import quoted
from chaoslib.values import check_range

# Hensel's letters for the shapes of 1 to 4 neighbors, numbered clockwise from 0 in the north.
# A shape stands for its turns and mirror images too; from 5 up, the letters name the gaps.
SHAPES = {
    1: "c1 e0",
    2: "a01 c13 e02 i04 k03 n15",
    3: "a012 c135 e024 i017 j016 k025 n013 q015 r014 y035",
    4: "a0123 c1357 e0246 i0134 j0146 k0136 n0137 q0125 r0124 t0147 w0156 y0135 z0145",
}
SIDES = 0b01010101  # the four of von Neumann
WIREWORLD = "WireWorld"
LARGEST_TORUS = 1_000_000
_COUNTS = "(?:[0-8](?:-?[aceijknqrtwyz]+)?)*"
_REFUSED = {
    r"r\d+,.*|\d+(,\d+){4}": "Larger than Life rules are",
    r"map.{20,}": "MAP rules are",
    r"[bs\d/_][-a-z\d/_]*\dh": "hexagonal rules are",
    r"w\d+": "one-dimensional rules belong to the sketch cellular, and here are",
}


class LifeRule(NamedTuple):
    """Births and survivals are sets of neighborhoods: eight bits, clockwise from the north."""

    births: frozenset[int]
    survivals: frozenset[int]
    states: int = 2  # a cell that does not survive passes through those above 1
    torus: tuple[int, int] = (0, 0)  # its width and height; 0 is unbounded
    is_wired: bool = False  # cells live only on wire, which is state 3


@lru_cache(maxsize=16)
def parse(text: str) -> LifeRule:
    """A rule, or a refusal that names the kind of rule."""
    name, _, topology = "".join(text.lower().split()).partition(":")
    torus = _torus(topology) if topology else (0, 0)
    if name == WIREWORLD.lower():
        return LifeRule(_neighborhoods("12", False), frozenset(), 3, torus, is_wired=True)
    name = {"life": "b3/s23", "highlife": "b36/s23"}.get(name, name).replace("_", "/")
    is_cross, name = name.endswith("v"), name.removesuffix("v")
    births, survivals = f"(?P<b>{_COUNTS})", f"(?P<s>{_COUNTS})"
    for form in (
        f"b{births}(?:/?s|/|$){survivals}",
        f"s{survivals}/?b{births}",
        f"{survivals}/{births}",
    ):
        found = len(name) < 300 and re.fullmatch(form + r"(?:/[cg]?(?P<states>[0-9]{1,9}))?", name)
        if found:
            states = int(found["states"] or 2)
            check_range(states, "a rule's states", 2, 256)
            born, kept = (_neighborhoods(found[part], is_cross) for part in "bs")
            rule = LifeRule(born, kept, states, torus)
            if 0 in rule.births and states > 2:
                raise ChaosError(
                    f"rule {quoted(text)}: B0 with more than two states is not supported"
                )
            return rule
    for pattern, kind in _REFUSED.items():
        if re.fullmatch(pattern, name[:300]):
            raise ChaosError(f"rule {quoted(text)}: {kind} not supported")
    if re.match(r"[bs]?[\d/]", name):
        raise ChaosError(f"rule {quoted(text)} is malformed; write one as B3/S23 or B2-a/S12")
    raise ChaosError(
        f"rule {quoted(text)}: rules that are defined in other files are not supported"
    )


def for_golly(text: str) -> str:
    """A rule in Golly's own spelling: B36/S23, 345/2/4 or WireWorld, and then its torus."""
    return _spelled(parse(text), text)


def strobes(text: str) -> bool:
    """Whether the background flashes. Odd generations are then shown, and saved, inverted."""
    rule = parse(text)
    return 0 in rule.births and 255 not in rule.survivals


def inverted(text: str) -> str:
    """The rule that does the same with alive and dead swapped."""
    rule = parse(text)
    births = frozenset(around for around in range(256) if around ^ 255 not in rule.survivals)
    survivals = frozenset(around for around in range(256) if around ^ 255 not in rule.births)
    return _spelled(rule._replace(births=births, survivals=survivals), text)


def _spelled(rule: LifeRule, typed: str) -> str:
    is_cross = typed.partition(":")[0].strip().lower().endswith("v")
    births, survivals = (_counts(shapes, is_cross) for shapes in (rule.births, rule.survivals))
    if rule.is_wired:
        name = WIREWORLD
    elif rule.states > 2:
        name = f"{survivals}/{births}/{rule.states}"
    else:
        name = f"B{births}/S{survivals}"
    return name + "V" * is_cross + (":T{},{}".format(*rule.torus) if any(rule.torus) else "")


def rule_string(lives: Callable[[bool, int], object]) -> str:
    """The B/S string of a function, which says if a cell lives from `alive` and `neighbors`."""
    counts = {}
    for alive in False, True:
        with plainly(lives):
            answers = [lives(alive, neighbors) for neighbors in range(9)]
            for answer in answers:
                if answer not in (True, False):
                    raise ValueError(f"it must return True or False, not {answer!r}")
        counts[alive] = "".join(str(count) for count, answer in enumerate(answers) if answer)
    return f"B{counts[False]}/S{counts[True]}"


def _torus(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"t([0-9]{1,15})(?:,([0-9]{1,15}))?", text)
    if not found:
        kinds = {"p": "a bounded plane", "k": "a Klein bottle", "c": "a cross-surface"}
        kind = {**kinds, "s": "a sphere", "t": "a shifted torus"}.get(text[0], "that")
        raise ChaosError(f"topology {quoted(text.upper())}: {kind} is not supported, only Tw,h")
    width = int(found[1])
    height = int(found[2] or found[1])
    check_range(max(width, height), "a torus's side", 0, LARGEST_TORUS)
    return width, height


def _neighborhoods(counts: str, is_cross: bool) -> frozenset[int]:
    chosen: set[int] = set()
    for digit, minus, letters in re.findall("([0-8])(-?)([a-z]*)", counts):
        count = int(digit)
        seen = SIDES if is_cross else 255
        if is_cross and (letters or count > 4):
            raise ChaosError(f"a von Neumann rule has the counts 0 to 4, not {digit}{letters}")
        every = {around for around in range(256) if (around & seen).bit_count() == count}
        named = {around for letter in letters for around in _shape(count, letter)}
        chosen |= named if letters and not minus else every - named
    return frozenset(chosen)


def _counts(neighborhoods: frozenset[int], is_cross: bool) -> str:
    """The reverse. A count that is only partly there takes letters, the fewer way round."""
    counts = ""
    for count in range(5 if is_cross else 9):
        if _neighborhoods(str(count), is_cross) <= neighborhoods:
            counts += str(count)
        elif not is_cross:
            letters = [word[0] for word in SHAPES.get(min(count, 8 - count), "").split()]
            named = "".join(letter for letter in letters if _shape(count, letter) <= neighborhoods)
            others = "-" + "".join(letter for letter in letters if letter not in named)
            counts += f"{count}{min(named, others, key=len)}" if named else ""
    return counts


def _shape(count: int, letter: str) -> set[int]:
    shapes = {word[0]: word[1:] for word in SHAPES.get(min(count, 8 - count), "").split()}
    if letter not in shapes:
        raise ChaosError(
            f"a rule has no shape {count}{letter}; {count} has {''.join(shapes) or 'none'}"
        )
    return {
        sum(1 << (mirror * int(place) + turn) % 8 for place in shapes[letter]) ^ (255 * (count > 4))
        for turn in (0, 2, 4, 6)
        for mirror in (1, -1)
    }
