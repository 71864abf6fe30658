"""JPEG's Huffman tables, each as DHT holds it: the number of codes of 1 to 16 bits, then their symbols."""

import heapq
from collections.abc import Iterator

import numpy as np

from fase_gui.files.arrays import Array

_LONGEST = 16


def parse_tables(content: bytes) -> Iterator[tuple[int, bytes]]:
    """The tables of a DHT segment, each with its class << 4 | its number."""
    at = 0
    while at < len(content):
        end = at + 1 + _LONGEST + sum(content[at + 1 : at + 1 + _LONGEST])
        yield content[at], content[at + 1 : end]
        at = end


def decoding_lookup(table: bytes) -> Array:
    """length << 8 | symbol, by the 16 bits that a code starts."""
    lookup = np.zeros(1 << _LONGEST, np.uint16)
    for symbol, code, length in _codes(table):
        lookup[code << _LONGEST - length : code + 1 << _LONGEST - length] = length << 8 | symbol
    return lookup


def encoding_lookup(table: bytes) -> Array:
    """code << 5 | length, by symbol."""
    lookup = np.zeros(256, np.int64)
    for symbol, code, length in _codes(table):
        lookup[symbol] = code << 5 | length
    return lookup


def table_for(counts: Array) -> bytes:
    """A Huffman table for symbols that occur this often."""
    weights = {int(symbol): int(counts[symbol]) for symbol in np.flatnonzero(counts)}
    while True:
        # An unused 257th symbol takes the code of all ones, which JPEG forbids.
        heap = sorted([(0, [256]), *((weight, [symbol]) for symbol, weight in weights.items())])
        lengths = [0] * 257
        while len(heap) > 1:
            (first, some), (second, others) = heapq.heappop(heap), heapq.heappop(heap)
            for symbol in some + others:
                lengths[symbol] += 1
            heapq.heappush(heap, (first + second, some + others))
        if max(lengths) <= _LONGEST:
            per_length = (lengths[:256].count(length) for length in range(1, _LONGEST + 1))
            return bytes(per_length) + bytes(sorted(weights, key=lengths.__getitem__))
        weights = {symbol: weight // 2 + 1 for symbol, weight in weights.items()}


def _codes(table: bytes) -> Iterator[tuple[int, int, int]]:
    """Each symbol with its code and that code's length."""
    code, at = 0, _LONGEST
    for length, count in enumerate(table[:_LONGEST], 1):
        for symbol in table[at : at + count]:
            yield symbol, code, length
            code += 1
        code, at = code << 1, at + count
