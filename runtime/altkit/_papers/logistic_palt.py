"""Srivastava and Mittal: the example on Table 4.1, and Tables 4.2, 4.3 and 5.1."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import combinations_with_replacement
from math import exp
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

import altkit as ak
from altkit._planning.precision import Precision

from .cells import Cell, Table, propagated, span, transcribed
from .logistic_appendix import information
from .logistic_omission import fit_without_switch

MODEL, SOURCE = "logistic_palt", "Srivastava and Mittal"
VALUES = {"mu": 3.0, "sigma": 2.0, "beta": 3.5}
UNITS, SWITCH, STOP = 36, 19, 29
Q_1, Q_R = 0.537308, 0.8  # the example's plan, before rounding
THEIR_ORDER = ("beta", "mu", "sigma")
PAIRS = list(combinations_with_replacement(range(3), 2))

Values = Mapping[str, float]
Loss = Callable[[float], float]  # of the switch: minus the log determinant, over 3


def study(values: Values = VALUES) -> ak.Study:
    steps = [
        {"accelerated": False, "until_failures": SWITCH},
        {"accelerated": True, "until_failures": STOP},
    ]
    return ak.Study(MODEL, values, [{"units": UNITS, "steps": steps}])


def tables() -> Iterator[Table]:
    yield _example()
    yield _example_explained()
    yield _optima("Table 4.2", "optimal switches, by A1 to A6", _their_loss)
    yield _optima("Table 4.2, exact", "the same, by the exact information", _exact_loss)
    yield _sensitivity()
    yield _comparison("Table 5.1", "log-likelihoods", _fit)
    yield _comparison("Table 5.1, explained", "the same, without failure 19", _fit_without)


def _data(times: Any) -> dict[str, Any]:
    count = np.r_[np.ones(STOP), UNITS - STOP]
    return {"time": np.r_[times, max(times)], "status": np.r_[np.ones(STOP), 0], "count": count}


def _fit(times: Any, model: str = MODEL) -> Any:
    fit = ak.fit(_data(times), model, switch_after=SWITCH)
    return np.r_[list(fit.estimates.values()), fit.loglik]


def _fit_without(times: Any, model: str = MODEL) -> Any:
    return fit_without_switch(_data(times), model, SWITCH)


def _triangle(matrix: Any) -> list[float]:
    return [matrix[pair] for pair in PAIRS]


def _example_cells(estimates: Any, covariances: Any, limits: Any) -> list[Cell]:
    """Each argument is some values, and the most that rounding can move them."""
    places = {
        "estimate": (list(VALUES), ESTIMATES, estimates),
        "covariance": (
            [f"{THEIR_ORDER[i]}, {THEIR_ORDER[j]}" for i, j in PAIRS],
            COVARIANCE,
            covariances,
        ),
        "95% limit": (
            [f"{n}, {end}" for n in VALUES for end in ("lower", "upper")],
            LIMITS,
            limits,
        ),
    }
    return [
        Cell(row, heading, figure, values[k], allowance=slack[k])
        for heading, (rows, printed, (values, slack)) in places.items()
        for k, (row, figure) in enumerate(zip(rows, printed.split(), strict=True))
    ]


def _example() -> Table:
    def results(times: Any) -> Any:
        fit = ak.fit(_data(times), MODEL, switch_after=SWITCH)
        order = [list(VALUES).index(name) for name in THEIR_ORDER]
        rows = fit.to_dict()["parameters"].values()
        limits = [row[end] for row in rows for end in ("lower", "upper")]
        limits[4] = max(limits[4], 1)  # the paper raises beta's lower limit to 1
        return [*fit.estimates.values(), *_triangle(fit.covariance[np.ix_(order, order)]), *limits]

    cells = _example_cells(*np.split(np.array(propagated(results, TABLE_4_1.split())), [3, 9], 1))
    found = ", ".join(f"{c.row} {c.recomputed:.5f} (printed {c.printed})" for c in cells[:3])
    return Table(
        "Table 4.1",
        "the fit to its data",
        "The maximum-likelihood fit, the inverse of its observed information, and Wald limits.",
        cells,
        [f"The estimates are {found}."],
    )


def _example_explained() -> Table:
    def covariances(estimates: Any) -> Any:
        return _triangle(np.linalg.inv(information(UNITS, UNITS * Q_1, UNITS * Q_R, *estimates)))

    def limits(figures: Any) -> Any:
        (mu, sigma, beta), reach = figures[:3], 1.96 * np.sqrt(figures[3:])
        sides = np.array([-1, 1])
        return np.r_[
            mu + sides * reach[0],
            sigma * np.exp(sides * reach[1] / sigma),
            np.maximum(beta * np.exp(sides * reach[2] / beta), 1),
        ]

    estimates, triangle = ESTIMATES.split(), COVARIANCE.split()
    cells = _example_cells(
        propagated(_fit_without, TABLE_4_1.split()),
        propagated(covariances, estimates),
        propagated(limits, [*estimates, triangle[3], triangle[5], triangle[0]]),
    )
    gap = max(abs(c.recomputed / c.value - 1) for c in cells if c.column == "covariance")
    return Table(
        "Table 4.1, explained",
        "the same, without failure 19",
        "The estimates leave the 19th failure out of the sums of (3.4), and keep the counts. The "
        "matrix is the inverse of A1 to A6 at the printed estimates, q1 and qr. The limits are "
        "from the printed estimates and matrix.",
        cells,
        [f"The matrix printed as observed is within {gap:.2%} of the expected one of A1 to A6."],
    )


def _their_loss(values: Values, stop: float) -> Loss:
    return lambda r: -np.linalg.slogdet(information(UNITS, r, stop, **values))[1] / 3


def _exact_loss(values: Values, stop: float) -> Loss:
    # The paper leaves n q1 and n qr unrounded, and a Study takes only whole failures.
    precision = Precision(study(values))
    (group,) = precision.study._groups

    def loss(r: float) -> float:
        ends = zip(group.steps, (r, stop), strict=True)
        steps = tuple({**step, "until_failures": end} for step, end in ends)
        return precision.loss_of([replace(group, steps=steps)])

    return loss


def _best(loss: Loss, stop: float) -> float:
    """The optimal q1. A scan comes first, as the determinant may have two peaks."""
    grid = np.linspace(1, stop - 0.5, 12)
    k = 1 + int(np.argmin([loss(r) for r in grid[1:-1]]))
    found = minimize_scalar(loss, bounds=(grid[k - 1], grid[k + 1]), options={"xatol": 1e-6})
    return found.x / UNITS


def _optimum(row: str, printed: str, loss: Loss, stop: float) -> Cell:
    best = _best(loss, stop)
    efficiency = exp(loss(best * UNITS) - loss(float(printed) * UNITS))
    return Cell(row, "q1*", printed, best, evidence={"efficiency_of_printed": efficiency})


def _optima(name: str, title: str, loss: Callable[[Values, float], Loss]) -> Table:
    cells, gaps, by_beta = [], {}, []
    for k, q_r in enumerate(STOPS):
        block = []
        for setting, printed in transcribed(TABLE_4_2, 3).items():
            values = dict(zip(THEIR_ORDER, map(float, setting), strict=True))
            row = ", ".join(f"{key} = {value:g}" for key, value in {"qr": q_r, **values}.items())
            block.append(_optimum(row, printed[k], loss(values, UNITS * q_r), UNITS * q_r))
        cells += block
        gaps[q_r] = max(abs(cell.value - cell.recomputed) for cell in block)
        by_beta.append(np.ptp([(cell.value, cell.recomputed) for cell in block[:4]], axis=0))
    printed_spread, spread = np.max(by_beta, axis=0)
    worst = {top: max(gap for q, gap in gaps.items() if q <= top) for top in (0.5, 0.8, 0.9)}
    return Table(
        name,
        title,
        "The D-optimal q1, with r = n q1 and s = n qr left unrounded.",
        cells,
        [
            "The largest gap is "
            f"{', '.join(f'{gap:.2g} for qr up to {top}' for top, gap in worst.items())}.",
            f"Beta alone moves the optimum by {spread:.6f}, and the printed one by up to "
            f"{printed_spread:.6f}.",
            "The printed switches have a D-efficiency of "
            f"{span((c.evidence['efficiency_of_printed'] for c in cells), '.1%')}.",
        ],
    )


def _sensitivity() -> Table:
    cells, stop = [], UNITS * Q_R
    base, exact_base = (_best(loss(VALUES, stop), stop) for loss in (_their_loss, _exact_loss))
    for (name, change), (q_1, deviation) in transcribed(TABLE_4_3, 2).items():
        values = VALUES | {name: VALUES[name] * (1 + float(change) / 100)}
        row, exact = f"{name} {change}%", _best(_exact_loss(values, stop), stop)
        cell = _optimum(row, q_1, _their_loss(values, stop), stop)
        percent, exact_percent = (
            round(100 * abs(ratio - 1), 4) for ratio in (cell.recomputed / base, exact / exact_base)
        )
        cells += [
            replace(cell, evidence={**cell.evidence, "exact": exact}),
            Cell(row, "PD%", deviation, percent, evidence={"exact": exact_percent}),
        ]
    return Table(
        "Table 4.3",
        "sensitivity of the switch",
        f"The optimum by A1 to A6 at qr = {Q_R}, with one planning value changed.",
        cells,
        [
            f"The optima are within {max(abs(c.value - c.recomputed) for c in cells[::2]):.2g} of "
            f"the printed ones, and move by {span((c.recomputed for c in cells[1::2]), '.2f')}% "
            f"(printed: {span((c.value for c in cells[1::2]), '.2f')}%)."
        ],
    )


def _comparison(name: str, title: str, fit: Callable[..., Any]) -> Table:
    cells = []
    for (model,), (printed,) in transcribed(TABLE_5_1, 1).items():
        value, slack = propagated(partial(fit, model=model), TABLE_4_1.split())
        cells.append(Cell(model, "log-likelihood", printed, value[-1], allowance=slack[-1]))
    ours, theirs = max(cells, key=lambda c: c.recomputed), max(cells, key=lambda c: c.value)
    found = " and ".join(f"{c.row} {c.recomputed:.4f}" for c in cells)
    return Table(
        name,
        title,
        "The paper's model and the Weibull PALT, fitted to Table 4.1.",
        cells,
        [f"The maxima are {found}, so {ours.row} ranks first (printed: {theirs.row})."],
    )


# The failure times: 19 in use, and 10 after the switch.
TABLE_4_1 = """
0.825647 1.27427 3.52221 1.68926 3.63412 2.67884 0.509556 0.876301 0.928494 3.12768
2.87813 0.384488 1.66669 1.44316 3.43329 1.75242 3.13934 1.5005 3.8933
3.92978 4.48351 3.98271 4.72104 5.0921 4.26577 4.56169 4.84164 4.27131 4.04944
"""

# The estimates and the limits are for mu, sigma and beta. The triangle is for beta, mu and sigma.
ESTIMATES = "2.32716 2.37193 2.28489"
COVARIANCE = "1.34435 -1.34934 1.09024 3.93506 -2.04478 1.42118"
LIMITS = "-1.56089 6.21521 0.885686 6.35219 1.00000 6.17751"  # the 1 is exact

# beta, mu, sigma: q1* at each qr of STOPS.
STOPS = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
TABLE_4_2 = """
2.5 3   2   0.186342 0.259427 0.330905 0.401011 0.470086 0.537878 0.59393
3   3   2   0.186342 0.259427 0.330905 0.401012 0.47009  0.537155 0.609393
3.5 3   2   0.186342 0.259427 0.330905 0.401012 0.470076 0.537308 0.616109
4   3   2   0.186342 0.259427 0.330905 0.401012 0.470065 0.537544 0.617383
3.5 2   2   0.190166 0.266285 0.340668 0.41364  0.485497 0.556477 0.627229
3.5 2.5 2   0.188581 0.263185 0.336119 0.40766  0.478096 0.547546 0.621397
3.5 3.5 2   0.183423 0.255025 0.325077 0.393791 0.461425 0.527894 0.591588
3.5 3   1   0.158032 0.225038 0.289845 0.35306  0.415176 0.476486 0.537065
3.5 3   1.5 0.179808 0.250013 0.318713 0.386092 0.452428 0.519722 0.583533
3.5 3   2.5 0.188949 0.263857 0.337084 0.408886 0.479954 0.548966 0.562226
"""

# The parameter and its change in percent: q1, PD%.
TABLE_4_3 = """
beta  +5 0.537394 0.0159323
beta  -5 0.537228 0.0149052
mu    +5 0.534043 0.607694
mu    -5 0.540533 0.600216
sigma +5 0.540506 0.595246
sigma -5 0.534825 0.462128
"""

TABLE_5_1 = """
logistic_palt -62.3714
weibull       -63.1796
"""
