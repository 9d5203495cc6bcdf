"""The HTML pages of `audit` and `reproduce`."""

import os
from collections.abc import Mapping, Sequence

from altkit import __version__
from altkit._io.writing import write_text
from altkit._report.pages import templates

from .mathml import as_mathml


def write_page(
    path: str | os.PathLike[str],
    template: str,
    papers: Sequence[object],
    legend: Mapping[str, str],
    fairness: Sequence[str],
    command: str | None,
) -> None:
    own = templates("altkit._papers")
    own.filters["math"] = as_mathml
    page = own.get_template(template).render(
        papers=papers, legend=legend, fairness=fairness, command=command, version=__version__
    )
    write_text(path, page)
