"""How the stress moved on test, as a user says it to `fit`."""

from dataclasses import dataclass, replace
from math import inf
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from altkit._arrays import Flags, Floats
from altkit._errors import InputError
from altkit._io.options import DEFAULTS, ReadOptions
from altkit._io.reading import read_profile
from altkit._io.records import Profile
from altkit._models.spec import ACCELERATED, ModelSpec


@dataclass(frozen=True, eq=False)
class Changes:
    """The keyword arguments of `fit` that are about changing stress. See there."""

    profile: object = None
    switch_after: ArrayLike | None = None
    switch_at: ArrayLike | None = None
    ramp: bool = False
    period: float | None = None
    steps: Profile | None = None  # the profile, once it is read

    @property
    def switched(self) -> bool:
        return self.switch_after is not None or self.switch_at is not None

    @property
    def notes(self) -> list[str]:
        """How the profile was taken."""
        found = []
        if self.ramp:
            found.append("Stress moves in a straight line from each row to the next.")
        if self.period:
            found.append(f"The profile repeats every {self.period:g}.")
        return found

    def check(self, model: ModelSpec, single: bool) -> None:
        """Refuse what makes no sense, before any data are read."""
        given = self.profile, self.switch_after, self.switch_at
        if sum(each is not None for each in given) > 1:
            raise InputError(
                "Give only one of a profile, a switch after failures and a switch time."
            )
        if not isinstance(self.ramp, bool | np.bool_):
            raise InputError(f"ramp must be True or False, and is {self.ramp!r}.")
        if self.period is not None and not _is_time(self.period):
            raise InputError(f"period must be a time above 0, and is {self.period!r}.")
        if self.profile is None and (self.ramp or self.period is not None):
            name = "ramp" if self.ramp else "period"
            raise InputError(f"--{name} needs --profile FILE (in Python, {name}= needs profile=).")
        if self.switched:
            self._check_switch(model, single)

    def _check_switch(self, model: ModelSpec, single: bool) -> None:
        if model.named and ACCELERATED not in model.numeric:
            raise InputError(f"{model.name} is not a PALT model, so it takes no switch.")
        if not model.named and (model.numeric or model.factors):
            raise InputError(
                "A PALT with a switch takes no stress column, for its time scale or for a shape. "
                "For known stresses, give a profile."
            )
        name = "switch_at" if self.switch_after is None else "switch_after"
        given = np.asarray(getattr(self, name))
        numbers = given.dtype.kind in "iuf" and given.ndim <= (0 if single else 1)
        if not numbers or (given.size == 1 and not self.valid.all()):
            wanted = "a time above 0" if name == "switch_at" else "a whole number, 1 or more"
            raise InputError(f"{name} must be {wanted}, and is {getattr(self, name)!r}.")

    def read(self, model: ModelSpec, options: ReadOptions = DEFAULTS) -> "Changes":
        """With the profile read, if there is one."""
        if self.profile is None:
            return self
        if model.named and ACCELERATED in model.numeric:
            raise InputError(needs_acceleration(model))
        steps = read_profile(
            self.profile,
            stress=model.numeric,
            factors=model.factors,
            ramp=bool(self.ramp),
            period=self.period,
            options=options,
        )
        return replace(self, profile=steps.source, steps=steps)

    @property
    def switches(self) -> Floats:
        """One for all data sets, or one for each."""
        given = self.switch_at if self.switch_after is None else self.switch_after
        return np.asarray(given, float).ravel()

    @property
    def valid(self) -> Flags:
        whole = self.switch_after is None or self.switches == np.floor(self.switches)
        return (self.switches > 0) & (self.switches < inf) & whole

    def part(self, chosen: slice) -> "Changes":
        """For some of a batch's data sets."""
        if len(self.switches) == 1:
            return self
        if self.switch_after is None:
            return replace(self, switch_at=self.switches[chosen])
        return replace(self, switch_after=self.switches[chosen])


def needs_acceleration(model: ModelSpec) -> str:
    return (
        f"{model.name} needs the switch: --switch-after FAILURES or --switch-at TIME (in Python, "
        f"switch_after= or switch_at=). For two groups, give the data a column {ACCELERATED!r}."
    )


def _is_time(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and 0 < float(value) < inf
