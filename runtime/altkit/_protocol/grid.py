"""Rewrite ramps and periods as flat steps, which are all that the engine knows.

Between two times at which anything was seen, only the sum of the exposure matters. So each node of
a quadrature rule becomes a step whose length is the node's weight, and a panel that a period brings
round many times becomes one set of longer steps. The last node of a Radau rule lies at the later
time itself, which gives a failure there its true rate.
"""

from dataclasses import dataclass
from functools import cache
from math import inf, log

import numpy as np

from altkit._arrays import Floats, Ints
from altkit._errors import InputError
from altkit._models.structure import Structure

from .panels import MOST_NODES, TOLERANCE, Panels, rule
from .path import Path

MAX_LEVELS = 4_000_000  # of one data set on one path


@dataclass(frozen=True, eq=False)
class Grid:
    panels: Panels
    nodes: Ints  # that each panel needs
    skip: Ints  # for a time in each panel, the first panel that adds anything that matters

    @classmethod
    def of(cls, structure: Structure, path: Path, thetas: Floats, until: float) -> "Grid":
        """A grid that is fine enough for each of some thetas."""
        panels = Panels.of(structure, path, thetas, until)
        skip = np.full(len(panels.step), np.count_nonzero(panels.step == panels.step[0]) - 1)
        with np.errstate(over="ignore", invalid="ignore"):
            for through in np.cumsum(panels.exposures(thetas), axis=0).T:
                before = np.append(0.0, through[:-1])
                skip = np.minimum(skip, np.searchsorted(through, TOLERANCE * before))
        return cls(panels, panels.fewest_nodes(thetas), skip)

    def size(self, marks: int, until: float) -> int:
        """About how many steps a data set with some observations up to a time is given."""
        once = int(self.nodes.sum(where=self.panels.begin < until))
        rounds = max(min(marks, until / self.panels.path.period), 1) if until < inf else 1
        return int(once * rounds) + marks * int(self.nodes.max())

    def steps(self, marks: Floats) -> tuple[Floats, Floats]:
        """The starts and the design, by data set, for rows of times in rising order."""
        sets, panels = len(marks), self.panels
        marks = np.column_stack([np.zeros(sets), marks])
        which, place = np.nonzero(marks[:, 1:] > marks[:, :-1])
        begin, end = marks[which, place], marks[which, place + 1]
        gap, panel, low, width, rounds = self._pieces(begin, end, sets)

        counts = self._counts(panel, width)
        piece, node = _numbered(counts)
        places, weights = (table[counts[piece], node] for table in _rules())
        gap, owner, width = gap[piece], which[gap[piece]], width[piece]
        sizes = np.bincount(owner, minlength=sets)
        used = np.arange(max(sizes.max(), 1)) < sizes[:, None]

        length = np.zeros(used.shape)
        length[used] = width * weights * rounds[piece]
        before = (np.cumsum(length, axis=1) - length)[used]
        # Counted back from the gap's end, so that the first step takes up whatever was skipped.
        last = np.flatnonzero(np.diff(gap, append=len(end)))
        starts = before + (end - (before[last] + length[used][last]))[gap]
        starts = np.minimum(np.maximum(starts, begin[gap]), np.nextafter(end, 0)[gap])
        starts[np.append(0, last + 1)[:-1]] = begin

        start = np.full(used.shape, inf)
        design = np.zeros((*used.shape, panels.structure.size + 1))
        start[used], start[:, 0] = starts, 0.0
        design[used] = panels.design(panels.step[panel[piece]], low[piece] + width * places)
        # The solver starts from each history's first level. It gets a typical one, of no length.
        typical = design[np.arange(sets), self._typical(start, marks)][:, None]
        return np.column_stack([start[:, 0], start]), np.concatenate([typical, design], axis=1)

    def _typical(self, start: Floats, marks: Floats) -> Ints:
        """The step in which the middle observation lies."""
        middle = marks[np.arange(len(marks)), -1 - np.count_nonzero(marks, axis=1) // 2]
        return np.maximum(np.count_nonzero(start < middle[:, None], axis=1) - 1, 0)

    def _pieces(
        self, begin: Floats, end: Floats, sets: int
    ) -> tuple[Ints, Ints, Floats, Floats, Floats]:
        """The parts of panels in some gaps: each one's gap, panel, start, width and rounds."""
        panels, total = self.panels, len(self.nodes)
        (cycle, first, entered), (later, last, left) = panels.locate(begin), panels.locate(end)
        opening = begin == 0
        first[opening] = self.skip[np.where(later > 0, -1, last)][opening]
        entered[opening] = panels.low[first[opening]]
        span = (later - cycle) * total + (last - first)
        pieces = 1 + np.clip(span, 0, total + 1).astype(np.int64)
        if pieces.sum() * self.nodes.mean() > MAX_LEVELS * sets:
            raise InputError(
                "The profile has too many rows for so many distinct times: they make over "
                f"{MAX_LEVELS:,} steps between them. Merge rows of nearly equal stress."
            )
        gap, number = _numbered(pieces)
        closing = number == pieces[gap] - 1
        panel = np.where(closing, last[gap], (first[gap] + number) % total)
        low = np.where(number == 0, entered[gap], panels.low[panel])
        width = np.maximum(np.where(closing, left[gap], panels.high[panel]) - low, 0.0)
        rounds = np.where(closing | (number == 0), 1.0, (span[gap] - 1 - number) // total + 1)
        return gap, panel, low, width, rounds

    def _counts(self, panel: Ints, width: Floats) -> Ints:
        """The error of n nodes goes as the width to the power 2n - 1, so a part needs fewer."""
        whole = self.nodes[panel]
        with np.errstate(divide="ignore"):
            share = np.log(width / (self.panels.high - self.panels.low)[panel])
        power = 1 / (1 / (2 * whole - 1) + share / log(TOLERANCE / 1e3))
        return np.clip(np.ceil((power + 1) / 2), 1, whole).astype(np.int64)


def _numbered(sizes: Ints) -> tuple[Ints, Ints]:
    """For runs of some sizes, laid end to end: each member's run, and its place in it."""
    run = np.repeat(np.arange(len(sizes)), sizes)
    return run, np.arange(len(run)) - (np.cumsum(sizes) - sizes)[run]


@cache
def _rules() -> Floats:
    """Places and weights, by the number of nodes."""
    table = np.zeros((2, MOST_NODES + 1, MOST_NODES))
    for count in range(1, MOST_NODES + 1):
        table[:, count, :count] = rule(count)
    return table
