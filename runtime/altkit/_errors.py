"""The errors and the warning that altkit raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The data, the study or the call is wrong. The message says where, and what to do."""


class NoEstimateError(RuntimeError):
    """The data, or the planned test, give no estimate.

    `status` is `no_maximum`, `not_identifiable` or `not_converged`; `reason` gives the cause.
    """

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(status, reason)
        self.status = status
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.status}: {self.reason}"


class AltkitWarning(UserWarning):
    """There is a result, and a reason to look twice before relying on it."""


def choices(given: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the likely meaning, and what is allowed."""
    names = list(known)
    close = get_close_matches(str(given), names, n=1)
    guess = f"Did you mean {close[0]!r}? " if close else ""
    return f"{guess}Choose from: {', '.join(names)}." if names else "There is none to choose from."
