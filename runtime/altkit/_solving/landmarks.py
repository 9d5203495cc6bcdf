"""The few times in each stress history that place a distribution: first, middle and last."""

import numpy as np

from altkit._arrays import Floats

from .problem import Problem


class Landmarks:
    """Times and counts are data sets x histories. A time is NaN where there is none.

    Coefficients are data sets x points x size, and what follows from them has those leading axes.
    """

    def __init__(self, problem: Problem) -> None:
        self.structure, rows = problem.structure, problem.rows
        self.first, self.start, design = problem.histories
        self.design = np.nan_to_num(design)[:, None]  # a level that no unit reached may have none
        self.heads = self.design[:, :, self.first[:-1]]
        shape, histories = (problem.sets, rows.time.shape[1]), len(self.first) - 1

        def whole(column: object, absent: float | Floats) -> Floats:
            return np.broadcast_to(np.asarray(absent if column is None else column, float), shape)

        history = np.maximum(whole(rows.history, 0.0), 0).astype(int)
        key = (history + histories * np.arange(shape[0])[:, None]).ravel()

        def by_history(combine: np.ufunc, values: Floats, empty: float) -> Floats:
            found = np.full(shape[0] * histories, empty)
            combine.at(found, key, values.ravel())
            return found.reshape(-1, histories)

        time, upper, count = (
            whole(rows.time, 0.0),
            whole(rows.upper, rows.time),
            whole(rows.count, 1),
        )
        failed = np.where(whole(rows.status, 1.0) == 1, count, 0.0)
        self.units, self.failures = (by_history(np.add, n, 0.0) for n in (count, failed))
        with np.errstate(all="ignore"):
            logs = np.where(failed > 0, failed * np.log((time + upper) / 2), 0.0)
            self.middle = np.exp(by_history(np.add, logs, 0.0) / self.failures)
        # The support must begin before the first of these, and end after the second.
        self.ends = (
            by_history(np.fmin, np.where(failed > 0, upper, np.nan), np.nan),
            by_history(np.fmax, np.where((count > 0) & (time > 0), time, np.nan), np.nan),
        )

    def _used(self, theta: Floats, time: Floats) -> Floats:
        """The exposure gained in each level, up to a time in each history."""
        until = np.concatenate([self.start[:, 1:], self.start[:, :1]], axis=1)
        until[:, self.first[1:] - 1] = np.inf
        until = np.minimum(until, np.repeat(time, np.diff(self.first), axis=1))
        eta = self.structure.local_values(theta[:, :, None], self.design)[0]
        return np.maximum(until - self.start, 0.0)[:, None] * np.exp(-eta)

    def log_exposure(self, theta: Floats, time: Floats) -> Floats:
        return np.log(np.add.reduceat(self._used(theta, time), self.first[:-1], axis=-1))

    def sloped(self, theta: Floats, time: Floats) -> tuple[Floats, Floats]:
        """`log_exposure`, and its gradient."""
        used, scale = self._used(theta, time), self.design[..., :-1] * self.structure.in_scale
        exposure = np.add.reduceat(used, self.first[:-1], axis=2)
        slope = -np.add.reduceat(used[..., None] * scale, self.first[:-1], axis=2)
        return np.log(exposure), slope / exposure[..., None]

    def mean(self, values: Floats) -> Floats:
        """The mean over failures of values by data set, point and history."""
        weights = (self.failures / self.failures.sum(axis=1, keepdims=True))[:, None]
        return np.where(weights > 0, weights * values, 0.0).sum(axis=-1)

    def clearance(self, theta: Floats, side: int) -> tuple[Floats, Floats]:
        """How far inside one end of the support each history lies, in log exposure; its gradient.

        It is infinite where a history has no such landmark, or the support no such end.
        """
        structure, (log_exposure, slope) = self.structure, self.sloped(theta, self.ends[side])
        eta, shapes = structure.local_values(theta[:, :, None], self.heads)
        edge, by_shape = structure.family.log_edge(shapes, side, eta.shape)
        moves = structure.through_exposure(np.array([np.zeros_like(eta), *by_shape]), self.heads)
        sign = -1.0 if side else 1.0
        gap, gradient = sign * (log_exposure - edge), sign * (slope - moves)
        present = np.isfinite(gap)
        return np.where(present, gap, np.inf), np.where(present[..., None], gradient, 0.0)
