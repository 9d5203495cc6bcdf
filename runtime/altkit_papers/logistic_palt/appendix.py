"""Srivastava and Mittal's appendix, as scanned, for both the audit and the optimal switches.

B and H are printed with y on the left and u on the right: both are read as the argument.
"""

from collections.abc import Callable

from sympy import Expr, Integral, exp, symbols

mu, sigma, beta, u, n = symbols("mu sigma beta u n")


def displays(
    x: Expr, y: Expr, let: Callable[[str, Expr], Expr] = lambda _, meaning: meaning
) -> dict[tuple[str, Expr, Expr], Expr]:
    """The six unnumbered displays, by the equation that averages each.

    x and y are the times of the switch and the stop. `let` is given each of the paper's symbols.
    """

    def shifted(time: Expr) -> Expr:
        return x + (time - x) * beta - mu

    def functions(names: str, z: Expr) -> list[Expr]:
        """The paper's K, B and H, or its g, Q and M, at one argument."""
        first, *others = names.split()
        bell = let(first, exp(-z / sigma) / (1 + exp(-z / sigma)) ** 2)
        tilts = ((1 + exp(-z / sigma) - z / divisor) * bell for divisor in (sigma, 2 * sigma))
        return [bell, *map(let, others, tilts)]

    def early(integrand: Expr) -> Expr:
        return Integral(integrand, (u, 0, x))

    def late(integrand: Expr) -> Expr:
        return Integral(integrand, (u, x, y))

    z_c, A = shifted(y), let("A", 1 / (1 + exp(-mu / sigma)))
    (K, B, H), (K_y, B_y, H_y) = functions("K_u B_u H_u", shifted(u)), functions("K_y B_y H_y", z_c)
    g, Q, M = functions("g_u Q_u M_u", u - mu)
    g_2mu, Q_2mu, M_2mu = functions("g_2mu Q_2mu M_2mu", mu)
    P_u = let("P_u", (1 / (1 + exp(-(x - mu) / sigma)) - 1 / (1 + exp(mu / sigma))) / A)
    P_a = let("P_a", (1 / (1 + exp(-z_c / sigma)) - 1 / (1 + exp(-(x - mu) / sigma))) / A)
    P_c = 1 - P_u - P_a
    return {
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
