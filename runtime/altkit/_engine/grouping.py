"""Number the distinct combinations of stresses in each data set."""

import numpy as np

from altkit._arrays import Codes, Floats, Ints
from altkit_lanes.jit import entry, inlined
from altkit_lanes.memory import pointer, prefetch
from altkit_lanes.vector import larger

_AHEAD = 16  # rows. A long table is not in the cache, and waiting for it would be most of the time.


@inlined
def _hash(bits: Ints, index: int, row: int) -> int:
    key = 0
    for column in range(len(bits)):
        key = (key ^ bits[column, index, row]) * 0x2545F4914F6CDD1D
        key ^= key >> 32
    return ((key * 0x2545F4914F6CDD1D) >> 31) & 0x7FFFFFFF


@entry
def _number(bits: Ints, table: Codes, codes: Codes, firsts: Codes) -> int:
    """An open-addressed hash table over rows. Return the most combinations in any data set.

    An entry holds a combination's first row, and above it the bits of the hash that the slot lacks.
    """
    most, mask, length = 0, len(table) - 1, codes.shape[1]
    for index in range(len(codes)):
        for slot in range(len(table)):
            table[slot] = -1
        found = 0
        for row in range(length):
            if found > 4096 and row + _AHEAD < length:
                prefetch(pointer(table, 0), _hash(bits, index, row + _AHEAD) & mask)
            key = _hash(bits, index, row)
            slot, tag = key & mask, key & ~mask
            while table[slot] >= 0:
                same = table[slot] & ~mask == tag
                for column in range(len(bits) if same else 0):
                    same &= bits[column, index, row] == bits[column, index, table[slot] & mask]
                if same:
                    break
                slot = (slot + 1) & mask
            if table[slot] < 0:
                table[slot], firsts[index, found], codes[index, row] = tag | row, row, found
                found += 1
            codes[index, row] = codes[index, table[slot] & mask]
        most = larger(most, found)
    return most


def distinct(columns: list[Floats]) -> tuple[Codes, Codes]:
    """Each row's combination, and each combination's first row; both by data set.

    A data set with fewer combinations than another repeats its first row.
    """
    shape = np.broadcast(*columns).shape
    stacked = np.empty((len(columns), *shape))
    for place, column in enumerate(columns):
        np.add(column, 0.0, out=stacked[place])  # -0.0 becomes 0.0
    codes, firsts = np.empty(shape, np.int32), np.zeros(shape, np.int32)
    table = np.empty(1 << (shape[1] * 5 // 4).bit_length(), np.int32)
    most = _number(stacked.view(np.int64), table, codes, firsts)
    return codes, firsts[:, :most].copy()
