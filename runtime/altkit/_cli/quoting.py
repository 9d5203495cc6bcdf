"""A command as its user would type it again."""

import os
import re
import shlex
from collections.abc import Sequence

_PLAIN_ON_WINDOWS = re.compile(r"[\w.:=/\\+-]+")


def _for_windows(word: str) -> str:
    """Both cmd and PowerShell take double quotes, and the second splits at a bare comma."""
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    # Backslashes count double before a quote, the closing one too.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', r"\"") + '"'


def command_line(words: Sequence[str], windows: bool = os.name == "nt") -> str:
    return " ".join(map(_for_windows, words)) if windows else shlex.join(words)
