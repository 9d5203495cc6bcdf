"""A fit's numbers, in the forms that its plots need."""

from collections.abc import Sequence

import numpy as np

from altkit._arrays import Codes, Floats, Numbers
from altkit._errors import InputError
from altkit._fitting.result import Fit, fitted_of
from altkit._inference.fitted import Fitted
from altkit._targets.confidence import require_between
from altkit._targets.lives import Steady
from altkit._targets.questions import Stress, conditions_of
from altkit._targets.target import Quantile

from ._canvas import require
from ._empirical import Lives


def record_of(fit: Fit) -> Fitted:
    require(fit, Fit, "fit")
    return fitted_of(fit)


def time_label(fitted: Fitted) -> str:
    label, unit = fitted.parts[0].observed.data.columns.get("time", "time"), fitted.time_unit
    return label if unit[:3] in label.lower() else f"{label} ({unit})"


class OneFit:
    """A fit of one failure mode, with estimates. `x` is a row of the design, or several."""

    def __init__(self, fit: Fit) -> None:
        self.fitted = record_of(fit)
        self.part = self.fitted.single("This plot")
        self.observed, self.theta = self.part.observed, self.part.theta
        self.structure, self.family = self.part.structure, self.part.structure.family
        self.title = self.fitted.name
        if self.part.mode is not None:
            self.title += f", mode {self.part.mode}"
        self.time_label = time_label(self.fitted)

    def lives(self) -> Lives:
        data = self.observed.data
        entry = np.zeros(len(data.time)) if data.entry is None else data.entry
        return Lives(data.time, self.observed.end, data.failed, self.observed.count, entry)

    def reference(self, use: Stress | None) -> Stress:
        """The use condition, or failing that the middle one of those tested."""
        if use is None and not self.structure.palt:
            order = self.observed.order
            return self.observed.condition(order[len(order) // 2])
        given, *more = conditions_of(use) or [{}]
        if more:
            raise InputError("This plot takes one condition in use. plots.reliability takes more.")
        given = {name: value for name, value in given.items() if name not in self.fitted.left_out}
        self.structure.condition(given, "use")
        return {name: given[name] for name in self.structure.stresses if name in given}

    def design(self, condition: Stress) -> Floats:
        return self.structure.design(self.structure.condition(condition, "use"))

    def hazard(self, history: Codes | int, time: Numbers) -> Floats:
        """The cumulative hazard of units on test."""
        histories, times = np.broadcast_arrays(history, time)
        with np.errstate(all="ignore"):
            return np.where(times > 0, self.observed.hazard(self.theta, histories, times), 0.0)

    def time(self, x: Floats, hazard: Floats) -> Floats:
        """When the cumulative hazard takes a value at constant stress. NaN if before 0 or never."""
        with np.errstate(all="ignore"):
            time = np.exp(Steady(self.structure, x).reach(self.theta, hazard))
        return np.where((time > 0) & (time < np.inf), time, np.nan)

    def moved(self, x: Floats) -> Lives:
        """Each row's times, at the same fraction failed under constant stress `x`."""
        lives, observed = self.lives(), self.observed
        eta, shapes = self.structure.local_values(self.theta, x)
        # A survivor may have outlived all the units that can fail, to the last digit.
        most = self.family.greatest_hazard(shapes) * (1 - 1e-9)

        def move(time: Floats) -> Floats:
            if not self.structure.shapes_follow_stress:
                return np.exp(eta + observed.log_exposure(self.theta, observed.history, time)[0])
            hazard = np.minimum(self.hazard(observed.history, time), most)
            return np.nan_to_num(self.time(x, hazard)) * (time > 0)

        lower, upper, entry = map(move, (lives.lower, lives.upper, lives.entry))
        return lives._replace(lower=lower, upper=upper, entry=entry)

    def quantiles(self, x: Floats, p: Numbers | Sequence[float]) -> list[Quantile]:
        """Along rows of the design, or along fractions failed."""
        rows, fractions = np.broadcast_arrays(np.atleast_2d(x), np.reshape(p, (-1, 1)))
        pairs = zip(rows, fractions[:, 0].tolist(), strict=True)
        return [Quantile("a quantile", Steady(self.structure, row), at) for row, at in pairs]

    def can_fail(self, x: Floats) -> float:
        """The fraction of units that ever fails."""
        shapes = self.structure.local_values(self.theta, x)[1]
        return float(np.max(-np.expm1(-self.family.greatest_hazard(shapes))))


def checked_quantiles(quantiles: Sequence[float]) -> list[float]:
    if np.ndim(quantiles) != 1:
        raise InputError(f"quantiles must be a list, like [0.1, 0.5], and is {quantiles!r}.")
    for p in quantiles:
        require_between(p, 0, 1, "A quantile is a fraction failed, such as 0.1")
    return list(dict.fromkeys(map(float, quantiles)))
