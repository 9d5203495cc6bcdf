"""A distribution's log survival, log distribution function and log density, each in stable form."""

import sympy as sp

from altkit_derive.models.rewritings import Life
from altkit_derive.models.statements import POSITIVE, t

from . import primitives as f
from .elementary import elementary
from .signs import Signs
from .stable_logs import Stabiliser

HAZARD = sp.Symbol("hazard", positive=True)


class Tails:
    """The logs hold inside the support, and their t is the exposure less `origin`.

    `log_survival` keeps its digits where survival is small, and `log_cdf` where failure is rare.
    """

    def __init__(self, life: Life) -> None:
        low, high = life.support
        low = sp.S.Zero if low.is_nonpositive or low == -sp.oo else low
        shifted = life.formula.xreplace({t: t + low})
        simpler = sp.count_ops(shifted) <= sp.count_ops(life.formula)
        self.origin, written = (low, shifted) if simpler else (sp.S.Zero, life.formula)
        self.low, self.high = low, high

        stated = elementary(written)
        survival, cdf = (stated, 1 - stated) if life.is_survival else (1 - stated, stated)
        first, last = low - self.origin, high - self.origin
        span = Signs(life.shapes).range
        known = {t - first: POSITIVE}
        if high != sp.oo:
            known[last - t] = POSITIVE
        known |= {t: (max(span(first)[0], 0.0), span(last)[1]), HAZARD: POSITIVE}
        known |= dict.fromkeys([survival, cdf], (0.0, 1.0))
        self._logs = logs = Stabiliser(Signs(life.shapes | known), (first, last))

        self.log_survival, self.log_cdf = logs.log(survival), logs.log(cdf)
        slope = elementary((-written if life.is_survival else written).diff(t))
        forms = [sp.factor_terms(slope)]
        if any(x.is_Add and x.has(t) for x in sp.Mul.make_args(forms[0])):
            forms += filter(None, [logs.product(slope)])
        self.log_density = min(map(logs.log, forms), key=sp.count_ops)

    @property
    def exact_log_survival(self) -> sp.Expr:
        """As `log_survival`, and with all its digits even where it is close to 0."""
        right = self.log_survival
        if self._logs.is_exact(right) or self._logs.complement(right) == self.log_cdf:
            return right
        return f.if_positive(right + sp.log(2), self._logs.complement(self.log_cdf), right)

    @property
    def closed_quantile(self) -> sp.Expr | None:
        """The t at which the cumulative hazard is HAZARD, if that has a closed form."""
        return self._logs.solve(self.log_survival, -HAZARD)
