"""The HTML pages of `audit` and `reproduce`."""

import os
from collections.abc import Mapping, Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from altkit import __version__
from altkit._io.writing import write_text

from .mathml import as_mathml


def write_page(
    path: str | os.PathLike[str],
    template: str,
    papers: Sequence[object],
    legend: Mapping[str, str],
    fairness: Sequence[str],
    command: str | None,
) -> None:
    templates = Environment(
        loader=PackageLoader("altkit._papers"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters["math"] = as_mathml
    page = templates.get_template(template).render(
        papers=papers, legend=legend, fairness=fairness, command=command, version=__version__
    )
    write_text(path, page)
