"""Functions that keep their digits in the tails, with the rules to differentiate them.

Each has a namesake in `templates/functions.py.in`.
"""

from typing import Any

import sympy as sp


class _Real(sp.Function):
    is_real = True


class _Positive(_Real):
    is_positive = True


class _Negative(_Real):
    is_negative = True


class expm1(_Real):
    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.exp(self.args[0])

    def _eval_is_positive(self) -> bool | None:
        return self.args[0].is_positive

    def _eval_is_negative(self) -> bool | None:
        return self.args[0].is_negative


class log1p(_Real):
    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return 1 / (1 + self.args[0])

    def _eval_is_positive(self) -> bool | None:
        return self.args[0].is_positive


class softplus(_Positive):
    """log(1 + e^x)"""

    @classmethod
    def eval(cls, x: Any) -> sp.Expr | None:
        if x.is_number:
            return sp.log(1 + sp.exp(x))
        return None if sp.exp(x).has(sp.exp) else log1p(sp.exp(x))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return expit(self.args[0])


class logaddexp(_Real):
    """log(e^x + e^y)"""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return expit(self.args[argindex - 1] - self.args[2 - argindex])


class expit(_Positive):
    """1 / (1 + e^-x)"""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self * expit(-self.args[0])


class log1mexp(_Negative):
    """log(1 - e^x): from the log of a probability to the log of its complement."""

    @classmethod
    def eval(cls, x: Any) -> sp.Expr | None:
        if x.is_number:
            return sp.log(1 - sp.exp(x))
        if isinstance(x, log1mexp):
            return x.args[0]
        if isinstance(x, log_ndtr):
            return log_ndtr(-x.args[0])
        if isinstance(x, log_sev):
            return -sp.exp(x.args[0])
        if isinstance(-x, softplus):
            return -softplus(-(-x).args[0])
        if isinstance(-x, sp.exp):
            return log_sev((-x).args[0])
        return None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -odds(self.args[0])


class odds(_Positive):
    """e^x / (1 - e^x)"""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self * (1 + self)


class log_sev(_Negative):
    """log(1 - exp(-e^z))"""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sev_slope(self.args[0])


class sev_slope(_Positive):
    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self * (1 - sp.exp(self.args[0]) - self)


class log_ndtr(_Negative):
    """log Phi(x)"""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return mills(self.args[0])


class mills(_Positive):
    """phi(x) / Phi(x)"""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -self * mills_gap(self.args[0])


class mills_gap(_Positive):
    """x + mills(x)"""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return 1 - self * mills(self.args[0])


class by_tail(_Real):
    """Its second argument left of the median and its third right of it. The first is log S."""


class inverse_log_ndtr(_Real):
    pass
