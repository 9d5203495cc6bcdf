"""Srivastava and Mittal's appendix, as scanned, for both the audit and the optimal switches.

x and y are the times of the switch and the stop. B and H are printed with y on the left and u on
the right: both are read as the argument.
"""

from sympy import Expr, Integral, exp, symbols

mu, sigma, beta, u, n, x, y = symbols("mu sigma beta u n tau t_c")


def shifted(time: Expr) -> Expr:
    return x + (time - x) * beta - mu


z_c = shifted(y)
e_c, A = exp(-z_c / sigma), 1 / (1 + exp(-mu / sigma))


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


# The six unnumbered displays, by the equation that averages each.
DISPLAYS = {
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
