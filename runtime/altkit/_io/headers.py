"""Match the names that are asked for with headers as people write them."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from altkit._errors import InputError

_DECORATION = re.compile(r"[\s_\-.:#?°()\[\]\u200b\ufeff]")
_UNIT = re.compile(r"(\([^()]*\)|\[[^\[\]]*\])\s*$")


class Wanted(NamedTuple):
    """The keys by which a file's header is told from the rows above it."""

    times: frozenset[str]  # it holds one of these
    others: frozenset[str]
    usual: list[set[str]]  # or else a usual header of each kind in one of these
    wide: bool  # it holds levels of stress, and no names


def header_key(header: str) -> str:
    """What is left of a header without its case, spacing and punctuation."""
    return _DECORATION.sub("", unicodedata.normalize("NFKC", header).casefold())


def without_unit(header: str) -> str:
    return _UNIT.sub("", header).strip()


def bracketed(header: str) -> str:
    """What stands in brackets at a header's end."""
    found = _UNIT.search(header)
    return found[1][1:-1].strip() if found else ""


def bare_key(header: str) -> str:
    """The key of a header without its unit: `Time (h)` gives `time`."""
    return header_key(without_unit(header))


def header_words(header: str) -> str:
    """A header's words, in lower case: `StartTime_h` gives `start time h`."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", header))
    return " ".join(re.findall(r"[^\W_]+", parted.casefold()))


def find_header(headers: Sequence[str], name: str, *, unit: bool = True) -> int | None:
    """The position of the header that best matches `name`, if any does."""
    key = header_key(name)
    found = [i for i, header in enumerate(headers) if header == name]
    if key and not found:
        found = [i for i, header in enumerate(headers) if header_key(header) == key]
    if key and unit and not found:
        found = [i for i, header in enumerate(headers) if bare_key(header) == key]
    if len(found) > 1:
        both = " and ".join(f"{headers[i]!r} (column {i + 1})" for i in found[:2])
        raise InputError(f"{both} both match {name!r}. Rename or remove one of them.")
    return found[0] if found else None
