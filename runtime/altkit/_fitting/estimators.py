"""Which estimator was asked for, and the fit that it makes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from altkit._bayes.losses import MEDIAN, Loss
from altkit._errors import InputError, choices
from altkit._inference.fitted import Fitted, Part
from altkit._solving.observed import Observed
from altkit._workers import whole_number

if TYPE_CHECKING:
    from altkit._bayes.result import Posterior

ESTIMATORS = ML, SPACINGS, BAYES = "ml", "spacings", "bayes"
DRAWS, MOST_DRAWS = 4000, 1_000_000
_FEW_SPACINGS = 3

Maximiser = Callable[[Observed, str | None], Part]


@dataclass(frozen=True)
class Estimation:
    name: str = ML
    prior: Mapping[str, str] | None = None
    loss: Loss = MEDIAN
    draws: int = DRAWS
    seed: int = 0

    @classmethod
    def of(
        cls,
        estimator: str = ML,
        prior: Mapping[str, str] | None = None,
        loss: str = "absolute",
        draws: int = DRAWS,
        seed: int = 0,
    ) -> "Estimation":
        """From a user's arguments, which are checked here."""
        if estimator not in ESTIMATORS:
            known = choices(estimator, ESTIMATORS)
            raise InputError(f"There is no estimator {estimator!r}. {known}")
        chosen = Loss.of(loss)
        given = {"prior": prior, "loss": chosen != MEDIAN, "draws": draws != DRAWS}
        if estimator != BAYES and (unused := [name for name, value in given.items() if value]):
            raise InputError(
                f"{unused[0]} is for the bayes estimator. Add --estimator bayes (in Python, "
                'estimator="bayes"), or drop it.'
            )
        draws = whole_number(draws, "draws", 100, MOST_DRAWS)
        return cls(estimator, prior, chosen, draws, whole_number(seed, "seed", 0))

    def fit(self, modes: Mapping[str | None, Observed], maximise: Maximiser) -> Fitted:
        if self.name == BAYES:
            from altkit._bayes.estimator import fit_bayes

            return fit_bayes(modes, self.prior, self.loss, self.draws, self.seed)
        if self.name == ML:
            return Fitted(tuple(maximise(observed, mode) for mode, observed in modes.items()))
        parts = [_by_spacings(observed, mode, maximise) for mode, observed in modes.items()]
        return Fitted(tuple(parts), entries={"estimator": SPACINGS})


def _by_spacings(observed: Observed, mode: str | None, maximise: Maximiser) -> Part:
    """Each history adds a spacing, which biases the estimate unless it has many failures."""
    spaced, failures = observed.spaced(), observed.totals[1]
    histories = len(set(observed.history[observed.data.failed].tolist()))
    trouble = (
        f"Spacings are taken within each stress history, and the {failures} failures are spread "
        f"over {histories} of those"
    )
    if failures == histories > 1:
        raise InputError(f"{trouble}, so the product of spacings cannot be used. Use ml.")
    part = maximise(spaced, mode)
    if failures >= _FEW_SPACINGS * histories:
        return part
    warning = f"{trouble}, so the scatter is overstated. Prefer maximum likelihood."
    return replace(part, warnings=(*part.warnings, warning))


def posterior_of(fitted: Fitted) -> "Posterior":
    from altkit._bayes.estimator import Bayes
    from altkit._bayes.result import Posterior

    if not isinstance(fitted.estimator, Bayes):
        raise InputError('Only a fit with estimator="bayes" has a posterior.')
    return Posterior(fitted.estimator, fitted)
