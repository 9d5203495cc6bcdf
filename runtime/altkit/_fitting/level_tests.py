"""Likelihood-ratio tests of a model against one that treats its stress levels apart."""

from dataclasses import asdict, dataclass

import numpy as np

from altkit._arrays import Ints
from altkit._engine import layout
from altkit._engine.layout import Histories, Rows
from altkit._errors import InputError
from altkit._inference.fitted import Fitted, Part
from altkit._models.model import Model, model_of, spec_of
from altkit._models.structure import Structure, structure_of
from altkit._shown import Document
from altkit._solving.problem import Problem
from altkit._solving.solver import solve
from altkit_kernels import DISTRIBUTIONS


@dataclass(frozen=True)
class LikelihoodRatio:
    """Twice the gain in log-likelihood, and its chi-squared test. A small p favours the larger."""

    statistic: float
    df: int
    p_value: float


def ratio_test(gain: float, df: int, on_boundary: bool = False) -> LikelihoodRatio:
    from scipy.special import chdtrc

    statistic = max(2 * gain, 0.0)
    p_value = float(chdtrc(df, statistic))
    if on_boundary:  # an even mixture of two chi-squared laws: Self and Liang (1987)
        p_value = (p_value + (float(chdtrc(df - 1, statistic)) if df > 1 else 0.0)) / 2
    return LikelihoodRatio(statistic, df, p_value)


def by_level(like: Structure, rows: Rows, levels: int = 1) -> Problem:
    """Rows under a model's distribution, with a time scale for each history and no relation."""
    labels = (("level", tuple(map(str, range(levels)))),)
    spec = spec_of(Model(DISTRIBUTIONS[0], {"level": "categorical"})).under(like.spec)
    structure = structure_of(model_of(spec), False, labels)
    design = structure.design({"level": np.arange(levels, dtype=float)[None]}, (1, levels))
    return Problem(structure, rows, Histories(np.arange(levels + 1), np.zeros((1, levels)), design))


def level_tests(fitted: Fitted) -> list[Document]:
    """The relation against a separate scale at each level; a common shape against separate ones."""
    part = fitted.single("A check")
    if not fitted.by_likelihood:
        raise InputError("The checks are likelihood-ratio tests, and need the estimator ml.")
    observed = part.observed
    outcomes: dict[str, tuple[LikelihoodRatio | None, str]] = {}
    failed = np.flatnonzero(observed.tally[1] > 0)
    for name, test in {"relation": _relation_test, "common shape": _shape_test}.items():
        if (
            observed.stepped
            or observed.changes.ramp
            or observed.structure.shapes_follow_stress
            or observed.problem.fixed
        ):
            outcomes[name] = (
                None,
                "It needs constant stress that acts on the time scale, and nothing fixed.",
            )
        elif len(failed) + observed.structure.locals > layout.MAX_PARAMETERS:
            outcomes[name] = (
                None,
                "There are too many stress levels to give each its own parameters.",
            )
        else:
            outcomes[name] = test(part, failed)
    empty = dict.fromkeys(LikelihoodRatio.__dataclass_fields__)
    return [
        {"test": name, **(asdict(result) if result else empty), "note": note}
        for name, (result, note) in outcomes.items()
    ]


def _height(part: Part, levels: Ints | list[int]) -> float | None:
    """The greatest log-likelihood of some levels, each with its own time scale."""
    observed = part.observed
    chosen = np.isin(observed.history, levels)
    history = np.searchsorted(levels, observed.history[chosen]).astype(np.int32)
    kept = Rows._make(None if column is None else column[:, chosen] for column in observed.rows)
    rows = kept._replace(history=history[None])
    fits = solve(by_level(part.structure, rows, len(levels)))
    return float(fits.loglik[0]) if fits.verdict[0] in (layout.CONVERGED, layout.AT_LIMIT) else None


def _relation_test(part: Part, failed: Ints) -> tuple[LikelihoodRatio | None, str]:
    tested = int((part.observed.tally[0] > 0).sum())
    df = tested - int(part.observed.structure.in_scale.sum())
    if df <= 0:
        return None, "The relation has as many coefficients as there are stress levels."
    # A level with no failures has its supremum at an endless life, where it adds nothing.
    height = _height(part, failed)
    if height is None:
        return None, "A separate scale at each level has no estimate."
    idle = tested - len(failed)
    note = f"Levels with no failures, counted in df: {idle}." if idle else ""
    return ratio_test(height - float(part.fits.loglik[0]), df), note


def _shape_test(part: Part, failed: Ints) -> tuple[LikelihoodRatio | None, str]:
    shapes = len(part.observed.structure.family.shape_names)
    if not shapes:
        return None, "The distribution has no shape."
    heights = {level: _height(part, [level]) for level in failed}
    apart = {level: height for level, height in heights.items() if height is not None}
    common = _height(part, list(apart)) if len(apart) > 1 else None
    if common is None:
        return None, "Fewer than two stress levels have enough failures for a shape of their own."
    left = int((part.observed.tally[0] > 0).sum()) - len(apart)
    note = f"Levels left out for too few failures: {left}." if left else ""
    return ratio_test(sum(apart.values()) - common, shapes * (len(apart) - 1)), note
