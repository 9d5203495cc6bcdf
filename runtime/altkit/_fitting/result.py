"""A fitted model, and what can be asked of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from altkit import _cautions
from altkit._engine.layout import Fits
from altkit._errors import InputError
from altkit._models.model import Model
from altkit._shown import Shown

from . import targets
from .fitted import Fitted, Part
from .intervals import Estimate, Intervals, intervals
from .observed import Observed
from .problem import coefficients, natural
from .targets import Target

if TYPE_CHECKING:
    import pandas as pd

Stress = Mapping[str, Any]

REPLICATES = 2000
FACTORS_LISTED = 20


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Shown):
    """A maximum-likelihood fit.

    Every method that gives bounds takes `level`, and an `interval` of "wald", "profile" or
    "bootstrap". `replicates` and `seed` are the bootstrap's. `use` maps each stress to its value.
    """

    model: Model
    status: str
    loglik: float
    warnings: tuple[str, ...]
    _observed: Observed = field(repr=False)
    _fits: Fits = field(repr=False)

    @cached_property
    def _theta(self) -> Any:
        return coefficients(self._observed.structure, self._fits)[0]

    @cached_property
    def _natural(self) -> tuple[Any, Any]:
        return natural(self._observed.structure, self._fits, self._observed.problem.fixed)

    @property
    def _free(self) -> int:
        return self._observed.structure.size - len(self._observed.problem.fixed)

    @property
    def estimates(self) -> dict[str, float]:
        return dict(zip(self._observed.structure.names, self._natural[0][0].tolist(), strict=True))

    @property
    def se(self) -> dict[str, float]:
        """Standard errors from the observed information. A fixed parameter has NaN."""
        return dict(zip(self._observed.structure.names, self._natural[1][0].tolist(), strict=True))

    @property
    def covariance(self) -> Any:
        """In the order of `estimates`. A fixed parameter's row and column are zero."""
        pairs = zip(self._observed.structure.parameters, self.estimates.values(), strict=True)
        fixed = self._observed.problem.fixed
        rates = [0.0 if p.name in fixed else p.domain.slope(value) for p, value in pairs]
        slope = self._fits.slope[0] * np.array(rates)[:, None]
        product = slope @ self._fits.covariance[0] @ slope.T
        return (product + product.T) / 2

    def _intervals(self, wanted: Sequence[Target], *method: Any) -> Intervals:
        observed = self._observed
        found = intervals(observed, self._fits, wanted, *method)
        pairs = list(zip(wanted, found.estimates, strict=True))
        times = [e.estimate for t, e in pairs if t.kind == "quantile"]
        times += [t.at for t in wanted if t.kind == "reliability"]
        if times:
            x = next(t.x for t in wanted if t.kind in ("quantile", "reliability"))
            tested = observed.design[observed.tally[0] > 0]
            found.warnings.extend(
                _cautions.about_reach(observed.structure, tested, x)
                or _cautions.about_time(observed.end.max(), times)
            )
        _cautions.announce(found.warnings)
        return found

    def summary(
        self,
        *,
        level: float = 0.95,
        interval: str = "wald",
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> "pd.DataFrame":
        """The parameters, with standard errors and bounds. A bound that is open is NaN."""
        import pandas as pd

        wanted = targets.parameters(self._observed.structure)
        found = self._intervals(wanted, level, interval, replicates, seed).estimates
        rows = [(e.estimate, e.se, e.lower, e.upper) for e in found]
        index = pd.Index([target.name for target in wanted], name="parameter")
        frame = pd.DataFrame(rows, index, ["estimate", "se", "lower", "upper"], dtype=float)
        if any(e.open for e in found) or interval != "wald":
            frame["open"] = [" and ".join(e.open) for e in found]
        return frame

    def quantile(
        self,
        p: float,
        use: Stress | None = None,
        *,
        level: float = 0.95,
        interval: str = "wald",
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> Estimate:
        """The time by which a fraction p fails: 0.1 gives the B10 life."""
        wanted = targets.at_use(self._observed.structure, use, quantiles=[p])
        return self._intervals(wanted, level, interval, replicates, seed).estimates[0]

    def reliability(
        self,
        time: float,
        use: Stress | None = None,
        *,
        level: float = 0.95,
        interval: str = "wald",
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> Estimate:
        """The fraction that outlives a mission time."""
        wanted = targets.at_use(self._observed.structure, use, times=[time])
        return self._intervals(wanted, level, interval, replicates, seed).estimates[0]

    def _ratio(self, stress: Stress, use: Stress | None) -> Target:
        structure = self._observed.structure
        if structure.shapes_follow_stress:
            raise InputError(
                f"In {self.model}, stress acts on a shape, so no single factor scales all of life. "
                "Compare quantiles instead."
            )
        x = structure.design(structure.condition(use, "use"))
        x = x - structure.design(structure.condition(stress, "stress"))
        return Target("the acceleration factor", "ratio", 0, x)

    def acceleration_factor(
        self,
        stress: Stress,
        use: Stress | None = None,
        *,
        level: float = 0.95,
        interval: str = "wald",
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> Estimate:
        """How many times longer life is in use than at `stress`."""
        wanted = [self._ratio(stress, use)]
        return self._intervals(wanted, level, interval, replicates, seed).estimates[0]

    def residuals(self) -> "pd.DataFrame":
        """Standardised and Cox-Snell residuals, a row for each row of the data.

        They are censored where the times are. An interval's second end is in the `_upper` columns.
        """
        import pandas as pd

        observed, data = self._observed, self._observed.data
        family = observed.structure.family

        def at(time: Any) -> tuple[Any, Any]:
            u, shapes = observed.log_exposure(self._theta, observed.history, time)
            hazard = np.where(time > 0, family.hazard(np.exp(u), shapes), 0.0)
            return np.where(time > 0, family.standardised(u, shapes), -np.inf), hazard

        before = 0.0 if data.entry is None else at(data.entry)[1]
        columns = {"time": data.time, "status": data.failed.astype(int), "count": observed.count}
        ends = {"": data.time} | ({} if data.upper is None else {"_upper": data.upper})
        for suffix, time in ends.items():
            z, hazard = at(time)
            columns |= {f"time{suffix}": time, f"standardised{suffix}": z}
            columns[f"cox_snell{suffix}"] = hazard - before
        return pd.DataFrame(columns)

    def checks(self) -> "pd.DataFrame":
        """Likelihood-ratio tests of the relation, and of a common shape across stress levels."""
        import pandas as pd

        from .checks import level_tests

        frame = pd.DataFrame(level_tests(self)).set_index("test")
        return frame.astype({"statistic": float, "df": "Int64", "p_value": float})

    def to_dict(
        self,
        *,
        use: Stress | None = None,
        quantiles: Sequence[float] = (),
        times: Sequence[float] = (),
        level: float = 0.95,
        interval: str = "wald",
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> dict[str, Any]:
        """The document that `altkit fit --json` prints.

        With `use` and nothing asked, it gives the B10 and the median life.
        """
        observed, structure = self._observed, self._observed.structure
        if use is not None and not len(quantiles) and not len(times):
            quantiles = (0.1, 0.5)
        in_use = targets.at_use(structure, use, quantiles, times)
        tested = []
        if in_use and structure.stresses and not structure.shapes_follow_stress:
            conditions = [
                observed.condition(level) for level in observed.order[: 5 * FACTORS_LISTED]
            ]
            tested = list({tuple(c.values()): c for c in conditions}.values())
            tested = tested if len(tested) <= FACTORS_LISTED else []
        wanted = [*targets.parameters(structure), *in_use, *(self._ratio(c, use) for c in tested)]
        found = self._intervals(wanted, level, interval, replicates, seed)
        rows = (estimate._to_dict() for estimate in found.estimates)
        fixed = observed.problem.fixed
        return {
            "model": str(self.model),
            "data": observed.description(),
            "status": self.status,
            "loglik": self.loglik,
            "level": float(level),
            "interval": interval,
            "parameters": {name: next(rows) | {"fixed": name in fixed} for name in structure.names},
            "use": {name: np.asarray(value).item() for name, value in (use or {}).items()},
            "quantiles": [{"p": float(p)} | next(rows) for p in quantiles],
            "reliability": [{"time": float(time)} | next(rows) for time in times],
            "acceleration_factors": [{"stress": c} | next(rows) for c in tested],
            **({"bootstrap": found.bootstrap} if found.bootstrap else {}),
            "warnings": [*self.warnings, *found.warnings],
        }


def fitted_of(fit: Fit) -> Fitted:
    """The record inside a fit, for the rest of the package."""
    return Fitted((Part(fit._observed.problem, fit._fits, fit._observed),))
