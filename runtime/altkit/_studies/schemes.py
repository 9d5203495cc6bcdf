"""Schemes of progressive removals, and the shorthand in which papers print them."""

import re
from collections.abc import Sequence
from itertools import groupby

from altkit._errors import InputError
from altkit._io.limits import MAX_STEPS

from . import keys

_RUN = re.compile(r"\s*([0-9]{1,15})\s*(?:[*^]\s*([0-9]{1,15})\s*)?")


def scheme_of(given: object, where: str) -> tuple[int, ...]:
    """A list, or text like "3, 0*8, 2", in which 0*8 or 0^8 is eight zeros."""
    if isinstance(given, str):
        given = given.strip().strip("()[]").split(",")
    found: list[int] = []
    for key, item in keys.items(given, where, "whole numbers"):
        if not isinstance(item, str):
            value, repeats = keys.whole(item, key, 0), 1
        elif (run := _RUN.fullmatch(item)) and int(run[2] or 1):
            value, repeats = int(run[1]), int(run[2] or 1)
        else:
            raise InputError(
                f"{key} is {item.strip()!r}. Write a whole number, or a run such as 0*8 for eight "
                "zeros."
            )
        if len(found) + repeats > MAX_STEPS:
            raise InputError(f"{where} may have at most {MAX_STEPS:,} failures.")
        found += [value] * repeats
    return tuple(found)


def shorthand(scheme: Sequence[float]) -> str:
    runs = ((f"{value:.0f}", len(list(run))) for value, run in groupby(scheme))
    return ", ".join(f"{text}*{n}" if n > 2 else ", ".join([text] * n) for text, n in runs)
