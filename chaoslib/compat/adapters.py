"""What chaoslib's modules once had."""

import numpy as np

from chaoslib.app.cli.request import OPTIONS
from chaoslib.app.play.throttle import Throttle
from chaoslib.compute.formulas.elementary import CHEAP_COSINE, CHEAP_SINE
from chaoslib.compute.kernels import inline
from chaoslib.compute.lanes import Lanes, fma, rint

__all__ = ["COMMON", "Throttle", "cos", "sin"]

COMMON = {name: (option.values, option.help) for name, option in OPTIONS.items()}
_SINE, _COSINE = np.array(CHEAP_SINE), np.array(CHEAP_COSINE)


@inline
def _in_turns(radians: Lanes, terms: Lanes) -> tuple[Lanes, Lanes]:
    turns = radians * 0.15915494309189535
    t = turns - rint(turns)
    total = fma(t * t, terms[-1], terms[-2])
    for place in range(len(terms) - 3, -1, -1):
        total = fma(total, t * t, terms[place])
    return t, total


@inline
def sin(radians: Lanes) -> Lanes:
    t, total = _in_turns(radians, _SINE)
    return total * t


@inline
def cos(radians: Lanes) -> Lanes:
    return _in_turns(radians, _COSINE)[1]
