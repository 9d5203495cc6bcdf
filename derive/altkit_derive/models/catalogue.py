"""The built-in distributions. `make generate` emits every one stated here."""

from math import inf

from sympy import erfc, exp, log, lowergamma, sqrt, symbols
from sympy import gamma as gamma_function

from .functions import prentice_survival
from .statements import Distribution, Limit, scale, t

shape, sigma, alpha, power, spread = symbols("shape sigma alpha power spread", positive=True)
location, q = symbols("location q", real=True)

u = t / scale

exponential = Distribution("exponential", survival=exp(-u), parameters={scale: "positive"})

rayleigh = Distribution("rayleigh", survival=exp(-(u**2) / 2), parameters={scale: "positive"})

weibull = Distribution(
    "weibull", survival=exp(-(u**shape)), parameters={scale: "positive", shape: "positive"}
)

lognormal = Distribution(
    "lognormal",
    survival=erfc(log(u) / sigma / sqrt(2)) / 2,
    parameters={scale: "positive", sigma: "positive"},
)

loglogistic = Distribution(
    "loglogistic", survival=1 / (1 + u**shape), parameters={scale: "positive", shape: "positive"}
)

inverse_weibull = Distribution(
    "inverse_weibull", cdf=exp(-(u**-shape)), parameters={scale: "positive", shape: "positive"}
)

burr = Distribution(
    "burr",
    survival=(1 + u**shape) ** -alpha,
    parameters={scale: "positive", shape: "positive", alpha: "positive"},
    limit=Limit(weibull, "alpha", inf, dragging="scale"),
)

lomax = Distribution(
    "lomax",
    survival=(1 + u) ** -alpha,
    parameters={scale: "positive", alpha: "positive"},
    start={alpha: 2},
    limit=Limit(exponential, "alpha", inf, dragging="scale"),
)

truncated_logistic = Distribution(
    "truncated_logistic",
    survival=(1 + exp(-location)) / (1 + exp(u - location)),
    parameters={scale: "positive", location: "real"},
    start={location: 2},
    limit=Limit(exponential, "location", -inf),
)

gompertz = Distribution(
    "gompertz",
    survival=exp(-shape * (exp(u) - 1)),
    parameters={scale: "positive", shape: "positive"},
    start={shape: 0.3},
    limit=Limit(exponential, "shape", inf, dragging="scale"),
)

exponentiated_weibull = Distribution(
    "exponentiated_weibull",
    cdf=(1 - exp(-(u**shape))) ** power,
    parameters={scale: "positive", shape: "positive", power: "positive"},
)

birnbaum_saunders = Distribution(
    "birnbaum_saunders",
    survival=erfc((sqrt(u) - 1 / sqrt(u)) / shape / sqrt(2)) / 2,
    parameters={scale: "positive", shape: "positive"},
)

# Stress stretches time, so in these three the location is the time scale, and the usual
# sigma is `spread` times it.
z = (u - 1) / spread
normal = Distribution(
    "normal", survival=erfc(z / sqrt(2)) / 2, parameters={scale: "positive", spread: "positive"}
)
logistic = Distribution(
    "logistic", survival=1 / (1 + exp(z)), parameters={scale: "positive", spread: "positive"}
)
gumbel = Distribution(
    "gumbel", survival=exp(-exp(z)), parameters={scale: "positive", spread: "positive"}
)

gamma = Distribution(
    "gamma",
    cdf=lowergamma(shape, u) / gamma_function(shape),
    parameters={scale: "positive", shape: "positive"},
)

generalised_gamma = Distribution(
    "generalised_gamma",
    survival=prentice_survival(log(u) / sigma, q),
    parameters={scale: "positive", sigma: "positive", q: "real"},
    start={q: 0.7},
)

# The time scale is the mean, and `shape` is the usual lambda over the mean.
inverse_gaussian = Distribution(
    "inverse_gaussian",
    cdf=erfc(sqrt(shape / 2) * (1 / sqrt(u) - sqrt(u))) / 2
    + exp(2 * shape) * erfc(sqrt(shape / 2) * (1 / sqrt(u) + sqrt(u))) / 2,
    parameters={scale: "positive", shape: "positive"},
)

DISTRIBUTIONS = [item for item in list(globals().values()) if isinstance(item, Distribution)]

# What engineers call a distribution's parameters.
CUSTOMARY = {weibull.name: {"scale": "eta", "shape": "beta"}}
