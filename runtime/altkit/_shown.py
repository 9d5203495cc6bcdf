"""What every result can do: print itself, show itself in a notebook, and write a report.

Results are data, and display stands above them. This is the one way up.
"""

import os
from types import ModuleType
from typing import Any

Document = dict[str, Any]  # JSON


def _display() -> ModuleType:
    from altkit._present import display

    return display


class Shown:
    def to_dict(self) -> Document:
        raise NotImplementedError

    def report(self, path: str | os.PathLike[str], **options: object) -> None:
        """Write one self-contained HTML page. A fit takes the options of its `to_dict`."""
        _display().report(path, self, self.to_dict(**options))

    def __repr__(self) -> str:
        return str(_display().as_plain_text(self.to_dict()))

    def _repr_html_(self) -> str:
        return str(_display().as_fragment(self.to_dict()))
