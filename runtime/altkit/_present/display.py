"""The forms in which a result shows itself. Each imports only what it needs."""

import os

from .outline import outline
from .text import as_text
from .wording import Document


def report(path: str | os.PathLike[str], result: object, document: Document) -> None:
    from .report import write_report

    write_report(path, [(result, document)])


def as_fragment(document: Document) -> str:
    from .report import as_html

    return as_html(outline(document))


def as_plain_text(document: Document) -> str:
    return as_text(outline(document))


def as_latex(document: Document) -> str:
    from .latex import simulation_table

    return simulation_table(document)
