"""The built-in distributions and relations. `make generate` emits every one stated here."""

from math import inf

from sympy import Rational, erfc, exp, log, sqrt, symbols

from .statements import Distribution, Limit, Relation, scale, t, x

shape, sigma, alpha, power, spread = symbols("shape sigma alpha power spread", positive=True)
location = symbols("location", real=True)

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


def _thermal(suffix: str, kelvin: object, zero: float, unit: str) -> list[Relation]:
    g = Rational("11604.518") / kelvin  # 1 / (k T) in 1/eV: the coefficient is an energy in eV
    return [
        Relation(f"arrhenius{suffix}", g, domain=(zero, inf), unit=unit),
        Relation(f"eyring{suffix}", g, offset=-log(kelvin), domain=(zero, inf), unit=unit),
    ]


RELATIONS = [
    *_thermal("", x + Rational("273.15"), -273.15, "Celsius"),
    *_thermal("_k", x, 0, "kelvin"),
    *_thermal("_f", (x + Rational("459.67")) * 5 / 9, -459.67, "Fahrenheit"),
    Relation("power", log(x), domain="positive"),
    Relation("linear", x),
    Relation("logit", log(x / (1 - x)), domain=(0, 1), unit="fraction"),
    Relation("logit_percent", log(x / (100 - x)), domain=(0, 100), unit="percent"),
]

DISTRIBUTIONS = [item for item in list(globals().values()) if isinstance(item, Distribution)]
