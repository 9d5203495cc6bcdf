"""The constants and polynomial coefficients of the vector functions."""

from collections.abc import Callable
from typing import Any

import mpmath as mp


def _interpolant(function: Callable[[Any], Any], low: Any, high: Any, terms: int) -> str:
    coefficients = mp.chebyfit(function, [low, high], terms)
    return repr(tuple(float(c) for c in reversed(coefficients)))


def _atanh_rest(z: Any) -> Any:
    return 2 * mp.hyp2f1(1, 1.5, 2.5, z) / 3


def _scaled_normal_tail(w: Any) -> Any:
    if w == 1:
        return 1 / mp.sqrt(2 * mp.pi)
    y = 5 * (1 + w) / (1 - w)
    return (y + 5) * mp.ncdf(-y) * mp.exp(y**2 / 2)


def _gap_series(terms: int) -> str:
    """The coefficients follow from the Riccati equation of Mills's ratio."""
    found = [1]
    for n in range(1, terms):
        found.append(
            (2 * n - 1) * found[-1] + sum(a * b for a, b in zip(found, found[::-1], strict=True))
        )
    return repr(tuple(float(c * (-1) ** n) for n, c in enumerate(found)))


def constants() -> dict[str, str]:
    """The values of the placeholders in `templates/functions.py.in`."""
    with mp.workdps(60):
        high = mp.floor(mp.ln2 * 2**32) / 2**32
        numbers = {
            "ln2_high": high,
            "ln2_low": mp.ln2 - high,
            "ln2_64": 64 * mp.ln2,
            "log2_e": 1 / mp.ln2,
            "inv_sqrt_2pi": 1 / mp.sqrt(2 * mp.pi),
        }
        return {name: repr(float(value)) for name, value in numbers.items()} | {
            "exp": _interpolant(lambda r: mp.hyp1f1(1, 3, r) / 2, -mp.ln2 / 2, mp.ln2 / 2, 10),
            "log": _interpolant(_atanh_rest, 0, (3 - mp.sqrt(8)) ** 2, 7),
            "gap": _gap_series(10),
            "tail": _interpolant(_scaled_normal_tail, -1, 1, 24),
        }
