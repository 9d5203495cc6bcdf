"""How well a test would estimate the parameters, and the criterion that a plan minimises."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg.lapack import dsyev

from altkit._errors import InputError, NoEstimateError
from altkit._fitting.reasons import parameter_name
from altkit._fitting.targets import Target, at_use
from altkit._studies.parts import Group, ends_of
from altkit._studies.spec import StudySpec
from altkit._studies.study import Study, study_of

from .information import Expectation, Expectations, short_of

_SINGULAR = 1e-12
_LARGEST_LOG = 300.0  # of a time scale, so that its square is still a number


class Precision:
    """For one study's model and values, and any groups.

    The work is done on a centred and scaled design, less the directions that are known. The
    centre of a centred parameter stays where the study's own groups put it.
    """

    def __init__(self, study: Study) -> None:
        self.study, self.structure, self.theta = study, study._structure, study._theta
        self.basis = self._basis()
        self.expectations = Expectations(self.structure, self.theta, self.basis)
        self.slopes = self.structure.chain(self.theta, study._means)[1] @ self.basis
        self.estimated = [name not in study._fixed for name in self.structure.names]
        known = self.slopes[np.logical_not(self.estimated)]
        self.free = (
            np.linalg.svd(known)[2][len(known) :].T if len(known) else np.eye(len(self.theta))
        )
        self._seen: dict[Any, Expectation] = {}
        goal = study._goal
        self.quantile = at_use(self.structure, goal.use, [goal.p])[0] if goal and goal.p else None
        self.by_quantile = goal is not None and goal.criterion == "quantile"

    def _basis(self) -> Any:
        study, structure = self.study, self.structure
        steps = [
            {key: ends_of(value)[side] for key, value in step.items()}
            for group in study._groups
            for step in group.steps
            for side in (0, 1)
        ]
        rows = structure.design(study._stress(steps), (len(steps),))
        if not np.abs(structure.local_values(self.theta, rows)[0]).max() < _LARGEST_LOG:
            raise InputError(
                "values: at the test's stresses they give lives that are beyond the range of "
                "numbers. Check them, and the unit of each stress."
            )
        basis = np.eye(structure.size)
        for i, column in enumerate(structure.columns):
            if column.factors:
                mean, scatter = rows[:, i].mean(), rows[:, i].std()
                basis[structure.constant[column.local], i] = -mean
                basis[:, i] /= scatter if scatter > 1e-12 * abs(mean) else max(abs(mean), 1.0)
        return basis

    def _multiple(self, group: Group) -> tuple[Expectation, float]:
        """Unless a count of failures ends a step, one unit's expectation serves for any number."""
        units = 1.0 if group.timed else max(group.units, 1e-6)
        key = units, tuple(tuple(step.items()) for step in group.steps)
        if key not in self._seen:
            self._seen[key] = self.expectations.of(self.study._arm(replace(group, units=units)))
        return self._seen[key], group.units / units

    def expect(self, group: Group) -> Expectation:
        one, times = self._multiple(group)
        information, failures = one.information * times, one.failures * times
        return Expectation(information, failures, one.durations, one.exact, one.dead)

    def information(self, group: Group) -> Any:
        one, times = self._multiple(group)
        whole = one.information * times
        return self.free.T @ whole @ self.free if self.study._fixed else whole

    def duration(self, groups: Sequence[Group]) -> float:
        """The sum over the groups that have units."""
        total = 0.0
        for group in groups:
            last = group.steps[-1]
            if group.units and "until_time" in last and "until_failures" not in last:
                total += last["until_time"]
            elif group.units:
                total += float(self.expect(group).durations.sum())
        return total

    def chance_of_no_test(self, group: Group) -> float:
        """That the failures at time zero are already enough to stop a group."""
        stop, dead = self.study._arm(group).until_failures[-1], self.expect(group).dead
        return 1 - short_of(stop, group.units, -np.log1p(-dead)) if stop < np.inf else 0.0

    def target(self, target: Target) -> tuple[float, Any]:
        """A target's unbounded value, and its gradient in the free directions."""
        if target.kind == "parameter":
            parameter = self.structure.parameters[int(target.at)]
            value = parameter.domain.unbounded(self.study._values[parameter.name])
            return float(value), self.slopes[int(target.at)] @ self.free
        value, gradient = target.evaluate(self.structure, self.theta)
        if not abs(value) < (_LARGEST_LOG if target.kind == "quantile" else np.inf):
            raise InputError(
                f"{target.name} lies below time zero, or out of range. Check the values, and the "
                "stresses in `use`."
            )
        return float(value), gradient @ self.basis @ self.free

    @cached_property
    def _aim(self) -> Any:
        assert self.quantile is not None
        return self.target(self.quantile)[1]

    def loss(self, information: Any, blend: float = 0.0) -> tuple[float, Any]:
        """The log of the criterion, and W such that a change dM takes tr(W dM) off it.

        The criterion is inversely proportional to the units, so an efficiency is exp(-difference).
        `blend` adds that much of the D criterion to a quantile's.
        """
        size, total = len(information), information.trace()
        if not 0 < total < np.inf:
            return 1e3, np.zeros((size, size))
        values, vectors, _ = dsyev(information)  # a third of the time of NumPy's eigh
        values = np.maximum(values, 0.0) + 1e-15 * total  # a singular plan is merely very bad
        inverse = (vectors / values) @ vectors.T
        overall = float(-np.log(values).sum() / size)
        if not self.by_quantile:
            return overall, inverse / size
        image = inverse @ self._aim
        variance = image @ self._aim
        weights = image[:, None] * (image / variance) + blend / size * inverse
        return float(np.log(variance)) + blend * overall, weights

    def loss_of(self, groups: Sequence[Group]) -> float:
        return self.loss(sum(map(self.information, groups)))[0]

    def balance(self, information: Any) -> float:
        """The least eigenvalue over the greatest."""
        if not np.isfinite(information).all() or not information.any():
            return 0.0
        values = np.linalg.eigvalsh(information)
        return max(float(values[0] / values[-1]), 0.0)

    def identifies(self, information: Any) -> bool:
        return self.balance(information) > _SINGULAR

    def covariance(self, groups: Sequence[Group]) -> Any:
        """In the free directions. Raises NoEstimateError for a test that cannot identify them."""
        information = sum(map(self.information, groups))
        failures = sum(self.expect(group).failures.sum() for group in groups)
        if failures < 1e-9:
            reason = "No failures are expected. Check the values, or test longer or harder."
            raise NoEstimateError("not_identifiable", reason)
        if not self.identifies(information):
            raise NoEstimateError("not_identifiable", self._why_not(groups, information))
        return np.linalg.inv(information)

    def _why_not(self, groups: Sequence[Group], information: Any) -> str:
        failures = np.concatenate([self.expect(group).failures for group in groups])
        if not np.isfinite(information).all():
            return "At these values the information leaves the range of numbers. Check the values."
        rows = (
            np.concatenate([self.study._arm(group).design for group in groups])[:, :-1] @ self.basis
        )
        rows, owner = rows[failures > 1e-9 * failures.sum()], self.structure.owner
        for i, column in enumerate(self.structure.columns):
            so_far = [j for j in range(i + 1) if owner[j] == column.local]
            so_far = [
                j for j in so_far if parameter_name(self.structure, j) not in self.study._fixed
            ]
            if i in so_far and np.linalg.matrix_rank(rows[:, so_far], 1e-6) < len(so_far):
                stress = " and ".join(name for name, _ in column.factors)
                return (
                    f"This test cannot estimate {column.name}: where failures are expected, "
                    f"{stress} takes one value only, or is collinear with other stresses. Add a "
                    "group or a step at another level, give a group a min_share, or list "
                    f"{column.name} under `fixed`."
                )
        weakest = self.free @ np.linalg.eigh(information)[1][:, 0]
        names = [
            parameter_name(self.structure, i) for i in np.flatnonzero(abs(weakest) > 0.05).tolist()
        ]
        return (
            f"This test cannot tell {', '.join(names)} apart, as it sees too little of the "
            "distribution. Test for longer or at a higher stress, or list one under `fixed`."
        )

    def se(self, target: Target, covariance: Any) -> tuple[float, float, float]:
        """A target's value, its standard error, and that on the unbounded scale."""
        value, gradient = self.target(target)
        free = float(np.sqrt(max(gradient @ covariance @ gradient, 0.0)))
        natural = float(target.natural(self.structure)(value))
        if target.kind == "parameter":
            natural = self.study._values[target.name]
        return natural, free * float(target.slope(self.structure, value)), free

    def jacobian(self) -> Any:
        """The derivatives of the estimated parameters in the free directions."""
        rates = [p.domain.slope(self.study._values[p.name]) for p in self.structure.parameters]
        return ((self.slopes.T * rates).T @ self.free)[self.estimated]

    def gav(self, covariance: Any) -> float:
        """The determinant of the covariance of the estimated parameters."""
        logs = 2 * np.linalg.slogdet(self.jacobian())[1] + np.linalg.slogdet(covariance)[1]
        with np.errstate(over="ignore"):
            return float(np.exp(logs))


@np.errstate(all="ignore")
def asymptotic_variances(spec: StudySpec, wanted: Sequence[Target]) -> list[float]:
    """The targets' variances, on their own scales, under a test that leaves nothing open.

    Raises InputError for a test that cannot be run, or a target that has no value; and
    NoEstimateError for a test that cannot identify the model.
    """
    precision = Precision(study_of(spec))
    for target in wanted:
        precision.target(target)
    for group in spec.groups:
        if group.units and (chance := precision.chance_of_no_test(group)) > 1e-3:
            raise InputError(
                f"until_failures of group {group.name} is reached at time zero in {chance:.1%} of "
                "tests, as so much of the distribution lies below zero. Raise it, or use a "
                "distribution of positive lives."
            )
    covariance = precision.covariance(spec.groups)
    return [float(np.square(precision.se(target, covariance)[1])) for target in wanted]
