"""The life of a unit whose stress in use goes round a cycle."""

import numpy as np

from altkit._arrays import Floats, Numbers
from altkit._models.structure import Structure
from altkit._protocol.exposure import Exposure
from altkit._protocol.path import Path

from .lives import Life, Sloped

_WINDOW = 0.2  # of a time, on each side of it: see `_mean_rate`


class Cycled(Life):
    """Along a path that repeats for ever. Stress acts on the time scale alone."""

    roughness = 24

    def __init__(self, structure: Structure, path: Path) -> None:
        self.structure, self.path, self.steps = structure, path, path.steps
        self.x = path.design(structure)
        self._of_scale = structure.owner == 0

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
        exposure = Exposure(self.structure, theta, self.path)
        reach = np.minimum(_WINDOW * time, self.path.period / 2)
        early, late = (exposure.value(time + side * reach) for side in (-1, 1))
        whole = exposure.value(self.path.period)
        return np.where(2 * reach < self.path.period, late - early, whole) / (2 * reach)

    def log_exposure(self, theta: Floats, log_time: Numbers) -> Sloped:
        exposure, gradient = Exposure(self.structure, theta, self.path).at(np.exp(log_time))
        return np.log(exposure), gradient / exposure[..., None]

    def log_scale(self, theta: Floats) -> Sloped:
        """The time at which the exposure reaches 1."""
        time = Exposure(self.structure, theta, self.path).time(1.0)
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
        phase = np.exp(log_time) * (1 + 4e-15) % self.path.period
        x = self.x[np.searchsorted(self.path.start, phase, "right") - 1]
        eta = self.structure.local_values(theta, x)[0]
        return rate[0] - eta, self._chained(rate[1:], gradient) - x[..., :-1] * self._of_scale

    def log_pace(self, theta: Floats, log_time: Numbers) -> Floats:
        u = self.log_exposure(theta, log_time)[0]
        rate = self.structure.family.curves(u, self._shapes(theta))[1][0]
        return rate + np.log(self._mean_rate(theta, np.exp(log_time)))

    def reach(self, theta: Floats, hazard: Numbers) -> Floats:
        wanted = self.structure.family.exposure(hazard + 0 * theta[..., 0], self._shapes(theta))
        time = Exposure(self.structure, theta, self.path).time(wanted)
        return np.where(wanted < 0, np.nan, np.log(time))
