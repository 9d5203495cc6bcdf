"""Hassan and Al-Thobety (2012), as scanned.

Their y_i, y_n1 and y_r are t[i], tau and t_c. The scan's n_alpha is read as n_a.
"""

from sympy import Expr, Symbol, exp, log

from .paper import Paper, anywhere, slip, symmetric

paper = Paper("inverse_weibull_palt")
lam, alpha, beta = paper.model.parameters
n1, r, n = paper.notation.counts
n_a, n_c = r - n1, n - r
y = paper.t

d, d_r = y - paper.model.tau, paper.notation.t_c - paper.model.tau
w, w_r = d * beta + paper.model.tau, d_r * beta + paper.model.tau
e = exp(-lam * w_r**-alpha)


def sum_1(term: Expr) -> Expr:
    return paper.sum(term, 1, n1)


def sum_2(term: Expr) -> Expr:
    return paper.sum(term, n1 + 1, r)


def _inside_exp(elapsed: Expr) -> Expr:
    return -lam * (slip(-1, 1) * elapsed * beta + paper.model.tau) ** -alpha


paper.add(
    "(3.1) likelihood",
    "loglik",
    sum_1(log(alpha * lam * y ** -(alpha + 1) * exp(-lam * y**-alpha)))
    + sum_2(log(alpha * lam * beta * w ** -(alpha + 1) * exp(_inside_exp(d))))
    + n_c * log(1 - exp(_inside_exp(d_r))),
    repair="the minus sign dropped from -(y - y_n1) beta in two exponents",
)
paper.add(
    "(3.2) log-likelihood",
    "loglik",
    (n1 + n_a) * log(alpha)
    + (n1 + n_a) * log(lam)
    + n_a * log(beta)
    - (alpha + 1) * (sum_1(log(y)) + sum_2(log(w)))
    - lam * (sum_1(y**-alpha) + sum_2(w**-alpha))
    + n_c * log(1 - e),
)
paper.add(
    "(3.3) score lambda",
    ("score", lam),
    (n1 + n_a) / lam - sum_1(y**-alpha) - sum_2(w**-alpha) + n_c * w_r**-alpha * e / (1 - e),
)
paper.add(
    "(3.4) score alpha",
    ("score", alpha),
    None,
    note="Its lines are repeated and run together with those of (3.3).",
)
paper.add(
    "(3.5) score beta",
    ("score", beta),
    n_a / beta
    - (alpha + 1) * sum_2(d / w)
    + alpha * lam * sum_2(d / w ** slip(1, alpha + 1))
    - n_c * alpha * lam * d_r * w_r ** (-alpha - 1) * e / (1 - e),
    repair="the power alpha + 1 on the denominator of the second sum",
)
paper.add(
    "f11 information lambda, lambda",
    ("information", lam, lam),
    (n1 + n_a) / lam**2 + n_c * w_r ** (-2 * alpha) * e / (1 - e) ** 2,
)
paper.add(
    "f22 information alpha, alpha",
    ("information", alpha, alpha),
    (n1 + n_a) / alpha**2
    + lam * (sum_1(y**-alpha * log(y) ** 2) + sum_2(w**-alpha * log(w) ** 2))
    + n_c * lam * w_r**-alpha * log(w_r) ** 2 * e / (1 - e) ** 2 * (lam * w_r**-alpha - 1 + e),
    note="The bracket after lambda is never closed. It is read as closing after the two sums.",
)
paper.add(
    "f33 information beta, beta",
    ("information", beta, beta),
    None,
    note="One sum appears twice with different powers, and an exponent has left its line.",
)
paper.add(
    "f12 information lambda, alpha",
    ("information", lam, alpha),
    -sum_1(y**-alpha * log(y))
    - sum_2(w**-alpha * log(w))
    - n_c * w_r**-alpha * log(w_r) * e / (1 - e) ** 2 * (slip(1, lam) * w_r**-alpha + e - 1),
    note="Three loose lines are read as numerator, denominator and factor, and the sums run to n.",
    repair="a factor lambda at the start of the last bracket",
)
paper.add(
    "f13 information lambda, beta",
    ("information", lam, beta),
    -alpha * sum_2(d / w ** (alpha + 1))
    - (n_c * alpha * d_r * w_r ** (-alpha - 1) * exp(-lam * w_r ** slip(alpha, -alpha)))
    / (1 - e) ** 2
    * (lam * w_r**-alpha + e - 1),
    repair="-alpha for alpha in the numerator's exponential",
)
paper.add(
    "f23 information alpha, beta: failures",
    lambda: paper.true(("information", alpha, beta), ["failed"]),
    sum_2(d / w)
    - lam * (sum_2(-alpha * d * log(w) / w ** (alpha + 1)) + sum_2(d / w ** (alpha + 1))),
)
paper.add(
    "f23 information alpha, beta: censoring",
    lambda: paper.true(("information", alpha, beta), ["censored"]),
    None,
    note="The last bracket is a stack of repeated fragments.",
)

F = symmetric("f", 3)
dF = F.applyfunc(lambda entry: Symbol(f"d{entry}"))  # the derivatives in pi
f11, f12, f13, _, f22, f23, _, _, f33 = F
p11, p12, p13, _, p22, p23, _, _, p33 = map(slip, F, dF)

paper.add(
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
    ranges=anywhere(F, dF),
)
