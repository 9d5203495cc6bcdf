"""Checks of a study's tables, lists and numbers. Every message names its key."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import inf
from numbers import Real

import numpy as np

from altkit._errors import InputError, choices
from altkit._io.limits import MAX_COUNT, MAX_STEPS

Table = Mapping[str, object]
Label = str | float


def table(
    given: object, where: str, required: Sequence[str], optional: Sequence[str] = ()
) -> Table:
    prefix, known = f"{where}." if where else "", [*required, *optional]
    if not isinstance(given, Mapping):
        raise InputError(f"{where} must be a table with the keys {', '.join(known)}.")
    for key in given:
        if key not in known:
            raise InputError(f"{prefix}{key} is not a known key. {choices(key, known)}")
    for key in required:
        if key not in given:
            raise InputError(f"{prefix}{key} is missing. Add it.")
    return given


def items(given: object, where: str, of: str = "tables") -> list[tuple[str, object]]:
    """A list's entries, each with its key. They count from 1."""
    given = given.tolist() if isinstance(given, np.ndarray) else given
    if not isinstance(given, list | tuple) or not 0 < len(given) <= MAX_STEPS:
        raise InputError(f"{where} must be a list of 1 to {MAX_STEPS:,} {of}.")
    return [(f"{where}[{number}]", item) for number, item in enumerate(given, 1)]


@contextmanager
def under(where: str) -> Iterator[None]:
    """Put a key in front of the errors of code that does not know it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _too_big(value: object) -> bool:
    return isinstance(value, int) and abs(value) > sys.float_info.max


def floats_fit(given: object, where: str) -> Table:
    """A table with no integer that is beyond any float, as TOML's can be."""
    if not isinstance(given, Mapping):
        raise InputError(f"{where} must be a table of names and values.")
    for key, value in given.items():
        if _too_big(value):
            raise InputError(f"{where}.{key} is beyond the range of numbers.")
    return given


def _real(value: object) -> float:
    if isinstance(value, Real) and not isinstance(value, bool) and not _too_big(value):
        return float(value)
    return np.nan


def number(value: object, where: str, low: float = -inf, high: float = inf) -> float:
    """A number strictly between two others."""
    if low < (found := _real(value)) < high:
        return found
    wanted = f"a number above {low:g}" + (f" and below {high:g}" if high < inf else "")
    raise InputError(
        f"{where} must be {'a finite number' if low == -inf else wanted}, and is {value!r}."
    )


def whole(value: object, where: str, low: int, high: float = inf) -> int:
    """A whole number from one number to another."""
    if low <= (found := _real(value)) <= min(high, MAX_COUNT) and not found % 1:
        return int(found)
    wanted = f"a whole number from {low:g}" + (f" to {high:.15g}" if high < inf else " up")
    raise InputError(f"{where} must be {wanted}, and is {value!r}.")


def switch(value: object, where: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{where} must be true or false, and is {value!r}.")
    return bool(value)


def label(value: object, where: str) -> Label:
    """The name of a group, or of a level of a categorical stress."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, list | tuple):
        raise InputError(f"{where} must be one label, and cannot be a range.")
    if not isinstance(value, str | int | float) or value in (inf, -inf) or value != value:
        raise InputError(f"{where} must be text or a finite number, and is {value!r}.")
    return value
