"""Srivastava and Mittal: a PALT of truncated logistic lives, which switches at a failure.

Their nq1 and nqr are n1 and r. The scan's subscript l is read as 1.
"""

from functools import partial

from sympy import Expr, IndexedBase, Integral, Matrix, Sum, exp, factorial, log, oo, sqrt, symbols

import altkit as ak
from altkit_papers.common import INTERVAL, estimate, gamma, normal_quantile, variance, wald_limits
from altkit_papers.logistic_palt import appendix, example, tables

paper = ak.Paper("Srivastava and Mittal", "logistic_palt", scanned=True)
mu, sigma, beta, t, tau, t_c, i, n1, r, n = symbols("mu sigma beta t tau t_c i n1 r n")
slip, u_i = paper.slip, paper.let("u_i", IndexedBase("t")[i])
x, y, A = paper.let("x", tau), paper.let("y", t_c), paper.let("A", 1 / (1 + exp(-mu / sigma)))
displays = appendix.displays(x, y, paper.let)


def sum_1(term: Expr) -> Expr:
    return Sum(term, (i, 1, n1))


def sum_2(term: Expr) -> Expr:
    return Sum(term, (i, n1 + 1, r))


def sum_c(term: Expr) -> Expr:
    return Sum(term, (i, r + 1, n))


def shifted(u: Expr) -> Expr:
    return x + (u - x) * beta - mu


def cdf(z: Expr) -> Expr:
    return (1 / (1 + exp(-z / sigma)) - 1 / (1 + exp(mu / sigma))) / A


def density(z: Expr) -> Expr:
    return exp(-z / sigma) / (A * sigma * (1 + exp(-z / sigma)) ** 2)


z_1, z_2, z_c = u_i - mu, paper.let("z_i", shifted(u_i)), paper.let("z_r", shifted(y))
e, e_0, e_1, e_2, e_c = (exp(-z / sigma) for z in (t - mu, mu, z_1, z_2, z_c))

paper.formula("(2.1) distribution function", "cdf", cdf(t - mu))
paper.formula("(2.2) density", "density", density(t - mu))
paper.formula("(2.3) reliability", "survival", e / (A * (1 + e)))
paper.formula("(2.4) hazard", "hazard", 1 / (sigma * (1 + e)))
paper.formula(
    "(3.1) distribution function after the switch", "cdf", cdf(shifted(t)), unit="failed_after"
)
paper.formula(
    "(3.2) density after the switch", "density", beta * density(shifted(t)), unit="failed_after"
)
paper.formula(
    "(3.3) likelihood",
    "loglik",
    sum_1(log(e_1 / (A * sigma * (1 + e_1) ** 2)))
    + sum_2(log(beta * e_2 / (A * sigma * (1 + e_2) ** 2)))
    + sum_c(log(e_c / (A * (1 + e_c)))),
)
paper.formula(
    "(3.4) log-likelihood",
    "loglik",
    (r - n1) * log(beta)
    - r * log(sigma)
    + n * log(1 + e_0)
    - sum_1(z_1 / sigma)
    - sum_1(2 * log(1 + e_1))
    - sum_2(z_2 / sigma)
    - sum_2(2 * log(1 + e_2))
    - sum_c(z_c / sigma)
    - sum_c(log(1 + e_c)),
)
paper.formula(
    "score beta",
    ("score", beta),
    (r - n1) / beta
    - sum_2((u_i - x) / sigma)
    - sum_c((y - x) / sigma)
    + 2 * sum_2((u_i - x) / sigma * e_2 / (1 + e_2))
    + sum_c(e_c / (1 + e_c) * (y - x) / sigma),
)
paper.formula(
    "score mu",
    ("score", mu),
    -n * e_0 / (sigma * (1 + e_0))
    + sum_1(1 / sigma)
    + sum_2(1 / sigma)
    + sum_c(1 / sigma)
    - 2 * sum_1(e_1 / (sigma * (1 + e_1)))
    - 2 / sigma * sum_2(e_2 / (1 + e_2))
    - sum_c(e_c / (sigma * (1 + e_c))),
)
paper.formula(
    "score sigma",
    ("score", sigma),
    n * mu * e_0 / (sigma**2 * (1 + e_0))
    + sum_2(z_2 / sigma**2)
    - r / sigma
    + sum_1(z_1 / sigma**2)
    - 2 * sum_1(z_1 / sigma**2 * e_1 / (1 + e_1))
    + sum_c(z_c / sigma**2)
    - 2 * sum_2(z_2 / sigma**2 * e_2 / (1 + e_2))
    - z_c / sigma**2 * sum_c(e_c / (1 + e_c)),
)

z, sides = paper.let("z", normal_quantile(1 - gamma / 2)), Matrix([-1, 1])
interval = partial(paper.formula, ranges=INTERVAL)
interval(
    "interval for mu",
    wald_limits(1 - gamma),
    sides.applyfunc(lambda side: estimate + side * z * sqrt(variance)),
)
spread = slip(sqrt(variance / estimate), sqrt(variance) / estimate)
interval(
    "interval for sigma and beta",
    wald_limits(1 - gamma, logarithmic=True),
    sides.applyfunc(lambda side: estimate * exp(side * z * spread)),
    note="Section 4.1 prints it again with that repair, and the example's limits follow from it.",
    repair="the root closed before the division",
)

for (_, first, second), display in displays.items():
    paper.formula(
        f"appendix display {first}, {second}",
        ("expected_information", first, second),
        display,
        note="It is held against a test that switches and stops at fixed times. The text calls it "
        "conditional on two failure times, which would also fix the numbers of failures.",
    )

# The density of the two failure times. The appendix's r and s are n1 and r.
F_x, F_y = paper.let("F_x", cdf(x - mu)), paper.let("F_y", cdf(z_c))
a = paper.let("a", factorial(n) / (factorial(n1 - 1) * factorial(r - n1 - 1) * factorial(n - r)))
weight = F_x ** (n1 - 1) * density(x - mu) * (F_y - F_x) ** (r - n1 - 1)
weight = paper.let("Z", weight * beta * density(z_c) * (1 - F_y) ** (n - r))


def true_density() -> Expr:
    """Failure n1 comes at x, and then failure r - n1 of the other units at y."""

    def order_statistic(k: Expr, units: Expr, survival: Expr, time: Expr) -> Expr:
        ways = factorial(units) / (factorial(k - 1) * factorial(units - k))
        return ways * (1 - survival) ** (k - 1) * survival ** (units - k) * -survival.diff(time)

    early = paper.true("survival").subs(t, tau)
    late = paper.true("survival", unit="failed_after").subs(t, t_c) / early
    return order_statistic(n1, n, early, tau) * order_statistic(r - n1, n - n1, late, t_c)


paper.formula("density of the order statistics", true_density, a * weight)
paper.formula(
    "limits of the order statistics",
    1,
    a * Integral(weight, (x, 0, y), (y, 0, slip(y, oo))),
    note="With these limits the density must integrate to 1. (A1) and (A2) have them too, "
    "and (A3) to (A6) have infinity.",
    repair="infinity for y as the outer limit",
)
for (number, first, second), display in displays.items():
    reading = "Its outer limit is read as infinity. " if number in ("A1", "A2") else ""
    if number in ("A2", "A3"):
        reading += "Its brackets are read as in the display. "
    paper.formula(
        f"({number}) {first}, {second}",
        ("expected_information", first, second),
        a * Integral(display * weight, (x, 0, y), (y, 0, oo)),
        censoring="failure",
        switch="failure",
        note=f"{reading}It averages the display for fixed times, where the numbers of failures "
        "are random. That is near the exact information, and not equal to it.",
    )

paper.table(
    "Table 4.1",
    "example.csv",
    title="the fit to its data",
    method="The maximum-likelihood fit, the inverse of its observed information, and Wald limits.",
    more=example.fitted,
)
paper.table(
    "Table 4.1, explained",
    "example.csv",
    title="the same, without failure 19",
    method="The estimates leave the 19th failure out of the sums of (3.4), and keep the counts. "
    "The matrix is the inverse of A1 to A6 at the printed estimates, q1 and qr. The limits are "
    "from the printed estimates and matrix.",
    more=example.explained,
)
theirs, exact = tables.their_information, partial(tables.exact_information, paper)
for name, title, information in (
    ("Table 4.2", "optimal switches, by A1 to A6", theirs),
    ("Table 4.2, exact", "the same, by the exact information", exact),
):
    method = "The D-optimal q1, with r = n q1 and s = n qr left unrounded."
    more = partial(tables.optima, information)
    paper.table(name, "table_4_2.csv", title=title, method=method, more=more)
paper.table(
    "Table 4.3",
    "table_4_3.csv",
    title="sensitivity of the switch",
    method="The optimum by A1 to A6 at qr = 0.8, with one planning value changed.",
    more=partial(tables.sensitivity, exact),
)
for name, title, fit in (
    ("Table 5.1", "log-likelihoods", example.fit),
    ("Table 5.1, explained", "the same, without failure 19", example.fit_without_switch),
):
    method = "The paper's model and the Weibull PALT, fitted to Table 4.1."
    more = partial(example.ranking, fit)
    paper.table(name, "table_5_1.csv", title=title, method=method, more=more)
