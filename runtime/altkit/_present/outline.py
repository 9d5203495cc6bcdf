"""A result's document as sentences and tables, for the terminal and for HTML alike."""

from .demonstration import demonstration_outline
from .fit import comparison_outline, fit_outline
from .plan import plan_outline
from .sections import Outline
from .simulation import grid_outline, simulation_outline
from .wording import Document

_BY_KEY = {
    "simulations": grid_outline,
    "outcomes": simulation_outline,
    "demonstration": demonstration_outline,
    "gav": plan_outline,
    "models": comparison_outline,
    "data": fit_outline,
}


def outline(document: Document) -> Outline:
    return next(make for key, make in _BY_KEY.items() if key in document)(document)
