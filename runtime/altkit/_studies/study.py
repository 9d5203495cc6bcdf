"""One description of a test, for both planning and simulation."""

import os
from collections.abc import Mapping, Sequence

from altkit._errors import InputError
from altkit._models.model import Model
from altkit._shown import Document

from . import keys
from .assembly import assemble
from .files import read_study
from .spec import StudySpec
from .written import written


class Study:
    """Groups of units, each going through steps of stress.

    The arguments mirror a study file. `groups` is a list like
    [{"units": 50, "steps": [{"temp_C": 120, "until_time": 183}]}], in which [low, high] leaves a
    value to the planner. So does {"start": value, "range": [low, high]}, which also says what to
    compare the best plan with.

    values: the planning values; or a Fit, its `to_dict()`, or the path of its JSON.
    fixed: the parameters that the analysis will take as known.
    expect: fractions failed, like [{"temp_C": 120, "time": 183, "failed": 0.9}], one for each
        parameter that `values` leaves out.
    modes: for each failure mode, its own "values", and any "model", "expect", "fixed" or "prior".
    prior: priors by parameter, like {"temp_C": "normal(0.7,0.1)"}.
    earlier: a Fit, or the data, of a test that will be analysed together with this one. It gives
        the values that `values` leaves out.
    """

    def __init__(
        self,
        model: object,
        values: object = None,
        groups: Sequence[Mapping[str, object]] = (),
        goal: Mapping[str, object] | None = None,
        fixed: Sequence[str] = (),
        *,
        expect: Sequence[Mapping[str, object]] | None = None,
        modes: Mapping[str, Mapping[str, object]] | None = None,
        prior: Mapping[str, str] | None = None,
        earlier: object = None,
    ) -> None:
        given = {"model": model, "values": values, "group": groups, "goal": goal, "fixed": fixed}
        given |= {"expect": expect, "modes": modes, "prior": prior, "earlier": earlier}
        self._spec = assemble({key: item for key, item in given.items() if item is not None})

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Study":
        """Read a study file, in TOML."""
        study = cls.__new__(cls)
        with keys.under(str(path)):
            study._spec = assemble(read_study(path))  # noqa: SLF001
        return study

    @property
    def model(self) -> Model:
        """The model; under failure modes, that of the first."""
        return self._spec.modes[0].structure.model

    @property
    def values(self) -> dict[str, float]:
        """The planning values, or the true ones. Under modes, a name is like "bond.shape"."""
        return self._spec.values

    @property
    def groups(self) -> list[Document]:
        """The groups, in the form that the constructor takes."""
        return [written(group) for group in self._spec.groups]

    def __repr__(self) -> str:
        spec = self._spec
        return f"<Study: {spec.description}; {spec.units:g} units in {len(spec.groups)} groups>"


def spec_of_study(study: object) -> StudySpec:
    """The record inside a Study, or that of a study file."""
    if isinstance(study, str | os.PathLike):
        study = Study.read(study)
    if not isinstance(study, Study):
        raise InputError(f"Expected a Study or the path of a study file, and got {study!r}.")
    return study._spec  # noqa: SLF001


def study_of(spec: StudySpec) -> Study:
    study = Study.__new__(Study)
    study._spec = spec  # noqa: SLF001
    return study
