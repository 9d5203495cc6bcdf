"""Life-stress relations, as NumPy functions."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from altkit._arrays import Numbers

from .domain import Domain
from .sources import Source

CATEGORICAL = "categorical"
BUILT_IN = Source("relations")


@dataclass(frozen=True)
class Link:
    """log(time scale) gains coefficient * g(stress) + offset(stress)."""

    name: str
    domain: Domain
    unit: str  # of the stress
    coefficient_unit: str
    formula: str
    g: Callable[[Numbers], Numbers]
    offset: Callable[[Numbers], Numbers] | None


@cache
def links(source: Source = BUILT_IN) -> dict[str, Link]:
    return {
        name: Link(name, Domain(low, high), *rest)
        for name, low, high, *rest in source.module.RELATIONS
    }
