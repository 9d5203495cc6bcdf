"""A parameter's prior beside its posterior."""

import numpy as np
from matplotlib.axes import Axes

from altkit._bayes.estimator import Bayes
from altkit._errors import InputError, choices
from altkit._fitting.result import Fit
from altkit._models.parameters import title

from . import _canvas as canvas
from ._fitted import record_of

_BINS = 60
_MOST_WIDENING = 3.0  # of the posterior's range, each way, to take in the prior


def posterior(fit: Fit, parameter: str, *, ax: Axes | None = None) -> Axes:
    """The density of one parameter before the data and after them.

    parameter: under failure modes, MODE.PARAMETER.
    """
    fitted = record_of(fit)
    if not isinstance(fitted.estimator, Bayes):
        raise InputError('Only a fit with estimator="bayes" has a posterior.')
    known = {
        title(part.mode, name): (name, draws)
        for part in fitted.parts
        for draws in [fitted.estimator.draws[part.mode]]
        for name in draws.density.names
    }
    if parameter not in known:
        raise InputError(f"There is no free parameter {parameter!r}. {choices(parameter, known)}")
    name, draws = known[parameter]
    values, weights = draws.values[name], draws.sample.weights
    low, high = np.quantile(values, [0.001, 0.995], weights=weights, method="inverted_cdf")
    mass, edges = np.histogram(values, _BINS, (low, high), weights=weights)

    ax = canvas.axes(ax)
    density = mass / np.diff(edges)
    ax.stairs(density, edges, fill=True, color=canvas.BLUE, alpha=0.45, label="posterior")
    if (prior := draws.density.priors.get(name)) is not None:
        reach = _MOST_WIDENING * (high - low)
        ends = np.asarray(prior.domain.natural(prior.quantile(np.array([0.002, 0.998]))))
        left, right = np.clip(ends, [low - reach, high], [low, high + reach])
        x = np.linspace(left, right, 300)
        with np.errstate(divide="ignore"):
            heights = np.diff(prior.cdf(prior.domain.unbounded(x))) / np.diff(x)
        ax.plot((x[1:] + x[:-1]) / 2, heights, color=canvas.RED, label=f"prior: {prior.text}")
        ax.set_ylim(0, min(1.1 * max(heights.max(), density.max()), 2 * density.max()))
    canvas.legend(ax, loc="best")
    notes = ["The prior is flat on this parameter's unbounded scale."] if prior is None else []
    return canvas.finish(
        ax, str(draws.density.problem.structure.model), parameter, "density", notes
    )
