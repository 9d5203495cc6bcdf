"""Number the distinct combinations of stresses in each data set."""

import numpy as np

from altkit._arrays import Codes, Floats, Ints
from altkit_lanes.jit import entry


@entry
def _number(bits: Ints, table: Codes, codes: Codes, firsts: Codes) -> int:
    """An open-addressed hash table over rows. Return the most combinations in any data set."""
    most, mask = 0, len(table) - 1
    for index in range(len(codes)):
        for slot in range(len(table)):
            table[slot] = -1
        found = 0
        for row in range(codes.shape[1]):
            key = 0
            for column in range(len(bits)):
                key = (key ^ bits[column, index, row]) * 0x2545F4914F6CDD1D
                key ^= key >> 32
            slot = ((key * 0x2545F4914F6CDD1D) >> 31) & mask
            while table[slot] >= 0:
                same = True
                for column in range(len(bits)):
                    same &= (
                        bits[column, index, row] == bits[column, index, firsts[index, table[slot]]]
                    )
                if same:
                    break
                slot = (slot + 1) & mask
            if table[slot] < 0:
                table[slot], firsts[index, found] = found, row
                found += 1
            codes[index, row] = table[slot]
        most = max(most, found)
    return most


def distinct(columns: list[Floats]) -> tuple[Codes, Codes]:
    """Each row's combination, and each combination's first row; both by data set.

    A data set with fewer combinations than another repeats its first row.
    """
    stacked = np.empty((len(columns), *np.broadcast_shapes(*(c.shape for c in columns))))
    for place, column in zip(stacked, columns, strict=True):
        np.add(column, 0.0, out=place)  # -0.0 becomes 0.0
    codes, firsts = np.empty(stacked.shape[1:], np.int32), np.zeros(stacked.shape[1:], np.int32)
    table = np.empty(1 << (stacked.shape[2] * 5 // 4).bit_length(), np.int32)
    most = _number(stacked.view(np.int64), table, codes, firsts)
    return codes, firsts[:, :most].copy()
