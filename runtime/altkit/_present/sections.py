"""The form that text and HTML share: an answer, and sections of sentences and tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field

DATA = "Data"


@dataclass(frozen=True)
class Section:
    """A heading, some sentences, and a table whose first `labels` columns hold text."""

    title: str
    lines: Sequence[str] = ()
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    labels: int = 1


@dataclass(frozen=True)
class Outline:
    answer: str
    sections: list[Section]
    warnings: Sequence[str] = field(default_factory=list)
