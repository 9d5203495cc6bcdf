"""Records that compiled code changes in place, declared as classes so that mypy knows their fields.

A field is an `int`, a `float`, another record, or an array of one of them, whose shape is given as
in `Annotated[NDArray[np.float64], 3, 3]` or `Annotated[Sequence[Other], 3]`.
"""

from collections.abc import Sequence
from functools import cache
from typing import Annotated, Self, cast, get_args, get_origin, get_type_hints

import numpy as np


class Record:
    @classmethod
    def dtype(cls) -> np.dtype[np.void]:
        return _dtype(cast(type, cls))

    @classmethod
    def new(cls) -> Sequence[Self]:
        """An array of one record, whose fields hold whatever the memory held.

        Compiled code takes the array sooner than the record, whose layout NumPy would spell out
        at each call.
        """
        kind = cls.dtype()  # given that, `np.empty` would look through all the fields
        return cast(Sequence[Self], np.ndarray(1, kind, np.empty(kind.itemsize, np.uint8)))


@cache
def _dtype(kind: type) -> np.dtype:
    if get_origin(kind) is Annotated:
        array, *shape = get_args(kind)
        while get_args(array):
            array = get_args(array)[-1]
        return np.dtype((_dtype(array), tuple(shape)))
    if not issubclass(kind, Record):
        return np.dtype(np.float64 if issubclass(kind, float) else np.int64)
    fields = get_type_hints(kind, include_extras=True)
    return np.dtype([(name, _dtype(field)) for name, field in fields.items()], align=True)
