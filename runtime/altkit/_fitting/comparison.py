"""Rank models on the same data by their information criteria."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf, log
from typing import TYPE_CHECKING, Any

from altkit import _cautions
from altkit._errors import InputError, NoEstimateError
from altkit._models.model import Model, spec_of
from altkit._protocol.changes import Changes
from altkit._shown import Document
from altkit_kernels import DISTRIBUTIONS, NAMED_MODELS

from .request import Request, Sample, read_options
from .single import fit_sample

if TYPE_CHECKING:
    import pandas as pd


def compare(
    data: object,
    models: Sequence[object] | None = None,
    *,
    stress: Mapping[str, object] | None = None,
    profile: object = None,
    switch_after: int | None = None,
    switch_at: float | None = None,
    ramp: bool = False,
    period: float | None = None,
    failure_mode: str | None = None,
    **reading: object,
) -> "pd.DataFrame":
    """Fit several models to the same data, and rank them by AICc.

    `models` holds Models, named models, or distributions, which get the relations in `stress`.
    The default is every built-in distribution. One that gives no estimate is listed last, with
    its reason. The sample size in AICc and BIC is the number of units. With `failure_mode`, each
    model is fitted to every mode.
    """
    import pandas as pd

    changes = Changes(profile, switch_after, switch_at, ramp, period)
    request = Request(None, changes, read_options(reading), failure_mode=failure_mode)
    found = ranking(data, candidates(models, stress=stress), request)
    _cautions.announce(found["warnings"])
    numbers = dict.fromkeys(["loglik", "aicc", "bic", "delta_aicc"], "float")
    frame = pd.DataFrame(found["models"]).set_index("model")
    return frame.astype(numbers | {"parameters": "Int64"})


def candidates(models: Sequence[Any] | None, **relations: Any) -> list[Model]:
    if isinstance(models, str | Model) or (models is not None and not len(models)):
        raise InputError("Give the models to compare as a list.")
    return [
        model if isinstance(model, Model)
        else Model(model) if model in NAMED_MODELS
        else Model(model, **relations)
        for model in (DISTRIBUTIONS if models is None else models)
    ]  # fmt: skip


def ranking(data: object, models: list[Model], request: Request) -> Document:
    rows, tables, refusals = [], {}, []
    samples: list[Sample] = []
    names = [model.name for model in models]
    for model in models:
        name = model.name if names.count(model.name) == 1 else str(model)
        row: Document = {"model": name, "status": "converged"}
        row |= dict.fromkeys(["parameters", "loglik", "aicc", "bic", "delta_aicc"]) | {"reason": ""}
        rows.append(row)
        own, spec = replace(request, model=model), spec_of(model)
        try:
            if (columns := (spec.numeric, spec.factors, spec.named)) not in tables:
                tables[columns] = own.read(data)[model]
            samples.append(sample := own.sample({model: tables[columns]}))
            k = sum(each.structure.size for each in sample.modes.values())
            n = sample.whole.totals[0]
            row["parameters"] = k
            row["loglik"] = loglik = fit_sample(sample, own).loglik
            row["aicc"] = 2 * k * n / (n - k - 1) - 2 * loglik if n > k + 1 else None
            row["bic"] = k * log(n) - 2 * loglik
        except NoEstimateError as error:
            row |= {"status": error.status, "reason": error.reason}
        except InputError as error:
            row |= {"status": "not_applicable", "reason": str(error)}
            refusals.append(error)
    if not samples:  # the fault is the data's, and no one candidate's
        raise refusals[0]
    rows.sort(key=lambda row: [inf if row[key] is None else row[key] for key in ("aicc", "bic")])
    for row in rows:
        row["delta_aicc"] = None if row["aicc"] is None else row["aicc"] - rows[0]["aicc"]
    whole = samples[0].whole
    used = [name for sample in samples for name in sample.whole.structure.stresses]
    warnings = _cautions.about_table(whole.data, used)
    return {"data": whole.description(), "models": rows, "warnings": warnings}
