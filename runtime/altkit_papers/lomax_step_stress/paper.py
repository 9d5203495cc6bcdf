"""Kamal, Zarrin and Islam (2013): a simple step-stress test of Lomax lives, until all fail."""

from functools import partial

from sympy import Expr, IndexedBase, Matrix, Sum, Symbol, exp, log, sqrt, symbols

import altkit as ak
from altkit_papers.common import (
    INTERVAL,
    anywhere,
    estimate,
    gamma,
    normal_quantile,
    symmetric,
    variance,
    wald_limits,
)
from altkit_papers.lomax_step_stress import tables

paper = ak.Paper("Kamal, Zarrin and Islam (2013)", "lomax_step_stress", complete=True, scanned=True)
a, b, alpha, tau, i, n1, n, time = symbols("a b alpha tau i n1 n t")
slip, t = paper.slip, IndexedBase("t")[i]
x1, x2 = (paper.let(f"x_{step}", Symbol(f"stress_{step}")) for step in (1, 2))
n2 = paper.let("n_2", n - n1)
theta1, theta2, ratio = exp(a + b * x1), exp(a + b * x2), exp(b * (x2 - x1))
D1, D2 = theta1 + t, theta2 + tau * (ratio - 1) + t
D2_thetas = theta2 + tau * (theta2 / theta1 - 1) + t
N2 = x2 * theta2 + tau * (x2 - x1) * ratio


def low(term: Expr) -> Expr:
    return Sum(term, (i, 1, n1))


def high(term: Expr) -> Expr:
    return Sum(term, (i, n1 + 1, n))


# Equations (2.7) and (2.8) begin by repeating (2.2) and (2.1).
theta, late = paper.let("theta", theta1), D2_thetas.subs(t, time)
paper.formula("(2.1) density", "density", alpha * theta**alpha / (theta + time) ** (alpha + 1))
paper.formula("(2.2) distribution function", "cdf", 1 - theta**alpha / (theta + time) ** alpha)
paper.formula("(2.3) reliability", "survival", theta**alpha / (theta + time) ** alpha)
paper.formula("(2.4) hazard", "hazard", alpha / (theta + time))
paper.formula(
    "(2.7) distribution function, second step",
    "cdf",
    1 - theta2**alpha / late**alpha,
    unit="failed_after",
)
paper.formula(
    "(2.8) density, second step",
    "density",
    alpha * theta2**alpha / late ** (alpha + 1),
    unit="failed_after",
)
paper.formula(
    "(3.1) likelihood",
    "loglik",
    low(log(alpha * theta1**alpha / D1 ** (alpha + 1)))
    + high(log(alpha * theta2**alpha / D2_thetas ** (alpha + 1))),
)
for label, log_theta1, log_theta2 in (
    ("(3.2) log-likelihood", log(theta1), log(theta2)),
    ("(3.3) log-likelihood", a + b * x1, a + b * x2),
):
    paper.formula(
        label,
        "loglik",
        n * log(alpha)
        + n1 * alpha * log_theta1
        + n2 * alpha * log_theta2
        - (alpha + 1) * low(log(D1))
        - (alpha + 1) * high(log(D2_thetas)),
    )
paper.formula(
    "(3.4) score a",
    ("score", a),
    n * alpha - (alpha + 1) * low(theta1 / D1) - (alpha + 1) * high(theta2 / D2),
)
paper.formula(
    "(3.5) score b",
    ("score", b),
    n1 * x1 * alpha
    + n2 * x2 * alpha
    - (alpha + 1) * low(x1 * theta1 / D1)
    - (alpha + 1) * high(N2 / D2),
)
paper.formula(
    "(3.6) score alpha",
    ("score", alpha),
    n / alpha + n1 * (a + b * x1) + n2 * (a + b * x2) - low(log(D1)) - high(log(D2)),
)


def best_alpha() -> Expr:
    """The root of the true score in alpha, to which each failure adds 1 / alpha and a constant."""
    return -n / (paper.true(("score", alpha)).subs(alpha, 1) - n)


def profile_score(parameter: Symbol) -> Expr:
    return paper.true(("score", parameter)).xreplace({alpha: best_alpha()})


psi = (
    paper.let("psi_1", low(log(D1)))
    + paper.let("psi_2", high(log(D2)))
    - n1 * (a + b * x1)
    - n2 * (a + b * x2)
)
paper.formula("(3.7) estimate of alpha", best_alpha, n / psi)
paper.formula(
    "(3.8) profile score a",
    partial(profile_score, a),
    n**2 / psi
    - (n / psi + 1) * low(theta1 / D1)
    - (n / psi + 1) * high(exp(a + b * slip(x1, x2)) / D2),
    repair="x2 for x1 in the last numerator",
)
paper.formula(
    "(3.9) profile score b",
    partial(profile_score, b),
    n / psi * (n1 * x1 + n2 * x2)
    - (n / psi + 1) * low(x1 * theta1 / D1)
    - (n / psi + 1) * high(N2 / D2),
)
paper.formula(
    "hessian a, a",
    ("hessian", a, a),
    -(alpha + 1) * low((D1 * theta1 - exp(2 * (a + b * x1))) / D1**2)
    - (alpha + 1) * high((D2 * theta2 - exp(2 * (a + b * x2))) / D2**2),
)
paper.formula(
    "hessian b, b",
    ("hessian", b, b),
    -(alpha + 1) * low(x1**2 * theta1 * t / D1**2)
    - (alpha + 1)
    * high(D2 * (x2**2 * theta2 + tau * (x2 - x1) ** 2 * ratio) / D2**2 - N2**2 / D2**2),
    note="The last line holds the index j, and is read as part of the sum before it.",
)
paper.formula("hessian alpha, alpha", ("hessian", alpha, alpha), -n / alpha**2)
bracket = tau * (x1 * ratio - x2) + x2 * t
paper.formula(
    "hessian a, b",
    ("hessian", a, b),
    -(alpha + 1) * low(x1 * theta1 * t / D1**2)
    - (alpha + 1) * high(slip(theta2 + bracket, theta2 * bracket) / D2**2),
    repair="a product for the sum in the last numerator",
    damage="The bracket before that sum is never closed.",
)
paper.formula(
    "hessian a, alpha",
    ("hessian", a, alpha),
    n - low(theta1 / D1) - high(exp(a + b * slip(x1, x2)) / D2 ** slip(2, 1)),
    note="The scan labels it a, a. It stands where the a, alpha entry belongs.",
    repair="x2 for x1 in the last numerator, and no square on its denominator",
)
paper.formula(
    "hessian alpha, b",
    ("hessian", alpha, b),
    n1 * x1 + n2 * x2 - low(x1 * theta1 / D1) - high(N2 / D2),
)

reach = paper.let("Z", normal_quantile((1 + gamma) / 2)) * sqrt(variance)
paper.formula(
    "interval",
    wald_limits(gamma),
    Matrix([estimate - reach, estimate + reach]),
    note="The level, lambda in the paper, is gamma here. Z is not defined, and is read as the "
    "two-sided critical value.",
    ranges=INTERVAL,
)

P, x0 = symbols("P x_0")
Sigma = symmetric("Sigma", 3)
t_p = exp(a + b * x0) * (1 - (1 - P) ** (1 / alpha)) / (1 - P) ** (1 / alpha)
AT_USE = {"P": (0.1, 0.9), "x_0": (0.0, 1.0)}
quantile = paper.true("quantile").subs({"p": P, "stress_1": x0})
gradient, row = (Matrix([time]).jacobian([a, b, alpha]) for time in (quantile, t_p))
row = Matrix(
    [[paper.let(f"g_{name}", slope) for name, slope in zip((a, b, alpha), row, strict=True)]]
)
paper.formula("quantile at use stress", quantile, t_p, ranges=AT_USE)
paper.formula(
    "variance of the quantile",
    (gradient * Sigma * gradient.T)[0],
    (row * Sigma * row.T)[0] / slip(row.dot(row), 1),
    note="A row has no inverse, so the printed one is read as the Moore-Penrose inverse.",
    repair="a transpose for the inverse",
    ranges=AT_USE | anywhere(Sigma),
)

for number, stresses in enumerate(tables.STRESSES, 1):
    paper.table(
        f"Table {number}",
        f"table_{number}.csv",
        partial(tables.study, stresses=stresses),
        replicates=1000,
        columns={"MLE": "mean", "variance": "variance", "SE": "se", "MSE": "mse"}
        | {"coverage": partial(tables.coverage, stresses)},
        title=f"estimates at stresses {stresses[0]} and {stresses[1]}",
        method=tables.METHOD,
        more=partial(tables.findings, stresses),
    )
paper.table(
    "Optimal change times",
    None,
    title="the plans that Section 4 describes",
    method="These minimise the generalised variance (D), or the variance of the quantile P at the "
    "use stress x0. They hold for any number of units.",
    more=tables.change_times,
)
