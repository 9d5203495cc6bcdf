"""Matplotlib plots of fits, plans and simulations.

Each function draws on `ax`, or on a new pyplot figure, and returns the axes.
"""

from ._criterion import criterion
from ._life_stress import life_stress
from ._probability import probability, residuals
from ._profile import profile
from ._simulations import coverage, mse, spread

__all__ = [
    "coverage",
    "criterion",
    "life_stress",
    "mse",
    "probability",
    "profile",
    "residuals",
    "spread",
]
