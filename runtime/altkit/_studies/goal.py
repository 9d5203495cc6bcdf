"""What a plan is to achieve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import cast

from altkit._errors import InputError, choices
from altkit._io.records import Profile
from altkit._models.spec import ACCELERATED
from altkit._models.structure import Structure, stresses_of
from altkit._targets.duty_cycle import read_cycle
from altkit._targets.questions import Questions, Use, conditions_of

from . import keys
from .modes import Mode

# Each criterion, and the key that it needs.
CRITERIA = {
    "D": "",
    "A": "",
    "quantile": "p",
    "mean": "",
    "reliability": "time",
    "parameter": "parameter",
}
_WANTED = {
    "p": "the quantile's fraction failed, such as 0.1",
    "time": "the time at which the reliability matters",
    "parameter": "its name",
}
_KEYS = ("use", "use_profile", "weights", "allocate", "total_time", "count_prior", "average")


@dataclass(frozen=True)
class Goal:
    """A checked [goal].

    questions: what is reported about life in use. `criterion` says which of that is aimed at.
    weights: of the conditions in use. They add up to 1.
    average: whether the criterion is averaged over the priors.
    """

    criterion: str
    questions: Questions
    weights: tuple[float, ...]
    parameter: str | None
    allocate: bool
    total_time: float | None
    count_prior: bool
    average: bool


def goal_of(item: object, modes: Sequence[Mode]) -> Goal:
    given = keys.table(item, "goal", ["criterion"], [*_WANTED, *_KEYS])
    criterion = given["criterion"]
    if not isinstance(criterion, str) or criterion not in CRITERIA:
        raise InputError(f"goal.criterion is {criterion!r}. {choices(criterion, CRITERIA)}")
    needed = CRITERIA[criterion]
    if given.keys() & {"use", "use_profile"} and "time" not in given and criterion != "mean":
        needed = needed or "p"
    if needed and needed not in given:
        raise InputError(f"goal.{needed} is missing. Give {_WANTED[needed]}.")
    questions = _questions(given, [mode.structure for mode in modes])
    for key in ("count_prior", "average"):
        if given.get(key) and not any(mode.priors for mode in modes):
            raise InputError(f"goal.{key} needs a [prior].")
    if average := keys.switch(given.get("average", False), "goal.average"):
        _check_average(modes)
    return Goal(
        criterion,
        questions,
        _weights(given.get("weights"), len(questions.uses) or 1),
        _parameter(given, modes),
        keys.switch(given.get("allocate", False), "goal.allocate"),
        keys.number(given["total_time"], "goal.total_time", 0) if "total_time" in given else None,
        keys.switch(given.get("count_prior", True), "goal.count_prior"),
        average,
    )


def _questions(given: keys.Table, structures: Sequence[Structure]) -> Questions:
    try:
        uses = conditions_of(cast(Use, given.get("use")))  # which checks it
    except InputError as error:
        raise InputError(f"goal.{error}") from None
    for use in uses:
        keys.floats_fit(use, "goal.use")
    questions = Questions(
        uses,
        (keys.number(given["p"], "goal.p", 0, 1),) if "p" in given else (),
        (keys.number(given["time"], "goal.time", 0),) if "time" in given else (),
        cycle=_cycle(given["use_profile"], structures, uses) if "use_profile" in given else None,
        summary=("mean",) if given["criterion"] == "mean" else (),
    )
    try:
        questions.answers(structures)
    except InputError as error:
        prefix = "goal." if str(error).startswith("use:") else "goal.use_profile: "
        raise InputError(f"{prefix}{error}") from None
    return questions


def _cycle(given: object, structures: Sequence[Structure], uses: Sequence[keys.Table]) -> Profile:
    """From a file, or from a list of steps. A PALT stays in its condition of use."""
    constant = {ACCELERATED}.union(*uses)
    varied = [name for name in stresses_of(structures) if name not in constant]
    if not varied:
        raise InputError("goal.use_profile has no stress to vary: goal.use gives them all.")
    if isinstance(given, list | tuple):
        columns = ["duration", *varied]
        listed = keys.items(given, "goal.use_profile")
        rows = [keys.floats_fit(keys.table(row, key, columns), key) for key, row in listed]
        given = {name: [row[name] for row in rows] for name in columns}
    elif isinstance(given, int | float):
        raise InputError("goal.use_profile must be a file's path, or a list of tables.")
    with keys.under("goal.use_profile"):
        return read_cycle(given, structures, constant)


def _weights(given: object, count: int) -> tuple[float, ...]:
    listed = [("", 1)] * count if given is None else keys.items(given, "goal.weights", "numbers")
    if len(listed) != count:
        raise InputError(f"goal.weights must have one number for each of the {count} in goal.use.")
    weights = [keys.number(weight, key, 0, 1e300) for key, weight in listed]
    return tuple(weight / sum(weights) for weight in weights)


def _parameter(given: Mapping[str, object], modes: Sequence[Mode]) -> str | None:
    if "parameter" not in given:
        return None
    if given["criterion"] != "parameter":
        raise InputError('goal.parameter needs goal.criterion = "parameter".')
    free = [m.title(name) for m in modes for name in m.values if name not in m.fixed]
    if (name := given["parameter"]) not in free:
        raise InputError(
            f"goal.parameter: {name!r} is not one that is estimated. {choices(name, free)}"
        )
    return str(name)


def _check_average(modes: Sequence[Mode]) -> None:
    for mode in modes:
        for name in mode.settles:
            if name in mode.priors:
                raise InputError(
                    f"goal.average takes {mode.title(name)} from its prior, so `expect` cannot "
                    "settle it. Give it in `values`, and drop one entry of `expect`."
                )
