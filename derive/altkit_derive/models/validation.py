"""Check that a formula is a life distribution, and when it is not, find the true cause."""

from collections.abc import Callable
from copy import copy
from functools import lru_cache
from itertools import permutations, product

import mpmath as mp
import sympy as sp

from .numerical import Values, ends, evaluator, inside, typical_values
from .statements import DefinitionError, Distribution

_TRIALS = 4
_SPREAD = [1e-200, 1e-30, *(10 ** (k / 8) for k in range(-64, 65)), 1e30, 1e200]


@lru_cache(maxsize=64)
def check(distribution: Distribution) -> None:
    """Raise unless the survival function falls from 1 to 0, at a few typical parameter values."""
    with mp.workdps(60):
        trials = [typical_values(distribution, trial) for trial in range(_TRIALS)]
        faults = [_fault(distribution, values) for values in trials]
        for fault, values in zip(faults, trials, strict=True):
            if fault:
                fault += _when(distribution, values)
                raise DefinitionError(_explained(distribution, fault, trials, faults))


def _when(distribution: Distribution, values: Values) -> str:
    pairs = zip(distribution.parameters, values, strict=True)
    at = ", ".join(f"{name} = {float(value):.3g}" for name, value in pairs)
    return at and f" when {at}"


def _explained(
    distribution: Distribution, fault: str, trials: list[Values], faults: list[str]
) -> str:
    name, stated_by = distribution.name, distribution.stated_by
    if (support := _true_support(distribution, trials)) is not None:
        low, high = support
        return (
            f"{name} is a life distribution only for t from {low} to {high}: as stated, its "
            f"{fault}. Give support=({low}, {high})."
        )
    if not all(faults):
        sound = _when(distribution, trials[faults.index("")])
        advice = f"It is one{sound}, so narrow the domain of a parameter."
    elif stated_by in ("survival", "cdf") and not _fault(_flipped(distribution), trials[0]):
        other = "cdf" if stated_by == "survival" else "survival"
        advice = f"The formula was given as {stated_by}=. Give it as {other}=."
    elif stated_by == "density":
        advice = "A density must be positive, and integrate to 1 over the support."
    elif "levels off" in fault:
        advice = (
            "It must fall to 0. If some units never fail, state the life of those that can, and "
            "give the model defective=True."
        )
    else:
        advice = "It must fall from 1 to 0 across the support. Check the formula and the domains."
    return f"{name} is not a life distribution: its {fault}. {advice}"


def _flipped(distribution: Distribution) -> Distribution:
    other = copy(distribution)
    other.is_survival = not distribution.is_survival
    return other


def _true_support(distribution: Distribution, trials: list[Values]) -> tuple[sp.Expr, ...] | None:
    """A support on which the formula is a life distribution, if a simple one serves."""
    symbols = list(distribution.parameters)
    numbers = {sp.S.One} | {abs(x) for x in distribution.formula.atoms(sp.Rational) if x}
    places = [*sorted(numbers | {1 / x for x in numbers}), *symbols, *(1 / s for s in symbols)]
    places += [form for a, b in permutations(symbols, 2) for form in (a / b, a + b)]
    survival = _survival(distribution, trials[0])

    def reaches(place: sp.Expr, level: int) -> bool:
        time = mp.mpf(evaluator(distribution, place)(0, *trials[0]))
        return bool(abs(survival(time + (2 * level - 1) * mp.mpf("1e-45")) - level) < 1e-6)

    lows = [sp.S.Zero, *(place for place in places if reaches(place, 1))]
    highs = [sp.oo, *(place for place in places if reaches(place, 0))]
    for support in product(lows, highs):
        other = copy(distribution)
        other.support = support
        if not any(_fault(other, values) for values in trials):
            return support
    return None


def _survival(distribution: Distribution, values: Values) -> Callable[[mp.mpf], mp.mpf]:
    """The survival function, which is NaN where it has no real value."""
    formula = evaluator(distribution, distribution.survival)

    def at(time: mp.mpf) -> mp.mpf:
        try:
            value = formula(mp.mpf(time), *values)
        except (ZeroDivisionError, OverflowError, ValueError, mp.libmp.NoConvergence):
            return mp.nan
        return mp.nan if mp.im(value) else mp.re(value)

    return at


def _fault(distribution: Distribution, values: Values) -> str:
    low, high = ends(distribution, values)
    if not low < high:
        return f"support, from {float(low):.3g} to {float(high):.3g}, is empty"
    survival = _survival(distribution, values)
    times = [inside(low, high, mp.mpf(x)) for x in _SPREAD]
    chances = [mp.mpf(1)]
    for time in times:
        chances.append(chance := survival(time))
        if not -1e-12 <= chance <= 1 + 1e-12:
            shown = "not a real number" if mp.isnan(chance) else mp.nstr(chance, 4)
            return f"survival function is {shown} at t = {float(time):.3g}"
        if chance > chances[-2] + 1e-12:
            return f"survival function rises near t = {float(time):.3g}"

    def stalls(gap: mp.mpf, nearly: mp.mpf) -> bool:
        """Whether what is left at an end is large, or no longer shrinks."""
        return bool(gap > 0.05 or (gap > 1e-9 and abs(gap - nearly) < 1e-25))

    if stalls(chances[-1], chances[-2]):
        verb = "levels off" if high == mp.inf else "ends"
        return f"survival function {verb} at {mp.nstr(chances[-1], 4)}"
    # A distribution on the whole line, like the normal, reaches 1 only below zero.
    if stalls(1 - chances[1], 1 - chances[2]) and (low or not abs(survival(-1e30) - 1) < 1e-6):
        return f"survival function starts at {mp.nstr(chances[1], 10)}"
    return ""
