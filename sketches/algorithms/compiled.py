"""Escape time for any formula. Its loop is handed straight to LLVM, which takes milliseconds."""

import ctypes
import math
from functools import lru_cache
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types

from chaoslib.kernels import inline, kernel
from chaoslib.lanes import (
    FEATURES,
    LANES,
    bits,
    highest_bit,
    instructions,
    lane_numbers,
    larger,
    load,
    log2,
    negate,
    smaller,
    store,
)
from sketches.algorithms.escape import (
    FAR,
    INSIDE,
    RUN_OUT,
    Counts,
    Flag,
    Floats,
    Fractions,
    copy_column,
    norm,
)
from sketches.algorithms.formula_loop import (
    BEFORE,
    CX,
    CY,
    SHAPE,
    TURNS,
    WORD,
    Program,
    X,
    Y,
    write_loop,
)

PLACE, OLD_X, OLD_Y, ROWS = range(BEFORE + 1, BEFORE + 5)  # a pool's other rows
BATCH = 2048

_Loop = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 4, ctypes.c_double)


class Formula:
    """A compiled formula."""

    def __init__(self, program: Program) -> None:
        module = ir.Module()
        self._degree = write_loop(ir.Function(module, SHAPE, "turn"), program)
        binding.initialize_native_target()
        binding.initialize_native_asmprinter()
        machine = binding.Target.from_default_triple().create_target_machine(
            binding.get_host_cpu_name(), FEATURES, jit=True
        )
        self._engine = binding.create_mcjit_compiler(binding.parse_assembly(str(module)), machine)
        self._engine.finalize_object()
        self._address = self._engine.get_function_address("turn")

    def escape(
        self, xs: Floats, ys: Floats, limit: int, c: complex | None = None,
        tolerance: float = 0.0, stop: Flag | None = None,
    ) -> tuple[Counts, Fractions]:  # fmt: skip
        """As `escape` does for z^2 + c. A z that is not a number has escaped."""
        xs, ys = (np.array(part, float, order="C") for part in np.broadcast_arrays(xs, ys))
        counts, fractions = np.full(xs.shape, INSIDE, np.int32), np.zeros(xs.shape, np.float32)
        stop = np.zeros(1, np.uint8) if stop is None else stop
        rule = c is not None, complex(c or 0), int(limit), float(tolerance), stop
        found = counts.ravel(), fractions.ravel()
        _escape(self._address, float(self._degree), xs.ravel(), ys.ravel(), *rule, *found)
        return counts, fractions

    def orbit(self, z: complex, c: complex, limit: int) -> list[complex]:
        """z and what follows it, up to the first point that has escaped."""
        pool, points = np.zeros((ROWS, LANES)), [z]
        pool[:4] = [[z.real], [z.imag], [c.real], [c.imag]]
        while math.hypot(z.real, z.imag) <= 2 and len(points) <= limit:
            _Loop(self._address)(pool.ctypes.data, LANES, 1, 1, 5)
            z = complex(pool[X, 0], pool[Y, 0])
            points.append(z)
        return points


@lru_cache(maxsize=8)
def compiled(program: Program) -> Formula:
    """A formula's kernel."""
    return Formula(program)


@instructions
def _turn(_: Any, address: Any, pool: Any, playing: Any, turns: Any, bound: Any) -> Any:
    """Call a formula's loop from a kernel."""

    def lower(context: Any, build: Any, signature: Any, values: Any) -> None:
        array = context.make_array(pool)(context, build, values[1])
        first, width = build.ptrtoint(array.data, WORD), build.extract_value(array.shape, 1)
        build.call(build.inttoptr(values[0], SHAPE.as_pointer()), [first, width, *values[2:]])

    return types.none(types.int64, pool, types.int64, types.int64, types.float64), lower


@kernel
def _escape(
    address: int, degree: float, xs: Floats, ys: Floats, julia: bool, c: complex, limit: int,
    tolerance: float, stop: Flag, counts: Counts, fractions: Fractions,
) -> None:  # fmt: skip
    pools = np.zeros((2, ROWS, BATCH + LANES + 8))
    pool, left = pools[0], pools[1]
    for first in range(0, len(xs), BATCH):
        playing, leaving, turns = min(BATCH, len(xs) - first), 0, 0
        for at in range(np.uint64(playing)):
            x, y = xs[first + at], ys[first + at]
            pool[X, at], pool[Y, at] = (x, y) if julia else (0.0, 0.0)
            pool[CX, at], pool[CY, at] = (c.real, c.imag) if julia else (x, y)
            pool[TURNS, at], pool[BEFORE, at], pool[PLACE, at], pool[OLD_X, at] = 0, 0, at, 9
        while playing and turns < limit and not stop[0]:
            # Short cycles divide these lengths.
            block = min(12 if turns < 60 else 60 if turns < 1200 else 840, limit - turns)
            _turn(address, pool, playing, block, 4.0)
            (playing, leaving), turns = (
                _pack(pool, playing, left, leaving, tolerance),
                turns + block,
            )
        _score(address, degree, left, leaving, counts[first:], fractions[first:])


@inline
def _pack(
    pool: Floats, playing: int, left: Floats, leaving: int, tolerance: float
) -> tuple[int, int]:
    """Move the points that have escaped to `left`, and drop those that are back where they were."""
    for start in range((playing - 1) // LANES * LANES, -1, -LANES):
        x, y = load(pool, (X, start)), load(pool, (Y, start))
        moved = norm(x - load(pool, (OLD_X, start)), y - load(pool, (OLD_Y, start)))
        store(pool, (OLD_X, start), x)
        store(pool, (OLD_Y, start), y)
        escaped = bits(negate(norm(x, y) <= 4))
        gaps = (escaped | bits(moved <= tolerance**2)) & bits(lane_numbers() < playing - start)
        while gaps:
            lane = highest_bit(gaps)
            gaps ^= 1 << lane
            copy_column(pool, start + lane, left, leaving, PLACE + 1)
            leaving, playing = leaving + (escaped >> lane & 1), playing - 1
            copy_column(pool, playing, pool, start + lane, ROWS)
    return playing, leaving


@inline
def _score(
    address: int, degree: float, left: Floats, leaving: int, counts: Counts, fractions: Fractions
) -> None:
    """Note the counts, and what to add to make them smooth."""
    for at in range(np.uint64(leaving)):
        counts[np.uint64(left[PLACE, at])], left[TURNS, at] = left[TURNS, at], 0
    if degree > 1.5:
        _turn(address, left, leaving, RUN_OUT, FAR ** min(1, 16 / degree))
    for start in range(0, leaving, LANES):
        size = norm(load(left, (X, start)), load(left, (Y, start)))
        after = log2(larger(smaller(size, 1e300), 4))
        if degree > 1.5:
            found = load(left, (TURNS, start)) + 1 - log2(after / 2) / math.log2(degree)
        else:  # with no steady growth to go by: how far through its last turn it crossed
            before = log2(larger(load(left, (BEFORE, start)), 1e-9))
            found = (2 - before) / (after - before + 1e-6)
        store(left, (X, start), found)
    for at in range(np.uint64(leaving)):
        fractions[np.uint64(left[PLACE, at])] = left[X, at]
