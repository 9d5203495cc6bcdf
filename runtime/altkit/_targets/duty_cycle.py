"""The life of a unit whose stress in use goes round a cycle."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from altkit._arrays import Floats, Numbers
from altkit._errors import InputError
from altkit._io.options import DEFAULTS
from altkit._io.reading import read_duty_cycle
from altkit._io.records import LifeData, Profile
from altkit._io.units import require_one
from altkit._models.structure import Structure, stresses_of
from altkit._protocol.exposure import Exposure
from altkit._protocol.path import Path

from .lives import Life, Sloped

_WINDOW = 0.2  # of a time, on each side of it: see `_mean_rate`


class Cycled(Life):
    """Along a path that repeats for ever. Stress acts on the time scale alone."""

    def __init__(self, structure: Structure, path: Path) -> None:
        self.structure, self.path, self.steps = structure, path, path.steps
        self.x, self.period = path.design(structure), path.period
        self.durations = np.diff(path.start, append=path.period)
        self._of_scale = structure.in_scale
        self._last: tuple[Floats, Exposure] | None = None

    def _exposure(self, theta: Floats) -> Exposure:
        """One answer asks for it several times, and a logged cycle may have very many steps."""
        if (last := self._last) is None or not np.array_equal(last[0], theta):
            self._last = last = theta.copy(), Exposure(self.structure, theta, self.path)
        return last[1]

    def wearing(self, theta: Floats) -> Floats:
        """The row of the design for the step that uses up most life."""
        return self.x[
            np.argmax(np.log(self.durations) - self.structure.local_values(theta, self.x)[0])
        ]

    def averaged(self) -> Life:
        return _Averaged(self.structure, self.path)

    def _shapes(self, theta: Floats) -> list[Floats]:
        return self.structure.local_values(theta, self.x[0])[1]

    def _chained(self, slopes: Floats, of_exposure: Floats) -> Floats:
        """From slopes in log exposure and in the shapes, and log exposure's own gradient."""
        of_shapes = self.structure.through_exposure(slopes, self.x[0])
        return np.where(self._of_scale, slopes[0][..., None] * of_exposure, of_shapes)

    def _mean_rate(self, theta: Floats, time: Floats) -> Floats:
        """Exposure's rate about a time, averaged over a whole cycle where that is short.

        With the rate of the moment, a quantile's standard error would depend on the hour of the
        day in which the estimate happened to fall.
        """
        exposure = self._exposure(theta)
        reach = np.minimum(_WINDOW * time, self.period / 2)
        early, late = (exposure.value(time + side * reach) for side in (-1, 1))
        whole = exposure.value(self.period)
        return np.where(2 * reach < self.period, late - early, whole) / (2 * reach)

    def log_exposure(self, theta: Floats, log_time: Numbers) -> Sloped:
        exposure, gradient = self._exposure(theta).at(np.exp(log_time))
        return np.log(exposure), gradient / exposure[..., None]

    def log_scale(self, theta: Floats) -> Sloped:
        """The time at which the exposure reaches 1."""
        time = self._exposure(theta).time(1.0)
        gradient = self.log_exposure(theta, np.log(time))[1]
        return np.log(time), -gradient / (time * self._mean_rate(theta, time))[..., None]

    def log_hazard(self, theta: Floats, log_time: Numbers) -> Sloped:
        u, gradient = self.log_exposure(theta, log_time)
        survival = self.structure.family.curves(u, self._shapes(theta))[0]
        return np.log(-survival[0]), self._chained(survival[1:] / survival[0], gradient)

    def log_rate(self, theta: Floats, log_time: Numbers) -> Sloped:
        u, gradient = self.log_exposure(theta, log_time)
        rate = self.structure.family.curves(u, self._shapes(theta))[1]
        # A time on a step's edge belongs to the later step, however its logarithm was rounded.
        phase = np.exp(log_time) * (1 + 4e-15) % self.period
        x = self.x[np.searchsorted(self.path.start, phase, "right") - 1]
        eta = self.structure.local_values(theta, x)[0]
        return rate[0] - eta, self._chained(rate[1:], gradient) - x[..., :-1] * self._of_scale

    def log_pace(self, theta: Floats, log_time: Numbers) -> Floats:
        u = self.log_exposure(theta, log_time)[0]
        rate = self.structure.family.curves(u, self._shapes(theta))[1][0]
        return rate + np.log(self._mean_rate(theta, np.exp(log_time)))

    def reach(self, theta: Floats, hazard: Numbers) -> Floats:
        wanted = self.structure.family.exposure(hazard + 0 * theta[..., 0], self._shapes(theta))
        time = self._exposure(theta).time(wanted)
        return np.where(wanted < 0, np.nan, np.log(time))


class _Averaged(Cycled):
    """Its exposure soon joins the straight line about which the true one ripples."""

    def log_exposure(self, theta: Floats, log_time: Numbers) -> Sloped:
        places = np.append(self.path.start + self.durations / 2, self.period)
        value, gradient = self._exposure(theta[..., None, :]).at(places)
        both = np.concatenate([value[..., None], gradient], axis=-1)
        whole = both[..., -1, :]
        lead = (self.durations / self.period) @ both[..., :-1, :] - whole / 2
        cycles = np.asarray(np.exp(log_time) / self.period)[..., None]
        line = whole * cycles - lead * np.expm1(-2 * cycles)
        return np.log(line[..., 0]), line[..., 1:] / line[..., :1]


def read_cycle(
    table: object,
    structures: Sequence[Structure],
    given: Collection[str],
    data: LifeData | None = None,
    profile: Profile | None = None,
) -> Profile:
    """Read the stresses that are not `given` a constant value, as the test's files were read."""
    options = data.options if data else DEFAULTS
    if profile:  # the sheet that was named is the test's own
        options = replace(options, profile_sheet=None)
    labelled = {name for structure in structures for name in structure.levels}

    def read(names: Sequence[str]) -> Profile:
        stress = [name for name in names if name not in labelled]
        factors = [name for name in names if name in labelled]
        return read_duty_cycle(table, stress=stress, factors=factors, options=options)

    def in_table(name: str) -> bool:
        try:
            read([name])
        except InputError:
            return False
        return True

    names = stresses_of(structures)
    if not names:
        raise InputError("A use profile needs a model with stress, and this one has none.")
    varied = [name for name in names if name not in given]
    twice = [name for name in names if name in given and in_table(name)]
    if twice or not varied:
        raise InputError(
            f"{(twice or names)[0]} is given a constant value in use, so the use profile cannot "
            "vary it. Give each stress in one place or the other."
        )
    cycle = read(varied)
    unit = (data.time_unit if data else "") or (profile.time_unit if profile else "")
    require_one({unit: "The test", cycle.time_unit: cycle.source})
    return cycle


def path_of(structure: Structure, cycle: Profile, use: Mapping[str, object]) -> Path:
    """One model's path round the cycle. `use` has the stresses that stay constant."""
    if structure.shapes_follow_stress:
        raise InputError(
            f"A use profile needs stress that stretches time, and in {structure.model} it acts in "
            "another way. Give one condition in use, or several."
        )
    numbers = {n: column for n, column in cycle.stress.items() if n in structure.stresses}
    factors = {n: factor for n, factor in cycle.factors.items() if n in structure.stresses}

    def checked(step: int) -> Mapping[str, Numbers]:
        given: dict[str, object] = {name: column[step] for name, column in numbers.items()}
        given |= {name: factor.labels[factor.codes[step]] for name, factor in factors.items()}
        return structure.condition({**given, **use}, cycle.locate(step))

    stress = {
        name: np.full(len(cycle.start), value) for name, value in checked(0).items()
    } | numbers
    for name, factor in factors.items():
        _, firsts, which = np.unique(factor.codes, return_index=True, return_inverse=True)
        stress[name] = np.array([checked(step)[name] for step in firsts])[which]
    path = Path(stress, cycle.start, period=cycle.period or np.inf)
    for step in np.flatnonzero(~np.isfinite(path.design(structure)).all(axis=1))[:1].tolist():
        checked(step)
    return path
