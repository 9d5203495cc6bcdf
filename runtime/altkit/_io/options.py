"""The choices that settle what a file leaves open, and how messages name them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from altkit._errors import InputError, choices

ROLES = (
    *("time", "status", "censored", "count", "lower", "upper", "entry", "start_date", "end_date"),
    *("group", "accelerated", "start"),
)


@dataclass(frozen=True)
class ReadOptions:
    """`columns` maps a role to its header, or to "" to say that there is no such column.

    A sheet is given by its name, or by its position counted from 1.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | int | None = None
    profile_sheet: str | int | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    wide: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.columns, Mapping):
            raise InputError("columns= must map roles to headers, such as {'time': 'Hours'}.")
        for role, header in self.columns.items():
            if role not in ROLES:
                raise InputError(f"{role!r} is not a column's role. {choices(role, ROLES)}")
            if not isinstance(header, str):
                raise InputError(
                    f"The header for {role} must be text, or '' for none, not {header!r}."
                )
        if self.wide not in (True, False):
            raise InputError(f"wide= must be True or False, not {self.wide!r}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"{option('decimal')} must be '.' or ',', not {self.decimal!r}.")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(
                    f"{self.encoding!r} is not a known encoding. "
                    f"Give {option('encoding')} a name such as utf-8, utf-16 or cp1252."
                ) from None


DEFAULTS = ReadOptions()


def option(keyword: str) -> str:
    """An option as the command line and Python spell it."""
    return f"--{keyword.replace('_', '-')} (in Python, {keyword}=)"


def column_flag(role: str, header: str) -> str:
    """The flag that gives a role to a header; an empty header says there is no such column."""
    return f"--column {_quoted(f'{role}={header}')}"


def _quoted(word: str) -> str:
    return word if re.fullmatch(r"[\w=-]+", word) else f'"{word}"'


def column_option(role: str, header: str = "HEADER") -> str:
    return f"{column_flag(role, header)} (in Python, columns={{{role!r}: {header!r}}})"


class OptionsNeeded(InputError):
    """A table can be read once some options are added. `words` are those of the command line."""

    problem: str
    words: list[str]

    @classmethod
    def to_try(cls, problem: str, words: list[str], argument: str) -> "OptionsNeeded":
        error = cls(
            f"{problem}\nTry adding {' '.join(map(_quoted, words))} (in Python, {argument})."
        )
        error.problem, error.words = problem, words
        return error
