"""What is left of each row once the fitted model is taken out."""

import numpy as np
from numpy.typing import ArrayLike

from altkit._arrays import Floats
from altkit._engine.layout import FIRST_SHAPE
from altkit._inference.fitted import Part


def residuals(part: Part) -> dict[str, ArrayLike]:
    observed, data, family = part.observed, part.observed.data, part.structure.family

    def at(time: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            u, shapes = observed.log_exposure(part.theta, observed.history, time)
            hazard = np.where(time > 0, observed.hazard(part.theta, observed.history, time), 0.0)
            if part.structure.multiplies_hazard:  # the standard variable knows no multiplier
                shapes = part.structure.local_values(part.theta, observed.design[0])[1]
                shapes[part.structure.offset_local - FIRST_SHAPE] = np.zeros(())
                u = np.log(family.exposure(hazard, shapes))
            return np.where(time > 0, family.standardised(u, shapes), -np.inf), hazard

    before = 0.0 if data.entry is None else at(data.entry)[1]
    columns: dict[str, ArrayLike]
    columns = {"time": data.time, "status": data.failed.astype(int), "count": observed.count}
    ends = {"": data.time} | ({} if data.upper is None else {"_upper": data.upper})
    for suffix, time in ends.items():
        z, hazard = at(time)
        columns |= {f"time{suffix}": time, f"standardised{suffix}": z}
        columns[f"cox_snell{suffix}"] = hazard - before
    return columns
