"""The profile likelihood of a parameter or a quantile."""

import numpy as np
from matplotlib.axes import Axes

from altkit._errors import InputError, choices
from altkit._fitting.result import Fit
from altkit._inference.fitted import measure
from altkit._inference.profiles import deviance_roots, profile_bounds
from altkit._models.domain import POSITIVE
from altkit._present.wording import figure, in_use, life, percent
from altkit._targets.confidence import normal_quantile
from altkit._targets.questions import Stress
from altkit._targets.target import Target

from . import _canvas as canvas
from ._fitted import OneFit, checked_quantiles
from ._scales import logarithmic

POINTS_A_SIDE = 40
# Past this many rows a refit is slow, and the root of the deviance is nearly straight.
MANY_ROWS, FEW_REFITS = 50_000, 4
FARTHEST = 8.0  # in standard errors, on a side that has no bound


def _target(one: OneFit, quantity: str | float, use: Stress | None) -> tuple[Target, str, bool]:
    """The target, its name, and whether it is any positive number."""
    structure = one.structure
    if not isinstance(quantity, str):
        reference = one.reference(use or {})
        (target,) = one.quantiles(one.design(reference), checked_quantiles([quantity]))
        return target, f"{life(quantity)} {in_use(reference)}", True
    if quantity not in structure.names:
        raise InputError(
            f"There is no parameter {quantity!r}. {choices(quantity, structure.names)} "
            "For a quantile, give its fraction, such as 0.1."
        )
    parameter = one.part.parameters[structure.names.index(quantity)]
    return parameter, quantity, parameter.domain == POSITIVE


def _require_a_peak(one: OneFit) -> None:
    if not one.fitted.by_likelihood:
        raise InputError(
            "A profile likelihood belongs to a fit by maximum likelihood, and this one is by "
            f"{one.fitted.entries['estimator']}."
        )
    if np.isnan(one.part.fits.covariance).any():
        raise InputError("The maximum is on the edge of the support, so no profile holds there.")


def profile(
    fit: Fit,
    quantity: str | float,
    use: Stress | None = None,
    *,
    level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """The profile likelihood, as a fraction of its maximum, with the bounds at `level`.

    quantity: a parameter's name, or a fraction failed for that quantile of life at `use`.
    """
    one, z = OneFit(fit), normal_quantile(level)
    _require_a_peak(one)
    target, name, positive = _target(one, quantity, use)
    value, se = (each[0, 0] for each in measure([one.part], [target])[:2])
    if value == np.inf:
        raise InputError(f"The {name} does not exist: too few units can fail.")
    if not np.isfinite(value):
        raise InputError(f"The fit puts the {name} before time zero. Ask for a later quantile.")
    if not se > 0:
        raise InputError(f"{name} is fixed in this fit, so it has no profile likelihood.")

    bounds = profile_bounds([one.part], [target], z).ends[0, 0]
    # The curve goes on well past each bound, so that it is seen to fall away.
    reach = np.abs(bounds - value) / se * max(1.5, 3 / z)
    reach = np.where(np.isfinite(reach), np.maximum(reach, 3), FARTHEST)
    steps = np.linspace(0, 1, POINTS_A_SIDE + 1)[1:]
    refits = FEW_REFITS if len(one.observed.end) > MANY_ROWS else POINTS_A_SIDE
    knots = np.linspace(0, 1, refits + 1)
    down, up = (
        np.interp(steps, knots, np.r_[0, deviance_roots([one.part], target, far * knots[1:])[side]])
        for side, far in enumerate(reach)
    )
    distance, root = np.r_[-reach[0] * steps[::-1], 0, reach[1] * steps], np.r_[down[::-1], 0, up]
    natural = target.natural
    with np.errstate(over="ignore"):
        x, ends = natural(value + se * distance), natural(bounds)
    x = np.where((np.abs(x) < 1e100) & ((x > 1e-100) | (not positive)), x, np.nan)

    ax = canvas.axes(ax)
    if positive:
        logarithmic(ax, "x")
    ax.plot(x, np.exp(-(root**2) / 2), color=canvas.BLUE, linewidth=1.8, label="profile")
    ax.plot(x, np.exp(-(distance**2) / 2), "--", color=canvas.GREY, linewidth=1, label="Wald")
    cut, closed = np.exp(-z * z / 2), np.isfinite(bounds)
    ax.axhline(cut, color=canvas.RED, linewidth=1, label=f"{percent(level)} level")
    ax.vlines(ends[closed], 0, cut, canvas.RED, linewidth=1)
    ax.set(xlim=(np.nanmin(x), np.nanmax(x)), ylim=(0, 1.05))
    canvas.legend(ax, loc="best")
    said = [
        figure(end) if np.isfinite(free) else "open" if np.isinf(free) else "not found"
        for end, free in zip(ends, bounds, strict=True)
    ]
    note = f"Estimate {figure(float(natural(value)))}; {percent(level)} profile-likelihood bounds: "
    return canvas.finish(
        ax, one.title, name, "relative likelihood", [f"{note}{' to '.join(said)}."]
    )
