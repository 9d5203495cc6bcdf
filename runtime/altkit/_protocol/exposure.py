"""The life that a path uses up: the integral of one over the time scale."""

from functools import cached_property
from math import inf

import numpy as np

from altkit._arrays import Floats, Ints, Numbers
from altkit._models.structure import Structure

from .panels import MOST_NODES, Panels, rates, rule
from .path import Path


class Exposure:
    """Exposure along a path whose steps start by the clock, right to about 1e-11.

    `theta` is one vector of coefficients, or an array of them. Times and exposures broadcast
    against its leading axes. The path is followed up to the time `until`, and no further.
    """

    def __init__(self, structure: Structure, theta: Floats, path: Path, until: float = inf) -> None:
        self.structure, self.path = structure, path
        self.until = until
        self.thetas = theta.reshape(-1, structure.size)
        self.which = np.arange(len(self.thetas)).reshape(theta.shape[:-1])
        self.panels = Panels.of(structure, path, self.thetas, until)
        self.ramped = bool(path.ramps.any())
        self.before = _running(self.panels.exposures(self.thetas))  # each panel, and the end

    def doubt(self, times: Floats) -> Floats:
        """What some times' exposure has from the very edge of a domain, where no rule is right."""
        panels = self.panels
        edge = (panels.low == 0) & (panels.least[panels.step] > 0)
        edge |= panels.high > panels.reach[panels.step]
        with np.errstate(invalid="ignore"):
            through = np.cumsum(np.where(edge[:, None], np.diff(self.before, axis=0), 0.0), axis=0)
        cycles, panel, _ = panels.locate(times)
        return through[panel, self.which] + cycles * np.where(cycles, through[-1, self.which], 0.0)

    def value(self, times: Numbers) -> Floats:
        """The exposure at some times."""
        return self._at(times, gradient=False)[0]

    def at(self, times: Numbers) -> tuple[Floats, Floats]:
        """The exposure at some times, and its gradient in the coefficients."""
        return self._at(times, gradient=True)

    def design(self, times: Numbers) -> Floats:
        """The rows of the design that are in force at some finite times."""
        _, panel, since = self.panels.locate(np.asarray(times, float))
        return self.panels.design(self.panels.step[panel], since)

    def time(self, exposure: Numbers) -> Floats:
        """When an exposure is reached: at 0 if it is negative, and at infinity if never."""
        which, exposure = np.broadcast_arrays(self.which, np.maximum(exposure, 0.0))
        times, whole, period = np.full(which.shape, inf), self.before[-1, which], self.path.period
        repeats = period < self.until
        reached = (exposure < inf) & (repeats | (exposure <= whole))
        which, left, offset = which[reached], exposure[reached], 0.0
        if repeats:
            cycles, left = np.divmod(left, whole[reached])
            offset = cycles * period
        panel = self._panel_reaching(which, left)
        spent = self._time_within(which, panel, left - self.before[panel, which])
        times[reached] = offset + self.panels.begin[panel] + spent
        return np.where(times > self.until, inf, np.where(np.isnan(exposure), np.nan, times))

    @cached_property
    def _gradient_before(self) -> Floats:
        x, weights = self.panels.nodes(MOST_NODES if self.ramped else 1)
        with np.errstate(over="ignore", invalid="ignore"):
            used = weights[..., None] * rates(self.structure, self.thetas, x)
            return _running(-used.transpose(0, 2, 1) @ self._in_scale(x))

    def _in_scale(self, x: Floats) -> Floats:
        return x[..., :-1] * self.structure.in_scale

    def _at(self, times: Numbers, gradient: bool) -> tuple[Floats, Floats]:
        which, times = np.broadcast_arrays(self.which, np.asarray(times, float))
        cycles, panel, since = self.panels.locate(np.where(times < inf, times, 0.0))
        width = since - self.panels.low[panel]
        x, rate, weights = self._nodes(which, panel, width)
        used = np.where(width[..., None] > 0, rate, 0.0) * weights * width[..., None]
        value = self.before[panel, which] + used.sum(axis=-1)
        slope = np.empty(0)
        if gradient:
            slope = self._gradient_before[panel, which]
            slope = slope - np.einsum("...n,...nc->...c", used, self._in_scale(x))
        if self.path.period < inf:
            value = value + cycles * self.before[-1, which]
            if gradient:
                slope += cycles[..., None] * self._gradient_before[-1, which]
        return np.where(times < inf, value, times), slope

    def _nodes(self, which: Ints, panel: Ints, width: Floats) -> tuple[Floats, Floats, Floats]:
        """Over the first `width` of some panels: the rows of the design, the rates, the weights."""
        places, weights = rule(MOST_NODES if self.ramped else 1)
        since = self.panels.low[panel][..., None] + width[..., None] * places
        x = self.panels.design(self.panels.step[panel][..., None], since)
        if len(self.thetas) == 1:
            return x, rates(self.structure, self.thetas, x)[..., 0], weights
        eta = np.einsum("...nc,...c->...n", self._in_scale(x), self.thetas[which]) + x[..., -1]
        with np.errstate(over="ignore"):
            return x, np.exp(-eta), weights

    def _panel_reaching(self, which: Ints, exposure: Floats) -> Ints:
        """A binary search in each theta's own column."""
        panel, size = np.zeros(len(which), np.int64), len(self.before) - 1
        while size > 1:
            half = size // 2
            panel += half * (self.before[panel + half, which] < exposure)
            size -= half
        return panel

    def _time_within(self, which: Ints, panel: Ints, wanted: Floats) -> Floats:
        """Newton's method. The rate changes only a few times over within a panel."""
        width = self.panels.high[panel] - self.panels.low[panel]
        spent, active = np.zeros(len(panel)), np.flatnonzero(wanted > 0)
        if self.ramped:
            with np.errstate(all="ignore"):
                share = wanted / (self.before[panel + 1, which] - self.before[panel, which])
                spent[active] = np.nan_to_num(share * width, posinf=0.0)[active]
        for _ in range(50 if self.ramped else 1):
            now = spent[active]
            _, rate, weights = self._nodes(which[active], panel[active], now)
            with np.errstate(all="ignore"):
                step = (wanted[active] - now * (rate @ weights)) / rate[:, -1]
            spent[active] = np.clip(now + step, now / 4, width[active])
            active = active[np.abs(spent[active] - now) > 1e-7 * now]
            if not len(active):
                break
        return spent


def _running(parts: Floats) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        return np.concatenate([np.zeros_like(parts[:1]), np.cumsum(parts, axis=0)])
