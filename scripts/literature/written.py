"""A family's sampler and likelihood, straight from its formula, and a search for the maximum."""

import mpmath as mp
import numpy as np
import sympy as sp
from scipy.integrate import quad
from scipy.optimize import minimize

from altkit._models.domain import Domain
from altkit_derive.models.statements import t

IN_MPMATH = {"betainc": mp.betainc, "beta": mp.beta}
REACH = 12  # of the search, from the truth, on the unbounded scale


class Written:
    """After `switch`, life is used up exp(-load) times as fast. `load` is the last parameter."""

    def __init__(self, distribution, family):
        self.truth = np.array(list(family.truth.values()), float)
        self.domains = [Domain(*bounds) for bounds in distribution.parameters.values()]
        arguments = [t, *distribution.parameters]
        pair = [distribution.survival, -distribution.survival.diff(t)]
        self.quick = sp.lambdify(arguments, pair, "scipy")
        self.exact = sp.lambdify(arguments, pair, [IN_MPMATH, "mpmath"])
        self.support = sp.lambdify(arguments[1:], distribution.support)
        self._confirm_integral(distribution.stated_by, family)

    def _confirm_integral(self, stated_by, family):
        """altkit integrated a hazard or a density to get the survival function. Check it."""
        if stated_by in ("hazard", "density"):
            formula = family.statement[stated_by].subs(family.truth)
            median = self.quantile(0.5)
            area = quad(sp.lambdify(sp.Symbol("t"), formula), self.support(*self.truth)[0], median)
            assert np.isclose(area[0], np.log(2) if stated_by == "hazard" else 0.5, rtol=1e-7)

    def quantile(self, p):
        low, high = (np.full_like(p, min(end, 1e9), float) for end in self.support(*self.truth))
        with np.errstate(all="ignore"):
            for _ in range(100):
                middle = (low + high) / 2
                early = self.quick(middle, *self.truth)[0] > 1 - p
                low, high = np.where(early, middle, low), np.where(early, high, middle)
        return low

    def draw(self, rng, units, switch, load, end):
        life = self.quantile(rng.random(units))
        life = np.where(life > switch, switch + (life - switch) * np.exp(load), life)
        return {"time": np.minimum(life, end), "status": life <= end}

    def loglik(self, values, load, data, switch, exact=False):
        time, failed = data["time"], data["status"]
        used = np.where(time > switch, switch + (time - switch) * np.exp(-load), time)
        low, high = self.support(*values)
        if used.min() < low * (1 - 1e-12) or used.max() > high * (1 + 1e-12):
            return -np.inf
        if exact:
            with mp.workdps(400):
                pairs = [self.exact(*map(mp.mpf, [x, *values])) for x in used]
                terms = [
                    float(mp.re(mp.log(p[int(f)]))) for p, f in zip(pairs, failed, strict=True)
                ]
        else:
            survival, density = self.quick(used, *values)
            terms = np.log(np.where(failed, density, survival))
        return np.sum(terms) - load * np.sum(failed & (time > switch))

    def search(self, rng, data, switch, load, starts=10):
        """The greatest log-likelihood found, and how far from the truth that is."""
        pairs = zip(self.domains, self.truth, strict=True)
        centre = np.array([domain.unbounded(value) for domain, value in pairs] + [load])
        free = len(centre) - (switch > data["time"].max())

        def loglik(shift, exact=False):
            *shapes, load = centre + np.r_[shift, 0][: len(centre)]
            values = [domain.natural(x) for domain, x in zip(self.domains, shapes, strict=True)]
            return self.loglik(values, load, data, switch, exact)

        def loss(shift):
            value = loglik(shift)
            return -value if np.isfinite(value) else 1e12

        options = {"xatol": 1e-7, "fatol": 1e-9, "maxfev": 3000, "adaptive": True}
        box, found = [(-REACH, REACH)] * free, []
        with np.errstate(all="ignore"):
            for start in [np.full(free, 0.01), *rng.normal(0, 1.5, (starts, free))]:
                if loss(start) < 1e12:
                    simplex = start + 0.2 * np.eye(free + 1, free)
                    more = options | {"initial_simplex": simplex}
                    found.append(
                        minimize(loss, start, method="Nelder-Mead", bounds=box, options=more)
                    )
            # In doubles, a textbook formula can gain height by rounding alone.
            for result in sorted(found, key=lambda result: result.fun):
                if abs(loglik(result.x, exact=True) + result.fun) < 1e-6:
                    return -result.fun, np.abs(result.x).max()
        raise RuntimeError("The search found no point at which the formula keeps its digits.")
