"""The five papers' tables, recomputed and held against what they print."""

import warnings

from altkit._errors import AltkitWarning, InputError, choices

from . import (
    burr_constant_stress,
    inverse_weibull_palt,
    logistic_palt,
    lomax_step_stress,
    weibull_geometric,
)
from .result import Paper, Reproduction

PAPERS = {
    module.MODEL: module
    for module in (
        inverse_weibull_palt,
        logistic_palt,
        burr_constant_stress,
        weibull_geometric,
        lomax_step_stress,
    )
}


def reproduce(name: str | None = None) -> Reproduction:
    """Recompute every table of one named model's paper, or of all five.

    Each printed figure gets a verdict. The seeds are fixed, so every run gives the same result.
    """
    if name is not None and name not in list(PAPERS):
        raise InputError(f"No paper has the model {name!r}. {choices(name, PAPERS)}")
    chosen = PAPERS.values() if name is None else [PAPERS[name]]
    with warnings.catch_warnings():
        # The papers' settings call for these, and the tables count the replicates that were lost.
        warnings.simplefilter("ignore", AltkitWarning)
        return Reproduction(tuple(Paper(m.MODEL, m.SOURCE, tuple(m.tables())) for m in chosen))
