"""The fits to Srivastava and Mittal's Table 4.1, and their Table 5.1.

The printed figures come back when the failure at the switch is left out. A log-likelihood such as
their (3.4) has sums over the failures, and terms that are a count times a function of the
parameters. One summand is taken away, and the counts are kept.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import root

import altkit as ak
from altkit_papers.common import Floats

from .tables import ORDER, PAIRS, Q_1, Q_R, UNITS, VALUES, study, their_information

MODEL, SWITCH, STOP = "logistic_palt", 19, 29


def _logistic(time: float, mu: Floats, sigma: Floats, beta: Floats) -> Floats:
    z = (time - mu) / sigma
    return -z - 2 * np.log(1 + np.exp(-z))


def _weibull(time: float, intercept: Floats, shape: Floats, acceleration: Floats) -> Floats:
    # The paper does not print this one. The usual form has r log(shape / scale^shape) outside.
    return (shape - 1) * np.log(time) - (time * np.exp(-intercept)) ** shape


_SUMMANDS: dict[str, Callable[..., Floats]] = {MODEL: _logistic, "weibull": _weibull}


def _printed_times(table: ak.Paper.Table) -> list[str]:
    return [row["time"] for row in table.read("table_4_1.csv")]


def _data(times: Floats) -> dict[str, Floats]:
    count = np.r_[np.ones(STOP), UNITS - STOP]
    return {"time": np.r_[times, max(times)], "status": np.r_[np.ones(STOP), 0], "count": count}


def fit(times: Floats, model: str = MODEL) -> Floats:
    """The estimates, and then the maximum."""
    found = ak.fit(_data(times), model, switch_after=SWITCH)
    return np.r_[list(found.estimates.values()), found.loglik]


def fit_without_switch(times: Floats, model: str = MODEL) -> Floats:
    data, summand = _data(times), partial(_SUMMANDS[model], np.sort(times)[SWITCH - 1])
    start = ak.fit(data, model, switch_after=SWITCH).estimates
    whole = partial(ak.likelihood, data, model, switch_after=SWITCH)

    def score(x: Floats) -> Floats:
        # A complex step gives the summand's gradient to full precision.
        slopes = summand(*(x[:, None] + 1e-20j * np.eye(len(x)))).imag * 1e20
        return whole(dict(zip(start, x, strict=True))).score - slopes

    found = root(score, list(start.values()))
    if not found.success:
        raise ak.NoEstimateError("not_converged", found.message)
    return np.r_[found.x, whole(dict(zip(start, found.x, strict=True))).loglik - summand(*found.x)]


def _triangle(matrix: NDArray[np.floating]) -> Floats:
    return np.array([matrix[pair] for pair in PAIRS])


def _compare(table: ak.Paper.Table, values: Floats, slack: Floats) -> None:
    for row, value, allowance in zip(table.rows, values, slack, strict=True):
        table.compare(row["row"], row["column"], row["figure"], value, allowance=allowance)


def fitted(table: ak.Paper.Table) -> None:
    def results(times: Floats) -> Floats:
        found = ak.fit(_data(times), MODEL, switch_after=SWITCH)
        order = [list(VALUES).index(name) for name in ORDER]
        rows = found.to_dict()["parameters"].values()
        limits = [row[end] for row in rows for end in ("lower", "upper")]
        limits[4] = max(limits[4], 1)  # the paper raises beta's lower limit to 1
        covariances = _triangle(found.covariance[np.ix_(order, order)])
        return np.r_[list(found.estimates.values()), covariances, limits]

    _compare(table, *table.propagated(results, _printed_times(table)))
    found = (f"{c.row} {c.recomputed:.5f} (printed {c.printed})" for c in table.column("estimate"))
    table.findings.append(f"The estimates are {', '.join(found)}.")


def explained(table: ak.Paper.Table) -> None:
    def covariances(estimates: Floats) -> Floats:
        return _triangle(np.linalg.inv(their_information(UNITS * Q_1, UNITS * Q_R, *estimates)))

    def limits(figures: Floats) -> Floats:
        (mu, sigma, beta), reach = figures[:3], 1.96 * np.sqrt(figures[3:])
        sides = np.array([-1, 1])
        return np.r_[
            mu + sides * reach[0],
            sigma * np.exp(sides * reach[1] / sigma),
            np.maximum(beta * np.exp(sides * reach[2] / beta), 1),
        ]

    printed = {row["row"]: row["figure"] for row in table.rows}
    estimates, variances = [printed[n] for n in VALUES], [printed[f"{n}, {n}"] for n in VALUES]
    parts = (
        table.propagated(lambda times: fit_without_switch(times)[:-1], _printed_times(table)),
        table.propagated(covariances, estimates),
        table.propagated(limits, [*estimates, *variances]),
    )
    _compare(table, *np.concatenate(parts, axis=1))
    gap = max(abs(c.recomputed / c.value - 1) for c in table.column("covariance"))
    order = [list(VALUES).index(name) for name in ORDER]
    exact = ak.plan(study()).information[np.ix_(order, order)]
    off = np.abs(their_information(SWITCH, STOP, **VALUES) / exact - 1).max()
    table.findings += [
        f"The matrix printed as observed is within {gap:.2%} of the expected one of A1 to A6.",
        f"At the example's true values, A1 to A6 are within {off:.1%} of the exact information.",
    ]


def ranking(fitter: Callable[..., Floats], table: ak.Paper.Table) -> None:
    for row in table.rows:
        model, heading = row["model"], "log-likelihood"
        value, slack = table.propagated(partial(fitter, model=model), _printed_times(table))
        table.compare(model, heading, row[heading], value[-1], allowance=slack[-1])
    cells = table.cells
    ours, theirs = max(cells, key=lambda c: c.recomputed), max(cells, key=lambda c: c.value)
    found = " and ".join(f"{c.row} {c.recomputed:.4f}" for c in cells)
    table.findings.append(
        f"The maxima are {found}, so {ours.row} ranks first (printed: {theirs.row})."
    )
