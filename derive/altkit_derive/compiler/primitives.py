"""Functions that keep their digits in the tails, with the rules to differentiate them.

Each has a namesake in `altkit_lanes`, or is rewritten into those before it is printed.
"""

from itertools import combinations_with_replacement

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
    def eval(cls, x: sp.Expr) -> sp.Expr | None:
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
    def eval(cls, x: sp.Expr) -> sp.Expr | None:
        if x.is_number:
            return sp.log(1 - sp.exp(x))
        if isinstance(x, log1mexp):
            return x.args[0]
        if isinstance(x, log_ndtr):
            return log_ndtr(-x.args[0])
        if isinstance(x, Tail):
            return x.func(0, -x.args[1], *x.args[2:])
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
        z = self.args[0]  # past 7 the slope is 0, and e^z must not overflow beside it
        return self * (1 - if_positive(7 - z, sp.exp(z), 0) - self)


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


class inverse_log_ndtr(_Real):
    pass


class if_positive(_Real):
    """Its second argument where the first is positive, and else its third, be either NaN."""

    @classmethod
    def eval(cls, test: sp.Expr, yes: sp.Expr, no: sp.Expr) -> sp.Expr | None:
        return yes if yes == no else None

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        test, yes, no = self.args
        return if_positive(test, yes.diff(symbol), no.diff(symbol))


class log_minus(_Real):
    """log(-x), for the log x of a probability. It holds even where x itself underflows."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return 1 / self.args[0]

    def expanded(self) -> sp.Expr:
        # Below e^-37, the complement of the probability is -x to the last digit.
        (x,) = self.args
        return if_positive(log1mexp(x) + 37, sp.log(-x, evaluate=False), log1mexp(x))


class log_near_one(_Real):
    """The log of its first argument, which is 1 more than its second."""


class item(_Real):
    """One member of a tuple."""


class Jet(_Real):
    """A function whose code returns its value and two orders of derivatives as one tuple.

    The first argument is a place in that tuple, and 0 is the value.
    """

    constants = 1  # leading arguments in which nothing is differentiated

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        variables = range(-1, len(self.args) - self.constants)
        places = sorted(pair[::-1] for pair in combinations_with_replacement(variables, 2))
        done, none = places[self.args[0]]
        assert none == -1, "no kernel needs a third derivative"
        new = argindex - 1 - self.constants
        return self.func(places.index((max(done, new), min(done, new))), *self.args[1:])

    def whole(self) -> sp.Expr:
        """The call that computes the tuple."""
        return sp.Function(self.func.__name__)(*self.args[1:])


class log_gamma(Jet):
    pass


class log_beta(Jet):
    pass


class log_exprel(Jet):
    """log((e^x - 1) / x)"""


class exp_rest(Jet):
    """(e^x - 1 - x) / x^2"""


class prentice_rest(Jet):
    """What Stirling's formula leaves of log Gamma(1 / q^2)."""


class Tail(Jet):
    """The log of a distribution's upper tail (side 1) or its lower tail (side -1)."""

    constants = 2
    variate = -1  # the argument that is the point at which the tail begins


class gamma_tail(Tail):
    """Of (0, side, shape, log x)."""


class beta_tail(Tail):
    """Of (0, side, a, b, logit x)."""


class prentice_tail(Tail):
    """Of (0, side, w, q)."""

    variate = -2


# Logs of probabilities whose complements keep their digits.
LOG_CHANCES = (log1mexp, log_sev, log_ndtr, Tail)
