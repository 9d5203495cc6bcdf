"""Which failure mode leads, on test and in use."""

from math import log

import numpy as np

from altkit._arrays import Floats
from altkit._inference.fitted import Fitted
from altkit._models.design import label_of
from altkit._shown import Document
from altkit._targets.questions import CHARACTERISTIC, Questions, Stress

_NODES = 512
_LATEST = 300.0  # a log time


def lead(fitted: Fitted, questions: Questions, use: Stress) -> Document:
    """Each mode's share of the failures in use, up to the first quantile or time that was asked."""
    life, theta = questions.life(fitted.structures, use), fitted.theta
    life = life if questions.age is None else life.after(questions.age)
    with np.errstate(all="ignore"):
        if questions.quantiles or not (times := questions.times or questions.hazards):
            failed = (questions.quantiles or [CHARACTERISTIC])[0]
        else:
            failed = float(-np.expm1(-np.exp(life.log_hazard(theta, log(times[0]))[0])))
        fractions = min(failed, 1 - 1e-12) * (np.arange(1, _NODES + 1) / _NODES) ** 2
        log_time = np.minimum(life.reach(theta, -np.log1p(-fractions)), _LATEST)
        log_time = log_time[~np.isnan(log_time)]
        hazards = [np.exp(each.log_hazard(own, log_time)[0]) for each, own in life.each(theta)]
        shares = _shares(np.pad(hazards, [(0, 0), (1, 0)]))
    names = [part.mode for part in fitted.parts]
    if not np.isfinite(shares).all():
        return {"mode": None, "failed": failed, "shares": dict.fromkeys(names)}
    by_name = dict(zip(names, shares.tolist(), strict=True))
    return {"mode": names[int(shares.argmax())], "failed": failed, "shares": by_name}


def _shares(hazards: Floats) -> Floats:
    """From each mode's cumulative hazard at rising times.

    Between two nearby times, failures fall to the modes as their hazards grow.
    """
    total = hazards.sum(axis=0)
    failing = -np.diff(np.exp(-total))
    causes = np.nansum(failing * np.diff(hazards) / np.diff(total), axis=1)
    return causes / causes.sum()


def on_test(fitted: Fitted) -> list[str | None]:
    """The modes with the most failures."""
    most = max(part.observed.totals[1] for part in fitted.parts)
    return [part.mode for part in fitted.parts if part.observed.totals[1] == most]


def about_lead(fitted: Fitted, entry: Document) -> list[str]:
    """For one use's entry in the document."""
    found, tested = entry["leading"], on_test(fitted)
    if found["mode"] in (None, *tested):
        return []
    where = ", ".join(f"{name} = {label_of(value)}" for name, value in entry["use"].items())
    at = f" at {where}" if where else ""
    return [
        f"The mode {found['mode']!r} leads in use{at}, with "
        f"{found['shares'][found['mode']]:.0%} of the failures until {100 * found['failed']:.3g}% "
        f"have failed, but {tested[0]!r} led on test. So life in use rests on the mode that the "
        "test saw less of."
    ]
