"""The loop that every engine runs: many points side by side, each moved again and again."""

import ctypes
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numpy.typing import ArrayLike, NDArray

from chaoslib.compute.arrays import Floats
from chaoslib.compute.formulas.graph import Node, fold, in_order, variable
from chaoslib.compute.formulas.instructions import Emitter
from chaoslib.compute.lanes import LANES
from chaoslib.compute.native import WORD, NativeCode, new_function

_Signature = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 6)


class Loop:
    """Compiles a step, which is given as real graphs.

    rows:      the names that each point has a value for. A pool has a row for each.
    updates:   the next values of some of those.
    constants: the names that are the same for all points. Their values come at run time.
    inputs:    names that are read from a tape at each step;
    outputs:   and values that are written to it, after them.
    while_any: a test. Points that share a vector stop early once it fails for them all.
    single:    whether the pool and the tape are float32.
    sines:     "series", "cheap", "all cheap" or "library", as in `elementary`.

    A kernel runs it by `call(address, (pool, pool's width, points, steps, constants, tape))`.
    The tape is [input or output, step, point], or 0 for none. Both are padded to whole `lanes`.
    """

    def __init__(
        self,
        rows: Sequence[str],
        updates: Mapping[str, Node],
        constants: Sequence[str] = (),
        *,
        inputs: Sequence[str] = (),
        outputs: Sequence[Node] = (),
        while_any: Node | None = None,
        lanes: int = LANES,
        single: bool = False,
        sines: str = "series",
    ) -> None:
        self.rows = rows
        self.updates = updates
        self.constants = constants
        self.inputs = inputs
        self.outputs = outputs
        self.while_any = while_any
        self.lanes = lanes
        self.single = single
        self.sines = sines
        self._code = NativeCode(_Writer(self).function)
        self.address = self._code.address
        self._call = _Signature(self.address)

    def pool(self, rows: Sequence[ArrayLike]) -> NDArray[Any]:
        """The rows' values, which broadcast, padded with the last point's."""
        columns = np.broadcast(*rows).size
        kind = np.float32 if self.single else np.float64
        pool = np.empty((len(rows), columns + -columns % self.lanes), kind)
        for row, values in zip(pool, rows, strict=True):
            row[:columns] = values
        pool[:, columns:] = pool[:, columns - 1 : columns]
        return pool

    def run(self, pool: NDArray[Any], steps: int, constants: Floats, tape: int = 0) -> None:
        """Move every point of a pool."""
        width = pool.shape[1]
        self._call(pool.ctypes.data, width, width, steps, constants.ctypes.data, tape)

    def follow(
        self, rows: Sequence[ArrayLike], constants: Floats, skipped: int = 0, kept: int = 1
    ) -> NDArray[Any]:
        """The outputs as [output, step, point], for the steps that come after those skipped."""
        pool = self.pool(rows)
        tape = np.empty((len(self.outputs), kept, pool.shape[1]), pool.dtype)
        self.run(pool, skipped, constants)
        self.run(pool, kept, constants, tape.ctypes.data)
        return tape[:, :, : np.broadcast(*rows).size]


class _Writer:
    """Writes a loop's function."""

    def __init__(self, loop: Loop) -> None:
        self.loop = loop
        self.function = new_function(6)
        self.build = build = ir.IRBuilder(self.function.append_basic_block())
        self.emitter = Emitter(build, loop.lanes, loop.single, loop.sines)
        pool, width, points, self.steps, constants, self.tape = self.function.args
        lanes = WORD(loop.lanes)
        self.tape_width = build.and_(build.add(points, WORD(loop.lanes - 1)), build.neg(lanes))

        for place, name in enumerate(loop.constants):
            self.emitter.values[variable(name)] = self._spread(constants, place)
        self._emit_unchanging()
        with cgutils.for_range_slice(build, WORD(0), points, lanes) as (self.first, _):
            cells = {name: self._cell(pool, width, WORD(row)) for row, name in enumerate(loop.rows)}
            for name, cell in cells.items():
                self.emitter.values[variable(name)] = build.load(cell, align=4)
            for name, value in self._write_steps().items():
                build.store(value, cells[name], align=4)
        build.ret_void()

    def _write_steps(self) -> dict[str, Any]:
        """Write the loop over the steps, and give the values that it ends with."""
        loop, build, emitter = self.loop, self.build, self.emitter
        before = build.block
        test, body, done = (self.function.append_basic_block() for _ in range(3))
        build.branch(test)

        build.position_at_end(test)
        step = build.phi(WORD)
        step.add_incoming(WORD(0), before)
        state = {name: build.phi(emitter.floats) for name in loop.updates}
        for name, value in state.items():
            value.add_incoming(emitter.values[variable(name)], before)
            emitter.values[variable(name)] = value
        goes_on = build.icmp_signed("<", step, self.steps)
        if loop.while_any is not None:
            emitter.emit([loop.while_any])
            bits = build.bitcast(emitter.mask(loop.while_any), ir.IntType(loop.lanes))
            goes_on = build.and_(goes_on, cgutils.is_true(build, bits))
        build.cbranch(goes_on, body, done)

        build.position_at_end(body)
        for track, name in enumerate(loop.inputs):
            emitter.values[variable(name)] = build.load(self._on_tape(track, step), align=4)
        emitter.emit(list(loop.updates.values()))
        following = {name: emitter.number(node) for name, node in loop.updates.items()}
        if loop.outputs:
            with build.if_then(cgutils.is_true(build, self.tape)):
                emitter.emit(loop.outputs)
                for track, node in enumerate(loop.outputs, len(loop.inputs)):
                    build.store(emitter.number(node), self._on_tape(track, step), align=4)
        for name, value in state.items():
            value.add_incoming(following[name], build.block)
        step.add_incoming(build.add(step, WORD(1)), build.block)
        build.branch(test)

        build.position_at_end(done)
        return state

    def _emit_unchanging(self) -> None:
        """Compute what depends only on the constants ahead of the loop."""
        loop = self.loop
        nodes = in_order([*loop.updates.values(), *loop.outputs])

        def is_fixed(node: Node, args: list[bool]) -> bool:
            return node.value in loop.constants if node.op == "name" else all(args)

        fixed = fold(nodes, is_fixed)
        self.emitter.emit([node for node, keep in zip(nodes, fixed, strict=True) if keep])

    def _spread(self, address: Any, place: int) -> Any:
        """One of an array's float64s, in every lane."""
        build, floats = self.build, self.emitter.floats
        pointer = build.inttoptr(build.add(address, WORD(8 * place)), ir.DoubleType().as_pointer())
        number = build.fptrunc(build.load(pointer), floats.element)
        first = build.insert_element(floats(ir.Undefined), number, WORD(0))
        everywhere = ir.VectorType(ir.IntType(32), floats.count)(None)
        return build.shuffle_vector(first, first, everywhere)

    def _on_tape(self, track: int, step: Any) -> Any:
        row = self.build.add(self.build.mul(WORD(track), self.steps), step)
        return self._cell(self.tape, self.tape_width, row)

    def _cell(self, address: Any, width: Any, row: Any) -> Any:
        """The present vector of points, in one row of an array."""
        build = self.build
        place = build.add(build.mul(row, width), self.first)
        offset = build.mul(place, WORD(4 if self.loop.single else 8))
        return build.inttoptr(build.add(address, offset), self.emitter.floats.as_pointer())
