"""Srivastava and Mittal's optimal switches, Tables 4.2 and 4.3.

They leave the failures r and s, of the switch and the stop, unrounded. A Study takes only whole
failures, so both their information and the exact one are integrated here.
"""

from collections.abc import Callable, Mapping
from functools import cache
from itertools import combinations_with_replacement
from math import exp

import numpy as np
import sympy as sp
from scipy.optimize import minimize_scalar
from scipy.special import betaincc, expit, logit, roots_jacobi

import altkit as ak
from altkit_papers.common import Floats, share, span

from . import appendix

VALUES = {"mu": 3.0, "sigma": 2.0, "beta": 3.5}
UNITS, Q_1, Q_R = 36, 0.537308, 0.8  # the example's plan, before rounding
ORDER = ("beta", "mu", "sigma")
PAIRS = list(combinations_with_replacement(range(3), 2))

Information = Callable[..., Floats]  # of r, s and the parameters, in their ORDER


def study() -> ak.Study:
    steps = [
        {"accelerated": False, "until_failures": 19},
        {"accelerated": True, "until_failures": 29},
    ]
    return ak.Study("logistic_palt", VALUES, [{"units": UNITS, "steps": steps}])


@cache
def _beta_rule(a: float, b: float, size: int = 20) -> tuple[Floats, Floats]:
    """Gauss nodes and weights for an expectation under Beta(a, b)."""
    nodes, weights = roots_jacobi(size, b - 1, a - 1)
    return (nodes + 1) / 2, weights / weights.sum()


def _times(early: Floats, late: Floats, mu: float, sigma: float, beta: float) -> list[Floats]:
    """When the share `early` have failed, and after a switch then, `late` of the rest."""
    survivals = 1 - early, (1 - early) * (1 - late)
    x, life = (mu - sigma * logit(expit(mu / sigma) * survival) for survival in survivals)
    return [x, x + (life - x) / beta]


@cache
def _displays() -> Callable[..., list[Floats]]:
    """The audited displays. Their mean over the last argument, from 0 to 1, does the integrals."""
    x, y, place = sp.symbols("x y place")

    def at_place(integrand: sp.Expr, limits: sp.Tuple) -> sp.Expr:
        variable, low, high = limits
        return (high - low) * integrand.xreplace({variable: low + (high - low) * place})

    entries = [
        display.replace(sp.Integral, at_place) for display in appendix.displays(x, y).values()
    ]
    arguments = [appendix.n, *sp.symbols(ORDER), x, y, place]
    return sp.lambdify(arguments, entries, "numpy", cse=True)


def their_information(r: float, s: float, mu: float, sigma: float, beta: float) -> Floats:
    """A1 to A6."""
    (early, first), (late, second) = _beta_rule(r, UNITS - r + 1), _beta_rule(s - r, UNITS - s + 1)
    places, third = _beta_rule(1, 1, 12)
    times = _times(early[:, None, None], late[:, None], mu, sigma, beta)
    entries = _displays()(UNITS, beta, mu, sigma, *times, places)
    a1, a2, a3, a4, a5, a6 = (first @ (entry @ third) @ second for entry in entries)
    return np.array([[a1, a2, a3], [a2, a4, a5], [a3, a5, a6]])


@cache
def _slopes(paper: ak.Paper, unit: str) -> Callable[..., list[Floats]]:
    log_hazard = sp.log(paper.true("hazard", unit=unit))
    slopes = [log_hazard.diff(parameter) for parameter in sp.symbols(ORDER)]
    return sp.lambdify(sp.symbols([*ORDER, "tau", "t"]), slopes, "numpy", cse=True)


def exact_information(
    paper: ak.Paper, r: float, s: float, mu: float, sigma: float, beta: float
) -> Floats:
    """The log hazard's gradient, squared, over the expected density of failures."""
    nodes, weights = _beta_rule(1, 1, 48)
    # A smooth change of variable tames both ends.
    failed, weights = np.sin(np.pi * nodes / 2) ** 2, weights * np.sin(np.pi * nodes) * np.pi / 2
    early, chances = _beta_rule(r, UNITS - r + 1)
    before = _times(failed, failed, mu, sigma, beta)[0]
    after = _times(early[:, None], failed, mu, sigma, beta)
    total = np.zeros((3, 3))
    for unit, times, density in (
        ("failed", [0, before], UNITS * betaincc(r, UNITS - r, failed)),
        (
            "failed_after",
            after,
            np.outer(chances, (UNITS - r) * betaincc(s - r, UNITS - s, failed)),
        ),
    ):
        slopes = np.broadcast_arrays(*_slopes(paper, unit)(beta, mu, sigma, *times))
        rows = np.reshape(slopes, (3, -1))
        total += rows * (density * weights).ravel() @ rows.T
    return total


def _best(
    information: Information, stop: float, values: Mapping[str, float]
) -> tuple[float, Callable[[float], float]]:
    """The optimal q1, and the D-efficiency of any other."""

    def loss(r: float) -> float:
        return -np.linalg.slogdet(information(r, stop, **values))[1] / 3

    # A scan comes first, as the determinant may have two peaks.
    grid = np.linspace(1, stop - 0.5, 12)
    k = 1 + int(np.argmin([loss(r) for r in grid[1:-1]]))
    found = minimize_scalar(loss, bounds=(grid[k - 1], grid[k + 1]), options={"xatol": 1e-6})
    return found.x / UNITS, lambda q_1: exp(found.fun - loss(q_1 * UNITS))


def optima(information: Information, table: ak.Paper.Table) -> None:
    for row in table.rows:
        best, efficiency = _best(
            information, UNITS * float(row["qr"]), {n: float(row[n]) for n in ORDER}
        )
        label = ", ".join(f"{name} = {row[name]}" for name in ("qr", *ORDER))
        evidence = {"efficiency_of_printed": efficiency(float(row["q1*"]))}
        table.compare(label, "q1*", row["q1*"], best, evidence=evidence)
    cells, stops = table.cells, np.array([float(row["qr"]) for row in table.rows])
    figures = np.array([(cell.value, cell.recomputed) for cell in cells])
    gaps = np.abs(figures[:, 0] - figures[:, 1])
    # Each qr has ten rows, of which the first four vary beta alone.
    printed_spread, spread = np.ptp(figures.reshape(-1, 10, 2)[:, :4], axis=1).max(axis=0)
    worst = (f"{gaps[stops <= top].max():.2g} for qr up to {top}" for top in (0.5, 0.8, 0.9))
    table.findings += [
        f"{share(c.verdict == 'agrees' for c in cells)} come back to the last digit. The largest "
        f"gap is {', '.join(worst)}.",
        f"Beta alone moves the optimum by {spread:.6f}, and the printed one by up to "
        f"{printed_spread:.6f}.",
        "The printed switches have a D-efficiency of "
        f"{span((c.evidence['efficiency_of_printed'] for c in cells), '.1%')}.",
    ]


def sensitivity(exact: Information, table: ak.Paper.Table) -> None:
    stop = UNITS * Q_R
    base, exact_base = (_best(kind, stop, VALUES)[0] for kind in (their_information, exact))
    for row in table.rows:
        name, label = row["varied"], f"{row['varied']} {row['change']}%"
        values = VALUES | {name: VALUES[name] * (1 + float(row["change"]) / 100)}
        (best, efficiency), (exact_best, _) = (
            _best(k, stop, values) for k in (their_information, exact)
        )
        evidence = {"efficiency_of_printed": efficiency(float(row["q1*"])), "exact": exact_best}
        table.compare(label, "q1*", row["q1*"], best, evidence=evidence)
        moved, exact_moved = (
            round(100 * abs(q - 1), 4) for q in (best / base, exact_best / exact_base)
        )
        table.compare(label, "PD%", row["PD%"], moved, evidence={"exact": exact_moved})
    gap, moves = max(abs(c.value - c.recomputed) for c in table.column("q1*")), table.column("PD%")
    table.findings.append(
        f"The optima are within {gap:.2g} of the printed ones, and move by "
        f"{span((c.recomputed for c in moves), '.2f')}% (printed: "
        f"{span((c.value for c in moves), '.2f')}%)."
    )
