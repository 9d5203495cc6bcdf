"""Check a paper's printed formulas, and recompute its tables. No paper is known here."""

import os
import warnings

from altkit._errors import AltkitWarning

from .files import blamed, find
from .judging import judge_and_mend
from .paper import Paper
from .reproduction import Recomputed, Reproduction
from .verdicts import Audit
from .worksheet import Settings, recompute

__all__ = ["Paper", "audit", "reproduce"]


def audit(name: str | os.PathLike[str] | Paper | None = None) -> Audit:
    """Check each formula that a paper prints.

    name: a Paper, the path of a file that states one, or a named model. The default is the papers
        of all the named models.
    """
    entries = []
    for paper, _ in find(name):
        for formula in paper.formulas:
            with blamed(f"{paper.source}, formula {formula.label}"):
                entries.append(judge_and_mend(paper, formula))
    return Audit(tuple(entries))


def reproduce(name: str | os.PathLike[str] | Paper | None = None) -> Reproduction:
    """Recompute each table that a paper prints. `name` is as for `audit`.

    Each printed figure gets a verdict. The seeds are fixed, so every run gives the same result.
    """
    papers = []
    for paper, folder in find(name):
        tables, settings = [], Settings()
        for printed in paper.tables:
            with blamed(f"{paper.source}, {printed.name}"), warnings.catch_warnings():
                # Papers' settings call for these, and a table counts its lost replicates.
                warnings.simplefilter("ignore", AltkitWarning)
                tables.append(recompute(printed, folder, settings))
        papers.append(Recomputed(paper.model.name, paper.source, tuple(tables), paper.scanned))
    return Reproduction(tuple(papers))
