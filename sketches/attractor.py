"""Strange attractors: one point, moved again and again by a formula with no chance in it.

Neighbors drift apart at the rate that `lyapunov` measures, so no one can say where the point will
be; and yet it keeps to this veil forever. The formulas are in algorithms/maps.py. Press r for
another, or t to let it melt.
"""

import contextlib
import re

import numpy as np

import chaoslib as chaos
from sketches.algorithms.maps import MAPS, Orbit
from sketches.bases.cloud import Cloud, Floats

CONSTANTS = {  # a, b, c and d to start with; then the middle and the reach of r's search
    "clifford": ((-1.4, 1.6, 1, 0.7), (0, 0, 0, 0), (2, 2, 2, 2)),
    "dejong": ((1.4, -2.3, 2.4, -2.1), (0, 0, 0, 0), (3, 3, 3, 3)),
    "dejong-book": ((-1.8, 1.9, 1.6, 0.9), (0, 0, 0, 0), (2.5, 2.5, 2.5, 2.5)),
    "henon": ((1.4, 0.3, 0, 0), (1.2, 0.35, 0, 0), (0.4, 0.3, 0, 0)),
    "ikeda": ((0.9, 0.4, 6, 1), (0.85, 0.4, 8, 1), (0.12, 3, 5, 0.3)),
    "sprott": ((0, 0, 0, 0), (0, 0, 0, 0), (0, 0, 0, 0)),
}


def constant(place: int, keys: str) -> chaos.Param[float]:
    return chaos.Param(
        0.0, -100, 100, keys=keys, step=0.01, help=f"The constant {'abcd'[place]}",
        auto=lambda sketch: CONSTANTS[sketch.map][0][place],
    )  # fmt: skip


def make_orbit(name: str, constants: Floats, code: str, seed: int) -> Orbit:
    if name == "sprott":
        if not re.fullmatch("[A-Ya-y]{12}", code):
            raise chaos.ChaosError("code must be 12 letters from A to Y, for -1.2 to 1.2")
        constants = np.pad(constants, (0, 8)) + [(ord(s) - ord("M")) / 10 for s in code.upper()]
    return Orbit(name, constants.tolist(), seed)


def charm(orbit: Orbit) -> float:
    """From 0 for a cycle or a thin loop, to 1 for an orbit that is chaotic but not a mere haze."""
    chaotic = orbit.lyapunov(2000)
    return min(chaotic / 0.06, orbit.spread / 0.16, 1, 0.45 / max(chaotic, 0.01)) * (chaotic > 0.02)


class Attractor(Cloud):
    chapter = 9.4
    map = chaos.Param("clifford", choices=MAPS, help="The formula")
    a, b = constant(0, "left right"), constant(1, "a s")
    c, d = constant(2, "z x"), constant(3, ", .")
    code = chaos.Param("MCRBIPOPHTBN", help="The sprott map's constants; a to d add to its first")
    drift = chaos.Param(False, keys="t", look=True, help="Let the constants drift")
    contrast = chaos.Param(1.15, 0.3, 6, look=True)
    palette = chaos.Param(chaos.Palette("#1a1f7a,#3b3fd8,#b33fd0,#ff5f7e,#ffb85c,#fffbe0"))
    presets = {
        **{name: {"map": name, **dict.fromkeys("abcd", "auto")} for name in MAPS},
        "henon": {"map": "henon", **dict.fromkeys("abcd", "auto"), "exposure": 5},
    }
    course = np.array([0.5, -0.5, 0.5, 0.5])

    def smallest_radius(self) -> float:
        return 1e-4

    def setup(self) -> None:
        self.constants = np.array([self.a, self.b, self.c, self.d])
        self.orbit = make_orbit(self.map, self.constants, self.code, self.seed)
        self.is_sparse = len(np.unique(self.orbit.sample[-400:].round(4))) < 200
        self.exponent: float | None = None
        if self.is_sparse and not self.drift:
            self.say("This orbit settles into a cycle. Press r to find a chaotic one")
        if not (self.is_sparse and self.drift):
            self.view.fit(self.orbit.sample if self.orbit.size > 1e-3 else [-2 - 2j, 2 + 2j], 0.06)
        self.pour(self.orbit)

    def animate(self, seconds: float) -> None:
        if not self.drift:
            return
        free = np.array(CONSTANTS[self.map][2]) / 30 + (self.map == "sprott") * 0.01
        for _ in range(12):  # where the chaos ends, look for another way
            constants = self.constants + self.course * free * seconds
            with contextlib.suppress(chaos.ChaosError):
                if make_orbit(self.map, constants, self.code, 0).lyapunov(2000) > 0.02:
                    break
            self.course, seconds = self.rng.normal(0, 0.6, 4), seconds * 1.4
        self.move(**dict(zip("abcd", constants, strict=True)))

    def randomize(self) -> None:
        """Most constants are dull, so try many."""
        _, middle, reach = CONSTANTS[self.map]
        best, best_charm = {}, 0.0
        for _ in range({"sprott": 2500, "henon": 60}.get(self.map, 200)):
            constants = (middle + self.rng.uniform(-1, 1, 4) * reach).round(3)
            code = "".join(chr(ord("A") + n) for n in self.rng.integers(25, size=12))
            with contextlib.suppress(chaos.ChaosError):
                if (found := charm(make_orbit(self.map, constants, code, 0))) > best_charm:
                    best, best_charm = dict(zip("abcd", constants, strict=True)), found
                    best |= {"code": code} if self.map == "sprott" else {}
            if best_charm == 1:
                break
        self.view.go_home()
        self.change(**best, drift=False)

    def readings(self) -> dict[str, float]:
        if self.exponent is None:
            self.exponent = self.orbit.lyapunov(2000 if self.drift else 400_000)
        return {"lyapunov": round(self.exponent, 4)}


if __name__ == "__main__":
    chaos.run(Attractor)
