"""What every result can do: print itself, show itself in a notebook, and write a report.

Results are data, and display stands above them. This is the one way up.
"""

import os
from math import isfinite
from types import ModuleType
from typing import Any

Document = dict[str, Any]  # JSON


def finite(value: float | None) -> float | None:
    """JSON has no infinity and no NaN."""
    return float(value) if value is not None and isfinite(value) else None


def display() -> ModuleType:
    from altkit._report import display as forms

    return forms


class Shown:
    def to_dict(self) -> Document:
        raise NotImplementedError

    def report(self, path: str | os.PathLike[str], **options: object) -> None:
        """Write one self-contained HTML page. A fit takes the options of its `to_dict`."""
        display().report(path, self, self.to_dict(**options))

    def __repr__(self) -> str:
        return str(display().as_plain_text(self.to_dict()))

    def _repr_html_(self) -> str:
        return str(display().as_fragment(self.to_dict()))
