"""The five papers' printed formulas, checked against the derivatives of their own models."""

from altkit_derive.formulas.symbolic import listed
from altkit_derive.models.statements import DefinitionError

from . import (
    burr_constant_stress,
    inverse_weibull_palt,
    logistic_palt,
    lomax_step_stress,
    weibull_geometric,
)
from .engine import Audit, Entry, judge

__all__ = ["Audit", "Entry", "audit"]

PAPERS = {
    module.paper.name: module.paper
    for module in (
        inverse_weibull_palt,
        logistic_palt,
        burr_constant_stress,
        weibull_geometric,
        lomax_step_stress,
    )
}


def audit(name: str | None = None) -> Audit:
    """Check each formula of one named model's paper, or of all five."""
    if name is not None and name not in PAPERS:
        raise DefinitionError(f"No paper has the model {name!r}. Use {listed(PAPERS)}.")
    papers = PAPERS.values() if name is None else [PAPERS[name]]
    return Audit(tuple(judge(paper, line) for paper in papers for line in paper.lines))
