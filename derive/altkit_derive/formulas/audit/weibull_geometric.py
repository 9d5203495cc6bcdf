"""Kamal, as scanned.

Every formula is a sum over the stress levels k, and one level's share is transcribed. The
paper's k, x_k(i) and x_k(r) are stress, t[i] and t_c. Only (5) has a number.
"""

from functools import partial

from sympy import Expr, exp, factorial, log

from .paper import Paper

paper = Paper("weibull_geometric")
alpha, beta, lam = paper.model.parameters
(k,) = paper.model.stresses
_, r, n = paper.notation.counts
x, x_r = paper.t, paper.notation.t_c

total = partial(paper.sum, first=1, last=r)
rate = lam**k / alpha
powers = total(x**beta) + (n - r) * x_r**beta
orderings = log(factorial(n) / factorial(n - r))
ORDERED = "It is held against the likelihood of the order statistics, which has n! / (n - r)!."


def of_order_statistics() -> Expr:
    return paper.true("loglik") + orderings


paper.add(
    "(5) likelihood",
    of_order_statistics,
    orderings
    + r * log(rate**beta * beta)
    + total(log(x ** (beta - 1) * exp(-((rate * x) ** beta))))
    + (n - r) * log(exp(-((rate * x_r) ** beta))),
    note=ORDERED,
)
paper.add(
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
paper.add(
    "score alpha",
    ("score", alpha),
    -r * beta / alpha + beta * lam ** (k * beta) * (1 / alpha) ** (beta + 1) * powers,
    note="The limit r_k is read as r.",
)
paper.add("score lambda", ("score", lam), k * r * beta / lam - k * beta / lam * rate**beta * powers)
paper.add(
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
paper.add(
    "hessian alpha, alpha",
    ("hessian", alpha, alpha),
    r * beta / alpha**2
    - beta * (beta + 1) * lam ** (k * beta) * (1 / alpha) ** (beta + 2) * powers,
)
paper.add(
    "hessian lambda, lambda",
    ("hessian", lam, lam),
    -k * r * beta / lam**2 - k * beta / lam**2 * (k * beta - 1) * rate**beta * powers,
)
paper.add(
    "hessian beta, beta",
    ("hessian", beta, beta),
    -r / beta**2
    - rate**beta * total(x**beta * (log(x) + log(rate)) ** 2)
    - (n - r) * rate**beta * x_r**beta * (log(x_r) + log(rate)) ** 2,
)
paper.add(
    "hessian alpha, lambda",
    ("hessian", alpha, lam),
    k * beta**2 / (alpha * lam) * rate**beta * powers,
)
paper.add(
    "hessian beta, lambda",
    ("hessian", beta, lam),
    None,
    note="Its opening is lost, which leaves an index i outside any sum.",
)
braces = rate**beta / alpha + beta / alpha * rate**beta * log(rate)
paper.add(
    "hessian alpha, beta",
    ("hessian", alpha, beta),
    -r / alpha
    + beta / alpha * rate**beta * total(x**beta * log(x))
    + total(x**beta * braces)
    + (n - r) * beta / alpha * rate**beta * x_r**beta * log(x_r)
    + (n - r) * x_r**beta * braces,
    note="The sum over k closes twice, and is read to its later end.",
)
