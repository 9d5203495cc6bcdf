"""Let Arrow split the body of a long text file into cells, and parse its bare numbers.

Arrow refuses a row of another width, and rounds correctly. What it cannot read as the `csv` module
would is left to that module. Its arrays reach NumPy by DLPack, since `to_numpy` imports pandas.
"""

from functools import cached_property, reduce

import numpy as np
import pyarrow as pa
from pyarrow import compute, csv

from altkit._arrays import Codes, Floats
from altkit._io.grid import Body
from altkit._io.table import Cells


class _LongCells(Cells):
    """Cells that stay in Arrow, and become Python's strings only if they must."""

    def __init__(self, array: pa.StringArray) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, row: int) -> object:
        return self.array[row].as_py()

    @cached_property
    def _coded(self) -> pa.DictionaryArray:
        return self.array.dictionary_encode()

    @cached_property
    def codes(self) -> Codes:  # type: ignore[override]  # mypy takes it for read-only
        return np.from_dlpack(self._coded.indices).view(np.int32)

    @cached_property
    def values(self) -> list[str]:  # type: ignore[override]
        return self._coded.dictionary.to_pylist()

    @cached_property
    def characters(self) -> bytes:
        return self.array.buffers()[2].to_pybytes()

    def _floats(self) -> Floats:
        pointed = pa.py_buffer(self.characters.replace(b",", b"."))
        texts = pa.StringArray.from_buffers(len(self), self.array.buffers()[1], pointed)
        filled = _filled(texts)
        if filled.false_count:
            texts = texts.filter(filled)
        numbers = np.full(len(self), np.nan)
        numbers[np.from_dlpack(filled.cast("uint8")).view(bool)] = np.from_dlpack(texts.cast("f8"))
        return numbers


def read_body(text: bytes, width: int, delimiter: str) -> Body | None:
    """None unless each line is blank, or is one row of this width."""
    if delimiter == " ":
        text = b"\n".join(b" ".join(line.split()) for line in text.splitlines())
    if not delimiter.isascii() or (b'"' in text and not _plainly_quoted(text, delimiter)):
        return None
    names = list(map(str, range(width)))
    try:
        table = csv.read_csv(
            pa.py_buffer(text),
            # With threads, Arrow is known to hang when Python exits.
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, "string"), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    columns = [compute.utf8_trim_whitespace(column.combine_chunks()) for column in table.columns]
    filled = reduce(compute.or_, map(_filled, columns))
    if blank := compute.indices_nonzero(compute.invert(filled)).to_pylist():
        columns = [column.filter(filled) for column in columns]
    return Body(list(map(_LongCells, columns)), blank, short=[])


def _filled(texts: pa.StringArray) -> pa.BooleanArray:
    return compute.binary_length(texts).cast("bool")


def _plainly_quoted(text: bytes, delimiter: str) -> bool:
    """Whether quotation marks enclose whole cells, of one line. Arrow would read `"1"2` as 12."""
    ends = rf"\x{ord(delimiter):02x}\r\n"
    quoted, unquoted = r'"([^"\r\n]|"")*"', f' *([^" {ends}][^{ends}]*)?'
    span = pa.py_buffer(np.array([0, len(text)], np.int64))
    whole = pa.Array.from_buffers(pa.large_binary(), 1, [None, span, pa.py_buffer(text)])
    # Arrow's regular expressions are several times as fast as Python's.
    return compute.match_substring_regex(whole, f"^(({quoted}|{unquoted})([{ends}]|$))*$")[
        0
    ].as_py()
