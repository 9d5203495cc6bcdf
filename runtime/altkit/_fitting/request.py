"""What to fit, and the way from a user's table to a data set for each failure mode."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, cast

import numpy as np

from altkit._arrays import Ints
from altkit._errors import InputError, choices
from altkit._io.limits import MAX_MODES
from altkit._io.options import DEFAULTS
from altkit._io.reading import ReadOptions, take
from altkit._io.records import LifeData
from altkit._models.model import Model, as_model
from altkit._protocol.changes import Changes
from altkit._protocol.histories import label_order
from altkit._protocol.recorded import read_test
from altkit._solving.observed import Observed

from .estimators import Estimation

Values = Mapping[str, float | Mapping[str, float]]
Tables = dict[Model, tuple[LifeData, Changes]]  # each model reads its own columns


class Sample(NamedTuple):
    """`whole` counts every failure. A plain fit has one mode, named None."""

    whole: Observed
    modes: dict[str | None, Observed]


@dataclass(frozen=True)
class Request:
    model: Model | None  # for the modes that have none of their own
    changes: Changes
    options: ReadOptions
    fixed: Values | None = None
    failure_mode: str | None = None
    own_models: Mapping[str, Model] = field(default_factory=dict)
    bound: str | None = None
    estimation: Estimation = field(default_factory=Estimation)

    @property
    def models(self) -> list[Model]:
        common = [] if self.model is None else [self.model]
        return [*dict.fromkeys([*common, *self.own_models.values()])] if self.own_models else common

    def read(self, data: object, also: Sequence[str] = ()) -> Tables:
        """Read the columns that the models need, and `also` some columns of labels."""
        tables = {
            model: read_test(data, model, self.changes, self.options, also, self.failure_mode)
            for model in self.models
        }
        if self.failure_mode is not None or self.own_models:
            causes = first_of(tables).mode
            self.check_modes(() if causes is None else causes.labels)
        return tables

    def check_modes(self, labels: Sequence[str]) -> None:
        if len(labels) > MAX_MODES:
            raise InputError(
                f"The column {self.failure_mode!r} has {len(labels)} failure modes, and "
                f"{MAX_MODES} is the most. Check the column, or merge the rare ones."
            )
        for mode in self.own_models:
            if mode not in labels:
                raise InputError(f"No failure has the mode {mode!r}. {choices(mode, labels)}")
        if self.model is None and (bare := [m for m in labels if m not in self.own_models]):
            raise InputError(f"The failure mode {bare[0]!r} has no model. Give each mode one.")

    def sample(self, tables: Tables, rows: Ints | None = None) -> Sample:
        """Lay out all rows, or one group's. A group whose switch never came has no estimate."""
        picked = tables
        if rows is not None:
            picked = {model: (take(data, rows), each) for model, (data, each) in tables.items()}

        def observe(model: Model, fixed: Mapping[str, float] | None) -> Observed:
            return Observed.of(*picked[model], model, fixed, strict=rows is None)

        data = first_of(picked)
        if data.mode is None or not data.mode.labels:
            whole = observe(self.models[0], cast("Mapping[str, float] | None", self.fixed))
            return Sample(whole, {None: whole})
        labels = sorted(data.mode.labels, key=label_order)
        if len(labels) > 1 and data.upper is not None and (data.upper > data.time).any():
            raise InputError(
                f"{data.locate(int(np.argmax(data.upper > data.time)))}: failure modes cannot be "
                "fitted to inspections, since it is not known how long the other modes were "
                "survived. Give the times of failure, or fit without the modes."
            )
        models = {mode: self.own_models.get(mode, self.models[0]) for mode in labels}
        bare = {model: observe(model, None) for model in dict.fromkeys(models.values())}
        names = {mode: bare[model].structure.names for mode, model in models.items()}
        every = first_of(tables).mode or data.mode
        held = by_mode(self.fixed or {}, names, "fixed", every.labels)
        modes: dict[str | None, Observed] = {
            mode: (observe(model, held[mode]) if held[mode] else bare[model]).of_mode(
                data.mode.labels.index(mode)
            )
            for mode, model in models.items()
        }
        return Sample(max(bare.values(), key=lambda each: len(each.structure.stresses)), modes)


def models_of(model: object, failure_mode: str | None) -> tuple[Model | None, dict[str, Model]]:
    """From the `model` argument of `fit`: one for all modes, or a mapping from each mode."""
    if isinstance(model, Model) or not isinstance(model, Mapping):
        return as_model(cast(Model, model)), {}
    if failure_mode is None or not model:
        raise InputError("A model for each mode needs failure_mode=, the column of causes.")
    return None, {str(mode): as_model(each) for mode, each in model.items()}


def first_of(tables: Tables) -> LifeData:
    """For what all models read alike: times, causes and labels."""
    return next(iter(tables.values()))[0]


def by_mode(
    values: Values, names: Mapping[str, Sequence[str]], where: str, modes: Sequence[str]
) -> dict[str, dict[str, float]]:
    """Share values out among the modes, which have the parameters `names`.

    "MODE.NAME" or {MODE: {NAME: ...}} is for one mode, and NAME for every mode that has it.
    """
    if not isinstance(values, Mapping):
        raise InputError(f"{where} must map parameters to values.")
    common: dict[str, dict[str, float]] = {mode: {} for mode in names}
    own: dict[str, dict[str, float]] = {mode: {} for mode in modes}
    for key, value in values.items():
        named = [mode for mode in modes if str(key).startswith(f"{mode}.")]
        if isinstance(value, Mapping):
            if key not in modes:
                raise InputError(f"{where}: there is no mode {key!r}. {choices(key, modes)}")
            own[key] |= value
        elif named:
            mode = max(named, key=len)
            own[mode][key[len(mode) + 1 :]] = value
        else:  # a name that no mode has goes to all, and the first says what is wrong with it
            for mode in [mode for mode in names if key in names[mode]] or names:
                common[mode][key] = value
    return {mode: common[mode] | own[mode] for mode in names}


def read_options(reading: Mapping[str, object]) -> ReadOptions:
    known = ReadOptions.__dataclass_fields__
    if unknown := [name for name in reading if name not in known]:
        raise TypeError(f"Unexpected keyword argument {unknown[0]!r}.")
    return ReadOptions(**reading) if reading else DEFAULTS  # type: ignore[arg-type]  # it checks
