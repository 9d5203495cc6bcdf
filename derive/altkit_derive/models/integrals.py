"""Integrate a hazard or a density, or say promptly that there is no closed form.

Papers' densities are mostly a chain rule written out, or a gamma or beta integrand. SymPy is slow
on those when the exponents are symbols, so they are tried first.
"""

import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import sympy as sp

from .functions import unsupported

_BUDGET = 3_000_000  # calls and returns: a second or two, and the same on every machine


class _Exhausted(BaseException):
    """It is no Exception, because SymPy would catch one and go on."""


def integral(integrand: sp.Expr, t: sp.Symbol, low: sp.Expr) -> sp.Expr | None:
    """The integral from `low` to t, in functions that can be compiled, or None."""

    def attempt() -> sp.Expr | None:
        events = count()

        def spend(*_: object) -> None:
            if next(events) > _BUDGET:
                raise _Exhausted

        sys.setprofile(spend)  # of this thread alone
        try:
            return _from(low, _antiderivative(integrand, t), t)
        except (_Exhausted, NotImplementedError, sp.PolynomialError):
            return None
        finally:
            sys.setprofile(None)

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(attempt).result()


def _from(low: sp.Expr, rising: sp.Expr, t: sp.Symbol) -> sp.Expr | None:
    if unsupported(rising) is not None:
        return None
    start = rising.subs(t, low).replace(lambda x: x.is_Pow and x.base == 0, _power_of_zero)
    if unsupported(start) is not None:
        start = sp.limit(rising, t, low)
    return rising - start if unsupported(start) is None else None


def _power_of_zero(power: sp.Pow) -> sp.Expr:
    """An exponent of unknown sign is taken as positive. The checks that follow test that."""
    return sp.nan if power.exp.is_negative else sp.S.Zero


def _antiderivative(integrand: sp.Expr, t: sp.Symbol) -> sp.Expr:
    for terms in map(sp.Add.make_args, (integrand, sp.expand_mul(integrand, deep=False))):
        found = [_by_guessing(term, t) for term in terms]
        if None not in found:
            return sp.Add(*found)
    found = sp.integrate(integrand, t, conds="none")
    return sp.gammasimp(found) if found.has(sp.gamma) else found


def _by_guessing(integrand: sp.Expr, t: sp.Symbol) -> sp.Expr | None:
    """A guess whose derivative is a constant multiple of the integrand, times that constant."""
    for guess in _guesses(integrand, t):
        if (slope := sp.factor_terms(guess.diff(t))) != 0:
            ratio = _merged(sp.factor_terms(integrand) / slope)
            if not ratio.has(t) or not (ratio := _merged(sp.factor(ratio))).has(t):
                return ratio * guess
    return None


def _merged(product: sp.Expr) -> sp.Expr:
    """A product with each base once."""
    merged = sp.powsimp(sp.expand_power_base(product, force=True, deep=False), combine="exp")
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(merged))
    return sp.Mul(*(base ** sp.expand(power) for base, power in powers))


def _guesses(integrand: sp.Expr, t: sp.Symbol) -> Iterator[sp.Expr]:
    factors = [x.as_base_exp() for x in sp.Mul.make_args(integrand) if x.has(t)]
    if not factors:
        yield t
    for base, power in factors:
        if power.has(t):
            yield base**power
        else:
            yield sp.log(base) if power == -1 else base ** (power + 1)

    power_of_t = sp.S.Zero
    others = []
    for base, power in factors:
        if not power.has(t) and (degree := _degree(base, t)) is not None:
            power_of_t += degree * power
        else:
            others.append((base, power))
    if len(others) == 1:
        ((base, power),) = others
        if base == sp.E and (degree := _degree(power, t)):
            incomplete = sp.uppergamma if degree.is_negative else sp.lowergamma
            yield incomplete(sp.cancel((power_of_t + 1) / degree), -power)
        elif not power.has(t) and (degree := _degree(x := 1 - base, t)):
            a = sp.cancel((power_of_t + 1) / degree)
            if x.could_extract_minus_sign():
                yield sp.betainc(a, sp.expand(-power - a), 0, -x / base)
            else:
                yield sp.betainc(a, power + 1, 0, x)
    for base, power in factors:  # a normal density in any function of t
        constant, square = sp.factor_terms(power).as_independent(t, as_Add=False)
        if base == sp.E and square.is_Pow and square.exp == 2:
            yield sp.erfc(-sp.sqrt(-constant) * square.base)


def _degree(expr: sp.Expr, t: sp.Symbol) -> sp.Expr | None:
    """The m of c t^m, or None if the expression is not of that form."""
    degree = _merged(t * expr.diff(t) / expr)
    return None if degree.has(t) else degree
