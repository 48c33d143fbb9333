"""A circuit as machine code, which decides a whole tile of cells."""

from functools import lru_cache
from typing import Any

from llvmlite import ir

from chaoslib.compute.lanes import NARROW
from chaoslib.compute.native import WORD, NativeCode, new_function
from sketches.engines.automata.circuit import FIRST_GATE, ONES, SELF, SUM, ZEROS, Gates

SIDE = 64  # cells of a tile, so that a row is a word
EDGE = NARROW  # words before a tile's rows in `edged`, so that vectors of them are aligned
# Clockwise from the north: which row of `edged` holds each neighbor, and how far down it.
NEIGHBORS = (1, -1), (2, -1), (2, 0), (2, 1), (1, 1), (0, 1), (0, 0), (0, -1)
_WORDS = ir.VectorType(WORD, NARROW)


@lru_cache(maxsize=16)
def compiled(gates: Gates, is_counted: bool) -> NativeCode:
    """decide(edged, cells, target, changes): write the new cells, and which columns changed.

    `edged` holds the cells to the west, here and to the east, for a row more at each end. Or if
    the rule `is_counted`, it holds the two bits of their sum.
    """
    function = new_function(4)
    build = ir.IRBuilder(function.append_basic_block())
    edged, cells, target, changes = function.args

    def place(address: Any, offset: Any) -> Any:
        return build.inttoptr(build.add(address, build.mul(offset, WORD(8))), _WORDS.as_pointer())

    def around(line: int, down: int) -> Any:
        offset = build.add(row, WORD(line * (SIDE + 2 * EDGE) + EDGE + down))
        return build.load(place(edged, offset), align=8)

    start = build.block
    loop, done = function.append_basic_block(), function.append_basic_block()
    build.branch(loop)
    build.position_at_end(loop)
    row, changed = build.phi(WORD), build.phi(_WORDS)
    wires = {SELF: build.load(place(cells, row), align=8)}
    if is_counted:
        columns = [[around(bit, down) for down in (-1, 0, 1)] for bit in (0, 1)]
        wires |= dict(enumerate(count(build, *columns), SUM))
    else:
        wires |= {way: around(*neighbor) for way, neighbor in enumerate(NEIGHBORS)}
    new = answer(build, gates, wires)
    now_changed = build.or_(changed, build.xor(new, build.load(place(target, row), align=8)))
    build.store(new, place(target, row), align=8)
    next_row = build.add(row, WORD(NARROW))
    for value, first, following in (row, WORD(0), next_row), (changed, _WORDS(None), now_changed):
        value.add_incoming(first, start)
        value.add_incoming(following, loop)
    build.cbranch(build.icmp_signed("<", next_row, WORD(SIDE)), loop, done)

    build.position_at_end(done)
    build.store(now_changed, place(changes, WORD(0)), align=8)
    build.ret_void()
    return NativeCode(function)


def is_counted(gates: Gates) -> bool:
    """Whether only the number of neighbors matters."""
    return all(gate[0] >= SELF for gate in gates)


def answer(build: Any, gates: Gates, inputs: dict[int, Any]) -> Any:
    """Emit the gates, for vectors of any kind."""
    kind = inputs[SELF].type
    wires = {**inputs, ZEROS: kind(None), ONES: kind([-1] * kind.count)}
    for number, gate in enumerate(gates, FIRST_GATE):
        wires[number] = _gate(build, wires, *gate)
    return wires[FIRST_GATE + len(gates) - 1]


def count(build: Any, lows: list[Any], highs: list[Any]) -> list[Any]:
    """The four bits of the number of live cells in 3 x 3, from the two bits of each row's."""
    ones, carry = full_adder(build, *lows)
    twos, fours = full_adder(build, *highs)
    more = build.and_(twos, carry)
    return [ones, build.xor(twos, carry), build.xor(fours, more), build.and_(fours, more)]


def full_adder(build: Any, a: Any, b: Any, c: Any) -> tuple[Any, Any]:
    half = build.xor(a, b)
    return build.xor(half, c), build.or_(build.and_(a, b), build.and_(c, half))


def _gate(build: Any, wires: dict[int, Any], picker: int, low: int, high: int) -> Any:
    """A multiplexer. With a constant on one side, it takes one instruction instead of three."""
    picks_high = wires[picker]
    if low == ZEROS:
        return build.and_(picks_high, wires[high])
    if high == ZEROS:
        return build.and_(build.not_(picks_high), wires[low])
    if high == ONES:
        return build.or_(picks_high, wires[low])
    if low == ONES:
        return build.or_(build.not_(picks_high), wires[high])
    return build.xor(wires[low], build.and_(build.xor(wires[low], wires[high]), picks_high))
