"""Which failure mode leads, on test and in use."""

from math import log

import numpy as np

from altkit._arrays import Floats
from altkit._models.structure import label_of
from altkit._shown import Document
from altkit._targets.lives import Competing, Remaining
from altkit._targets.questions import Questions, Stress

from .fitted import Fitted

_NODES = 512
_USUAL = 0.1  # the fraction failed over which modes are compared, if nothing else is asked


def lead(fitted: Fitted, questions: Questions, use: Stress) -> Document:
    """Each mode's share of the failures in use, up to the first quantile or time that was asked."""
    life, theta = questions.life(fitted.structures, use), fitted.theta
    assert isinstance(life, Competing)
    left = life if questions.age is None else Remaining(life, questions.age)
    with np.errstate(all="ignore"):
        if questions.quantiles or not (times := questions.times or questions.hazards):
            failed = (questions.quantiles or [_USUAL])[0]
        else:
            failed = float(-np.expm1(-np.exp(left.log_hazard(theta, log(times[0]))[0])))
        # Between two nearby times, failures fall to the modes as their hazards grow.
        fractions = failed * np.linspace(0, 1, _NODES + 1) ** 2
        log_time = left.reach(theta, -np.log1p(-np.minimum(fractions, 1 - 1e-12)))
        log_time = np.clip(np.nan_to_num(log_time, nan=-np.inf), -600, 600)
        log_time = np.logaddexp(log_time, np.log(questions.age or 0.0))
        hazards = [np.exp(each.log_hazard(own, log_time)[0]) for each, own in life.each(theta)]
        shares = _shares(np.array(hazards))
    names = [part.mode for part in fitted.parts]
    if not np.isfinite(shares).all():
        return {"mode": None, "failed": failed, "shares": dict.fromkeys(names)}
    by_name = dict(zip(names, shares.tolist(), strict=True))
    return {"mode": names[int(shares.argmax())], "failed": failed, "shares": by_name}


def _shares(hazards: Floats) -> Floats:
    """From each mode's cumulative hazard at rising times."""
    total = hazards.sum(axis=0)
    failing = -np.diff(np.exp(total[0] - total))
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
    return [
        f"The mode {found['mode']!r} leads in use{f' at {where}' * bool(where)}, with "
        f"{found['shares'][found['mode']]:.0%} of the failures until {100 * found['failed']:.3g}% "
        f"have failed, but {tested[0]!r} led on test. So life in use rests on the mode that the "
        "test saw less of."
    ]
