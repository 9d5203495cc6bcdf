"""Simulate one test at many settings."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from altkit import _cautions
from altkit._errors import InputError
from altkit._studies.schemes import scheme_of, shorthand
from altkit._studies.spec import StudySpec
from altkit._studies.study import spec_of_study, study_of
from altkit._workers import whole_number

from .results import Grid, run_of
from .simulation import listed, settled, simulate

Scheme = str | Sequence[int]


def _cases(values: object) -> list[object]:
    if not isinstance(values, Mapping):
        return listed(values) or [{}]
    lists = [listed(each) for each in values.values()]
    if not all(lists):
        raise InputError("values: give at least one value for each parameter that varies.")
    return [dict(zip(values, case, strict=True)) for case in product(*lists)]


def _scheme_name(given: object) -> str:
    if isinstance(given, Mapping):
        return "; ".join(f"{group}: {_scheme_name(scheme)}" for group, scheme in given.items())
    return shorthand(scheme_of(given, "removals"))


def _tests(spec: StudySpec, units: object, removals: object) -> list[tuple[StudySpec, str]]:
    schemes = [removals] if isinstance(removals, Mapping) else listed(removals)
    if schemes and listed(units):
        raise InputError("A scheme of removals sets the number of units. Give one or the other.")
    if any(not isinstance(scheme, Iterable) for scheme in schemes):
        raise InputError('removals must be a list of schemes, like ["5,0*9", "0*9,5"].')
    sized = [(spec.resized(whole_number(total, "units", 1)), "") for total in listed(units)]
    return sized or [(spec.with_removals(s), _scheme_name(s)) for s in schemes] or [(spec, "")]


def simulate_grid(
    study: object,
    replicates: int,
    seed: int,
    *,
    units: Sequence[int] = (),
    values: Mapping[str, Sequence[float]] | Sequence[Mapping[str, float]] = (),
    removals: Sequence[Scheme | Mapping[str, Scheme]] = (),
    **options: Any,
) -> Grid:
    """Simulate a test at each sample size or scheme, and each set of parameter values.

    units: total numbers of units. Groups and counts of failures keep their proportions.
    values: a list of cases, like [{"beta": 1.1}, {"beta": 1.5}]; or a list of values for each
        parameter, like {"beta": [1.1, 1.5]}, to try in every combination.
    removals: schemes of progressive removals, like ["5,0*9", "0*9,5"]. Each serves every group,
        or maps groups' names to their own. A group's units follow its scheme.
    options: those of `simulate`. Every setting uses the same seed.
    """
    spec, notes = settled(spec_of_study(study))
    _cautions.announce(notes)
    cases, tests = _cases(values), _tests(spec, units, removals)
    settings = [(test.with_values(case), scheme) for case in cases for test, scheme in tests]
    simulations = []
    for setting, scheme in settings:
        simulations.append(simulate(study_of(setting), replicates, seed, **options))
        run_of(simulations[-1]).document.update({"removals": scheme} if scheme else {})
    changed = {name for case in cases if isinstance(case, Mapping) for name in case}
    return Grid(tuple(simulations), tuple(name for name in spec.values if name in changed))
