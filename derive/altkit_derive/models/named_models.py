"""The five papers' models, in the papers' own parameters."""

from math import inf

from sympy import exp, symbols

from .catalogue import inverse_weibull, location, lomax, shape, truncated_logistic, weibull
from .statements import Distribution, Limit, NamedModel, accelerated, c_star, scale, stress, t

lam, alpha, beta, sigma, v, phi = symbols("lambda alpha beta sigma v phi", positive=True)
mu, p, a, b = symbols("mu p a b", real=True)

inverse_weibull_palt = NamedModel(
    "inverse_weibull_palt",
    "Hassan and Al-Thobety (2012)",
    inverse_weibull,  # F = exp(-lambda t^-alpha)
    (lam, alpha, beta),
    {scale: lam ** (1 / alpha) / beta**accelerated, shape: alpha},
)

logistic_palt = NamedModel(
    "logistic_palt",
    "Srivastava and Mittal",
    truncated_logistic,
    (mu, sigma, beta),
    {scale: sigma / beta**accelerated, location: mu / sigma},
)

weibull_geometric = NamedModel(
    "weibull_geometric",
    "Kamal",
    weibull,
    (alpha, beta, lam),
    {scale: alpha / lam**stress, shape: beta},
)

lomax_step_stress = NamedModel(
    "lomax_step_stress",
    "Kamal, Zarrin and Islam (2013)",
    lomax,
    (a, b, alpha),
    {scale: exp(a + b * stress)},
)

# Nasr holds beta common while phi follows the stress, so his Burr has no time scale to act on.
nasr_weibull = Distribution(
    "weibull", survival=exp(-(t**phi) / beta), parameters={phi: "positive", beta: "positive"}
)
nasr_burr = Distribution(
    "burr",
    survival=(1 + t**phi / beta) ** -alpha,
    parameters={phi: "positive", beta: "positive", alpha: "positive"},
    limit=Limit(nasr_weibull, "alpha", inf, dragging="beta"),
)
burr_constant_stress = NamedModel(
    "burr_constant_stress",
    "Nasr (2007)",
    nasr_burr,
    (v, p, alpha, beta),
    {phi: v * (c_star / stress) ** p},
)

NAMED_MODELS = [
    inverse_weibull_palt,
    logistic_palt,
    burr_constant_stress,
    weibull_geometric,
    lomax_step_stress,
]
