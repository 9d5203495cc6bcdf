"""How numbers and quantities are named, the same in tables, plots and LaTeX."""

from collections.abc import Mapping, Sequence
from typing import cast

from altkit._shown import Document
from altkit_kernels import CUSTOMARY

_METHODS = {
    "wald": "Wald",
    "profile": "profile-likelihood",
    "percentile": "percentile bootstrap",
    "shortest": "shortest credible",
    "no_failures": "exact",
}


def figure(value: float | str | None, digits: int = 5) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e10 else f"{value:,.{digits}g}"


def percent(fraction: float) -> str:
    return f"{100 * fraction:.10g}%"


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def listed(words: Sequence[str], last: str = " and ") -> str:
    return last.join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def per(time_unit: str) -> str:
    """The unit of a failure rate."""
    return time_unit and f"per {time_unit.removesuffix('s')}"


def method(document: Document) -> str:
    name: str = document["interval"]
    return _METHODS.get(name, name)


def confidence(document: Document) -> str:
    sided = " one-sided" if document.get("bound") else ""
    return f"{percent(document['level'])}{sided} {method(document)}"


def customary(fit: Document, parameter: str) -> str:
    """What engineers call a parameter of the fit's distribution, if they have a name for it."""
    return CUSTOMARY.get(fit.get("distribution", ""), {}).get(parameter, "")


def conditions(stress: Mapping[str, object]) -> str:
    """Stresses that a model has checked, so that each is a number or a label."""
    levels = cast(Mapping[str, float | str], stress)
    return ", ".join(f"{name} = {figure(level, 6)}" for name, level in levels.items())


def life(p: float) -> str:
    return "median life" if p == 0.5 else f"B{100 * p:.10g} life"


def in_use(use: Mapping[str, object]) -> str:
    return f"at {conditions(use)}" if use else "in use"
