"""The choices that settle what a file leaves open, and how messages name them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from altkit._errors import InputError, choices

ROLES: tuple[str, ...]
ROLES = ("time", "status", "censored", "count", "lower", "upper", "entry", "group", "start")
ROLES += ("accelerated", "duration")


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


def column_option(role: str, header: str = "HEADER") -> str:
    """The option that gives a role to a header; an empty header says there is no such column."""
    setting = f"{role}={header}"
    if not setting.replace("=", "_").isidentifier():
        setting = f'"{setting}"'
    return f"--column {setting} (in Python, columns={{{role!r}: {header!r}}})"
