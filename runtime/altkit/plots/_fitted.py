"""A fit's numbers, in the forms that its plots need."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from altkit._errors import InputError
from altkit._fitting import targets
from altkit._fitting.result import Fit

from ._canvas import require
from ._empirical import Lives


class Fitted:
    """`x` is a row of the design, or several."""

    def __init__(self, fit: Fit) -> None:
        require(fit, Fit, "fit")
        self.fit, self.observed = fit, fit._observed
        self.structure = self.observed.structure
        self.family = self.structure.family
        self.time_label = self.observed.data.columns.get("time", "time")

    def lives(self) -> Lives:
        data = self.observed.data
        entry = np.zeros(len(data.time)) if data.entry is None else data.entry
        return Lives(data.time, self.observed.end, data.failed, self.observed.count, entry)

    def reference(self, use: Mapping[str, Any] | None) -> dict[str, Any]:
        """The use condition, or failing that the middle one of those tested."""
        if use is None and not self.structure.palt:
            order = self.observed.order
            return self.observed.condition(order[len(order) // 2])
        self.structure.condition(use, "use")
        use = use or {}
        return {
            name: np.asarray(use[name]).item() for name in self.structure.stresses if name in use
        }

    def design(self, condition: Mapping[str, Any]) -> Any:
        return self.structure.design(self.structure.condition(condition, "use"))

    def hazard(self, history: Any, time: Any) -> Any:
        """The cumulative hazard of units on test."""
        history, time = np.broadcast_arrays(history, time)
        with np.errstate(all="ignore"):
            u, shapes = self.observed.log_exposure(self.fit._theta, history, time)
            return np.where(time > 0, self.family.hazard(np.exp(u), shapes), 0.0)

    def time(self, x: Any, hazard: Any) -> Any:
        """When the cumulative hazard takes a value at constant stress. NaN if before time zero."""
        eta, shapes = self.structure.local_values(self.fit._theta, x)
        with np.errstate(all="ignore"):
            time = np.exp(eta) * self.family.exposure(hazard, shapes)
        return np.where((time > 0) & (time < np.inf), time, np.nan)

    def moved(self, x: Any) -> Lives:
        """Each row's times, at the same fraction failed under constant stress `x`."""
        lives, observed = self.lives(), self.observed
        eta = self.structure.local_values(self.fit._theta, x)[0]

        def move(time: Any) -> Any:
            if self.structure.shapes_follow_stress:
                return np.nan_to_num(self.time(x, self.hazard(observed.history, time)))
            return np.exp(eta + observed.log_exposure(self.fit._theta, observed.history, time)[0])

        lower, upper, entry = map(move, (lives.lower, lives.upper, lives.entry))
        return lives._replace(lower=lower, upper=upper, entry=entry)

    def band(self, x: Any, p: Any, level: float) -> Any:
        """Quantiles between their Wald bounds, which are those of `Fit.quantile`: 3 x points."""
        x, p = np.broadcast_arrays(np.atleast_2d(x), np.reshape(p, (-1, 1)))
        wanted = [
            targets.Target("", "quantile", at, row) for at, row in zip(p[:, 0], x, strict=True)
        ]
        found, z = (
            targets.measure(self.structure, self.fit._fits, wanted),
            targets.normal_quantile(level),
        )
        with np.errstate(invalid="ignore"):
            return np.exp(np.clip(found.value + np.array([[-z], [0], [z]]) * found.se, -230, 230))


def checked_quantiles(quantiles: Sequence[float], level: float) -> list[float]:
    targets.normal_quantile(level)
    if np.ndim(quantiles) != 1:
        raise InputError(f"quantiles must be a list, like [0.1, 0.5], and is {quantiles!r}.")
    for p in quantiles:
        targets.require_between(p, 0, 1, "A quantile is a fraction failed, such as 0.1")
    return list(dict.fromkeys(map(float, quantiles)))
