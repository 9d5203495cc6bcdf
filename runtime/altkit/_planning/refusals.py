"""Why a planned test, or what it aims at, has no asymptotic variance."""

from collections.abc import Sequence

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._solving.reasons import parameter_name
from altkit._studies.groups import Group
from altkit._studies.modes import Mode
from altkit._studies.spec import StudySpec
from altkit._targets.target import Mean, Quantile, Reliability, Target

from .scaling import LARGEST_LOG, design_of


def require_value(target: Target, value: float, gradient: Floats) -> None:
    limit = LARGEST_LOG if isinstance(target, Quantile | Mean) else np.inf
    if abs(value) < limit and np.isfinite(gradient).all():
        return
    if value == np.inf and isinstance(target, Mean):
        why = "is infinite: the tail is too heavy, or some units never fail. Aim at a quantile."
    elif value == np.inf and isinstance(target, Quantile):
        why = "does not exist: fewer units than that ever fail. Aim at a lower one."
    elif np.isinf(value) and isinstance(target, Reliability):
        why = f"is {float(target.natural(value)):g}, with nothing to estimate. Take another time."
    else:
        why = "lies below time zero, or out of range. Check the values, and the stresses in `use`."
    raise InputError(f"At these values, {target.name} {why}")


def unseen_mode(modes: Sequence[Mode], failures: Floats) -> str:
    for mode, expected in zip(modes, failures, strict=True):
        if expected < 1e-9 * failures.sum() and len(mode.fixed) < len(mode.values):
            return (
                f"No failures of the mode {mode.name} are expected. Test where it comes sooner, or "
                "list its parameters under `fixed`."
            )
    return ""


def too_few_levels(
    spec: StudySpec,
    bases: Sequence[Floats],
    groups: Sequence[Group],
    failures: Sequence[Floats],
    with_priors: bool,
) -> str:
    """`failures` are each group's, by step."""
    least = 1e-9 * sum(each.sum() for each in failures)
    for mode, basis in zip(spec.modes, bases, strict=True):
        structure, found = mode.structure, []
        for group, by_step in zip(groups, failures, strict=True):
            steps, rows = design_of(structure, group, spec.labels)
            found.append(rows[by_step[steps] > least, :-1] @ basis)
        rows, settled = np.concatenate(found), {*mode.fixed, *(mode.priors if with_priors else ())}
        for i, column in enumerate(structure.columns):
            so_far = [j for j in range(i + 1) if structure.owner[j] == column.local]
            so_far = [j for j in so_far if parameter_name(structure, j) not in settled]
            if i in so_far and np.linalg.matrix_rank(rows[:, so_far], 1e-6) < len(so_far):
                stress = " and ".join(name for name, _ in column.factors)
                unused = ""
                if column.name in mode.priors:
                    unused = " Its prior counts only in a Bayesian analysis."
                return (
                    f"This test cannot estimate {mode.title(column.name)}: where failures are "
                    f"expected, {stress} takes one value only, or is collinear with other "
                    "stresses. Add a group or a step at another level, give a group a min_share, "
                    f"or list {column.name} under `fixed`.{unused}"
                )
    return ""


def confounded(modes: Sequence[Mode], weakest: Floats) -> str:
    """`weakest` is the direction of least information."""
    every = (
        m.title(parameter_name(m.structure, i)) for m in modes for i in range(m.structure.size)
    )
    names = [name for name, part in zip(every, weakest, strict=True) if abs(part) > 0.05]
    what = f"tell {', '.join(names)} apart" if len(names) > 1 else f"estimate {names[0]}"
    return (
        f"This test cannot {what}, as it sees too little of the distribution. Test for longer, at "
        "a higher stress or with more inspections, or list a parameter under `fixed`."
    )
