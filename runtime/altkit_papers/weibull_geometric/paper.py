"""Kamal: a geometric process of Weibull lives, under type II censoring.

Every formula is a sum over the stress levels k, and one level's share is transcribed.
"""

from functools import partial

from sympy import Expr, IndexedBase, MatPow, Matrix, Sum, exp, factorial, log, sqrt, symbols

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
from altkit_papers.weibull_geometric import tables

paper = ak.Paper("Kamal", "weibull_geometric", scanned=True)
alpha, beta, lam, stress, t, t_c, i, r, n = symbols("alpha beta lambda stress t t_c i r n")
k, x, x_r = paper.let("k", stress), paper.let("x_i", IndexedBase("t")[i]), paper.let("x_r", t_c)
rate = lam**k / alpha


def total(term: Expr) -> Expr:
    return Sum(term, (i, 1, r))


def in_use(entry: str) -> Expr:
    return paper.true(entry).subs(stress, 0)


survival = exp(-((t / alpha) ** beta))
paper.formula("(1) density", in_use("density"), beta / alpha**beta * t ** (beta - 1) * survival)
paper.formula("distribution function", in_use("cdf"), 1 - survival)
paper.formula("survival", in_use("survival"), survival)
paper.formula("hazard", in_use("hazard"), paper.slip(k, beta) / alpha * (t / alpha) ** (beta - 1))
paper.formula(
    "density at level k",
    "density",
    rate**beta * beta * t ** (beta - 1) * exp(-((rate * t) ** beta)),
)

powers = total(x**beta) + (n - r) * x_r**beta
orderings = log(factorial(n) / factorial(n - r))
ORDERED = "It is held against the likelihood of the order statistics, which has n! / (n - r)!."


def of_order_statistics() -> Expr:
    return paper.true("loglik") + orderings


paper.formula(
    "(5) likelihood",
    of_order_statistics,
    orderings
    + r * log(rate**beta * beta)
    + total(log(x ** (beta - 1) * exp(-((rate * x) ** beta))))
    + (n - r) * log(exp(-((rate * x_r) ** beta))),
    note=ORDERED,
)
paper.formula(
    "log-likelihood",
    of_order_statistics,
    orderings
    + k * r * beta * log(lam)
    - r * beta * log(alpha)
    + r * log(beta)
    + (beta - 1) * total(log(x))
    - rate**beta * powers,
    note=ORDERED,
)
paper.formula(
    "score alpha",
    ("score", alpha),
    -r * beta / alpha + beta * lam ** (k * beta) * (1 / alpha) ** (beta + 1) * powers,
    note="The limit r_k is read as r.",
)
paper.formula(
    "score lambda", ("score", lam), k * r * beta / lam - k * beta / lam * rate**beta * powers
)
paper.formula(
    "score beta",
    ("score", beta),
    k * r * log(lam)
    - r * log(alpha)
    + r / beta
    + total(log(x))
    - rate**beta * total(x**beta * (log(x) + log(rate)))
    - (n - r) * rate**beta * x_r**beta * (log(x_r) + log(rate)),
    note="Its left side and its sum over k are lost. It is the third of three normal equations.",
)
paper.formula(
    "hessian alpha, alpha",
    ("hessian", alpha, alpha),
    r * beta / alpha**2
    - beta * (beta + 1) * lam ** (k * beta) * (1 / alpha) ** (beta + 2) * powers,
)
paper.formula(
    "hessian lambda, lambda",
    ("hessian", lam, lam),
    -k * r * beta / lam**2 - k * beta / lam**2 * (k * beta - 1) * rate**beta * powers,
)
paper.formula(
    "hessian beta, beta",
    ("hessian", beta, beta),
    -r / beta**2
    - rate**beta * total(x**beta * (log(x) + log(rate)) ** 2)
    - (n - r) * rate**beta * x_r**beta * (log(x_r) + log(rate)) ** 2,
)
paper.formula(
    "hessian alpha, lambda",
    ("hessian", alpha, lam),
    k * beta**2 / (alpha * lam) * rate**beta * powers,
)
paper.formula(
    "hessian beta, lambda",
    ("hessian", beta, lam),
    None,
    note="Its opening is lost, which leaves an index i outside any sum.",
)
braces = rate**beta / alpha + beta / alpha * rate**beta * log(rate)
paper.formula(
    "hessian alpha, beta",
    ("hessian", alpha, beta),
    -r / alpha
    + beta / alpha * rate**beta * total(x**beta * log(x))
    + total(x**beta * braces)
    + (n - r) * beta / alpha * rate**beta * x_r**beta * log(x_r)
    + (n - r) * x_r**beta * braces,
    note="The sum over k closes twice, and is read to its later end.",
)

F = symmetric("F", 3)
paper.formula(
    "covariance matrix",
    MatPow(F, -1),
    paper.slip(F, MatPow(F, -1)),
    note="F is the matrix of negative second derivatives.",
    repair="an inverse on the matrix",
    ranges=anywhere(F),
)
reach = paper.let("Z", normal_quantile(1 - gamma / 2)) * sqrt(variance)
paper.formula(
    "interval",
    wald_limits(1 - gamma),
    Matrix([estimate - reach, estimate + reach]),
    ranges=INTERVAL,
)

for number, failures in ((1, 25), (2, 35)):
    paper.table(
        f"Table {number}",
        f"table_{number}.csv",
        partial(tables.study, failures=failures),
        replicates=600,
        columns=tables.COLUMNS,
        title=f"estimates at r = {failures}",
        more=tables.findings,
    )
