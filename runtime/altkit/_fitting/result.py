"""A fitted model, and what can be asked of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from altkit import _cautions
from altkit._arrays import Floats
from altkit._errors import InputError, choices
from altkit._inference.estimate import Estimate
from altkit._inference.fitted import Fitted, side_by_side
from altkit._models.model import Model
from altkit._shown import Document, Shown
from altkit._solving.problem import natural
from altkit._targets.confidence import DEFAULT_INTERVAL, REPLICATES, Confidence
from altkit._targets.questions import Questions, Stress, Times, Use, acceleration_factor
from altkit._targets.target import Target

from .document import ask, document
from .estimators import BAYES, posterior_of
from .level_tests import level_tests
from .residuals import residuals

if TYPE_CHECKING:
    import pandas as pd

    from altkit._bayes.result import Posterior


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Shown):
    """A fitted model. With several failure modes, its answers are for life under all of them.

    The methods share these arguments:

    use: each stress's value in use.
    use_profile: a table of `duration` and the stresses that `use` leaves out. It repeats for ever.
    age: the time that a unit has lasted already. Its life is counted on from there.
    level, interval: the confidence, and "wald", "profile", "bootstrap" or "calibrated".
    bound: "lower" for a cautious one-sided bound, which for a failure rate is its upper end; or
        "upper".
    replicates, seed: for the intervals that simulate.
    """

    model: Model | Mapping[str, Model]  # a mapping, if the failure modes differ in it
    status: str
    loglik: float
    warnings: tuple[str, ...]
    _fitted: Fitted = field(repr=False)

    @property
    def modes(self) -> dict[str, "Fit"]:
        """Each failure mode's own fit, in which the other modes' failures are survivors."""
        names = [part.mode for part in self._fitted.parts if part.mode is not None]
        return {mode: fit_of(self._fitted.alone(mode)) for mode in names}

    @property
    def posterior(self) -> "Posterior | None":
        """The draws, if the estimator is "bayes"."""
        bayes = self._fitted.entries.get("estimator") == BAYES
        return posterior_of(self._fitted) if bayes else None

    def without(self, *modes: str) -> "Fit":
        """The fit with some failure modes designed out."""
        known = [part.mode for part in self._fitted.parts if part.mode is not None]
        for mode in modes:
            if mode not in known:
                raise InputError(f"There is no failure mode {mode!r}. {choices(mode, known)}")
        if not set(known) - set(modes):
            raise InputError("At least one failure mode must be left.")
        return fit_of(self._fitted.only(set(known) - set(modes)))

    @cached_property
    def _parameters(self) -> tuple[list[float], list[float]]:
        """The estimates, and their standard errors."""
        fitted = self._fitted
        if fitted.estimator is not None:
            found = [(e.estimate, e.se) for e in self._of_parameters(self._confidence())]
            values, se = np.array(found, float).T
        else:
            pairs = [natural(p.structure, p.fits, p.problem.fixed) for p in fitted.parts]
            values, se = np.concatenate(pairs, axis=2)[:, 0]
        return values.tolist(), se.tolist()

    @property
    def estimates(self) -> dict[str, float]:
        """By parameter. With several failure modes, each is named "MODE.NAME"."""
        return dict(zip(self._fitted.names, self._parameters[0], strict=True))

    @property
    def se(self) -> dict[str, float]:
        """Standard errors from the observed information. A fixed parameter has NaN."""
        return dict(zip(self._fitted.names, self._parameters[1], strict=True))

    @property
    def covariance(self) -> Floats:
        """In the order of `estimates`. A fixed parameter's row and column are zero."""
        fitted = self._fitted
        if fitted.estimator is None:
            return side_by_side([part.covariance for part in fitted.parts])
        return side_by_side(
            [fitted.estimator.covariance(fitted.alone(p.mode)) for p in fitted.parts]
        )

    def _confidence(self, *given: object) -> Confidence:
        confidence = Confidence(*given)  # type: ignore[arg-type]  # it checks them
        return replace(confidence, bound=confidence.bound or self._fitted.bound)

    def _questions(self, questions: Questions, use_profile: object) -> Questions:
        fitted = self._fitted
        test = fitted.parts[0].observed
        questions = questions.reading(use_profile, fitted.structures, test.data, test.profile)
        return questions.without(fitted.left_out)

    def _estimates(
        self, fitted: Fitted, questions: Questions, targets: Sequence[Target], how: Confidence
    ) -> list[Estimate]:
        found = ask(fitted, questions, targets, how)
        _cautions.announce(found.warnings)
        return found.estimates

    def _of_parameters(self, how: Confidence) -> list[Estimate]:
        return [
            estimate
            for part in self._fitted.parts
            for estimate in self._estimates(
                self._fitted.alone(part.mode), Questions(), part.parameters, how
            )
        ]

    def _answer(self, questions: Questions, use_profile: object, *how: object) -> Estimate:
        if len(questions.uses) > 1:
            raise InputError("This takes one condition in use. For several, call to_dict.")
        questions = self._questions(questions, use_profile)
        wanted = questions.targets(self._fitted.structures)[-1:]
        return self._estimates(self._fitted, questions, wanted, self._confidence(*how))[0]

    def summary(
        self,
        *,
        level: float = 0.95,
        interval: str = DEFAULT_INTERVAL,
        bound: str | None = None,
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> "pd.DataFrame":
        """The parameters, with standard errors and bounds. A bound that is open is NaN."""
        import pandas as pd

        found = self._of_parameters(self._confidence(level, interval, bound, replicates, seed))
        rows = [(e.estimate, e.se, e.lower, e.upper) for e in found]
        index = pd.Index(self._fitted.names, name="parameter")
        frame = pd.DataFrame(rows, index, ["estimate", "se", "lower", "upper"], dtype=float)
        if any(e.open for e in found) or interval != "wald":
            frame["open"] = [" and ".join(e.open) for e in found]
        return frame

    def quantile(
        self,
        p: float,
        use: Stress | None = None,
        *,
        age: float | None = None,
        use_profile: object = None,
        level: float = 0.95,
        interval: str = DEFAULT_INTERVAL,
        bound: str | None = None,
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> Estimate:
        """The time by which a fraction p fails: 0.1 gives the B10 life."""
        asked = Questions.of(use, quantiles=[p], age=age)
        return self._answer(asked, use_profile, level, interval, bound, replicates, seed)

    def reliability(
        self,
        time: float,
        use: Stress | None = None,
        *,
        age: float | None = None,
        use_profile: object = None,
        level: float = 0.95,
        interval: str = DEFAULT_INTERVAL,
        bound: str | None = None,
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> Estimate:
        """The fraction that outlives a mission time."""
        asked = Questions.of(use, times=[time], age=age)
        return self._answer(asked, use_profile, level, interval, bound, replicates, seed)

    def hazard(
        self,
        time: float,
        use: Stress | None = None,
        *,
        use_profile: object = None,
        level: float = 0.95,
        interval: str = DEFAULT_INTERVAL,
        bound: str | None = None,
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> Estimate:
        """The failure rate at a time. If time is in hours, 1e9 times it is the rate in FIT."""
        asked = Questions.of(use, hazard=[time])
        return self._answer(asked, use_profile, level, interval, bound, replicates, seed)

    def mean(
        self,
        use: Stress | None = None,
        *,
        age: float | None = None,
        use_profile: object = None,
        level: float = 0.95,
        interval: str = DEFAULT_INTERVAL,
        bound: str | None = None,
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> Estimate:
        """The mean life, or the mean of what remains at an age. It may be infinite."""
        asked = Questions.of(use, age=age, summary=["mean"])
        return self._answer(asked, use_profile, level, interval, bound, replicates, seed)

    def scale(
        self,
        use: Stress | None = None,
        *,
        use_profile: object = None,
        level: float = 0.95,
        interval: str = DEFAULT_INTERVAL,
        bound: str | None = None,
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> Estimate:
        """The time scale, which is a Weibull's eta. With none, the time by which 63.2% fail."""
        asked = Questions.of(use, summary=["scale"])
        return self._answer(asked, use_profile, level, interval, bound, replicates, seed)

    def acceleration_factor(
        self,
        stress: Stress,
        use: Stress | None = None,
        *,
        level: float = 0.95,
        interval: str = DEFAULT_INTERVAL,
        bound: str | None = None,
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> Estimate:
        """How many times longer life is in use than at `stress`."""
        if len(self._fitted.parts) > 1:
            self._fitted.single("An acceleration factor")
        wanted = [acceleration_factor(self._fitted.structures[0], stress, use)]
        how = self._confidence(level, interval, bound, replicates, seed)
        return self._estimates(self._fitted, Questions(), wanted, how)[0]

    def residuals(self) -> "pd.DataFrame":
        """Standardised and Cox-Snell residuals, a row for each row of the data.

        They are censored where the times are. An interval's second end is in the `_upper` columns.
        """
        import pandas as pd

        return pd.DataFrame(residuals(self._fitted.single("A table of residuals")))

    def checks(self) -> "pd.DataFrame":
        """Likelihood-ratio tests of the relation, and of a common shape across stress levels."""
        import pandas as pd

        self._fitted.single("A check")
        tests = level_tests(self._fitted)
        _cautions.announce(_cautions.about_checks(tests))
        frame = pd.DataFrame(tests).set_index("test")
        return frame.astype({"statistic": float, "df": "Int64", "p_value": float})

    def to_dict(
        self,
        *,
        use: Use = None,
        quantiles: Times = (),
        times: Times = (),
        hazard: Times = (),
        age: float | None = None,
        use_profile: object = None,
        check: bool = False,
        level: float = 0.95,
        interval: str = DEFAULT_INTERVAL,
        bound: str | None = None,
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> Document:
        """The document that `altkit fit --json` prints.

        `use` may be a list of conditions, or have lists for its values. With `use` and nothing
        asked, it gives the B10 and the median life. `check` adds the tests of `checks`.
        """
        questions = self._questions(Questions.of(use, quantiles, times, hazard, age), use_profile)
        how = self._confidence(level, interval, bound, replicates, seed)
        made = document(self._fitted, questions, how, check)
        _cautions.announce(w for w in made["warnings"] if w not in self.warnings)
        return made


def fit_of(fitted: Fitted) -> Fit:
    models = {str(part.mode): part.structure.model for part in fitted.parts}
    first, *others = models.values()
    model = first if others.count(first) == len(others) else models
    status = str(fitted.entries.get("status", "converged"))
    return Fit(model, status, fitted.loglik, fitted.warnings, fitted)


def fitted_of(fit: Fit) -> Fitted:
    """The record inside a fit, for the rest of the package."""
    return fit._fitted  # noqa: SLF001
