"""The fits to Srivastava and Mittal's data when the failure at the switch is left out of the sums.

A log-likelihood such as their (3.4) has sums over the failures, and terms that are a count times
a function of the parameters. Here one summand is taken away, and the counts are kept.
"""

from typing import Any

import numpy as np
from scipy.optimize import root

import altkit as ak


def _logistic(time: float, mu: Any, sigma: Any, beta: Any) -> Any:
    z = (time - mu) / sigma
    return -z - 2 * np.log(1 + np.exp(-z))


def _weibull(time: float, intercept: Any, shape: Any, acceleration: Any) -> Any:
    # The paper does not print this one. The usual form has r log(shape / scale^shape) outside.
    return (shape - 1) * np.log(time) - (time * np.exp(-intercept)) ** shape


_SUMMANDS: dict[str, Any] = {"logistic_palt": _logistic, "weibull": _weibull}


def fit_without_switch(data: Any, model: str, switch: int) -> Any:
    """The estimates, and then the maximum."""
    start = ak.fit(data, model, switch_after=switch).estimates
    time, summand = np.sort(data["time"])[switch - 1], _SUMMANDS[model]

    def whole(x: Any) -> Any:
        return ak.likelihood(data, model, dict(zip(start, x, strict=True)), switch_after=switch)

    def score(x: Any) -> Any:
        # A complex step gives the summand's gradient to full precision.
        return whole(x).score - summand(time, *(x[:, None] + 1e-20j * np.eye(len(x)))).imag * 1e20

    found = root(score, list(start.values()))
    if not found.success:
        raise ak.NoEstimateError("not_converged", found.message)
    return np.r_[found.x, whole(found.x).loglik - summand(time, *found.x)]
