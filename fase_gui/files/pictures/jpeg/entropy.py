"""Compiled Huffman decoding and encoding of one JPEG scan (ITU-T T.81, annexes F and G).

Every index is checked, so damaged data raises IndexError or ValueError. In both directions:

- `blocks` is (count, 64), the quantised coefficients in zigzag order;
- `order` is (units, blocks of a unit), the scan's blocks as it codes them;
- `owners` gives the component, counted within the scan, of each block of a unit;
- `first` and `last` bound the coefficients that the scan codes;
- `interval` is the number of units between restart markers;
- `data` has neither stuffed zeros nor markers, and positions in it count bits.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from fase_gui.files.arrays import Array

_OPTIONS = {"boundscheck": True, "nogil": True, "_nrt": False, "no_cfunc_wrapper": True}
_helper: Callable[[Callable[..., int]], Callable[..., int]] = numba.extending.register_jitable(**_OPTIONS)


def _kernel(function: Callable[..., None]) -> Callable[..., None]:
    """Compiles on first use, with a cache on disk where that works."""
    compiled: list[Any] = []

    def call(*arguments: Any) -> None:
        if not compiled:
            types = tuple(map(numba.typeof, arguments))
            try:
                compiled.append(numba.njit([types], cache=True, **_OPTIONS)(function))
            except Exception:  # No folder is writable, or the cache is damaged, which raises anything.
                compiled.append(numba.njit([types], **_OPTIONS)(function))
        compiled[0](*arguments)

    return call


@_helper
def _bits(data: Array, position: int, count: int) -> int:
    """The `count` bits at a position, as a number. There may be up to 16."""
    at = position >> 3
    window = int(np.int64(data[at]) << 16 | np.int64(data[at + 1]) << 8 | np.int64(data[at + 2]))
    return window >> (24 - count - (position & 7)) & ((1 << count) - 1)


@_helper
def _signed(data: Array, position: int, size: int) -> int:
    value = _bits(data, position, size)
    return value if 2 * value >= 1 << size else value - (1 << size) + 1


@_helper
def _code(data: Array, position: int, lookup: Array, table: int) -> int:
    """The next code's length << 8 | its symbol."""
    entry = int(np.int64(lookup[table, _bits(data, position, 16)]))
    if entry == 0:
        raise ValueError("an unknown Huffman code")
    return entry


@_kernel
def decode_scan(
    data: Array,
    starts: Array,
    lookup: Array,
    blocks: Array,
    order: Array,
    owners: Array,
    previous: Array,
    interval: int,
    first: int,
    last: int,
    refining: bool,
    shift: int,
) -> None:
    """Adds a scan to `blocks`. `starts` has each interval's first byte, and `previous` is scratch space.

    Rows 2n and 2n + 1 of `lookup` decode component n's DC and AC codes from their first 16 bits.
    """
    position = empty_blocks = 0
    for unit in range(order.shape[0]):
        if unit % interval == 0:
            position, empty_blocks = 8 * starts[unit // interval], 0
            for owner in range(previous.size):
                previous[owner] = 0
        for member in range(order.shape[1]):
            block, owner, k = order[unit, member], owners[member], max(first, 1)
            if first == 0 and refining:
                blocks[block, 0] |= _bits(data, position, 1) << shift
                position += 1
            elif first == 0:
                entry = _code(data, position, lookup, 2 * owner)
                position += entry >> 8
                previous[owner] += _signed(data, position, entry & 15)
                position += entry & 15
                blocks[block, 0] = previous[owner] << shift
            while k <= last:
                zeros, value = 64, 0  # in a run of empty blocks, all the rest is skipped
                if empty_blocks == 0:
                    entry = _code(data, position, lookup, 2 * owner + 1)
                    position += entry >> 8
                    zeros, size = entry >> 4 & 15, entry & 15
                    if size:
                        value = _signed(data, position, size) << shift
                        position += size
                    elif zeros < 15:
                        extra = zeros if first else 0
                        empty_blocks = (1 << extra) + _bits(data, position, extra)
                        position += extra
                        zeros = 64
                if not refining:
                    k += zeros
                while refining and k <= last and (zeros or blocks[block, k]):
                    # Each nonzero coefficient on the way gets its next bit, and does not count as a zero.
                    if blocks[block, k] == 0:
                        zeros -= 1
                    else:
                        step = _bits(data, position, 1) << shift
                        blocks[block, k] += step if blocks[block, k] > 0 else -step
                        position += 1
                    k += 1
                if value:
                    blocks[block, k] = value
                k += 1
            if empty_blocks:
                empty_blocks -= 1


@_helper
def _put(data: Array, position: int, codes: Array, table: int, high: int, value: int, size: int) -> int:
    """Codes the symbol (high, value's size) and the value; or, given `size`, (high, 0) and so many bits.

    Returns the position after them. Without `data`, the symbol is counted in `codes` instead.
    """
    symbol = high << 4
    if size == 0:
        while abs(value) >> size:
            size += 1
        symbol |= size
        value -= value < 0
    if data.size == 0:
        codes[table, symbol] += 1
        return position
    length = (codes[table, symbol] & 31) + size
    word = (codes[table, symbol] >> 5 << size | value & ((1 << size) - 1)) << (40 - length - (position & 7))
    for byte in range(5):
        data[(position >> 3) + byte] |= word >> (32 - 8 * byte) & 255
    return position + length  # type: ignore[no-any-return]


@_helper
def _put_empty_blocks(data: Array, position: int, codes: Array, table: int, count: int) -> int:
    size = 0
    while count >> (size + 1):
        size += 1
    return _put(data, position, codes, table, size, count - (1 << size), size) if count else position


@_kernel
def encode_scan(
    data: Array,
    ends: Array,
    codes: Array,
    blocks: Array,
    order: Array,
    owners: Array,
    previous: Array,
    interval: int,
    first: int,
    last: int,
) -> None:
    """Writes a scan, at full precision, into zeroed `data`, and each interval's end into `ends`.

    `codes` holds code << 5 | length by symbol: DC and AC for the first component, then for the others.
    If `data` is empty, `codes` receives the count of each symbol.
    """
    position = empty_blocks = table = 0
    for unit in range(order.shape[0]):
        for member in range(order.shape[1]):
            block, owner, zeros = order[unit, member], owners[member], 0
            table = 2 if owner else 0
            if first == 0:
                position = _put(data, position, codes, table, 0, blocks[block, 0] - previous[owner], 0)
                previous[owner] = blocks[block, 0]
            for k in range(max(first, 1), last + 1):
                if blocks[block, k] == 0:
                    zeros += 1
                    continue
                position = _put_empty_blocks(data, position, codes, table + 1, empty_blocks)
                for _ in range(zeros >> 4):
                    position = _put(data, position, codes, table + 1, 15, 0, 0)
                position = _put(
                    data, position, codes, table + 1, zeros & 15, int(np.int64(blocks[block, k])), 0
                )
                zeros = empty_blocks = 0
            empty_blocks += zeros > 0
            if first == 0 or empty_blocks == 0x7FFF:  # only a progressive scan has runs of empty blocks
                position = _put_empty_blocks(data, position, codes, table + 1, empty_blocks)
                empty_blocks = 0
        if (unit + 1) % interval == 0 or unit + 1 == order.shape[0]:
            position = _put_empty_blocks(data, position, codes, table + 1, empty_blocks)
            empty_blocks = 0
            if position & 7:
                data[position >> 3] |= 255 >> (position & 7)
            position = position + 7 & ~7
            ends[unit // interval] = position >> 3
            for owner in range(previous.size):
                previous[owner] = 0
