"""Reasons to look twice at a result that does exist."""

import re
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from altkit._errors import AltkitWarning
from altkit._io.records import LifeData, Profile
from altkit._models.model import ACCELERATED
from altkit._models.relations import links
from altkit._models.structure import Structure

FEW_FAILURES = 10
FAR_IN_TIME = 100.0

# Each unit of temperature, with its letter and the ending of the relations that take it.
_TEMPERATURES = {"Celsius": ("C", ""), "kelvin": ("K", "_k"), "Fahrenheit": ("F", "_f")}
_IN_NAME = re.compile(
    r"(c)elsius|(k)elvin|(f)ahrenheit|(?:[\W_]|deg|temp)([ckf])\W*$", re.IGNORECASE
)
_IN_NOTE = re.compile(r"[(\['\"](?:°|deg ?)?([CKF])[)\]'\"]")


def announce(messages: Iterable[str]) -> None:
    """Warn, in the name of the first caller outside the package."""
    for message in messages:
        frame, level, package = sys._getframe(), 1, str(Path(__file__).parent)
        while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
            frame, level = frame.f_back, level + 1
        warnings.warn(message, AltkitWarning, stacklevel=level)


def about_units(
    structure: Structure, stress: Mapping[str, Any], notes: Sequence[str] = ()
) -> list[str]:
    """Stresses that do not look like the unit that their relation takes.

    For a temperature, a unit that the column's name states counts for most, then one that the
    reader saw in the header or in a row of units, and then the numbers.
    """
    found = []
    for column, key in structure.model._stress:
        if key is None or not (unit := links(key[0])[key[1]].unit):
            continue
        low, high = stress[column].min(), stress[column].max()
        if unit == "percent" and high <= 1:
            found.append(
                f"{column} ({low:g} to {high:g}) looks like a fraction, and {key[1]} takes a "
                "percentage. A spreadsheet stores 85% as 0.85. If it is a fraction, use logit."
            )
        if unit not in _TEMPERATURES:
            continue
        seen = " ".join(note for note in notes if "as units" in note or f"as {column}." in note)
        if stated := _IN_NAME.search(column) or _IN_NOTE.search(seen):
            letter = stated[stated.lastindex or 0].upper()
            likely = next(name for name, (own, _) in _TEMPERATURES.items() if own == letter)
        elif unit == "kelvin":
            likely = "Celsius" if low < 200 else unit
        else:
            likely = "kelvin" if unit == "Celsius" and low >= 273 else unit
        if likely != unit:
            relation = key[1].removesuffix(_TEMPERATURES[unit][1]) + _TEMPERATURES[likely][1]
            found.append(
                f"{column} ({low:g} to {high:g}) looks like {likely}, and {key[1]} takes {unit}. "
                f"If it is {likely}, use {relation}."
            )
    return found


def about_groups(data: LifeData, profile: Profile | None) -> list[str]:
    groups = data.factors.get("group")
    if profile is None or profile.group is not None or groups is None or len(groups.labels) < 2:
        return []
    return [
        f"The data have {len(groups.labels)} groups and the profile has no column 'group', so all "
        "units were taken to follow the same steps. If they did not, give each group's steps."
    ]


def about_failures(failures: float, parameters: int) -> list[str]:
    if failures >= max(FEW_FAILURES, 3 * parameters) or not parameters:
        return []
    return [
        f"There are very few failures ({failures:g}, for {parameters} parameters), so Wald bounds "
        "may be too narrow. Profile or bootstrap intervals are safer."
    ]


def about_direction(structure: Structure, theta: Any, stress: Mapping[str, Any]) -> list[str]:
    """Stresses under which the median life is longer at the top of the range than at the bottom."""
    names = list(structure.domains)
    if not names:
        return []
    ends = {name: np.full((len(names), 2), values[0]) for name, values in stress.items()}
    for k, name in enumerate(names):
        low, high = stress[name].min(), stress[name].max()
        ends[name][:], ends[name][k] = (low + high) / 2, (low, high)
    x = structure.design(ends, (len(names), 2))
    if structure.shapes_follow_stress:
        life = structure.log_quantile(theta, x, 0.5)[0]
    else:
        life = structure.local_values(theta, x)[0]
    return [
        "Life rises with stress: it is longer after the switch than before it. In a small test "
        "that is often chance."
        if name == ACCELERATED
        else f"Life rises with stress: it is longer at higher {name}. Check that this is expected."
        for name, (low, high) in zip(names, life.tolist(), strict=True)
        if high > low + 1e-9
    ]


def about_reach(structure: Structure, tested: Any, x: Any) -> list[str]:
    """Stresses at which the use condition lies further outside the test than the test is wide."""
    found = {}
    for i, column in enumerate(structure.columns):
        if len(column.factors) == 1 and (name := column.factors[0][0]) in structure.domains:
            low, high = tested[:, i].min(), tested[:, i].max()
            outside = max(low - x[i], x[i] - high)
            if high > low and outside > high - low:
                found[name] = (
                    f"This is a far extrapolation: {name} in use lies {outside / (high - low):.3g} "
                    "times the tested range outside that range. The bounds assume that the "
                    "relation holds all the way."
                )
    return list(found.values())


def about_time(longest: float, times: Iterable[float]) -> list[str]:
    farthest = max(times, default=0.0)
    if not farthest > FAR_IN_TIME * longest:
        return []
    return [
        f"This is a far extrapolation: it reaches {farthest / longest:.3g} times the longest time "
        "on test. The bounds assume that the model holds that far."
    ]
