"""Reasons to look twice at a result that does exist."""

import inspect
import re
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from altkit._arrays import Floats
from altkit._errors import AltkitWarning
from altkit._io.checks import extent
from altkit._io.records import LifeData, Profile
from altkit._models.relations import links
from altkit._models.spec import ACCELERATED
from altkit._models.structure import Structure
from altkit._shown import Document

FEW_FAILURES = 15
SIGNIFICANT = 0.05
FAR_IN_TIME = 100.0

# Each unit of temperature, with its letter and the ending of the relations that take it.
_TEMPERATURES = {"Celsius": ("C", ""), "kelvin": ("K", "_k"), "Fahrenheit": ("F", "_f")}
_IN_NAME = re.compile(
    r"(c)elsius|(k)elvin|(f)ahrenheit|(?:[\W_]|deg|temp)([ckf])\W*$", re.IGNORECASE
)
_AS_UNIT = re.compile(r"^(?:°|º|deg\w* ?)? ?([CKF])(?:elsius|elvin|ahrenheit)?$", re.IGNORECASE)


def announce(messages: Iterable[str]) -> None:
    """Warn, in the name of the first caller outside the package."""
    for message in messages:
        frame, level, package = inspect.currentframe(), 1, str(Path(__file__).parent)
        while frame and frame.f_back and frame.f_code.co_filename.startswith(package):
            frame, level = frame.f_back, level + 1
        warnings.warn(message, AltkitWarning, stacklevel=level)


def about_units(
    structure: Structure, stress: Mapping[str, Floats], units: Mapping[str, str] | None = None
) -> list[str]:
    """Stresses that do not look like the unit that their relation takes.

    For a temperature, a unit that the column's name states counts for most, then one that the
    reader saw in the header, the cells or a row of units, and then the numbers.
    """
    found = []
    for column, key in structure.spec.stress:
        if column not in stress or key is None or not (unit := links(key[0])[key[1]].unit):
            continue
        low, high = extent(stress[column])
        if unit == "percent" and high <= 1:
            found.append(
                f"{column} ({low:g} to {high:g}) looks like a fraction, and {key[1]} takes a "
                "percentage. A spreadsheet stores 85% as 0.85. If it is a fraction, use logit."
            )
        if unit not in _TEMPERATURES:
            continue
        if stated := _IN_NAME.search(column) or _AS_UNIT.search((units or {}).get(column, "")):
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


def about_table(data: LifeData, stresses: Collection[str]) -> list[str]:
    """The reader's doubts, and the columns that were not read, whose rows were therefore pooled."""
    if not data.unused:
        return [*data.warnings]
    advice = {
        "stress": "--stress {0}:RELATION (in Python, in the Model), or --by {0}",
        "group": "--stress {0}:categorical (in Python, in the Model), or --by {0}",
        "cause": "--failure-mode {0} (in Python, failure_mode=)",
    }
    known = {name.casefold() for name in (*stresses, ACCELERATED)}
    return [*data.warnings] + [
        f"The column {header!r} ({_first_few(values)}) looks like "
        f"a {kind} and was not used, so its rows were pooled. If it is one, give "
        f"{advice[kind].format(_as_word(header))}."
        for header, kind, values in data.unused
        if kind and header.casefold() not in known
    ]


def _first_few(values: Sequence[str]) -> str:
    return ", ".join([*values[:3], "..."] if len(values) > 3 else values)


def _as_word(header: str) -> str:
    return header if header.isidentifier() else f'"{header}"'


def about_split(data: LifeData, by: str) -> list[str]:
    """Groups that were made by how units ended, and not by what they were."""
    codes, count = data.factors[by].codes, 1.0 if data.count is None else data.count
    failures, survivors = (np.bincount(codes, count * so) for so in (data.failed, ~data.failed))
    apart = survivors[failures == 0].sum() > 0.9 * survivors.sum()
    if not (apart and (failures[survivors == 0] > 0).any()):
        return []
    return [
        f"Splitting by {by} puts the survivors apart from the failures. If {by} says how each unit "
        "ended, every group's life comes out too short, since it ignores the units that outlived "
        f"it. For causes of failure, use --failure-mode {_as_word(by)} in place of --by."
    ]


def about_checks(tests: Sequence[Document]) -> list[str]:
    against = {
        "relation": "life does not follow the relation across the stress levels",
        "common shape": "the shape differs between the stress levels",
    }
    return [
        f"The model fails the check of its {test['test']} (p = {test['p_value']:.2g}): it seems "
        f"that {against[test['test']]}. Life in use, and its bounds, assume that it holds."
        for test in tests
        if test["p_value"] is not None and test["p_value"] < SIGNIFICANT
    ]


def about_failures(failures: float, parameters: int) -> list[str]:
    if failures >= max(FEW_FAILURES, 3 * parameters) or not parameters:
        return []
    return [
        f"There are very few failures ({failures:g}, for {parameters} "
        f"parameter{'s' if parameters > 1 else ''}), so Wald bounds are optimistic: a lower bound "
        "on life is too high more often than it claims. Use --interval calibrated (in Python, "
        'interval="calibrated").'
    ]


def about_direction(structure: Structure, theta: Floats, stress: Mapping[str, Floats]) -> list[str]:
    """Stresses under which the median life is longer at the top of the range than at the bottom."""
    names = list(structure.domains)
    if not names:
        return []
    ranges = {name: extent(own if name in names else own[:1]) for name, own in stress.items()}
    x = _ends(structure, tuple(ranges.items()))
    if structure.shapes_follow_stress:
        with np.errstate(all="ignore"):
            life = structure.log_reach(theta, x, np.log(2))
    else:  # the shapes' columns add the same at both ends
        life = x.dot([*theta.tolist(), 1.0])
    return [
        "Life rises with stress: it is longer when accelerated than in use. In a small test "
        "that is often chance."
        if name == ACCELERATED
        else f"Life rises with stress: it is longer at higher {name}. Check that this is expected."
        for name, (low, high) in zip(names, life.tolist(), strict=True)
        if high > low + 1e-9
    ]


@lru_cache(maxsize=16)  # a loop over data sets mostly meets the same stresses again
def _ends(structure: Structure, ranges: tuple[tuple[str, tuple[float, float]], ...]) -> Floats:
    """For each numeric stress, the rows of the design at its ends, with the others midway."""
    own = np.array([*structure.domains])[:, None]
    ends = {name: np.where(own == name, span, sum(span) / 2) for name, span in ranges}
    return structure.design(ends, (len(own), 2))


def reach(structure: Structure, tested: Floats, x: Floats) -> dict[str, float]:
    """Stresses at which the use condition lies further outside the test than the test is wide.

    Each comes with that distance, in widths of the test.
    """
    found = {}
    for i, column in enumerate(structure.columns):
        if len(column.factors) == 1 and (name := column.factors[0][0]) in structure.domains:
            low, high = tested[:, i].min(), tested[:, i].max()
            outside = max(low - x[i], x[i] - high)
            if high > low and outside > high - low:
                found[name] = outside / (high - low)
    return found


def far_in_stress(name: str, widths: float) -> str:
    return (
        f"This is a far extrapolation: {name} in use lies {widths:.3g} times the tested range "
        "outside that range. The bounds assume that the relation holds all the way."
    )


def about_reach(structure: Structure, tested: Floats, x: Floats) -> list[str]:
    return [far_in_stress(*each) for each in reach(structure, tested, x).items()]


def about_time(longest: float, times: Iterable[float]) -> list[str]:
    farthest = max(filter(np.isfinite, times), default=0.0)
    if not farthest > FAR_IN_TIME * longest:
        return []
    return [
        f"This is a far extrapolation: it reaches {farthest / longest:,.0f} times the longest time "
        "on test. The bounds assume that the model holds that far."
    ]


def about_missions(longest: float, times: Iterable[float]) -> list[str]:
    """Mission times that look like the reliability that is wanted."""
    return [
        f"The reliability was asked for at the time {time:g}, which is very early for this test. "
        f"For the time at which the reliability is {time:g}, ask for the quantile {1 - time:.10g}."
        for time in times
        if 0.5 <= time < 1 and FAR_IN_TIME * time < longest
    ]
