"""Check that a formula is a life distribution."""

from collections.abc import Callable
from math import inf
from typing import Any

import mpmath as mp
import sympy as sp

from .statements import Bounds, DefinitionError, Distribution, t


def natural(free: sp.Expr, bounds: Bounds) -> sp.Expr:
    """A parameter's value, from the unbounded number that the solver moves."""
    low, high = (sp.nsimplify(bound, rational=True) for bound in bounds)
    if bounds[1] == inf:
        return free if bounds[0] == -inf else low + sp.exp(free)
    return high - sp.exp(-free) if bounds[0] == -inf else low + (high - low) / (1 + sp.exp(-free))


def unbounded(value: sp.Expr, bounds: Bounds) -> sp.Expr:
    """The inverse of `natural`."""
    low, high = (sp.nsimplify(bound, rational=True) for bound in bounds)
    if bounds == (-inf, inf):
        return value
    rise = sp.log(value - low) if bounds[0] > -inf else 0
    return rise - (sp.log(high - value) if bounds[1] < inf else 0)


def typical_values(distribution: Distribution, trial: int) -> list[Any]:
    """Parameter values near the start, with no simple ratios between them."""
    values = []
    for index, (symbol, bounds) in enumerate(distribution.parameters.items()):
        start = distribution.start.get(symbol.name)
        centre = 0 if start is None else unbounded(sp.Float(start), bounds)
        shift = sp.sin(sp.Integer(1 + 7 * index + 3 * trial) ** 2) / 2
        values.append(mp.mpf(natural(centre + shift, bounds).evalf(mp.mp.dps)))
    return values


def evaluator(distribution: Distribution, expr: sp.Expr) -> Callable[..., Any]:
    """The expression as an mpmath function of t and the parameters."""
    arguments = [t, *distribution.parameters]
    plain = [sp.Symbol(f"x{index}") for index in range(len(arguments))]
    body = expr.xreplace(dict(zip(arguments, plain, strict=True)))
    return sp.lambdify(plain, body, [{"exp": _bounded_exp, "erfc": _bounded_erfc}, "mpmath"])


def telling_times(distribution: Distribution, values: list[Any], count: int) -> list[Any]:
    """Times spread over the distribution's mass. Far outside it, no parameter has any effect."""
    survival, times = evaluator(distribution, distribution.survival), []
    whole = mp.re(survival(mp.mpf("1e-200"), *values))
    for odds in mp.linspace(-5, 5, count):
        low, high = mp.mpf(-128), mp.mpf(128)
        for _ in range(22):
            middle = (low + high) / 2
            early = mp.re(survival(mp.exp(middle), *values)) > whole / (1 + mp.exp(odds))
            low, high = (middle, high) if early else (low, middle)
        times.append(mp.exp(low))
    return times


def _bounded_exp(x: Any) -> Any:
    # Unbounded exponents would let exp(exp(1e100)) fill the memory.
    return mp.exp(max(min(x, 1e5), -1e5)) if isinstance(x, mp.mpf) else mp.exp(x)


def _bounded_erfc(x: Any) -> Any:
    return mp.erfc(max(min(x, 300), -300)) if isinstance(x, mp.mpf) else mp.erfc(x)


def check(distribution: Distribution) -> None:
    """Raise unless the survival function falls from 1 to 0, at a few typical parameter values."""
    survival = evaluator(distribution, distribution.survival)
    with mp.workdps(60):
        for trial in range(4):
            values = typical_values(distribution, trial)
            if fault := _fault(lambda time, at=values: survival(mp.mpf(time), *at)):  # type: ignore[misc]
                pairs = zip(distribution.parameters, values, strict=True)
                at = ", ".join(f"{name} = {float(value):.3g}" for name, value in pairs)
                given = "survival=" if distribution.is_survival else "cdf="
                raise DefinitionError(
                    f"{distribution.name} is not a life distribution: its survival function "
                    f"{fault}{' when ' + at if at else ''}. It must fall from 1 to 0 as t grows. "
                    f"Check the formula, the domains, and that {given} is what you meant."
                )


def _fault(survival: Callable[[Any], Any]) -> str:
    def at(time: float) -> Any:
        try:
            value = survival(time)
        except (ZeroDivisionError, OverflowError, ValueError):
            return mp.nan
        return mp.nan if mp.im(value) else mp.re(value)

    times = [1e-200, 1e-30, *(10 ** (k / 8) for k in range(-64, 65)), 1e30, 1e200]
    values = [at(time) for time in times]
    for time, value, before in zip(times, values, [1, *values], strict=False):
        if not -1e-40 <= value <= 1 + 1e-12:
            shown = "not a real number" if mp.isnan(value) else mp.nstr(value, 4)
            return f"is {shown} at t = {time:.3g}"
        if value > before + 1e-12:
            return f"rises near t = {time:.3g}"
    if values[-1] > 0.05:
        return f"levels off at {mp.nstr(values[-1], 4)}"
    # A distribution on the whole line, like the normal, reaches 1 only below zero.
    if values[0] < 0.95 and not abs(at(-1e30) - 1) < 1e-6:
        return f"starts at {mp.nstr(values[0], 4)}"
    if 0.95 <= values[0] < 1 - 1e-9 and abs(values[1] - values[0]) < 1e-25:
        return "" if abs(at(-1e30) - 1) < 1e-6 else f"starts at {mp.nstr(values[0], 10)}"
    if values[-1] > 1e-9 and abs(values[-1] - values[-2]) < 1e-25:
        return f"levels off at {mp.nstr(values[-1], 4)}"
    return ""
