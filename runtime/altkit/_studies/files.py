"""The files that a study is read from, and those that it refers to."""

import codecs
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path

from altkit._errors import InputError
from altkit._models import sources

from .keys import Table

MAX_STUDY_BYTES = 16 * 2**20
_PATHS = ("values", "earlier", "data", "profile", "use_profile")


def read_text(path: str | os.PathLike[str], kind: str) -> str:
    """In UTF-8, or in UTF-16 with its mark, as Windows PowerShell saves what a command prints."""
    try:
        with open(os.path.expanduser(path), "rb") as file:
            content = file.read(MAX_STUDY_BYTES + 1)
    except OSError as error:
        raise InputError(f"{error.strerror}. Check the path.") from None
    except ValueError as error:
        raise InputError(f"{error}. Check the path.") from None
    if len(content) > MAX_STUDY_BYTES:
        raise InputError(f"a study, or a fit's JSON, may have at most {MAX_STUDY_BYTES >> 20} MiB.")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeError as error:
        raise InputError(f"this is not valid {kind} in UTF-8: {error}.") from None


def read_study(path: str | os.PathLike[str]) -> Table:
    """A study file's tables. The files that it names are looked for beside it."""
    text = read_text(path, "TOML")
    try:
        given = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid TOML in UTF-8: {error}.") from None
    return _located(given, Path(path).expanduser().parent)


def _located(given: Table, folder: Path, in_model: bool = False) -> Table:
    found = dict(given)
    for key, item in given.items():
        of_model = in_model or key == "model"
        if isinstance(item, Mapping) and key not in ("use", "prior", "columns"):
            found[key] = _located(item, folder, of_model)
        elif isinstance(item, str) and (sources.is_reference(item) if of_model else key in _PATHS):
            found[key] = str(folder / os.path.expanduser(item))
    return found
