"""The kernels behind a `Universe`: tiles of 64 x 64 cells, a row to a word, found by their places.

A tile holds two generations, the even and the odd. The next is written over the last but one, and
if nothing around a tile has changed since then, it is right already. So still lifes and blinkers
cost nothing, and a tile that stays empty is given back.

A cell's state is spread over planes of bits: alive; the count of a dying cell; perhaps wire.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from chaoslib.compute.arrays import Integers
from chaoslib.compute.kernels import inline, kernel
from chaoslib.compute.lanes import NARROW, Lanes, load_narrow, store
from chaoslib.compute.native import call
from sketches.engines.automata.gates import EDGE, SIDE

Words = NDArray[np.uint64]

ONE = np.uint64(1)
LAST = np.uint64(SIDE - 1)
# A tile's record: its neighbors come first, clockwise from the north.
X, Y, CHAIN, WAKES, EDITED, IN_USE, FIELDS = range(8, 15)
ACROSS, DOWN = np.array([0, 1, 1, 1, 0, -1, -1, -1]), np.array([-1, -1, 0, 1, 1, 1, 0, -1])
ANSWER, CHANGES = range(2)  # the rows of a kernel's spare words
GENERATION, USED, TOP, FREE, AWAKE, COUNTERS = range(6)  # AWAKE is the length of the next queue
BUCKETS = 1 << 18
EVERY_WAY = 511


class Law(NamedTuple):
    """A rule as the kernel runs it."""

    even: int  # the address of the circuit for the even generations,
    odd: int  # and for the odd ones
    is_counted: bool  # whether only the number of neighbors matters
    states: int
    is_wired: bool


class Store(NamedTuple):
    """Tile 0 is always empty, and stands for those that do not exist."""

    cells: Words  # [tile, generation % 2, plane, row]
    records: Integers  # [tile, field]
    queues: Integers  # [generation % 2, place]: the tiles to compute from that generation
    buckets: NDArray[np.int32]  # the first tile of each chain
    counters: Integers


@inline
def _bucket(x: int, y: int) -> int:
    return (x * 0x9E3779B1 + y * 0x85EBCA77) >> 7 & (BUCKETS - 1)


@inline
def _find(s: Store, x: int, y: int) -> int:
    tile = np.int64(s.buckets[_bucket(x, y)])
    while tile and (s.records[tile, X] != x or s.records[tile, Y] != y):
        tile = s.records[tile, CHAIN]
    return int(tile)


@inline
def _create(s: Store, x: int, y: int) -> int:
    tile = s.counters[FREE]
    if tile:
        s.counters[FREE] = s.records[tile, CHAIN]
    else:
        tile = s.counters[TOP] = s.counters[TOP] + 1
    s.counters[USED] += 1
    s.records[tile, X] = x
    s.records[tile, Y] = y
    s.records[tile, IN_USE] = 1
    s.records[tile, WAKES] = s.records[tile, EDITED] = -1
    s.records[tile, CHAIN] = s.buckets[_bucket(x, y)]
    s.buckets[_bucket(x, y)] = tile
    for way in range(8):
        other = s.records[tile, way] = _find(s, x + ACROSS[way], y + DOWN[way])
        if other:
            s.records[other, way ^ 4] = tile
    return int(tile)


@inline
def _release(s: Store, tile: int) -> None:
    for way in range(8):
        s.records[s.records[tile, way], way ^ 4] = 0
    bucket = _bucket(s.records[tile, X], s.records[tile, Y])
    earlier = np.int64(s.buckets[bucket])
    if earlier == tile:
        s.buckets[bucket] = s.records[tile, CHAIN]
    else:
        while s.records[earlier, CHAIN] != tile:
            earlier = s.records[earlier, CHAIN]
        s.records[earlier, CHAIN] = s.records[tile, CHAIN]
    s.records[tile, CHAIN] = s.counters[FREE]
    s.counters[FREE] = tile
    s.records[tile, IN_USE] = 0
    s.counters[USED] -= 1


@inline
def _wake(s: Store, tile: int, ways: int, generation: int) -> None:
    """Queue the neighbors whose bits are set, and for bit 8 the tile. Missing ones are made."""
    queued = s.counters[AWAKE]
    while ways:
        way = trailing_zeros(ways)
        ways = ways & (ways - 1)
        other = tile if way == 8 else s.records[tile, way]
        if not other:
            other = _create(s, s.records[tile, X] + ACROSS[way], s.records[tile, Y] + DOWN[way])
        s.queues[generation & 1, np.uint64(queued)] = other  # no branch: it would often be missed
        queued += s.records[np.uint64(other), WAKES] != generation
        s.records[np.uint64(other), WAKES] = generation
    s.counters[AWAKE] = queued


@kernel
def edit(s: Store, x: int, y: int, plane: int, mask: np.uint64, bits: np.uint64) -> None:
    """Set some bits of the word that holds cell (x, y). There must be room for nine more tiles."""
    now = s.counters[GENERATION]
    tile = _find(s, x >> 6, y >> 6)
    row = y & 63
    if s.cells[tile, now & 1, plane, row] & mask != bits & mask:
        tile = tile if tile else _create(s, x >> 6, y >> 6)
        s.cells[tile, now & 1, plane, row] = (
            s.cells[tile, now & 1, plane, row] & ~mask | bits & mask
        )
        if s.records[tile, EDITED] != now:
            s.records[tile, EDITED] = now
            _wake(s, tile, EVERY_WAY, now)


@kernel
def write(s: Store, runs: Integers, planes_of_state: Integers) -> int:
    """Set runs of cells while there is room, using up their lengths. Count those that are done."""
    for done in range(len(runs)):
        x, y, length, state = runs[done, 0], runs[done, 1], runs[done, 2], runs[done, 3]
        while length:
            if s.counters[USED] + 10 >= len(s.cells):
                runs[done, 0], runs[done, 2] = x, length
                return done
            part = min(length, SIDE - (x & 63))
            mask = ~np.uint64(0) >> np.uint64(SIDE - part) << np.uint64(x & 63)
            for plane in range(s.cells.shape[2]):
                edit(s, x, y, plane, mask, mask * np.uint64(planes_of_state[state] >> plane & 1))
            x, length = x + part, length - part
    return len(runs)


@kernel
def wrap(s: Store, start: int, period: int, first: int, end: int, is_across: bool) -> None:
    """Make a torus of a band: copy each edge to just past the other, and clear what is beyond."""
    now = s.counters[GENERATION] & 1
    for target in start - 2, start - 1, start + period, start + period + 1:
        source = (target - start) % period + start
        is_near = start - 1 <= target <= start + period
        for along in range(first, end, 1 if is_across else SIDE):
            x, y = (source, along) if is_across else (along, source)
            word = s.cells[_find(s, x >> 6, y >> 6), now, 0, y & 63] * np.uint64(is_near)
            if is_across:
                shift = np.uint64(target & 63)
                edit(s, target, y, 0, ONE << shift, word >> np.uint64(x & 63) << shift)
            else:
                edit(s, x, target, 0, ~np.uint64(0), word)


@inline
def _beside(west: Lanes, middle: Lanes, east: Lanes) -> tuple[Lanes, Lanes]:
    """The western and the eastern neighbors of the cells in a word."""
    return middle << ONE | west >> LAST, middle >> ONE | east << LAST


@inline
def _gather(s: Store, tile: int, now: int, edged: Words, is_counted: bool) -> None:
    """Fill `edged` for the tile's rows and one more each way: with the cells to the west, here and
    to the east, or if only their count matters, with its two bits."""
    cells, records = s.cells, s.records
    for end in range(2):
        left = records[tile, 7 - 2 * end]
        middle = records[tile, 4 * end]
        right = records[tile, 1 + 2 * end]
        row = (SIDE - 1) * (1 - end)
        at = EDGE - 1 + (SIDE + 1) * end
        word = cells[middle, now, 0, row]
        west, east = _beside(cells[left, now, 0, row], word, cells[right, now, 0, row])
        edged[0, at], edged[1, at] = _add(west, word, east) if is_counted else (west, word)
        edged[2, at] = east
    left, right = records[tile, 6], records[tile, 2]
    for row in range(0, SIDE, NARROW):
        words = load_narrow(cells, (tile, now, 0, row))
        wests = load_narrow(cells, (left, now, 0, row))
        easts = load_narrow(cells, (right, now, 0, row))
        wests, easts = _beside(wests, words, easts)
        if is_counted:
            wests, words = _add(wests, words, easts)
        else:
            store(edged, (2, EDGE + row), easts)
        store(edged, (0, EDGE + row), wests)
        store(edged, (1, EDGE + row), words)


@inline
def _step_tile(s: Store, tile: int, now: int, law: Law, edged: Words, spare: Words) -> int:
    """Write the next generation over the one before last.

    If they differ, give bit 8, and a bit for each way in which a neighbor is touched.
    """
    then = 1 - now
    top, bottom = s.cells[tile, then, 0, 0], s.cells[tile, then, 0, SIDE - 1]
    if law.is_counted:  # with constants, so that the compiler leaves no test in the loops
        _gather(s, tile, now, edged, True)
    else:
        _gather(s, tile, now, edged, False)
    decide = law.odd if now else law.even
    own = s.cells[tile, now, 0]
    has_aged = False
    if law.states == 2:
        call(decide, (edged, own, s.cells[tile, then, 0], spare[CHANGES]))
        changed = spare[CHANGES, 0] | spare[CHANGES, 1] | spare[CHANGES, 2] | spare[CHANGES, 3]
    else:
        call(decide, (edged, own, spare[ANSWER], spare[CHANGES]))
        has_aged = _age(s, tile, now, spare, ANSWER, law.states, law.is_wired)
        changed = np.uint64(0)
        for row in range(SIDE):
            changed |= spare[ANSWER, row] ^ s.cells[tile, then, 0, row]
            s.cells[tile, then, 0, row] = spare[ANSWER, row]
    top, bottom = top ^ s.cells[tile, then, 0, 0], bottom ^ s.cells[tile, then, 0, SIDE - 1]
    east = int(top >> LAST) << 1 | int(changed >> LAST) << 2 | int(bottom >> LAST) << 3
    west = int(bottom & ONE) << 5 | int(changed & ONE) << 6 | int(top & ONE) << 7
    return east | west | int(top != 0) | int(bottom != 0) << 4 | int(changed != 0 or has_aged) << 8


@inline
def _add(a: Lanes, b: Lanes, c: Lanes) -> tuple[Lanes, Lanes]:
    return a ^ b ^ c, a & b | c & (a ^ b)


@inline
def _age(s: Store, tile: int, now: int, rows: Words, answer: int, states: int, wired: bool) -> bool:
    """Let dying cells count on, and keep births off them. Say whether any count has changed."""
    cells = s.cells[tile]
    changed = np.uint64(0)
    counting = cells.shape[1] - 1 - wired
    for row in range(SIDE):
        dying, ending = np.uint64(0), ~np.uint64(0)
        for bit in range(counting):
            word = cells[now, 1 + bit, row]
            dying = dying | word
            ending = ending & (word if states - 2 >> bit & 1 else ~word)
        rows[answer, row] &= ~dying & (cells[now, -1, row] if wired else ~np.uint64(0))
        carry = dying | cells[now, 0, row] & ~rows[answer, row]
        for bit in range(counting + wired):
            word = cells[now, 1 + bit, row]
            if bit < counting:
                word, carry = (word ^ carry) & ~ending, word & carry
            changed |= word ^ cells[1 - now, 1 + bit, row]
            cells[1 - now, 1 + bit, row] = word
    return bool(changed)


@kernel
def advance(s: Store, steps: int, most_tiles: int, law: Law, edged: Words) -> int:
    """Take steps while there is room, and count them. `edged` is for `_gather` to fill."""
    spare = np.zeros((2, SIDE), np.uint64)
    for done in range(steps):
        generation, awake = s.counters[GENERATION], s.counters[AWAKE]
        if not awake:
            s.counters[GENERATION] += steps - done
            break
        room = len(s.cells) - s.counters[USED] - 10
        if room <= 8 * awake and (len(s.cells) < most_tiles or room <= _open_sides(s)):
            return done
        now = generation & 1
        s.counters[AWAKE] = 0
        s.counters[GENERATION] = generation + 1
        for place in range(awake):
            tile = s.queues[now, place]
            ways = _step_tile(s, tile, now, law, edged, spare)
            if s.records[tile, EDITED] == generation:  # its two generations do not match up yet
                ways = EVERY_WAY
            _wake(s, tile, ways, generation + 1)
        for place in range(awake):
            tile = s.queues[now, place]
            if s.records[tile, WAKES] == generation and _is_empty(s.cells[tile]):
                _release(s, tile)
    return steps


@inline
def _open_sides(s: Store) -> int:
    """The most tiles that a generation can add: it adds them only beside those with cells."""
    total = 0
    for tile in range(1, s.counters[TOP] + 1):
        missing = 0
        for way in range(8):
            missing += int(s.records[tile, way] == 0)
        if missing and s.records[tile, IN_USE]:
            is_edited = s.records[tile, EDITED] == s.counters[GENERATION]
            total += missing * int(is_edited or not _is_empty(s.cells[tile]))
    return total


@inline
def _is_empty(tile: Words) -> bool:
    bits = np.uint64(0)
    for plane in range(tile.shape[1]):
        for row in range(SIDE):
            bits |= tile[0, plane, row] | tile[1, plane, row]
    return not bits
