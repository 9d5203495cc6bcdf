"""The losses under which a posterior gives a point estimate."""

import re
from math import inf
from typing import NamedTuple

from altkit._errors import InputError

_LINEX = re.compile(r"linex\(\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*\)")


class Loss(NamedTuple):
    """LINEX is exp(a e) - a e - 1 for an error e, so with a above 0 too high costs more."""

    name: str = "absolute"
    a: float = 0.0

    @classmethod
    def of(cls, given: object) -> "Loss":
        text = given.strip().lower() if isinstance(given, str) else ""
        if text in ("absolute", "squared"):
            return cls(text)
        if (call := _LINEX.fullmatch(text)) and 0 < abs(a := float(call[1])) < inf:
            return cls(f"linex({a:g})", a)
        raise InputError(
            f"There is no loss {given!r}. Choose absolute (the median), squared (the mean), or "
            "linex(A) with a number other than 0."
        )


MEDIAN = Loss()
