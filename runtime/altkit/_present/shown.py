"""What every result can do: print itself, show itself in a notebook, and write a report."""

import os
from typing import Any


class Shown:
    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    def report(self, path: str | os.PathLike[str], **options: Any) -> None:
        """Write one self-contained HTML page. A fit takes the options of its `to_dict`."""
        from .report import write_report

        write_report(path, [(self, self.to_dict(**options))])

    def __repr__(self) -> str:
        from .outline import outline
        from .text import as_text

        return as_text(outline(self.to_dict()))

    def _repr_html_(self) -> str:
        from .outline import outline
        from .report import as_html

        return as_html(outline(self.to_dict()))
