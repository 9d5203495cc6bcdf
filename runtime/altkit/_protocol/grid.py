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
from .summaries import Nodes

MAX_LEVELS = 4_000_000  # of one data set on one path
LONG = 200  # steps: a path with more is a log, and is summarised


@dataclass(frozen=True, eq=False)
class Grid:
    panels: Panels
    needs: Ints  # the number of nodes for each panel
    nodes: Nodes
    skip: Ints  # for a time in each panel, the first panel that adds anything that matters
    bounds: Floats  # the least and the greatest value that each column of the design is given

    @classmethod
    def of(cls, structure: Structure, path: Path, thetas: Floats, until: float) -> "Grid":
        """A grid that is fine enough for each of some thetas."""
        panels = Panels.of(structure, path, thetas, until)
        needs = panels.fewest_nodes(thetas)
        skip = np.full(len(needs), np.count_nonzero(panels.step == panels.step[0]) - 1)
        with np.errstate(over="ignore", invalid="ignore"):
            for through in np.cumsum(panels.exposures(thetas), axis=0).T:
                before = np.append(0.0, through[:-1])
                skip = np.minimum(skip, np.searchsorted(through, TOLERANCE * before))
        width = np.minimum(panels.high - panels.low, 1e300)
        whole = _nodes(panels, np.arange(len(needs)), panels.low, width, needs)
        nodes = Nodes(*whole, (np.append(0, np.cumsum(needs)),))
        if path.steps > LONG:
            nodes = nodes.summarised(structure, thetas)
        # A column such as 1 / stress runs away at the edge of its domain, where the rate is nil,
        # and would spoil the solver's scaling. The check at the estimate shows if that mattered.
        x = path.sample(structure, until)
        room, endless = 100 * np.ptp(x, axis=0), path.ramps[-1] and path.lengths(until)[-1] == inf
        room[0 if endless else -1 :] = inf
        return cls(panels, needs, nodes, skip, np.array([x.min(0) - room, x.max(0) + room]))

    def size(self, marks: int, until: float) -> int:
        """About how many steps a data set is given for some observations up to a time."""
        times = np.linspace(0, min(until, 1e100), min(marks, 16) + 1)
        return self.steps(times[None])[0].size * max(marks // 16, 1)

    def steps(self, marks: Floats) -> tuple[Floats, Floats]:
        """The starts and the design, by data set, for rows of times in rising order."""
        sets, marks = len(marks), np.column_stack([np.zeros(len(marks)), marks])
        which, place = np.nonzero(marks[:, 1:] > marks[:, :-1])
        begin, end = marks[which, place], marks[which, place + 1]
        gap, x, weights = self._fill(begin, end, sets)
        sizes = np.bincount(which[gap], minlength=sets)
        used = np.arange(max(sizes.max(), 1)) < sizes[:, None]

        length = np.zeros(used.shape)
        length[used] = weights
        through = np.cumsum(length, axis=1)[used]
        # Counted back from the gap's end, so that the first step takes up whatever was skipped.
        last = np.flatnonzero(np.diff(gap, append=len(end)))
        starts = through - weights + (end - through[last])[gap]
        starts = np.minimum(np.maximum(starts, begin[gap]), np.nextafter(end, 0)[gap])
        starts[np.append(0, last + 1)[:-1]] = begin

        start = np.full((sets, used.shape[1] + 1), inf)
        design = np.zeros((*start.shape, x.shape[1]))
        start[:, 1:][used], design[:, 1:][used], start[:, :2] = starts, x.clip(*self.bounds), 0.0
        # The solver starts from each history's first level. It gets a typical one, of no length.
        design[:, 0] = design[np.arange(sets), self._typical(start, marks)]
        return start, design

    def _fill(self, begin: Floats, end: Floats, sets: int) -> tuple[Ints, Floats, Floats]:
        """The nodes in some gaps, in order: each one's gap, row of the design, and weight.

        A gap has the rest of the panel that it begins in, whole panels, and the start of its last.
        """
        panels, total = self.panels, len(self.needs)
        (cycle, first, entered), (later, last, left) = panels.locate(begin), panels.locate(end)
        opening = begin == 0
        first[opening] = self.skip[np.where(later > 0, -1, last)][opening]
        entered[opening] = panels.low[first[opening]]
        turned = later > cycle
        apart = turned | (last > first)
        low = np.where(apart, panels.low[last], entered)
        parts = np.append(first, last), np.append(entered, low)
        widths = np.append(
            np.where(apart, panels.high[first] - entered, 0.0), np.maximum(left - low, 0.0)
        )
        counts = self._counts(parts[0], widths) * np.append(apart, np.ones(len(end), bool))
        x, weights = _nodes(panels, *parts, widths, counts)

        runs = self.nodes.covering(first + 1, np.where(turned, total, np.maximum(last, first + 1)))
        rounds = [np.ones(len(end))] * len(runs)
        if turned.any():
            runs += self.nodes.covering(0 * last, last * turned)
            whole = self.nodes.covering(0 * last, total * (later > cycle + 1))
            rounds = [rounds[0]] * len(runs) + [later - cycle - 1] * len(whole)
            runs += whole
        own = len(self.nodes.weights) + np.cumsum(counts).reshape(2, -1)
        ends = [(stop - size, stop) for stop, size in zip(own, counts.reshape(2, -1), strict=True)]
        heads, stops = np.transpose([ends[0], *runs, ends[1]], (1, 2, 0)).reshape(2, -1)
        if (stops - heads).sum() > MAX_LEVELS * sets:
            raise InputError(
                "The profile has too many rows for so many distinct times: they make over "
                f"{MAX_LEVELS:,} steps between them. Merge rows of nearly equal stress."
            )
        run, place = _numbered(stops - heads)
        node, times = heads[run] + place, np.transpose([rounds[0], *rounds, rounds[0]]).ravel()
        stored = len(self.nodes.weights)
        design, found = (
            a.take(node, 0, mode="clip") for a in (self.nodes.design, self.nodes.weights)
        )
        fresh = np.flatnonzero(node >= stored)
        design[fresh], found[fresh] = x[node[fresh] - stored], weights[node[fresh] - stored]
        return run // (len(runs) + 2), design, found * times[run]

    def _typical(self, start: Floats, marks: Floats) -> Ints:
        """The step in which the middle observation lies."""
        middle = marks[np.arange(len(marks)), -1 - np.count_nonzero(marks, axis=1) // 2]
        return np.maximum(np.count_nonzero(start < middle[:, None], axis=1) - 1, 1)

    def _counts(self, panel: Ints, width: Floats) -> Ints:
        """The error of n nodes goes as the width to the power 2n - 1, so a part needs fewer."""
        whole = self.needs[panel]
        with np.errstate(divide="ignore"):
            share = np.log(np.minimum(width / (self.panels.high - self.panels.low)[panel], 1.0))
        power = 1 / (1 / (2 * whole - 1) + share / log(TOLERANCE / 1e3))
        return np.clip(np.ceil((power + 1) / 2), 1, whole).astype(np.int64)


def _nodes(
    panels: Panels, panel: Ints, low: Floats, width: Floats, counts: Ints
) -> tuple[Floats, Floats]:
    """The rows of the design and the weights of rules on some parts of panels, end to end."""
    part, node = _numbered(counts)
    places, weights = _rules()[:, counts[part], node]
    since = low[part] + width[part] * places
    return panels.design(panels.step[panel[part]], since), width[part] * weights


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
