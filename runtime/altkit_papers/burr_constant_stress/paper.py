"""Nasr (2007): Burr lives at constant stresses, under type I censoring.

Every formula is a sum over the stress levels, and one level's share is transcribed. A subscript j
that the scan has dropped or doubled is restored.
"""

from functools import partial

from sympy import Expr, IndexedBase, Matrix, Sum, Symbol, log, sqrt, symbols

import altkit as ak
from altkit_papers.burr_constant_stress import tables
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

paper = ak.Paper("Nasr (2007)", "burr_constant_stress", scanned=True)
v, p, alpha, beta, c_star, stress, time, i, n = symbols("v p alpha beta c_star stress t i n")
slip, t, delta = paper.slip, IndexedBase("t")[i], IndexedBase("delta")[i]
L, s = paper.let("L", Symbol("t_c")), paper.let("s", c_star / stress)
phi = v * s**p
T, C = t**phi, L**phi


def failed(term: Expr | int) -> Expr:
    return Sum(delta * term, (i, 1, n))


def running(term: Expr | int) -> Expr:
    return Sum((1 - delta) * term, (i, 1, n))


power = time**phi
paper.formula(
    "(2.1) density",
    "density",
    alpha * beta**alpha * phi * time ** (phi - 1) / (beta + power) ** (alpha + 1),
)
paper.formula(
    "distribution function", "cdf", 1 - (1 + power / beta) ** -alpha, note="Its I is read as 1."
)
paper.formula("(2.22) reliability", "survival", (1 + power / beta) ** -alpha)
paper.formula("hazard", "hazard", alpha * phi * time ** (phi - 1) / (beta + power))

# In several lines the scan has (beta + t^(v s))^p.
displaced_t = slip((beta + t ** (v * s)) ** p, beta + T)
displaced_L = slip((beta + L ** (v * s)) ** p, beta + C)
MOVED = "the exponent p moved from the bracket to s"
LOOSE = "The s in each exponent has lost its subscript, and its p stands outside the bracket."

paper.formula(
    "(2.3) likelihood, second line",
    "loglik",
    failed(log(alpha * beta**alpha * phi * t ** (phi - 1) / (beta + T) ** (alpha + 1)))
    + running(log((1 + C / beta) ** -alpha)),
)
paper.formula(
    "(2.3) likelihood, last line",
    "loglik",
    failed(log(alpha * phi * t ** (phi - 1) / (beta + T) * (beta / (beta + T)) ** alpha))
    + Sum(slip(1, alpha * (1 - delta)) * log(beta / (beta + C)), (i, 1, n)),
    repair="the exponent alpha (1 - delta) on the last bracket",
)
paper.formula(
    "(2.5) log-likelihood",
    "loglik",
    log(alpha) * failed(1)
    + log(v) * failed(1)
    + p * failed(log(s))
    + (phi - 1) * failed(log(t))
    - failed(log(beta + T))
    + alpha * log(beta) * failed(1)
    - alpha * failed(log(beta + T))
    + alpha * running(log(beta))
    - alpha * running(log(beta + C)),
)
paper.formula(
    "(2.6) score v", ("score", v), None, note="It ends in eight repeats of a broken line."
)
paper.formula(
    "(2.7) score p",
    ("score", p),
    failed(log(s))
    + v * s**p * log(s) * failed(log(t))
    - (1 + alpha) * failed(v * T * log(t) * s**p * log(s) / (beta + T))
    - alpha * running(v * C * log(L) * s**p * log(s) / (beta + C)),
)
paper.formula(
    "(2.8) score beta",
    ("score", beta),
    -failed(1 / displaced_t)
    + alpha / beta * failed(1)
    - alpha * failed(1 / displaced_t)
    + alpha / beta * running(1)
    - alpha * running(1 / displaced_L),
    repair=MOVED,
    damage=LOOSE,
)
paper.formula(
    "(2.9) score alpha",
    ("score", alpha),
    failed(1) / alpha
    + log(beta) * failed(1)
    - failed(log(displaced_t))
    + running(log(beta))
    - running(log(displaced_L)),
    repair=MOVED,
    damage=LOOSE,
)
paper.formula(
    "(2.10) hessian p, p",
    ("hessian", p, p),
    None,
    note="It runs into one repeated bracket, and breaks off.",
)
paper.formula(
    "(2.11) hessian v, v",
    ("hessian", v, v),
    slip(0, -failed(1) / v**2)
    - slip(1 / v**2, 1 + alpha)
    * failed(
        ((beta + T) * (s**p) ** 2 * log(t) ** 2 * T - (s**p * T * log(t)) ** 2) / (beta + T) ** 2
    )
    - alpha
    * running(
        ((beta + C) * (s**p) ** 2 * log(L) ** 2 * C - (s**p * C * log(L)) ** 2) / (beta + C) ** 2
    )
    - slip(alpha, 0) * failed(1),
    damage="A sum stands loose at the end, and the term that should begin with it has no factor.",
    repair="the last sum moved ahead of the first fraction, and 1 + alpha for its alpha",
)
paper.formula(
    "(2.12) hessian alpha, alpha",
    ("hessian", alpha, alpha),
    None,
    note="It is missing. Of the ten second derivatives, this is the one that the scan lacks.",
)
paper.formula(
    "(2.13) hessian beta, beta",
    ("hessian", beta, beta),
    None,
    note="The first fraction is never closed, and two terms are repeated.",
)
paper.formula(
    "(2.14) hessian alpha, beta",
    ("hessian", alpha, beta),
    failed(1) / beta - failed(1 / displaced_t) + running(1 / beta - 1 / displaced_L),
    repair=MOVED,
    damage=LOOSE,
)
paper.formula(
    "(2.15) hessian alpha, v",
    ("hessian", alpha, v),
    -failed(s**p * T * log(t) / (beta + T)) - running(s**p * C * log(L) / (beta + C)),
)
paper.formula(
    "(2.16) hessian v, p: failures",
    lambda: paper.true(("hessian", v, p), kinds=["failed"]),
    s**p * log(s) * failed(log(t))
    - (1 + alpha)
    * failed(
        ((beta + T) * log(t) * (s**p * v * s**p * T * log(s) * log(t) + T * s**p * log(s)))
        / (beta + T) ** 2
        - v * log(s) * (s**p * T * log(t)) ** 2 / (beta + T) ** 2
    ),
    note="A bracket that is never closed is read as closing with its numerator.",
)
paper.formula(
    "(2.16) hessian v, p: censoring",
    lambda: paper.true(("hessian", v, p), kinds=["censored"]),
    None,
    note="The sign between its two fractions is lost.",
)
paper.formula(
    "(2.17) hessian alpha, p",
    ("hessian", alpha, p),
    -failed(v * T * log(t) * s**p * log(s) / (beta + T))
    - running(v * C * log(L) * s**p * log(s) / (beta + C)),
)
paper.formula(
    "(2.18) hessian beta, p",
    ("hessian", beta, p),
    (1 + alpha)
    * failed(v * t ** slip(p, phi) * log(t) * s**p * log(s) / (beta + t ** slip(p, phi)) ** 2)
    + alpha * running(v * C * log(L) * s**p * log(s) / (beta + C) ** 2),
    repair="v s^p for p as the power of t, twice",
)
paper.formula(
    "(2.19) hessian beta, v",
    ("hessian", beta, v),
    (1 + alpha) * failed(s**p * T * log(t) / (beta + T) ** 2)
    + alpha * running(s**p * C * log(L) / (beta + C) ** 2),
)

z = paper.let("z", -normal_quantile((1 - gamma) / 2))
paper.formula(
    "(3.2) interval",
    wald_limits(gamma),
    Matrix([estimate - z * sqrt(variance), estimate + z * sqrt(variance)]),
    note="The text calls z the 100 (1 - gamma) / 2 percentile. It is counted from the top.",
    ranges=INTERVAL,
)

A = symmetric("a", 4)
a11, a12, a13, a14, _, a22, a23, a24, _, _, a33, a34, _, _, _, a44 = A

# fmt: off
paper.formula(
    "(4.3) determinant",
    (-A).det(),
    (a11*a22*a33*a44 - a11*a22*a34**2 - a11*a23**2*a44 + a11*a23*a34*a24
     + a11*a24*a23*a34 - a11*a24**2*a33)
    - (a12**2*a33*a44 - a12**2*a34**2 - slip(a12*a24*a33*a14, 0)
       - a12*a23*a13*a44 + a12*a23*a34*a14 + a12*a24*a13*a34 - a12*a24*a33*a14)
    + (a13*a12*a23*a44 - a13*a12*a34*a24 - a13**2*a22*a44 + a13*a22*a34*a14
       + a13**2*a24**2 - a13*a24*a23*a14)
    - (a14*a12*a23*a34 - a14*a12*a33*a24 - a14*a22*slip(a33*a14, a13*a34) + a14*a22*a33*a14
       + a14*a23*a13*a24 - a14**2*a23**2),
    note="The second bracket is read to its later end.",
    damage="Its number is lost, the second bracket closes twice, and two terms are repeated.",
    repair="a repeated a12 a24 a33 a14 dropped, and a13 a34 for a33 a14 in the last bracket",
    ranges=anywhere(A),
)
# fmt: on

simulated = partial(paper.table, study=tables.study, replicates=500, options=tables.IN_USE)
simulated(
    "Table 1",
    "table_1.csv",
    columns=tables.ERRORS,
    title="failures, estimates and their errors",
    method="Simulated, with the paper's definitions of the columns.",
    more=tables.errors,
)
simulated("Table 2", "table_2.csv", title="asymptotic covariances", more=tables.covariances)
simulated(
    "Table 3", "table_3.csv", columns={}, title="phi and the reliability in use", more=tables.in_use
)
simulated(
    "Table 4",
    "table_4.csv",
    columns={"estimate": "mean", "SD": "se", "lower 95%": "lower 95%", "upper 95%": "upper 95%"},
    title="intervals at 95%",
    method="Equation (3.2), with the simulated mean and the asymptotic standard error.",
)
simulated(
    "Table 5",
    "table_5.csv",
    columns={},
    title="optimal censoring times",
    more=tables.censoring_times,
)
paper.table(
    "Plans with an optimum",
    None,
    title="the allocation, and censoring times under a budget",
    more=tables.replacements,
)
