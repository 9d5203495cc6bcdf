"""The kinds of result, and each one's document as sentences and tables."""

from collections.abc import Callable
from typing import NamedTuple

from altkit._shown import Document

from .demonstration import demonstration_outline
from .fit import comparison_outline, fit_outline
from .plan import plan_outline
from .sections import Outline
from .simulation import grid_outline, simulation_outline


class Kind(NamedTuple):
    """A document is of the first kind whose `key` it has. The `title` heads its report."""

    key: str
    title: str
    outline: Callable[[Document], Outline]


GRID = Kind("simulations", "Simulation", grid_outline)
SIMULATION = Kind("outcomes", "Simulation", simulation_outline)
DEMONSTRATION = Kind("demonstration", "Demonstration test", demonstration_outline)
PLAN = Kind("gav", "Test plan", plan_outline)
COMPARISON = Kind("models", "Comparison", comparison_outline)
FIT = Kind("data", "Life estimate", fit_outline)
KINDS = (GRID, SIMULATION, DEMONSTRATION, PLAN, COMPARISON, FIT)


def kind_of(document: Document) -> Kind:
    """The one place that tells results apart. A fit with no estimate is only a document."""
    return next(kind for kind in KINDS if kind.key in document)


def outline(document: Document) -> Outline:
    return kind_of(document).outline(document)
