"""Kamal, Zarrin and Islam (2013), as scanned.

Every unit fails, so their n is r. Their x1, x2, t_1j and t_2j are stress_1, stress_2 and t[i].
"""

from functools import partial

from sympy import Dummy, Expr, Matrix, Symbol, exp, log, solve

from altkit_derive.formulas.check import entry_terms

from .paper import Paper, anywhere, slip, symmetric

paper = Paper("lomax_step_stress", censoring=False)
a, b, alpha = paper.model.parameters
x1, x2 = paper.model.stresses
n1, n, _ = paper.notation.counts
n2, t, tau = n - n1, paper.t, paper.model.tau

low = partial(paper.sum, first=1, last=n1)
high = partial(paper.sum, first=n1 + 1, last=n)
theta1, theta2, ratio = exp(a + b * x1), exp(a + b * x2), exp(b * (x2 - x1))
D1, D2 = theta1 + t, theta2 + tau * (ratio - 1) + t
D2_thetas = theta2 + tau * (theta2 / theta1 - 1) + t
N2 = x2 * theta2 + tau * (x2 - x1) * ratio

paper.add(
    "(3.1) likelihood",
    "loglik",
    low(log(alpha * theta1**alpha / D1 ** (alpha + 1)))
    + high(log(alpha * theta2**alpha / D2_thetas ** (alpha + 1))),
)
for label, log_theta1, log_theta2 in (
    ("(3.2) log-likelihood", log(theta1), log(theta2)),
    ("(3.3) log-likelihood", a + b * x1, a + b * x2),
):
    paper.add(
        label,
        "loglik",
        n * log(alpha)
        + n1 * alpha * log_theta1
        + n2 * alpha * log_theta2
        - (alpha + 1) * low(log(D1))
        - (alpha + 1) * high(log(D2_thetas)),
    )
paper.add(
    "(3.4) score a",
    ("score", a),
    n * alpha - (alpha + 1) * low(theta1 / D1) - (alpha + 1) * high(theta2 / D2),
)
paper.add(
    "(3.5) score b",
    ("score", b),
    n1 * x1 * alpha
    + n2 * x2 * alpha
    - (alpha + 1) * low(x1 * theta1 / D1)
    - (alpha + 1) * high(N2 / D2),
)
paper.add(
    "(3.6) score alpha",
    ("score", alpha),
    n / alpha + n1 * (a + b * x1) + n2 * (a + b * x2) - low(log(D1)) - high(log(D2)),
)


def best_alpha() -> Expr:
    """The root of the true score in alpha, to which each failure adds 1 / alpha and a constant."""
    terms = entry_terms(paper.model, ("score", alpha))
    constants = {unit: terms[unit] - 1 / alpha for unit in ("failed", "failed_after")}
    return -n / paper.notation.total(constants)


def profile_score(parameter: Symbol) -> Expr:
    return paper.true(("score", parameter)).xreplace({alpha: best_alpha()})


psi = low(log(D1)) + high(log(D2)) - n1 * (a + b * x1) - n2 * (a + b * x2)
paper.add("(3.7) estimate of alpha", best_alpha, n / psi)
paper.add(
    "(3.8) profile score a",
    partial(profile_score, a),
    n**2 / psi
    - (n / psi + 1) * low(theta1 / D1)
    - (n / psi + 1) * high(exp(a + b * slip(x1, x2)) / D2),
    repair="x2 for x1 in the last numerator",
)
paper.add(
    "(3.9) profile score b",
    partial(profile_score, b),
    n / psi * (n1 * x1 + n2 * x2)
    - (n / psi + 1) * low(x1 * theta1 / D1)
    - (n / psi + 1) * high(N2 / D2),
)
paper.add(
    "hessian a, a",
    ("hessian", a, a),
    -(alpha + 1) * low((D1 * theta1 - exp(2 * (a + b * x1))) / D1**2)
    - (alpha + 1) * high((D2 * theta2 - exp(2 * (a + b * x2))) / D2**2),
)
paper.add(
    "hessian b, b",
    ("hessian", b, b),
    -(alpha + 1) * low(x1**2 * theta1 * t / D1**2)
    - (alpha + 1)
    * high(D2 * (x2**2 * theta2 + tau * (x2 - x1) ** 2 * ratio) / D2**2 - N2**2 / D2**2),
    note="The last line holds the index j, and is read as part of the sum before it.",
)
paper.add("hessian alpha, alpha", ("hessian", alpha, alpha), -n / alpha**2)
bracket = tau * (x1 * ratio - x2) + x2 * t
paper.add(
    "hessian a, b",
    ("hessian", a, b),
    -(alpha + 1) * low(x1 * theta1 * t / D1**2)
    - (alpha + 1) * high(slip(theta2 + bracket, theta2 * bracket) / D2**2),
    repair="a product for the sum in the last numerator",
)
paper.add(
    "hessian a, alpha",
    ("hessian", a, alpha),
    n - low(theta1 / D1) - high(exp(a + b * slip(x1, x2)) / D2 ** slip(2, 1)),
    note="The scan labels it a, a. It stands where the a, alpha entry belongs.",
    repair="x2 for x1 in the last numerator, and no square on its denominator",
)
paper.add(
    "hessian alpha, b",
    ("hessian", alpha, b),
    n1 * x1 + n2 * x2 - low(x1 * theta1 / D1) - high(N2 / D2),
)

P, x0 = Symbol("P", positive=True), Symbol("x0", real=True)
Sigma = symmetric("Sigma", 3)
t_p = exp(a + b * x0) * (1 - (1 - P) ** (1 / alpha)) / (1 - P) ** (1 / alpha)
AT_USE = {P: (0.1, 0.9), x0: (0.0, 1.0)}


def quantile() -> Expr:
    level = Dummy(real=True)
    (root,) = solve(paper.model.log_survival - level, paper.model.t, simplify=False, check=False)
    return root.xreplace({level: log(1 - P), x1: x0})


def delta_method() -> Expr:
    gradient = Matrix([quantile()]).jacobian(paper.model.parameters)
    return (gradient * Sigma * gradient.T)[0]


row = Matrix([t_p]).jacobian([a, b, alpha])
paper.add("quantile at use stress", quantile, t_p, ranges=AT_USE)
paper.add(
    "variance of the quantile",
    delta_method,
    (row * Sigma * row.T)[0] / slip(row.dot(row), 1),
    note="A row has no inverse, so the printed one is read as the Moore-Penrose inverse.",
    repair="a transpose for the inverse",
    ranges=AT_USE | anywhere(Sigma),
)
