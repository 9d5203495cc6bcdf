"""All the paths of a test under one model, and the rewriting that the engine needs of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats, Ints
from altkit._engine.layout import Histories, Rows
from altkit._models.structure import Structure

from .exposure import Exposure
from .grid import LONG, Grid
from .histories import last_seen, level_at
from .path import Path
from .restarts import restarted

ACCURACY = 5e-10  # of the exposure, at an estimate
_MANY_STEPS = 5000


class Moving(NamedTuple):
    """A path that needs a grid, and the time up to which it can be followed."""

    path: Path
    until: float = inf


def needs_grid(structure: Structure, path: Path) -> bool:
    """Ramps and periods do. So many flat steps are quicker with one, where exposure adds up."""
    many = path.steps > _MANY_STEPS and not (path.counted or structure.multiplies_hazard)
    return many or not path.plain


@dataclass(frozen=True, eq=False)
class Course:
    """`histories` has a level for each step as it was stated. Those in `moving` need a grid."""

    structure: Structure
    histories: Histories
    moving: Mapping[int, Moving] = field(default_factory=dict)
    grids: Mapping[int, Grid] = field(default_factory=dict)

    @property
    def stepped(self) -> bool:
        return bool(self.moving) or self.histories.start.shape[1] >= len(self.histories.first)

    @property
    def approximate(self) -> bool:
        """Whether the grids must suit theta, and so be checked at the estimate."""
        return any(map(_approximate, self.moving.values()))

    @property
    def logged(self) -> bool:
        """Whether a path is a long log, so that few data sets fit in a chunk."""
        return any(path.steps > LONG for path, _ in self.moving.values())

    @property
    def _intercept(self) -> Flags:
        """The time scale's constant column, if it has one."""
        return np.arange(self.structure.size) == self.structure.constant.get(0, -1)

    def until(self, history: int) -> float:
        return self.moving[history].until if history in self.moving else inf

    def starting(self, start: Floats) -> "Course":
        """With each data set's own starts, as a switch at a failure gives."""
        return replace(self, histories=self.histories._replace(start=start))

    def around(self, theta: Floats, wide: bool = False) -> "Course":
        """With grids for a theta and its neighbours; if `wide`, for as far as an interval goes."""
        grids, theta = {}, theta * self.structure.in_scale
        for history, (path, until) in self.moving.items():
            middle = path.sample(self.structure, until).mean(axis=0)[:-1]
            slopes = theta - self._intercept * (theta @ middle)
            more = np.outer([0, -1, 1] if wide else [0, -0.5, 0.6], slopes)
            spans = np.outer([4, -4] if wide else [2], self._direction(path, until))
            grids[history] = Grid.of(self.structure, path, theta + np.vstack([more, spans]), until)
        return replace(self, grids=grids)

    def guesses(self) -> Iterator["Course"]:
        """Ever finer grids that owe nothing to any data."""
        for spans in [(-6, 6), (-18, 18)] if self.logged else [(4.5, 9.0), (0.0, 1.0, 16.0, 40.0)]:
            grids = {
                history: Grid.of(
                    self.structure, path, np.outer(spans, self._direction(path, until)), until
                )
                for history, (path, until) in self.moving.items()
            }
            yield replace(self, grids=grids)

    def _direction(self, path: Path, until: float) -> Floats:
        """A theta under which the log of the rate varies by about 1 along a path."""
        x = path.sample(self.structure, until)[:, :-1]
        spread = np.ptp(x, axis=0)
        slopes = np.divide(1.0, spread, out=np.zeros_like(spread), where=spread > 0)
        slopes /= max(np.count_nonzero(slopes), 1)
        slopes -= self._intercept * (slopes @ x.mean(axis=0))
        # Near the edge of a relation's domain, only one sign leaves the exposure finite.
        edges = path.sample(self.structure, until, (1e-9, 1 - 1e-9))[:, :-1] @ slopes
        return slopes if edges.max() + edges.min() > 0 else -slopes

    def size(self, rows: int, until: float) -> int:
        """About how many levels the engine is given for some rows up to a time."""
        share = rows // max(len(self.grids), 1) + 1
        steps = sum(grid.size(share, until) for grid in self.grids.values())
        return self.histories.start.shape[1] + steps

    def lay_out(self, rows: Rows) -> tuple[Rows, Histories]:
        """The rows and the flat steps that have the same likelihood."""
        if self.stepped and self.structure.multiplies_hazard:
            return restarted(rows, self.histories)
        if not self.moving:
            return rows, self.histories
        first, start, design = self.histories
        sets = max(len(column) for column in rows if column is not None)
        parts = [
            self.grids[h].steps(np.broadcast_to(marks := _marks(rows, h), (sets, marks.shape[1])))
            if h in self.moving
            else (start[:, first[h] : first[h + 1]], design[:, first[h] : first[h + 1]])
            for h in range(len(first) - 1)
        ]
        starts, designs = (
            np.concatenate([np.broadcast_to(a, (sets, *a.shape[1:])) for a in arrays], axis=1)
            for arrays in zip(*parts, strict=True)
        )
        first = np.cumsum([0, *(part[0].shape[1] for part in parts)])
        return self._within_reach(rows), Histories(first, starts, designs)

    def _within_reach(self, rows: Rows) -> Rows:
        """A row that outlasts its path loses its time, so that the engine refuses it."""
        if all(until == inf for _, until in self.moving.values()):
            return rows
        return rows._replace(time=np.where(self.outlasting(rows), np.nan, rows.time))

    def outlasting(self, rows: Rows) -> Flags:
        """The rows that go on beyond the time up to which their path can be followed."""
        until = np.full(len(self.histories.first) - 1, inf)
        until[list(self.moving)] = [each.until for each in self.moving.values()]
        return last_seen(rows) > until[0 if rows.history is None else rows.history]

    def lone_ramp(self, rows: Rows) -> Flags:
        """The data sets in which every unit saw only one ramp, from the edge of its domain."""
        if len(self.histories.first) > 2 or not self.moving:
            return np.zeros(1, bool)
        path = self.moving[0].path
        from_edge = not np.isfinite(path.design(self.structure, np.zeros(1, np.int64))).all()
        return from_edge & (_marks(rows, 0)[:, -1] <= path.lengths()[0])

    def is_accurate(self, rows: Rows, laid_out: Histories, theta: Floats) -> bool:
        return bool(self.error(rows, laid_out, theta[None])[0] <= ACCURACY)

    def error(self, rows: Rows, laid_out: Histories, thetas: Floats) -> Floats:
        """Each data set's worst relative error in exposure at its theta, against a finer rule."""
        worst, in_scale = np.zeros(len(thetas)), thetas * self.structure.in_scale
        for history, (path, until) in self.moving.items():
            if not _approximate(self.moving[history]):
                continue
            own = slice(*laid_out.first[history : history + 2])
            start, x = laid_out.start[:, own], laid_out.design[:, own]
            marks = _marks(rows, history)
            exact = Exposure(self.structure, thetas[:, None], path, until)
            with np.errstate(all="ignore"):
                rate = np.exp(-(x[..., :-1] @ in_scale[:, :, None])[..., 0] - x[..., -1])
                edges = np.minimum(
                    np.column_stack([start, marks[:, -1] + 0 * worst]), marks[:, -1:]
                )
                through = np.cumsum(np.diff(edges) * rate, axis=1)
                level = _last_below(start, np.broadcast_to(marks, (len(start), marks.shape[1])))
                wanted = exact.value(marks)
                miss = np.abs(np.take_along_axis(through, level, 1) - wanted) + exact.doubt(marks)
                worst = np.maximum(worst, np.where(marks > 0, miss / wanted, 0.0).max(axis=1))
        return worst


def _approximate(moving: Moving) -> bool:
    return moving.path.steps > LONG or bool(moving.path.ramps.any())


def _last_below(start: Floats, times: Floats) -> Ints:
    return level_at(np.array([0, start.shape[1]]), start, np.zeros((1, 1), int), times)


def _marks(rows: Rows, history: int) -> Floats:
    """The times at which a history's units were seen, in order, after zeros for all others."""
    own = (
        np.ones((1, rows.time.shape[1]), bool) if rows.history is None else rows.history == history
    )
    columns = np.flatnonzero(own.any(axis=0))
    own = own[:, columns] & (rows.count is None or rows.count[:, columns] != 0)
    times = [
        times[:, columns] for times in (rows.time, rows.upper, rows.entry) if times is not None
    ]
    parts = [np.where(own & (each > 0) & (each < inf), each, 0.0) for each in times]
    sets = max(len(part) for part in parts)
    parts = [np.zeros((sets, 1)), *(np.broadcast_to(p, (sets, len(columns))) for p in parts)]
    return np.sort(np.hstack(parts), axis=1)
