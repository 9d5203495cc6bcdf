"""What was asked about life in use: the targets that answer it, and where their rows go in JSON."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import expm1, inf
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError, choices
from altkit._io.records import LifeData, Profile
from altkit._models.design import label_of
from altkit._models.structure import Structure, stresses_of
from altkit._shown import Document

from .confidence import require_between
from .duty_cycle import Cycled, path_of, read_cycle
from .lives import Competing, Life, Steady
from .target import CycledScale, FailureRate, Linear, Mean, Quantile, Reliability, Target, Threshold

Stress = Mapping[str, object]  # each stress's value: a number, or a factor's label
Use = Stress | Sequence[Stress] | None
Times = float | Sequence[float] | Floats

CHARACTERISTIC = -expm1(-1.0)  # the fraction failed at a cumulative hazard of 1
USUAL_QUANTILES = (0.1, 0.5)  # the B10 and the median life, where nothing else is asked
MOST_USES = 200
FIT_HOURS = 1e9  # a FIT is one failure in this many unit-hours
LISTS = ("quantiles", "reliability", "hazard")


class Answer(NamedTuple):
    """One target, and its place in the document."""

    use: int
    key: str
    label: Document
    target: Target


@dataclass(frozen=True)
class Questions:
    """`structures` are those of the failure modes in order, or the model's one."""

    uses: tuple[Document, ...] = ()
    quantiles: tuple[float, ...] = ()
    times: tuple[float, ...] = ()
    hazards: tuple[float, ...] = ()
    age: float | None = None
    cycle: Profile | None = None  # it gives the stresses that `uses` leave out
    summary: tuple[str, ...] = ()  # any of "scale", "threshold" and "mean"

    @classmethod
    def of(
        cls,
        use: Use = None,
        quantiles: Times = (),
        times: Times = (),
        hazard: Times = (),
        age: float | None = None,
        cycle: Profile | None = None,
        summary: Sequence[str] = (),
    ) -> "Questions":
        """From a user's arguments, which are checked here."""
        if age is not None and (isinstance(age, bool) or age != 0):
            require_between(age, 0, inf, "An age is a time, 0 or more")
        return cls(
            conditions_of(use),
            _numbers(quantiles, 1, "A quantile is a fraction failed, such as 0.1 for the B10 life"),
            _numbers(times, inf, "A mission time must be above 0"),
            _numbers(hazard, inf, "The time of a failure rate must be above 0"),
            float(age) if age else None,
            cycle,
            tuple(summary),
        )

    @property
    def listed(self) -> bool:
        """Whether any quantile, reliability or failure rate is asked for."""
        return bool(self.quantiles or self.times or self.hazards)

    @property
    def in_use(self) -> bool:
        """Whether anything at all is said of use."""
        return bool(self.listed or self.uses or self.cycle or self.age)

    def reading(
        self,
        use_profile: object,
        structures: Sequence[Structure],
        data: LifeData | None = None,
        profile: Profile | None = None,
    ) -> "Questions":
        """With a duty cycle, if a table of one is given. `data` and `profile` are the test's."""
        if use_profile is None:
            return self
        given = {name for use in self.uses for name in use}
        return replace(self, cycle=read_cycle(use_profile, structures, given, data, profile))

    def without(self, stresses: Collection[str]) -> "Questions":
        """For some of the failure modes, less the stresses that only the others follow."""
        uses = ({n: value for n, value in use.items() if n not in stresses} for use in self.uses)
        return replace(self, uses=tuple(uses))

    def stress_rows(self, structure: Structure, theta: Floats) -> list[Floats]:
        """Each use's row of the design. For a duty cycle, that of the step that wears most."""
        uses = [own_stress(structure, use) for use in self.uses or ({},)]
        lives = [_life(structure, use, self.cycle) for use in uses]
        return [life.x if isinstance(life, Steady) else life.wearing(theta) for life in lives]

    def life(self, structures: Sequence[Structure], use: Stress) -> Life:
        """The life of a new unit."""
        if len(structures) == 1:
            return _life(structures[0], use, self.cycle)
        known = stresses_of(structures)
        if unknown := [name for name in use if name not in known]:
            raise InputError(
                f"use: {unknown[0]!r} is no stress of any mode. {choices(unknown[0], known)}"
            )
        lives = [_life(each, own_stress(each, use), self.cycle) for each in structures]
        return Competing(lives, [each.size for each in structures])

    def answers(self, structures: Sequence[Structure]) -> list[Answer]:
        if not self.in_use and not self.summary:
            return []
        found = []
        for k, use in enumerate(self.uses or ({},)):
            where = " at " + ", ".join(f"{name} = {label_of(value)}" for name, value in use.items())
            for key, label, target in self._at(self.life(structures, use)):
                if len(self.uses) > 1:
                    target = replace(target, name=target.name + where)
                found.append(Answer(k, key, label, target))
        return found

    def _at(self, life: Life) -> list[tuple[str, Document, Target]]:
        left = life if self.age is None else life.after(self.age)
        found: list[tuple[str, Document, Target]] = []
        if "scale" in self.summary:
            scale = time_scale(life)
            found.append(("scale", {"p": scale.p} if isinstance(scale, Quantile) else {}, scale))
        if (
            "threshold" in self.summary
            and isinstance(life, Steady)
            and life.structure.spec.rewriting.threshold
        ):
            found.append(("threshold", {}, Threshold("the threshold", life)))
        if "mean" in self.summary:
            found.append(("mean", {}, Mean("the mean life", life)))
            if self.age is not None:
                found.append(("mean_remaining", {}, Mean("the mean remaining life", left)))
        for p in self.quantiles:
            found.append(("quantiles", {"p": p}, Quantile(f"quantile({p:g})", left, p)))
        for t in self.times:
            found.append(("reliability", {"time": t}, Reliability(f"reliability({t:g})", left, t)))
        for t in self.hazards:
            found.append(("hazard", {"time": t}, FailureRate(f"hazard({t:g})", life, t)))
        return found

    def targets(self, structures: Sequence[Structure]) -> list[Target]:
        return [answer.target for answer in self.answers(structures)]

    def lay_out(self, structures: Sequence[Structure], rows: Iterable[Document]) -> Document:
        """The document's entries, from a row for each of `targets`. The first use is at the top.

        An iterator of rows is left at the first one that is not for these targets.
        """
        uses: list[Document] = [
            {"use": dict(use)} | {key: [] for key in LISTS} for use in self.uses or ({},)
        ]
        answers = self.answers(structures)
        for (k, key, label, _), row in zip(answers, rows, strict=False):
            if key in LISTS:
                uses[k][key].append(label | row)
            else:
                uses[k][key] = label | row
        entries = uses[0] | {"uses": uses if answers else []}
        if self.age is not None:
            entries["age"] = self.age
        if self.cycle is not None:
            steps = {"period": self.cycle.period, "steps": len(self.cycle.start)}
            read = {"source": self.cycle.source, "notes": list(self.cycle.notes)}
            entries["use_profile"] = read | steps
        return entries


def _numbers(given: Times, high: float, rule: str) -> tuple[float, ...]:
    values = list(given) if isinstance(given, Iterable) and np.ndim(given) else [given]
    for value in values:
        require_between(value, 0, high, rule)
    return tuple(np.array(values, float).tolist())


def conditions_of(use: Use) -> tuple[Document, ...]:
    """Several conditions are a list of mappings, or a mapping whose lists are read side by side."""
    if use is None:
        return ()
    if isinstance(use, Mapping):
        columns = {name: np.array(values, object).ravel().tolist() for name, values in use.items()}
        count = max(map(len, columns.values()), default=1)
        if odd := [name for name, values in columns.items() if len(values) not in {1, count} - {0}]:
            raise InputError(
                f"use: there are {count} conditions, and {len(columns[odd[0]])} values of "
                f"{odd[0]}. Give it one value for all of them, or one for each."
            )
        use = [{n: values[k % len(values)] for n, values in columns.items()} for k in range(count)]
    if not isinstance(use, list | tuple) or not all(isinstance(each, Mapping) for each in use):
        raise InputError("use must map each stress to its value, or be a list of such mappings.")
    if len(use) > MOST_USES:
        raise InputError(f"use: {len(use):,} conditions are given, and {MOST_USES} is the most.")
    return tuple(
        {name: v.item() if isinstance(v, np.generic) else v for name, v in each.items()}
        for each in use
    )


def own_stress(structure: Structure, use: Stress) -> Document:
    """The part of a condition that bears on one failure mode."""
    return {name: value for name, value in use.items() if name in structure.stresses}


def _life(structure: Structure, use: Stress, cycle: Profile | None) -> Steady | Cycled:
    if cycle is None or not own_stress(structure, {**cycle.stress, **cycle.factors}):
        return Steady(structure, structure.design(structure.condition(use, "use")))
    return Cycled(structure, path_of(structure, cycle, use))


def time_scale(life: Life) -> Target:
    """The formula's own time scale. Where stress or modes leave none, the time to 63.2% failed."""
    name = "the characteristic life"
    if isinstance(life, Cycled) and not life.structure.family.location:
        return CycledScale(name, life)
    if isinstance(life, Steady) and _stretches(life.structure):
        return Linear(name, life.x * np.append(life.structure.in_scale, 1))
    return Quantile(name, life, CHARACTERISTIC)


def _stretches(structure: Structure) -> bool:
    """Whether there is a time scale, and it follows any stress that there is."""
    follows = any(column.factors and not column.local for column in structure.columns)
    return not structure.family.location and (follows or not structure.shapes_follow_stress)


def acceleration_factor(structure: Structure, stress: Stress, use: Stress | None) -> Target:
    """How many times longer life is in use than at `stress`."""
    if structure.shapes_follow_stress:
        what = "the hazard" if structure.multiplies_hazard else "a shape"
        raise InputError(
            f"In {structure.model}, stress acts on {what}, so no single factor scales all of "
            "life. Compare quantiles instead."
        )
    x = structure.design(structure.condition(use, "use"))
    return Linear(
        "the acceleration factor", x - structure.design(structure.condition(stress, "stress"))
    )


def in_fit(row: Mapping[str, float | None]) -> Document:
    """The numbers in a failure rate's row, from per hour to FIT."""
    numbers = {key: row[key] for key in ("estimate", "se", "lower", "upper")}
    return {key: None if rate is None else rate * FIT_HOURS for key, rate in numbers.items()}
