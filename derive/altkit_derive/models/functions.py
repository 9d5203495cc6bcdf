"""The functions that a formula may hold, and their values in mpmath."""

from collections.abc import Callable

import mpmath as mp
import sympy as sp


class _Prentice(sp.Function):
    """A function of w and q in Prentice's (1974) generalised gamma, which is the normal at q = 0.

    w is log(q^2 G) / q, where G is a gamma variable with shape 1 / q^2.
    """

    is_positive = True

    def textbook(self) -> sp.Expr:
        """The same in the gamma functions, which is 0/0 at q = 0."""
        raise NotImplementedError


class prentice_density(_Prentice):
    def textbook(self) -> sp.Expr:
        w, q = self.args
        a = q**-2
        return a ** (a - sp.S.Half) * sp.exp(a * (q * w - sp.exp(q * w))) / sp.gamma(a)


class prentice_survival(_Prentice):
    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -prentice_density(*self.args) if argindex == 1 else super().fdiff(argindex)

    def textbook(self) -> sp.Expr:
        w, q = self.args
        a, x = q**-2, sp.exp(q * w) / q**2
        return sp.Piecewise((sp.uppergamma(a, x), q > 0), (sp.lowergamma(a, x), True)) / sp.gamma(a)


def textbook(formula: sp.Expr) -> sp.Expr:
    """The formula in SymPy's own functions."""
    return formula.replace(lambda x: isinstance(x, _Prentice), lambda x: x.textbook())


INCOMPLETE = (sp.lowergamma, sp.uppergamma, sp.betainc, sp.betainc_regularized)
COMPLETE = (sp.gamma, sp.loggamma, sp.factorial, sp.beta)
IN_NUMPY = (
    *(sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.asin, sp.acos, sp.atan),
    *(sp.sinh, sp.cosh, sp.tanh, sp.asinh, sp.acosh, sp.atanh),
)
ALLOWED = (*IN_NUMPY, sp.coth, sp.sech, sp.csch, sp.erf, sp.erfc, *COMPLETE, *INCOMPLETE)
BRANCHING = (sp.Piecewise, sp.Heaviside, sp.Min, sp.Max)


def unsupported(formula: sp.Expr, allowed: tuple[type, ...] = ALLOWED) -> sp.Expr | None:
    """A part of the formula that cannot be compiled, if it has one."""
    for node in sp.preorder_traversal(formula):
        arithmetic = node.is_Symbol or node.is_Add or node.is_Mul or node.is_Pow
        constant = node.is_number and node.is_real
        if not (arithmetic or constant or isinstance(node, (*allowed, prentice_survival))):
            return node
    return None


def _clamped(function: Callable[..., mp.mpf], low: float, high: float) -> Callable[..., mp.mpf]:
    """Keep the last argument within bounds, or exp(exp(1e100)) would fill the memory."""

    def bounded(*arguments: mp.mpf) -> mp.mpf:
        *others, x = arguments
        return function(*others, max(min(x, high), low) if isinstance(x, mp.mpf) else x)

    return bounded


def _lowergamma(a: mp.mpf, x: mp.mpf) -> mp.mpf:
    if mp.re(x) > a + 500:
        return mp.gamma(a) - _uppergamma(a, x)
    return x**a * mp.exp(-x) * mp.hyp1f1(1, a + 1, x) / a


def _uppergamma(a: mp.mpf, x: mp.mpf) -> mp.mpf:
    return mp.gammainc(a, x) if mp.re(x) > a + 500 else mp.gamma(a) - _lowergamma(a, x)


def _beta_below(a: mp.mpf, b: mp.mpf, x: mp.mpf) -> mp.mpf:
    """The regularised function, by a series that converges however large a shape is."""
    if mp.re(x) > 0.5:
        return 1 - _beta_below(b, a, 1 - x)
    lead = mp.power(x, a) * mp.power(1 - x, b) / (a * mp.beta(a, b))
    if mp.re(x) > a / (a + b) and abs(lead) < mp.exp(-1000):
        return mp.mpf(1)
    return lead * mp.hyp2f1(a + b, 1, a + 1, x, maxterms=10**6)


def _beta_between(a: mp.mpf, b: mp.mpf, low: mp.mpf, high: mp.mpf) -> mp.mpf:
    return _beta_below(a, b, high) - _beta_below(a, b, low)


IN_MPMATH = {
    "exp": _clamped(mp.exp, -1e5, 1e5),
    "erfc": _clamped(mp.erfc, -300, 300),
    "lowergamma": _clamped(_lowergamma, -1e5, 1e5),
    "uppergamma": _clamped(_uppergamma, -1e5, 1e5),
    "beta": mp.beta,
    "betainc": lambda a, b, low, high: mp.beta(a, b) * _beta_between(a, b, low, high),
    "betainc_regularized": _beta_between,
}
