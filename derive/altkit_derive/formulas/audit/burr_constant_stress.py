"""Nasr (2007), as scanned.

Every formula is a sum over the stress levels, and one level's share is transcribed. The paper's
t_ij and L_j are t[i] and t_c. A subscript j that the scan has dropped or doubled is restored.
"""

from sympy import Expr, log

from altkit_derive.models.statements import c_star

from .paper import Paper, anywhere, slip, symmetric

paper = Paper("burr_constant_stress")
v, p, alpha, beta = paper.model.parameters
(stress,) = paper.model.stresses
t, L, s = paper.t, paper.notation.t_c, c_star / stress
delta = paper.notation.delta[paper.notation.i]
phi = v * s**p
T, C = t**phi, L**phi


def failed(term: Expr | int) -> Expr:
    return paper.sum(delta * term, 1, paper.notation.n)


def running(term: Expr | int) -> Expr:
    return paper.sum((1 - delta) * term, 1, paper.notation.n)


# In several lines the scan has (beta + t^(v s))^p.
displaced_t = slip((beta + t ** (v * s)) ** p, beta + T)
displaced_L = slip((beta + L ** (v * s)) ** p, beta + C)
MOVED = "the exponent p moved from the bracket to s"

paper.add(
    "(2.3) likelihood, second line",
    "loglik",
    failed(log(alpha * beta**alpha * phi * t ** (phi - 1) / (beta + T) ** (alpha + 1)))
    + running(log((1 + C / beta) ** -alpha)),
)
paper.add(
    "(2.3) likelihood, last line",
    "loglik",
    failed(log(alpha * phi * t ** (phi - 1) / (beta + T) * (beta / (beta + T)) ** alpha))
    + paper.sum(slip(1, alpha * (1 - delta)) * log(beta / (beta + C)), 1, paper.notation.n),
    repair="the exponent alpha (1 - delta) on the last bracket",
)
paper.add(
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
paper.add("(2.6) score v", ("score", v), None, note="It ends in eight repeats of a broken line.")
paper.add(
    "(2.7) score p",
    ("score", p),
    failed(log(s))
    + v * s**p * log(s) * failed(log(t))
    - (1 + alpha) * failed(v * T * log(t) * s**p * log(s) / (beta + T))
    - alpha * running(v * C * log(L) * s**p * log(s) / (beta + C)),
)
paper.add(
    "(2.8) score beta",
    ("score", beta),
    -failed(1 / displaced_t)
    + alpha / beta * failed(1)
    - alpha * failed(1 / displaced_t)
    + alpha / beta * running(1)
    - alpha * running(1 / displaced_L),
    repair=MOVED,
)
paper.add(
    "(2.9) score alpha",
    ("score", alpha),
    failed(1) / alpha
    + log(beta) * failed(1)
    - failed(log(displaced_t))
    + running(log(beta))
    - running(log(displaced_L)),
    repair=MOVED,
)
paper.add(
    "(2.10) hessian p, p",
    ("hessian", p, p),
    None,
    note="It runs into one repeated bracket, and breaks off.",
)
paper.add(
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
    note="The scan seems to have moved the head of the second term to the end.",
    repair="the last sum moved ahead of the first fraction, and 1 + alpha for its alpha",
)
paper.add(
    "(2.12) hessian alpha, alpha",
    ("hessian", alpha, alpha),
    None,
    note="It is missing. Of the ten second derivatives, this is the one that the scan lacks.",
)
paper.add(
    "(2.13) hessian beta, beta",
    ("hessian", beta, beta),
    None,
    note="The first fraction is never closed, and two terms are repeated.",
)
paper.add(
    "(2.14) hessian alpha, beta",
    ("hessian", alpha, beta),
    failed(1) / beta - failed(1 / displaced_t) + running(1 / beta - 1 / displaced_L),
    repair=MOVED,
)
paper.add(
    "(2.15) hessian alpha, v",
    ("hessian", alpha, v),
    -failed(s**p * T * log(t) / (beta + T)) - running(s**p * C * log(L) / (beta + C)),
)
paper.add(
    "(2.16) hessian v, p: failures",
    lambda: paper.true(("hessian", v, p), ["failed"]),
    s**p * log(s) * failed(log(t))
    - (1 + alpha)
    * failed(
        ((beta + T) * log(t) * (s**p * v * s**p * T * log(s) * log(t) + T * s**p * log(s)))
        / (beta + T) ** 2
        - v * log(s) * (s**p * T * log(t)) ** 2 / (beta + T) ** 2
    ),
    note="A bracket that is never closed is read as closing with its numerator.",
)
paper.add(
    "(2.16) hessian v, p: censoring",
    lambda: paper.true(("hessian", v, p), ["censored"]),
    None,
    note="The sign between its two fractions is lost.",
)
paper.add(
    "(2.17) hessian alpha, p",
    ("hessian", alpha, p),
    -failed(v * T * log(t) * s**p * log(s) / (beta + T))
    - running(v * C * log(L) * s**p * log(s) / (beta + C)),
)
paper.add(
    "(2.18) hessian beta, p",
    ("hessian", beta, p),
    (1 + alpha)
    * failed(v * t ** slip(p, phi) * log(t) * s**p * log(s) / (beta + t ** slip(p, phi)) ** 2)
    + alpha * running(v * C * log(L) * s**p * log(s) / (beta + C) ** 2),
    repair="v s^p for p as the power of t, twice",
)
paper.add(
    "(2.19) hessian beta, v",
    ("hessian", beta, v),
    (1 + alpha) * failed(s**p * T * log(t) / (beta + T) ** 2)
    + alpha * running(s**p * C * log(L) / (beta + C) ** 2),
)

A = symmetric("a", 4)
a11, a12, a13, a14, _, a22, a23, a24, _, _, a33, a34, _, _, _, a44 = A

# fmt: off
paper.add(
    "(4.3) determinant",
    lambda: (-A).det(),
    (a11*a22*a33*a44 - a11*a22*a34**2 - a11*a23**2*a44 + a11*a23*a34*a24
     + a11*a24*a23*a34 - a11*a24**2*a33)
    - (a12**2*a33*a44 - a12**2*a34**2 - slip(a12*a24*a33*a14, 0)
       - a12*a23*a13*a44 + a12*a23*a34*a14 + a12*a24*a13*a34 - a12*a24*a33*a14)
    + (a13*a12*a23*a44 - a13*a12*a34*a24 - a13**2*a22*a44 + a13*a22*a34*a14
       + a13**2*a24**2 - a13*a24*a23*a14)
    - (a14*a12*a23*a34 - a14*a12*a33*a24 - a14*a22*slip(a33*a14, a13*a34) + a14*a22*a33*a14
       + a14*a23*a13*a24 - a14**2*a23**2),
    note="Its number is lost. The second bracket closes twice, and is read to its later end.",
    repair="a repeated a12 a24 a33 a14 dropped, and a13 a34 for a33 a14 in the last bracket",
    ranges=anywhere(A),
)
# fmt: on
