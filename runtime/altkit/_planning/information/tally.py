"""Add up what the pieces of a test are expected to give.

With h a mode's hazard and g the gradient of log h, failures that are seen as they happen give the
integral of g g' h times the units at risk. Those between two looks give that of a binomial.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf

import numpy as np

from altkit._arrays import Floats, Numbers
from altkit._errors import InputError
from altkit._protocol.arm import NEVER_ENDS
from altkit._protocol.path import Path

from .ageing import Flat, Mode, Moving
from .pieces import Piece
from .quadrature import FARTHEST, cycle_nodes, graded, hazard_nodes, hazard_panels, time_nodes

_BATCH = 2**14  # panels of time at once


class Tally:
    """Information by mode, failures by mode and step, and durations by step."""

    def __init__(self, modes: Sequence[Mode], path: Path) -> None:
        self.path = path
        self.information = [np.zeros((len(mode.theta),) * 2) for mode in modes]
        self.failures, self.durations = np.zeros((len(modes), path.steps)), np.zeros(path.steps)

    def watched(self, piece: Piece) -> None:
        """A piece in which every failure is seen as it happens."""
        if not self.path.plain:
            self._in_time(piece, informs=True)
        elif piece.since < piece.risk.reach:
            self._in_hazard(piece)
        elif piece.timed:
            self.durations[piece.step] += (piece.chance * piece.span).sum()

    def unwatched(self, pieces: Sequence[Piece]) -> None:
        """Pieces from one look to the next. No count of failures ends them."""
        units = at_risk = float(pieces[0].risk.at_risk(pieces[0].since))
        gained = np.zeros(len(self.information))
        gradients = [np.zeros(len(each)) for each in self.information]
        for piece in pieces:
            span, size = piece.span.item(), piece.unit.size
            added = np.array([size * mode.gained(span).item() for mode in piece.unit.modes])
            for gradient, mode in zip(gradients, piece.unit.modes, strict=True):
                gradient += size * mode.gained_gradient(span)
            failures = -at_risk * np.expm1(-added.sum())
            gained, at_risk = gained + added, at_risk - failures
            if not self.path.plain:  # failures by step, but for those below time zero
                before = self.failures.sum()
                self._in_time(piece._replace(timed=True), informs=False)
                failures -= self.failures.sum() - before
            else:
                self.durations[piece.step] += span
            if added.any():
                self.failures[:, piece.step] += max(failures, 0.0) * added / added.sum()
        for information, hazard, gradient in zip(self.information, gained, gradients, strict=True):
            if hazard > 0:
                information += units * np.outer(gradient / np.expm1(hazard), gradient)

    def _add(self, m: int, score: Floats, mass: Floats, bounded: bool) -> None:
        score, mass = score.reshape(-1, score.shape[-1]), mass.ravel()
        if not np.isfinite(found := (score.T * mass) @ score).all():
            # Far out in a tail, or a rounding away from an edge, a formula may have no value.
            slight = mass <= (1e-4 if bounded else 1e-10) * max(mass.sum(), 1.0)
            score[~np.isfinite(score).all(axis=-1) & slight] = 0.0
            found = (score.T * mass) @ score
        self.information[m] += found

    def _in_hazard(self, piece: Piece) -> None:
        """A flat step. Each mode is integrated over its own cumulative hazard."""
        unit, risk, since, span = piece.unit, piece.risk, piece.since, piece.span
        reach, marks = risk.reach - since, risk.marks[None] - since
        endless = span[0, 0] == inf
        whole = np.full((1, 1), inf) if endless else unit.gained(span)
        if rivals := len(unit.modes) > 1:
            span = np.minimum(span, unit.by(reach))
            times = np.minimum(_marked_times(piece, span, fineness=2), span)
        ends, waits, latest = np.zeros((3, len(piece.chance), 1))
        for m, mode in enumerate(unit.modes):
            assert isinstance(mode, Flat)
            if rivals:
                room, marks = unit.size * mode.gained(span), unit.size * mode.gained(times)
            else:
                room = np.minimum(whole, reach)
            edges = hazard_panels(room, marks)
            own, weight = hazard_nodes(edges)
            exposure = mode.exposure_at(own / unit.size)
            hazard = since + (unit.gained(mode.time_to(exposure)) if rivals else own)
            mass = piece.chance * (weight * risk.at_risk(hazard))
            bounded = mode.mode.structure.family.bounded
            self._add(m, mode.score(exposure), mass, bounded)
            self.failures[m, piece.step] += mass.sum()
            if bounded:
                self._near_edges(m, piece, np.logaddexp(0.0, edges[:, [0, -1]]))
            if not piece.timed:
                density = weight * risk.ending(hazard)
                ends += density.sum(axis=1, keepdims=True)
                waited = np.where(density > 0, density * mode.time_to(exposure), 0.0)
                waits += waited.sum(axis=1, keepdims=True)
                latest += waited[:, -1:].sum(axis=1, keepdims=True)
        duration = piece.span
        if not piece.timed:
            # Scaling the density to its known total avoids the rounding in a huge beta function.
            running = risk.running(since + whole)
            ended = np.maximum(risk.running(since) - running, 0.0)
            duration = np.where(running > 0, running * duration, 0.0)
            duration = duration + np.where(ends > 0, ended * waits / ends, 0.0)
            if endless and (latest > 1e-15 * waits).any():
                duration += _tail(piece, duration)
        self.durations[piece.step] += (piece.chance * duration).sum()

    def _near_edges(self, m: int, piece: Piece, ends: Floats) -> None:
        """What lies beyond the `ends` of a mode's panels, where they near an edge of its support.

        If the chance within d of a moving edge is d^k, the score goes as 1 / d, and the integral
        converges too slowly to be cut off.
        """
        unit, mode = piece.unit, piece.unit.modes[m]
        family, shapes = mode.mode.structure.family, mode.level.shapes
        low, high = family.support(shapes)
        near = np.hstack(
            [
                (mode.past == 0) & (low > 0) & (ends[:, :1] > 0),
                (mode.past >= 0) & (high < inf) & (ends[:, 1:] > FARTHEST - 1e-6),
            ]
        )
        powers = np.array([family.edge_power(shapes, side, ()) for side in (0, 1)])
        if not (near := near & (powers > 2)).any():
            return
        time = mode.when(ends / unit.size)
        if isinstance(mode, Flat):
            score = mode.score(mode.exposure_at(ends / unit.size))
        else:
            score = mode.at(0.0, np.where(near, mode.now + time, mode.now))[2]
        hazard = piece.since + np.where(len(unit.modes) > 1, unit.gained(time), ends)
        weight = np.minimum(ends, 1.0) / (1 - 2 / powers) * piece.risk.at_risk(hazard)
        self._add(m, score, np.where(near, piece.chance * weight, 0.0), bounded=True)

    def _in_time(self, piece: Piece, informs: bool) -> None:
        """Ramps and periods. All modes share their nodes, which are times."""
        unit, risk, since, span = piece.unit, piece.risk, piece.since, piece.span.item()
        modes = [mode for mode in unit.modes if isinstance(mode, Moving)]
        top = min(span, unit.by(risk.reach - since).item()) if since < risk.reach else 0.0
        if top == inf:
            raise InputError(NEVER_ENDS)
        bounded = [mode.mode.structure.family.bounded for mode in modes]
        fineness, room = 6 if any(bounded) else 2, np.full((1, 1), top)
        marks = piece.start + _marked_times(piece, room, fineness)[0]
        durations = np.zeros(self.path.steps)
        for cycles, phase, weight in _times(modes, piece.start, piece.start + top, marks):
            found = [mode.at(cycles, phase) for mode in modes]
            hazard = since + unit.size * sum(gained for gained, _, _ in found)
            exposed = unit.size * weight * risk.at_risk(hazard)
            step = np.maximum(np.searchsorted(self.path.start, phase[0, :, 5]) - 1, 0)
            for m, (_, rate, score) in enumerate(found):
                mass = exposed * rate
                self.failures[m] += np.bincount(step, mass.sum(axis=(0, 2)), self.path.steps)
                if informs:
                    self._add(m, score, mass, bounded[m])
            if not piece.timed:
                spent = (weight * risk.running(hazard)).sum(axis=(0, 2))
                durations += np.bincount(step, spent, self.path.steps)
        for m in np.flatnonzero(bounded).tolist() if informs else ():
            own = unit.size * modes[m].gained(room)
            self._near_edges(m, piece, np.hstack([graded(own, fineness)[:, :1], own]))
        if piece.timed:
            before = _time_in_steps(self.path, piece.start)
            durations = _time_in_steps(self.path, piece.start + span) - before
        elif span == inf:
            beyond = _tail(piece, durations.sum()) - top * risk.running(since + unit.gained(top))
            shares = (
                self.path.lengths() / self.path.period
                if self.path.period < inf
                else np.eye(self.path.steps)[-1]
            )
            durations += np.where(shares > 0, shares * max(beyond.item(), 0.0), 0.0)
        self.durations += durations


def _marked_times(piece: Piece, span: Floats, fineness: int) -> Floats:
    """Times between which no mode's hazard, nor the number at risk, changes by much."""
    unit, marks = piece.unit, piece.risk.marks - piece.since
    marks = marks[(marks > 0) & (marks < piece.risk.reach - piece.since)]
    own = [m.when(graded(unit.size * m.gained(span), fineness) / unit.size) for m in unit.modes]
    return np.hstack([*own, unit.when(marks)] if len(marks) else own)


def _tail(piece: Piece, so_far: Numbers) -> Floats:
    """What a test's ends beyond its reach add to its mean duration.

    Under a power law, that falls geometrically in the hazard, or else the mean is infinite.
    """
    hazard = (piece.risk.reach - piece.since) * np.array([[0.98, 1.0]])
    time = piece.unit.by(hazard)
    hazard = piece.unit.gained(time) if len(piece.unit.modes) > 1 else hazard
    pace = piece.risk.ending(piece.since + hazard) * time
    rate = np.log(pace[:, :1] / pace[:, 1:]) / np.diff(hazard)
    beyond = np.where(rate > 1e-6, pace[:, 1:] / rate, inf)
    return np.where(pace[:, 1:] * hazard[:, 1:] > 1e-13 * so_far, beyond, 0.0)


def _time_in_steps(path: Path, time: float) -> Floats:
    if path.period == inf:
        return path.lengths(time)
    cycles, phase = divmod(time, path.period)
    return cycles * path.lengths() + path.lengths(phase)


def _times(
    modes: Sequence[Moving], start: float, end: float, marks: Floats
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Batches of nodes from `start` to `end`: whole cycles, the phase, and weights.

    Each has the axes run of cycles x panel x node. A cycle in which the hazard changes much is
    integrated by itself. Over the others, the integrand at one phase is smooth in the count.
    """
    path, period = modes[0].course.path, modes[0].course.path.period
    kinks = np.unique(np.concatenate([mode.course.panels.begin for mode in modes]))
    marks = np.unique([start, end, *marks[(marks > start) & (marks < end)]])
    if len(marks) < 2:
        return
    cycle, phase = path.phase(marks)
    phase = np.maximum(phase, 0.0)
    close = np.diff(marks) < 4 * period
    alone = np.unique(cycle[np.append(True, close) | np.append(close, True)])
    panels = []
    for number in alone:
        own = phase[cycle == number]
        low = own[0] if number == cycle[0] else 0.0
        high = own[-1] if number == cycle[-1] else period
        edges = np.unique([low, high, *own, *kinks[(kinks > low) & (kinks < high)]])
        panels.append([np.full(len(edges) - 1, number), edges[:-1], edges[1:]])
    cycles, lows, highs = np.hstack(panels)
    for at in range(0, len(cycles), _BATCH):
        part = slice(at, at + _BATCH)
        nodes, weights = time_nodes(lows[part], highs[part])
        yield cycles[None, part, None], nodes[None], weights[None]
    doublings = 2.0 ** np.arange(int(np.log2(cycle[-1] + 1)) + 1)
    bounds = np.unique(
        [*cycle, *(alone[:-1] + 1), *doublings[(doublings > cycle[0]) & (doublings < cycle[-1])]]
    )
    runs = [(a, *cycle_nodes(b - a)) for a, b in pairwise(bounds.tolist()) if a not in alone]
    if not runs:
        return
    numbers = np.concatenate([first + places for first, places, _ in runs])[:, None, None]
    counts = np.concatenate([weights for _, _, weights in runs])[:, None, None]
    edges, each = np.append(kinks, period), max(_BATCH // len(numbers), 1)
    for at in range(0, len(kinks), each):
        nodes, weights = time_nodes(edges[:-1][at : at + each], edges[1:][at : at + each])
        yield numbers, nodes[None], counts * weights
