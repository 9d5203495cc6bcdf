"""Matplotlib plots of fits, plans and simulations.

Each function draws on `ax`, or on a new pyplot figure, and returns the axes.
"""

from ._criterion import criterion
from ._in_use import hazard, reliability
from ._life_stress import life_stress
from ._posterior import posterior
from ._probability import probability, residuals
from ._profile import profile
from ._simulations import coverage, mse, spread

__all__ = [
    "coverage",
    "criterion",
    "hazard",
    "life_stress",
    "mse",
    "posterior",
    "probability",
    "profile",
    "reliability",
    "residuals",
    "spread",
]
