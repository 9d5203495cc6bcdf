"""Compare models on the same data: information criteria, and likelihood-ratio tests."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from math import inf, log
from typing import TYPE_CHECKING, Any

import numpy as np

from altkit._engine import layout
from altkit._engine.layout import Histories, Rows
from altkit._errors import InputError, NoEstimateError
from altkit._io.reading import ReadOptions
from altkit._models.model import Model
from altkit._models.structure import structure_of
from altkit_kernels import DISTRIBUTIONS, NAMED_MODELS

from .observed import Observed, read
from .problem import Problem
from .result import Fit
from .single import fit_observed, read_options

if TYPE_CHECKING:
    import pandas as pd


def compare(
    data: Any,
    models: Sequence[Any] | None = None,
    *,
    stress: Mapping[str, Any] | None = None,
    profile: Any = None,
    switch_after: int | None = None,
    switch_at: float | None = None,
    **reading: Any,
) -> "pd.DataFrame":
    """Fit several models to the same data, and rank them by AICc.

    `models` holds Models, named models, or distributions, which get the relations in `stress`.
    The default is every built-in distribution. One that gives no estimate is listed last, with
    its reason. The sample size in AICc and BIC is the number of units.
    """
    import pandas as pd

    schedule = profile, switch_after, switch_at
    rows = ranking(data, candidates(models, stress), schedule, read_options(reading))["models"]
    numbers = dict.fromkeys(["loglik", "aicc", "bic", "delta_aicc"], float) | {
        "parameters": "Int64"
    }
    return pd.DataFrame(rows).set_index("model").astype(numbers)


def candidates(models: Sequence[Any] | None, stress: Any, **more: Any) -> list[Model]:
    if isinstance(models, str | Model) or (models is not None and not len(models)):
        raise InputError("Give the models to compare as a list.")
    return [
        model if isinstance(model, Model)
        else Model(model) if model in NAMED_MODELS
        else Model(model, stress, **more)
        for model in (DISTRIBUTIONS if models is None else models)
    ]  # fmt: skip


def ranking(
    data: Any, models: list[Model], schedule: tuple[Any, Any, Any], options: ReadOptions
) -> dict[str, Any]:
    rows, tables, refusals, description = [], {}, [], None
    names = [model.name for model in models]
    for model in models:
        name = model.name if names.count(model.name) == 1 else str(model)
        row: dict[str, Any] = {"model": name, "status": "converged"}
        row |= dict.fromkeys(["parameters", "loglik", "aicc", "bic", "delta_aicc"]) | {"reason": ""}
        rows.append(row)
        try:
            if (columns := (model._numeric, model._factors, model._named)) not in tables:
                tables[columns] = read(data, model, *schedule, options)
            observed = Observed.of(*tables[columns], model, None)
            description = description or observed.description()
            row["parameters"], n = (k := observed.structure.size), observed.totals[0]
            row["loglik"] = loglik = fit_observed(observed).loglik
            row["aicc"] = 2 * k * n / (n - k - 1) - 2 * loglik if n > k + 1 else None
            row["bic"] = k * log(n) - 2 * loglik
        except NoEstimateError as error:
            row |= {"status": error.status, "reason": error.reason}
        except InputError as error:
            row |= {"status": "not_applicable", "reason": str(error)}
            refusals.append(error)
    if description is None:  # the fault is the data's, and no one candidate's
        raise refusals[0]
    rows.sort(key=lambda row: [inf if row[key] is None else row[key] for key in ("aicc", "bic")])
    for row in rows:
        row["delta_aicc"] = None if row["aicc"] is None else row["aicc"] - rows[0]["aicc"]
    return {"data": description, "models": rows}


@dataclass(frozen=True)
class LikelihoodRatio:
    """Twice the gain in log-likelihood, and its chi-squared test. A small p favours the larger."""

    statistic: float
    df: int
    p_value: float


def _test(gain: float, df: int, on_boundary: bool = False) -> LikelihoodRatio:
    from scipy.special import chdtrc

    statistic = max(2 * gain, 0.0)
    p_value = float(chdtrc(df, statistic))
    if on_boundary:  # an even mixture of two chi-squared laws: Self and Liang (1987)
        p_value = (p_value + (float(chdtrc(df - 1, statistic)) if df > 1 else 0.0)) / 2
    return LikelihoodRatio(statistic, df, p_value)


def likelihood_ratio(smaller: Fit, larger: Fit) -> LikelihoodRatio:
    """Test a fit against a larger one of the same data, of which it is a special case."""
    if not (isinstance(smaller, Fit) and isinstance(larger, Fit)):
        raise InputError("likelihood_ratio takes two results of altkit.fit.")
    one, other = smaller._observed, larger._observed
    pairs = zip(one.problem.rows[:-1], other.problem.rows[:-1], strict=True)
    if not all(np.array_equal(a, b) for a, b in pairs):
        raise InputError("The two fits are of different data, so their likelihoods do not compare.")
    df = larger._free - smaller._free
    if df <= 0:
        raise InputError(
            f"The second fit must have more free parameters than the first, and has {larger._free} "
            f"against {smaller._free}. Swap them, or use compare for models that are not nested."
        )
    # Between two distributions, a fixed shape is held while they are matched.
    own = {p.name for p in other.structure.parameters if (p.local or 0) >= layout.FIRST_SHAPE}
    apart = one.structure.family is not other.structure.family and not larger.model._named
    held = {name: value for name, value in other.problem.fixed.items() if apart and name in own}
    for name, value in other.problem.fixed.items():
        if name not in held and one.problem.fixed.get(name) != value:
            raise InputError(
                f"The second fit holds {name} at {value:g} and the first does not, so the first "
                "is not a special case of it. Hold it in both, or in neither."
            )
    within = _distribution_within(smaller, larger, held)
    if (
        within is None
        or not _relation_within(smaller, larger)
        or larger.loglik < smaller.loglik - 1e-6
    ):
        raise InputError(
            f"{smaller.model} is not a special case of {larger.model}, so the test does not hold. "
            "Use compare, which ranks them by AICc."
        )
    return _test(larger.loglik - smaller.loglik, df, on_boundary=within == layout.AT_LIMIT)


def _plain(fit: Fit, rows: Rows, levels: int = 1) -> Problem:
    """Rows under the fit's distribution, with a time scale for each history and no relation."""
    labels = (("level", tuple(map(str, range(levels)))),)
    structure = structure_of(_BY_LEVEL._under(fit.model), False, labels)
    design = structure.design({"level": np.arange(levels)[None]}, (1, levels))
    return Problem(structure, rows, Histories(np.arange(levels + 1), np.zeros((1, levels)), design))


_BY_LEVEL = Model(DISTRIBUTIONS[0], {"level": "categorical"})


def _distribution_within(smaller: Fit, larger: Fit, held: dict[str, float]) -> int | None:
    """Fit the larger's distribution to the smaller's exact bins. The verdict, if they match."""
    structure, bins, units = smaller._observed.structure, 16, 1e6
    if structure.family is larger._observed.structure.family:
        return layout.CONVERGED
    shapes = structure.local_values(smaller._theta, smaller._observed.design[0])[1]
    edges = structure.family.exposure(-np.log1p(-np.arange(1, bins) / bins), shapes)
    lower, upper = np.r_[0.0, edges][None], np.r_[edges, edges[-1]][None]
    rows = Rows(lower, upper > lower, upper, np.full((1, bins), units), None, None)
    fits = replace(_plain(larger, rows), fixed=held).solve()
    return int(fits.verdict[0]) if fits.loglik[0] / (bins * units) > -log(bins) - 1e-9 else None


def _relation_within(smaller: Fit, larger: Fit) -> bool:
    """Whether the larger's design can give the smaller's fitted time scales and shapes."""
    one, other = smaller._observed, larger._observed
    levels = [each.level_at(each.history, each.end) for each in (one, other)]
    pairs = np.unique(levels, axis=1)
    eta, shapes = one.structure.local_values(smaller._theta, one.design[pairs[0]])
    x = other.design[pairs[1]]
    for local, values in [(0, eta - x[:, -1]), *enumerate(shapes, layout.FIRST_SHAPE)]:
        basis = np.column_stack([np.ones(len(x)), x[:, :-1][:, other.structure.owner == local]])
        if np.abs(basis @ np.linalg.lstsq(basis, values)[0] - values).max() > 1e-7:
            return False
    return True


def level_tests(fit: Fit) -> list[dict[str, Any]]:
    """The relation against a separate scale at each level; a common shape against separate ones."""
    observed = fit._observed
    outcomes: dict[str, tuple[LikelihoodRatio | None, str]] = {}
    failed = np.flatnonzero(observed.tally[1] > 0)
    for name, test in {"relation": _relation_test, "common shape": _shape_test}.items():
        if observed.stepped or observed.structure.shapes_follow_stress or observed.problem.fixed:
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
            outcomes[name] = test(fit, failed)
    empty = dict.fromkeys(LikelihoodRatio.__dataclass_fields__)
    return [
        {"test": name, **(asdict(result) if result else empty), "note": note}
        for name, (result, note) in outcomes.items()
    ]


def _height(fit: Fit, levels: Any) -> float | None:
    """The greatest log-likelihood of some levels, each with its own time scale."""
    observed = fit._observed
    chosen = np.isin(observed.history, levels)
    columns = (
        None if column is None else column[:, chosen] for column in observed.problem.rows[:-1]
    )
    rows = Rows(*columns, np.searchsorted(levels, observed.history[chosen])[None])  # type: ignore[call-arg]
    fits = _plain(fit, rows, len(levels)).solve()
    return float(fits.loglik[0]) if fits.verdict[0] in (layout.CONVERGED, layout.AT_LIMIT) else None


def _relation_test(fit: Fit, failed: Any) -> tuple[LikelihoodRatio | None, str]:
    tested = int((fit._observed.tally[0] > 0).sum())
    df = tested - int((fit._observed.structure.owner == 0).sum())
    if df <= 0:
        return None, "The relation has as many coefficients as there are stress levels."
    # A level with no failures has its supremum at an endless life, where it adds nothing.
    height = _height(fit, failed)
    if height is None:
        return None, "A separate scale at each level has no estimate."
    idle = tested - len(failed)
    return _test(
        height - fit.loglik, df
    ), f"Levels with no failures, counted in df: {idle}." * bool(idle)


def _shape_test(fit: Fit, failed: Any) -> tuple[LikelihoodRatio | None, str]:
    shapes = len(fit._observed.structure.family.shape_names)
    if not shapes:
        return None, "The distribution has no shape."
    heights = {level: _height(fit, [level]) for level in failed}
    apart = {level: height for level, height in heights.items() if height is not None}
    common = _height(fit, list(apart)) if len(apart) > 1 else None
    if common is None:
        return None, "Fewer than two stress levels have enough failures for a shape of their own."
    left = int((fit._observed.tally[0] > 0).sum()) - len(apart)
    note = f"Levels left out for too few failures: {left}." * bool(left)
    return _test(sum(apart.values()) - common, shapes * (len(apart) - 1)), note
