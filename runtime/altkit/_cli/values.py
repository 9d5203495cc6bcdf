"""From the text of options to values."""

from collections.abc import Callable, Iterable

from altkit._errors import InputError

Split = Callable[[str, str], tuple[str, str, str]]  # str.partition or str.rpartition


def unique(pairs: Iterable[tuple[str, str]], option: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, value in pairs:
        if name in found:
            raise InputError(f"{option} gives {name} twice. Keep one.")
        found[name] = value
    return found


def assignments(given: list[str], option: str, split: Split = str.rpartition) -> dict[str, str]:
    parts = [split(item, "=") for item in given]
    for item, (name, sign, _) in zip(given, parts, strict=True):
        if not (name and sign):
            raise InputError(f"{option} {item}: write it as NAME=VALUE.")
    return unique(((name.strip(), value.strip()) for name, _, value in parts), option)


def number(text: str, where: str, whole: bool = False) -> float:
    try:
        return int(text) if whole else float(text)
    except ValueError:
        kind = "whole number" if whole else "number"
        raise InputError(f"{where}: {text!r} is not a {kind}.") from None


def numbers(given: list[str], option: str) -> dict[str, float]:
    """From an option that is repeated as NAME=NUMBER."""
    pairs = assignments(given, option).items()
    return {name: number(text, f"{option} {name}") for name, text in pairs}
