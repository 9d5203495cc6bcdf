"""The built-in life-stress relations."""

import sys
from math import inf

from sympy import Rational, log, sqrt

from .statements import Relation, x


class Thermal(Relation):
    """g is 1 / (k T) in 1/eV, so the coefficient is an activation energy."""

    coefficient_unit = "eV"


def _thermal(suffix: str, kelvin: object, zero: float, unit: str) -> list[Relation]:
    g = Rational("11604.518") / kelvin
    return [
        Thermal(f"arrhenius{suffix}", g, domain=(zero, inf), unit=unit),
        Thermal(f"eyring{suffix}", g, offset=-log(kelvin), domain=(zero, inf), unit=unit),
    ]


RELATIONS = [
    *_thermal("", x + Rational("273.15"), -273.15, "Celsius"),
    *_thermal("_k", x, 0, "kelvin"),
    *_thermal("_f", (x + Rational("459.67")) * 5 / 9, -459.67, "Fahrenheit"),
    Relation("power", log(x), domain="positive"),
    Relation("linear", x),
    Relation("reciprocal", 1 / x, domain="positive"),
    Relation("sqrt", sqrt(x), domain=(-sys.float_info.min, inf)),  # an open range that holds 0
    Relation("logit", log(x / (1 - x)), domain=(0, 1), unit="fraction"),
    Relation("logit_percent", log(x / (100 - x)), domain=(0, 100), unit="percent"),
]
