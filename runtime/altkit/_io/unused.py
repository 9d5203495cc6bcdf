"""Guess what the columns that were not read may be, so that a fit can warn of them."""

import re
from collections.abc import Iterable

from altkit._arrays import Flags
from altkit._io.headers import header_words
from altkit._io.records import Likeness, Unused
from altkit._io.table import Table, sampled_rows

_MOST_LEVELS = 12
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?\s*[^\d\s]{0,6}")
_CAUSE = re.compile(r"\b(cause|mode|mechanism|reason)s?\b|fail\w* (type|code|site)|failuremode")
_STRESS = re.compile(
    r"temp|volt|humid|stress|strain|pressure|kelvin|celsius"
    r"|\b(k?v|rh|load|current|amps?|force|torque|power|speed|rpm|field|dose|mpa|ksi|psi)\b"
)
_REMARK = re.compile(
    r"\b(notes?|remarks?|comments?|serial|sn|s n|index|row|unnamed|date|time|start|end)\b"
)
_GROUP = re.compile(r"\b(group|lot|batch|subset|id|supplier|vendor|type|design|chamber)\b")


def unused_columns(table: Table, indices: Iterable[int], failed: Flags) -> tuple[Unused, ...]:
    seen = failed[sampled_rows(len(failed))]
    found = []
    for index in indices:
        if not (cells := table.sample(index)):
            continue
        header = table.headers[index]
        values = tuple(dict.fromkeys(filter(None, cells)))
        likeness = _likeness(header_words(header), cells, values, seen)
        found.append(Unused(header, likeness, values[:_MOST_LEVELS]))
    return tuple(found)


def _likeness(words: str, cells: list[str], values: tuple[str, ...], failed: Flags) -> Likeness:
    if len(values) < 2:
        return ""
    numeric = all(map(_NUMBER.fullmatch, values))
    if numeric and _STRESS.search(words):
        return "stress"
    causes = {cell for cell, is_failed in zip(cells, failed, strict=True) if is_failed}
    others = {cell for cell, is_failed in zip(cells, failed, strict=True) if not is_failed}
    if _CAUSE.search(words):
        return "cause" if len(causes - {""}) > 1 else ""
    if not words or _REMARK.search(words) or len(values) > min(_MOST_LEVELS, len(cells) / 2):
        return ""
    if len(others) == 1 and not others & causes and (not numeric or others <= {"", "0"}):
        return "cause" if len(causes) > 1 else ""
    if "" in cells:
        return ""
    return "stress" if numeric and not _GROUP.search(words) else "group"
