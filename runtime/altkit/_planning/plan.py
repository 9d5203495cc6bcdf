"""Evaluate a test, or choose the best one."""

import os
from contextlib import AbstractContextManager, nullcontext
from copy import deepcopy
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from altkit import _cautions
from altkit._arrays import Floats
from altkit._progress import progress
from altkit._shown import Document, Shown, finite
from altkit._studies.keys import number
from altkit._studies.spec import StudySpec
from altkit._studies.study import Study, spec_of_study, study_of

from . import document as documents
from .advice import advice
from .criterion import Criterion
from .limits import TOLERATED, overrun, require_within_limits
from .optimum import best
from .precision import Precision
from .sample_size import sized
from .search import Advance
from .sensitivity import sensitivity_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class PlanRecord:
    """The plain record inside a Plan."""

    written: StudySpec
    chosen: StudySpec
    document: Document


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Shown):
    """A test that can be run, and how well it is expected to do.

    `study` is that test, ready for `simulate`. `gav` is the generalised asymptotic variance.
    `covariance` and `information` are those of the parameters that are not fixed, in their order.
    """

    study: Study
    gav: float
    covariance: Floats
    information: Floats
    warnings: tuple[str, ...]
    _record: PlanRecord

    def to_dict(self) -> Document:
        """The document that `altkit plan --json` prints."""
        return deepcopy(self._record.document)

    def summary(self) -> "pd.DataFrame":
        """A row for each step of each group."""
        import pandas as pd

        return pd.DataFrame(
            {
                "group": group["name"],
                "units": group["units"],
                "share": group["share"],
                "step": j,
                **step,
            }
            for group in self._record.document["groups"]
            for j, step in enumerate(group["steps"], 1)
        )


def record_of(result: Plan) -> PlanRecord:
    return result._record  # noqa: SLF001


def plan(
    study: Study | str | os.PathLike[str],
    *,
    precision: float | None = None,
    sensitivity: float | None = None,
) -> Plan:
    """Choose what a study leaves open, and evaluate the test.

    study: a Study, or the path of a study file.
    precision: also find the units for which the goal's quantity has a 95% upper bound within this
        factor of its estimate. With no such quantity, it must hold for every parameter.
    sensitivity: also replan with each planning value off by this percentage, up and down.
    """
    spec = spec_of_study(study)
    factor = None if precision is None else number(precision, "precision", 1)
    percent = None if sensitivity is None else number(sensitivity, "sensitivity", 0, 100)
    with _progress(spec) as advance:
        result = _planned(spec, factor, percent, advance)
    _cautions.announce(result.warnings)
    return result


def decide(spec: StudySpec) -> StudySpec:
    """The best test that a study allows, or the study itself if it leaves nothing open."""
    if not spec.undecided:
        return spec
    with _progress(spec) as advance:
        return record_of(_planned(spec, None, None, advance)).chosen


def _progress(spec: StudySpec) -> AbstractContextManager[Advance]:
    return progress(None, "plans") if spec.undecided else nullcontext(lambda _: None)


@np.errstate(all="ignore")  # what leaves the range of numbers is refused, or shown as null
def _planned(
    spec: StudySpec, factor: float | None, percent: float | None, advance: Advance
) -> Plan:
    precision = Precision(spec)
    precision.require_regular()
    criterion = None if spec.goal is None else Criterion(precision)
    optimum = best(criterion, advance) if criterion and spec.undecided else None
    groups = optimum.groups if optimum else list(spec.groups)
    if optimum is None:
        require_within_limits(precision, groups, searched=False)
    inverse = precision.covariance(groups)
    document = documents.evaluation(
        precision, groups, optimum.ideal if optimum else groups, inverse
    )
    if criterion:
        document["criterion_value"] = finite(criterion.value(groups))
    if optimum:
        document |= documents.choices(optimum)
    chosen = spec.decided(groups) if optimum else spec
    warnings = advice(precision, criterion, optimum, groups)
    if factor is not None:
        test = spec.decided(sized(precision, groups, factor))
        listed = study_of(test).groups
        document["sample_size"] = {"precision": factor, "units": test.units, "groups": listed}
        if overrun(precision, test.groups) > TOLERATED:
            warnings.append(
                f"With {test.units:,} units the test takes {precision.duration(test.groups):g}, "
                "which is over goal.total_time. Plan again with that many."
            )
    if percent is not None:
        document["sensitivity"] = sensitivity_of(spec, groups, percent, advance)
    document["warnings"] = warnings
    jacobian = precision.jacobian()
    back = np.linalg.inv(jacobian)
    return Plan(
        study_of(chosen),
        precision.gav(inverse),
        jacobian @ inverse @ jacobian.T,
        back.T @ precision.total(groups) @ back,
        tuple(warnings),
        PlanRecord(spec, chosen, document),
    )
