"""From the text of options to values."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from altkit._errors import InputError


def unique(pairs: Iterable[tuple[str, Any]], option: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise InputError(f"{option} gives {name} twice. Keep one.")
        found[name] = value
    return found


def assignments(
    given: list[str], option: str, split: Callable[..., Any] = str.rpartition
) -> dict[str, str]:
    parts = [split(item, "=") for item in given]
    for item, (name, sign, _) in zip(given, parts, strict=True):
        if not (name and sign):
            raise InputError(f"{option} {item}: write it as NAME=VALUE.")
    return unique(((name.strip(), value.strip()) for name, _, value in parts), option)


def number(text: str, where: str, kind: Callable[[str], Any] = float) -> Any:
    try:
        return kind(text)
    except ValueError:
        raise InputError(f"{where}: {text!r} is not a {'whole ' * (kind is int)}number.") from None


def numbers(given: list[str], option: str) -> dict[str, float]:
    """From an option that is repeated as NAME=NUMBER."""
    pairs = assignments(given, option).items()
    return {name: number(text, f"{option} {name}") for name, text in pairs}
