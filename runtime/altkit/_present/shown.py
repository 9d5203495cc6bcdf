"""What every result can do: print itself, show itself in a notebook, and write a report."""

import os
from functools import cached_property
from typing import Any

from .outline import Outline, outline
from .text import as_text


class Shown:
    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    def report(self, path: str | os.PathLike[str], **options: Any) -> None:
        """Write one self-contained HTML page. A fit takes the options of its `to_dict`."""
        from .report import write_report

        write_report(path, [(self, self.to_dict(**options))])

    @cached_property
    def _outline(self) -> Outline:
        return outline(self.to_dict())

    def __repr__(self) -> str:
        return as_text(self._outline)

    def _repr_html_(self) -> str:
        from .report import as_html

        return as_html(self._outline)
