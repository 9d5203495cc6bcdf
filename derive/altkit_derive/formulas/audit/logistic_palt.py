"""Srivastava and Mittal, as scanned.

Their u_(i), u_(nq1), u_(nqr), nq1 and nqr are t[i], tau, t_c, n1 and r. The scan's subscript l
is read as 1.
"""

from functools import partial

from sympy import Expr, Integral, Symbol, exp, log

from altkit_derive.formulas.check import entry_terms

from .paper import Paper

paper = Paper("logistic_palt")
mu, sigma, beta = paper.model.parameters
n1, r, n = paper.notation.counts
x, y = paper.model.tau, paper.notation.t_c

sum_1 = partial(paper.sum, first=1, last=n1)
sum_2 = partial(paper.sum, first=n1 + 1, last=r)
sum_c = partial(paper.sum, first=r + 1, last=n)


def shifted(u: Expr) -> Expr:
    return x + (u - x) * beta - mu


z_1, z_2, z_c = paper.t - mu, shifted(paper.t), shifted(y)
e_0, e_1, e_2, e_c = (exp(-z / sigma) for z in (mu, z_1, z_2, z_c))
A = 1 / (1 + e_0)

paper.add(
    "(3.3) likelihood",
    "loglik",
    sum_1(log(e_1 / (A * sigma * (1 + e_1) ** 2)))
    + sum_2(log(beta * e_2 / (A * sigma * (1 + e_2) ** 2)))
    + sum_c(log(e_c / (A * (1 + e_c)))),
)
paper.add(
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
paper.add(
    "score beta",
    ("score", beta),
    (r - n1) / beta
    - sum_2((paper.t - x) / sigma)
    - sum_c((y - x) / sigma)
    + 2 * sum_2((paper.t - x) / sigma * e_2 / (1 + e_2))
    + sum_c(e_c / (1 + e_c) * (y - x) / sigma),
)
paper.add(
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
paper.add(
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

# The appendix. B and H are printed with y on the left and u on the right: both are the argument.
# The six are taken from its opening, since A2 and A3 repeat them with unbalanced brackets.
u = Symbol("u", positive=True)


def _bell(z: Expr) -> Expr:
    return exp(-z / sigma) / (1 + exp(-z / sigma)) ** 2


def _weighted(z: Expr, divisor: Expr) -> Expr:
    return (1 + exp(-z / sigma) - z / divisor) * _bell(z)


K, B, H = _bell(shifted(u)), _weighted(shifted(u), sigma), _weighted(shifted(u), 2 * sigma)
g, Q, M = _bell(u - mu), _weighted(u - mu, sigma), _weighted(u - mu, 2 * sigma)
K_y, B_y, H_y = (function.subs(u, y) for function in (K, B, H))
g_2mu, Q_2mu, M_2mu = (function.subs(u, 2 * mu) for function in (g, Q, M))
P_u = (1 / (1 + exp(-(x - mu) / sigma)) - 1 / (1 + exp(mu / sigma))) / A
P_a = (1 / (1 + e_c) - 1 / (1 + exp(-(x - mu) / sigma))) / A
P_c = 1 - P_u - P_a


def early(integrand: Expr) -> Expr:
    return Integral(integrand, (u, 0, x))


def late(integrand: Expr) -> Expr:
    return Integral(integrand, (u, x, y))


APPENDIX = {
    ("A1", beta, beta): n * P_a / beta**2
    + n * P_c / sigma**2 * (y - x) ** 2 * K_y
    + 2 * n * beta / (A * sigma**3) * late((u - x) ** 2 * K**2),
    ("A2", mu, beta): -n * P_c / sigma**2 * (y - x) * K_y
    - 2 * n * beta / (A * sigma**3) * late((u - x) * K**2),
    ("A3", sigma, beta): -n * P_c / sigma**2 * (y - x) * (1 - B_y)
    - n * beta / (A * sigma**3) * late((u - x) * K * (1 - 2 * B)),
    ("A4", mu, mu): -n * g_2mu / sigma**2
    + n * P_c / sigma**2 * K_y
    + 2 * n / (A * sigma**3) * early(g**2)
    + 2 * n * beta / (A * sigma**3) * late(K**2),
    ("A5", sigma, mu): -n * Q_2mu / sigma**2
    + n * P_c / sigma**2 * (1 - B_y)
    + n / (A * sigma**3) * early(g * (1 - 2 * Q))
    + n * beta / (A * sigma**3) * late(K * (1 - 2 * B)),
    ("A6", sigma, sigma): -n * (P_u + P_a) / sigma**2
    + 2 * n * mu * M_2mu / sigma**3
    + 2 * n * P_c / sigma**3 * z_c * (1 - H_y)
    + 2 * n / (A * sigma**4) * early((u - mu) * g * (1 - 2 * M))
    + 2 * n * beta / (A * sigma**4) * late(shifted(u) * K * (1 - 2 * H)),
}


def expectation(first: Symbol, second: Symbol, conditional: bool) -> Expr:
    """The expected information when x and y are fixed times, or are failures n1 and r."""
    t = paper.model.t
    term = entry_terms(paper.model, ("information", first, second))
    chance = {unit: exp(value) for unit, value in paper.model.terms.items()}
    before = early((term["failed"] * chance["failed"]).xreplace({t: u}))
    after = late((term["failed_after"] * chance["failed_after"]).xreplace({t: u}))
    running = term["censored_after"].xreplace({t: y})
    past_x, past_y = chance["censored"].xreplace({t: x}), chance["censored_after"].xreplace({t: y})
    if not conditional:
        return n * (before + after + past_y * running)
    # Given two order statistics, the others are samples from the pieces of the distribution.
    return (
        (n1 - 1) * before / (1 - past_x)
        + term["failed"].xreplace({t: x})
        + (r - n1 - 1) * after / (past_x - past_y)
        + term["failed_after"].xreplace({t: y})
        + (n - r) * running
    )


# A1 to A6 average these six over the two order statistics. Each is held against what the paper
# calls it, and against the quantity that its form suggests.
CONDITIONAL = "The paper calls it conditional, which would fix the numbers of failures."
for conditional, meaning in ((False, "at fixed times"), (True, "given the failure times")):
    for (number, first, second), printed in APPENDIX.items():
        paper.add(
            f"({number}) {first}, {second} {meaning}",
            partial(expectation, first, second, conditional),
            printed,
            note=CONDITIONAL if conditional else "",
            ranges={n1: (15, 20), r: (25, 30), n: (35, 40)},
        )
