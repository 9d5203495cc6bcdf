"""What a plan minimises: a determinant, or a weighted sum of variances."""

from collections.abc import Sequence
from functools import cached_property
from math import exp

import numpy as np

from altkit._arrays import Floats
from altkit._studies import keys
from altkit._studies.goal import Goal
from altkit._studies.groups import Group
from altkit._studies.spec import StudySpec
from altkit._targets.target import Target

from .averaging import scenarios
from .precision import Precision

ANSWERS = {"quantile": "quantiles", "mean": "mean", "reliability": "reliability"}
_HOPELESS = 1e3
_EACH_TEST = (-3, -2, -1)  # the axes of one test's information


def aimed_at(spec: StudySpec) -> list[Target]:
    """The criterion's quantity under each condition in use, if it is about life in use."""
    if spec.goal is None or spec.goal.criterion not in ANSWERS:
        return []
    answers = spec.goal.questions.answers(spec.structures)
    return [each.target for each in answers if each.key == ANSWERS[spec.goal.criterion]]


class Criterion:
    """Information here is a matrix for each set of values that the criterion averages over.

    `precision` is that at the planning values, where the test's limits are judged.
    """

    def __init__(self, precision: Precision) -> None:
        spec = precision.spec
        assert spec.goal is not None
        self.precision, self.spec = precision, spec
        self.goal: Goal = spec.goal
        self.targets = aimed_at(spec)
        self.weights, self.cases = np.ones(1), [precision]
        if self.goal.average:
            with keys.under("goal.average: at values that the priors allow"):
                self.weights, specs = scenarios(spec)
                self.cases = [Precision(each) for each in specs]
                for case in self.cases:
                    case.require_regular()
                    if self.goal.criterion != "D":
                        self._aim(case)
        self.known = np.array([case.known for case in self.cases])

    @property
    def narrow(self) -> bool:
        """Whether the best test might estimate little but what it aims at."""
        return self.goal.criterion not in ("D", "A")

    def _aim(self, case: Precision) -> Floats:
        """K, such that a criterion other than D is the trace of K' covariance K."""
        if self.goal.criterion == "A":
            return case.jacobian().T
        if self.goal.parameter is not None:
            return case.gradient(self.goal.parameter)[:, None]
        gradients = [case.target(target)[1] for target in self.targets]
        return np.transpose(gradients) * np.sqrt(self.goal.weights)

    @cached_property
    def _aims(self) -> Floats:
        """Each with its case's weight."""
        aims = np.array([self._aim(case) for case in self.cases])
        return aims * np.sqrt(self.weights)[:, None, None]

    def information(self, groups: Sequence[Group]) -> Floats:
        """By group."""
        return np.array([case.information(groups) for case in self.cases]).swapaxes(0, 1)

    def loss(self, information: Floats, blend: float = 0.0) -> tuple[Floats, Floats]:
        """The log of the criterion, and W such that a change dM takes tr(W dM) off it.

        Any leading axes are of several tests. But for what is known beforehand, the criterion is
        inversely proportional to the units, so an efficiency is exp(-difference). `blend` adds that
        much of the D criterion to another.
        """
        whole = information + self.known
        trace = np.einsum("...ii", whole)
        if trace.min() > 0 and np.isfinite(whole.sum()):
            return self._loss(whole, trace, blend)
        sound = np.isfinite(whole).all(axis=_EACH_TEST) & (trace > 0).all(axis=-1)
        loss, weights = np.full(sound.shape, _HOPELESS), np.zeros(whole.shape)
        loss[sound], weights[sound] = self._loss(whole[sound], trace[sound], blend)
        return loss, weights

    def _loss(self, whole: Floats, trace: Floats, blend: float) -> tuple[Floats, Floats]:
        """Over priors, D averages the log determinant, and the others their variance.

        See Chaloner and Larntz (1992).
        """
        values, vectors = np.linalg.eigh(whole)
        values = np.maximum(values, 0.0) + 1e-15 * trace[..., None]  # singular is merely very bad
        inverse = (vectors / values[..., None, :]) @ vectors.mT

        def by_determinant(part: float) -> tuple[Floats, Floats]:
            weights = self.weights * part / whole.shape[-1]
            return -np.log(values).sum(axis=-1) @ weights, inverse * weights[:, None, None]

        if self.goal.criterion == "D":
            return by_determinant(1.0)
        image = inverse @ self._aims
        variance = (image * self._aims).sum(axis=_EACH_TEST)
        loss = np.log(variance)
        weights = image @ image.mT / variance[..., None, None, None]
        if not blend:
            return loss, weights
        more_loss, more_weights = by_determinant(blend)
        return loss + more_loss, weights + more_weights

    def loss_of(self, groups: Sequence[Group], blend: float = 0.0) -> float:
        parts = self.information([group for group in groups if group.units])
        return float(self.loss(parts.sum(axis=0), blend)[0])

    def efficiency(self, groups: Sequence[Group], best: Sequence[Group]) -> float:
        """It is above 1 only for a test that breaks a floor or the cap."""
        if not self.precision.identifies(groups):
            return 0.0
        return float(f"{exp(self.loss_of(best) - self.loss_of(groups)):.8g}")

    def value(self, groups: Sequence[Group]) -> float:
        """The variance, or the generalised one. It is NaN for a test that identifies nothing."""
        if not self.precision.identifies(groups):
            return np.nan
        if self.goal.criterion != "D":
            return float(np.exp(self.loss_of(groups)))
        scales = [2 * np.linalg.slogdet(case.jacobian())[1] for case in self.cases]
        return float(np.exp(self.known.shape[-1] * self.loss_of(groups) + self.weights @ scales))
