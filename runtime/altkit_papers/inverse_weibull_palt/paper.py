"""Hassan and Al-Thobety (2012): a PALT of inverse Weibull lives, which switches at a failure.

The scan's n_alpha is read as n_a.
"""

from sympy import Expr, IndexedBase, Matrix, Sum, Symbol, erf, exp, log, sqrt, symbols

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
from altkit_papers.inverse_weibull_palt import tables

paper = ak.Paper("Hassan and Al-Thobety (2012)", "inverse_weibull_palt", scanned=True)
lam, alpha, beta, t, p, i, n1, r, n = symbols("lambda alpha beta t p i n1 r n")
slip, y = paper.slip, paper.let("y_i", IndexedBase("t")[i])
y_n1, y_r = paper.let("y_n1", Symbol("tau")), paper.let("y_r", Symbol("t_c"))
n_a, n_c = paper.let("n_a", r - n1), paper.let("n_c", n - r)
d, d_r = y - y_n1, y_r - y_n1
w, w_r = paper.let("w_i", d * beta + y_n1), paper.let("w_r", d_r * beta + y_n1)
e = exp(-lam * w_r**-alpha)


def sum_1(term: Expr) -> Expr:
    return Sum(term, (i, 1, n1))


def sum_2(term: Expr) -> Expr:
    return Sum(term, (i, n1 + 1, r))


def _inside_exp(elapsed: Expr) -> Expr:
    return -lam * (slip(-1, 1) * elapsed * beta + y_n1) ** -alpha


cdf, late = exp(-lam * t**-alpha), (t - y_n1) * beta + y_n1
paper.formula("(2.1) distribution function", "cdf", cdf)
paper.formula("(2.2) density", "density", alpha * lam * t ** -(alpha + 1) * cdf)
paper.formula("(2.3) reliability", "survival", 1 - cdf)
paper.formula(
    "(2.4) hazard", "hazard", alpha * lam * t ** -(alpha + 1) / (exp(lam * t**-alpha) - 1)
)
paper.formula(
    "(2.6) density after the switch",
    "density",
    alpha * lam * beta * late ** -(alpha + 1) * exp(-lam * late**-alpha),
    unit="failed_after",
)
paper.formula(
    "(3.1) likelihood",
    "loglik",
    sum_1(log(alpha * lam * y ** -(alpha + 1) * exp(-lam * y**-alpha)))
    + sum_2(log(alpha * lam * beta * w ** -(alpha + 1) * exp(_inside_exp(d))))
    + n_c * log(1 - exp(_inside_exp(d_r))),
    repair="the minus sign dropped from -(y - y_n1) beta in two exponents",
)
paper.formula(
    "(3.2) log-likelihood",
    "loglik",
    (n1 + n_a) * log(alpha)
    + (n1 + n_a) * log(lam)
    + n_a * log(beta)
    - (alpha + 1) * (sum_1(log(y)) + sum_2(log(w)))
    - lam * (sum_1(y**-alpha) + sum_2(w**-alpha))
    + n_c * log(1 - e),
)
paper.formula(
    "(3.3) score lambda",
    ("score", lam),
    (n1 + n_a) / lam - sum_1(y**-alpha) - sum_2(w**-alpha) + n_c * w_r**-alpha * e / (1 - e),
)
paper.formula(
    "(3.4) score alpha",
    ("score", alpha),
    None,
    note="Its lines are repeated and run together with those of (3.3).",
)
paper.formula(
    "(3.5) score beta",
    ("score", beta),
    n_a / beta
    - (alpha + 1) * sum_2(d / w)
    + alpha * lam * sum_2(d / w ** slip(1, alpha + 1))
    - n_c * alpha * lam * d_r * w_r ** (-alpha - 1) * e / (1 - e),
    repair="the power alpha + 1 on the denominator of the second sum",
    damage="That sum ends in a stray bracket, and the number (3.4) stands inside the formula.",
)
paper.formula(
    "f11 information lambda, lambda",
    ("information", lam, lam),
    (n1 + n_a) / lam**2 + n_c * w_r ** (-2 * alpha) * e / (1 - e) ** 2,
)
paper.formula(
    "f22 information alpha, alpha",
    ("information", alpha, alpha),
    (n1 + n_a) / alpha**2
    + lam * (sum_1(y**-alpha * log(y) ** 2) + sum_2(w**-alpha * log(w) ** 2))
    + n_c * lam * w_r**-alpha * log(w_r) ** 2 * e / (1 - e) ** 2 * (lam * w_r**-alpha - 1 + e),
    note="The bracket after lambda is never closed. It is read as closing after the two sums.",
)
paper.formula(
    "f33 information beta, beta",
    ("information", beta, beta),
    None,
    note="One sum appears twice with different powers, and an exponent has left its line.",
)
paper.formula(
    "f12 information lambda, alpha",
    ("information", lam, alpha),
    -sum_1(y**-alpha * log(y))
    - sum_2(w**-alpha * log(w))
    - n_c * w_r**-alpha * log(w_r) * e / (1 - e) ** 2 * (slip(1, lam) * w_r**-alpha + e - 1),
    note="The lines are read as numerator, denominator and factor, and the sums run to n.",
    damage="Its last term has come apart into three loose lines, and its sums run to infinity.",
    repair="a factor lambda at the start of the last bracket",
)
paper.formula(
    "f13 information lambda, beta",
    ("information", lam, beta),
    -alpha * sum_2(d / w ** (alpha + 1))
    - (n_c * alpha * d_r * w_r ** (-alpha - 1) * exp(-lam * w_r ** slip(alpha, -alpha)))
    / (1 - e) ** 2
    * (lam * w_r**-alpha + e - 1),
    repair="-alpha for alpha in the numerator's exponential",
)
paper.formula(
    "f23 information alpha, beta: failures",
    lambda: paper.true(("information", alpha, beta), kinds=["failed"]),
    sum_2(d / w)
    - lam * (sum_2(-alpha * d * log(w) / w ** (alpha + 1)) + sum_2(d / w ** (alpha + 1))),
)
paper.formula(
    "f23 information alpha, beta: censoring",
    lambda: paper.true(("information", alpha, beta), kinds=["censored"]),
    None,
    note="The last bracket is a stack of repeated fragments.",
)

F = symmetric("f", 3)
dF = F.applyfunc(lambda entry: Symbol(f"d{entry}"))  # the derivatives in pi
f11, f12, f13, _, f22, f23, _, _, f33 = F
p11, p12, p13, _, p22, p23, _, _, p33 = map(slip, F, dF)

paper.formula(
    "(4.4) derivative of the determinant",
    lambda: sum(F.det().diff(f) * Symbol(f"d{f}") for f in F.free_symbols),
    f11 * (p22 * f33 + f22 * p33 - 2 * f23 * p23)
    + p11 * (f22 * f33 - f23**2)
    - f12 * (p12 * f33 + f12 * p33 - p23 * f13 - f23 * p13)
    - p12 * (f12 * f33 - f23 * f13)
    + f13 * (p12 * f23 + f12 * p23 - p22 * f13 - f22 * p13)
    + p13 * (f12 * f23 - f22 * f13),
    note="df11 and so on are the derivatives of the entries in pi.",
    repair="a prime on one factor of each product",
    damage="No prime is left anywhere, so that pairs of terms read alike.",
    ranges=anywhere(F, dF),
)

z = paper.let("z", normal_quantile(1 - gamma / 2))
paper.formula(
    "coverage of the interval",
    erf(z / sqrt(2)),
    slip(gamma, 1 - gamma),
    note="The text around it has the level 1 - gamma, and Section 6 calls the level gamma.",
    repair="1 - gamma for gamma",
    ranges=INTERVAL,
)
limits = Matrix([estimate - z * sqrt(variance), estimate + z * sqrt(variance)])
paper.formula("(5.1) interval", wald_limits(1 - gamma), limits, ranges=INTERVAL)
paper.formula("quantile, for the simulation", "quantile", (-log(p) / lam) ** (-1 / alpha))

ROW = "case {case}, n = {n}"
paper.table(
    "Table 1",
    "table_1.csv",
    tables.study,
    replicates=1000,
    label=ROW,
    columns={"MSE": "mse", "ARB": "relative_absolute_bias", "RE": "relative_error"},
    title="errors of the estimates",
    method="Simulated. ARB is the size of the bias, and RE the root of the MSE, over the true "
    "value.",
    more=tables.errors,
)
paper.table(
    "Table 2",
    "table_2.csv",
    tables.study,
    replicates=1000,
    label=ROW,
    title="asymptotic covariances",
    method="The inverse of the exact expected information, at the true values.",
    more=tables.covariances,
)
paper.table(
    "Table 3",
    "table_3.csv",
    tables.study,
    replicates=1000,
    label=ROW,
    columns={"SD": "se"}
    | {
        f"{end} {level}": f"{end} {level}" for level in ("95%", "99%") for end in ("lower", "upper")
    },
    title="intervals at 95% and 99%",
    method="Equation (5.1), with the simulated mean and the asymptotic standard error.",
    more=tables.intervals,
)
paper.table(
    "Table 4",
    "table_4.csv",
    title="optimal switches",
    method="D-optimal plans under the exact expected information, at the true values.",
    more=tables.plans,
)
