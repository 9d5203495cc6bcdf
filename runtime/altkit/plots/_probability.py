"""Probability plots: of the times, and of the residuals."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._fitting.result import Fit
from altkit._present.wording import conditions, figure, in_use, life
from altkit._targets.confidence import DEFAULT_INTERVAL, REPLICATES, Confidence
from altkit._targets.lives import Steady
from altkit._targets.questions import Stress
from altkit._targets.target import Reliability

from . import _canvas as canvas
from ._bands import Bands
from ._empirical import Lives, Positions, positions
from ._fitted import OneFit, checked_quantiles
from ._scales import Numbers, Paper, expit, logarithmic, logit

MOST_LINES = 10

Entries = dict[Artist | tuple[Artist, ...], object]  # of the legend


class _Series(NamedTuple):
    label: str
    points: Positions
    x: Floats | None  # the row of the design at constant stress; None where stress changes
    history: int = 0


def _values(condition: Stress) -> str:
    return ", ".join(conditions({"": value}).removeprefix(" = ") for value in condition.values())


def _label(one: OneFit, level: int) -> str:
    observed, profile = one.observed, one.observed.profile
    if observed.stepped:
        grouped = profile and profile.group
        return f"group {grouped.labels[grouped.codes[level]]}" if grouped else "on test"
    if one.structure.palt:
        return "accelerated" if any(observed.condition(level).values()) else "not accelerated"
    return _values(observed.condition(level)) or "on test"


def _by_history(one: OneFit, histories: Sequence[int]) -> list[_Series]:
    observed, lives, found = one.observed, one.lives(), []

    def survival(history: int, time: float) -> float:
        return np.exp(-one.hazard(history, np.array([time]))[0])

    for history in histories if observed.stepped else observed.order:
        rows, level = lives.take(observed.history == history), observed.first[history]
        label = _label(one, level)
        if not rows.failed.any():
            label += " (no failures)"
        x = None if observed.stepped else observed.design[level]
        found.append(_Series(label, positions(rows, partial(survival, history)), x, history))
    return found


def _pooled(one: OneFit, reference: Stress) -> _Series:
    x = one.design(reference)

    def survival(time: float) -> float:
        return float(np.exp(-np.exp(one.structure.log_hazard(one.theta, x, np.log(time))[0])))

    points = positions(one.moved(x), survival)
    points.notes.insert(0, f"The fit moves each unit's time to {conditions(reference)}.")
    return _Series("all units", points, x)


def _draw_points(ax: Axes, series: Sequence[_Series]) -> tuple[list[Line2D], list[str]]:
    handles, drawn, total = [], 0, sum(len(each.points.time) for each in series)
    for k, (label, (time, fraction, _), *_) in enumerate(series):
        most = canvas.MOST_POINTS // (len(series) if total > canvas.MOST_POINTS else 1)
        kept = canvas.thinned(len(time), most)
        style = {"color": canvas.colour(k), "marker": canvas.marker(k), **canvas.dots(total)}
        handles += ax.plot(time[kept], fraction[kept], label=canvas.plain(label, 30), **style)
        drawn += len(kept)
    notes = [note for each in series for note in each.points.notes]
    return handles, notes + canvas.thinning(drawn, total)


def _draw_path(ax: Axes, one: OneFit, history: int, colour: str) -> tuple[Line2D, list[Line2D]]:
    """The fitted distribution up to the end of the test, with a bar at each change of stress."""
    observed = one.observed
    start, end = ax.get_xlim()[0], observed.end[observed.history == history].max()
    changes = observed.start[observed.first[history] + 1 : observed.first[history + 1]]
    few = len(changes) <= 50 and observed.changes.period is None
    changes = changes[(changes > start) & (changes < end) & few]
    time = np.union1d(np.geomspace(max(start, 1e-4 * end), end, 400), changes)
    fraction = -np.expm1(-one.hazard(history, time))
    (line,) = ax.plot(time, fraction, color=colour, linewidth=1.2)
    if not (marked := np.isin(time, changes) & (fraction > ax.get_ylim()[0])).any():
        return line, []
    at = time[marked], fraction[marked]
    return line, ax.plot(*at, "|", color=canvas.ink(ax), markersize=13, label="change of stress")


def _time_axis(ax: Axes, times: Floats, linear: bool) -> None:
    low, high = float(np.nanmin(times)), float(np.nanmax(times))
    if linear:
        margin = (high - low) / 20 or high / 20
        ax.set_xlim(max(low - margin, 0), high + margin)
        ax.locator_params("x", nbins=7)
        ax.xaxis.set_major_formatter(Numbers())
    else:
        margin = max((high / low) ** 0.05, 1.05)
        logarithmic(ax, "x")
        ax.set_xlim(low / margin, high * margin)


def _draw_tests(
    ax: Axes, one: OneFit, series: Sequence[_Series], p: Floats
) -> tuple[Entries, list[str]]:
    """Each series' points and fitted line. Returns the legend's entries, and notes."""
    points, notes = _draw_points(ax, series)
    entries: Entries = {}
    changes = []
    for k, (each, dots) in enumerate(zip(series, points, strict=True)):
        if each.x is None:
            line, marked = _draw_path(ax, one, each.history, canvas.colour(k))
            changes += marked
        else:
            time = one.time(each.x, -np.log1p(-p))
            (line,) = ax.plot(time, p, color=canvas.colour(k), linewidth=1.2)
        entries[(line, dots) if len(each.points.time) else line] = dots.get_label()
    entries.update((bar, bar.get_label()) for bar in changes[:1])
    return entries, notes


def _draw_use(ax: Axes, time: Floats, p: Floats, label: str) -> Entries:
    style: canvas.Style = {"color": canvas.ink(ax), "zorder": 1.9, "label": canvas.plain(label, 30)}
    (line,) = ax.plot(time, p, **style)
    return {line: line.get_label()}


def _draw_band(ax: Axes, one: OneFit, x: Floats, p: Floats, bands: Bands) -> Entries:
    """On the quantiles; or, where some do not exist, on the fraction failed."""
    if one.family.defective:
        along, life = np.geomspace(*ax.get_xlim(), 121), Steady(one.structure, x)
        band = 1 - bands.band([Reliability("the curve", life, t) for t in along])
    else:
        along, band = p, bands.band(one.quantiles(x, p))
    if not np.isfinite(band[0] + band[2]).any():
        return {}
    fill = ax.fill_between if one.family.defective else ax.fill_betweenx
    return {fill(along, band[0], band[2], color=canvas.GREY, **canvas.SHADE): bands.label}


def _draw_marks(ax: Axes, band: Floats, marks: Sequence[float], ever: float) -> list[str]:
    ink, hollow = canvas.ink(ax), ax.get_facecolor()
    ax.hlines(marks, band[0], band[2], ink, linewidth=1)
    ax.plot(band[1], marks, "o", color=ink, markerfacecolor=hollow, markersize=5, zorder=4)
    said = []
    for p, time in zip(marks, band[1], strict=True):
        none = "does not exist" if p >= ever else "before time zero"
        said.append(f"{life(p)} {figure(time, 4) if time > 0 else none}")
    return [f"Marked: {'; '.join(said)}."]


def _fractions(paper: Paper, seen: Floats, lowest: float, ever: float) -> tuple[Floats, Floats]:
    """The ends of the axis, and the fractions at which to draw. They crowd towards `ever`."""
    least = seen.min(initial=lowest * ever)
    most = seen.max(initial=0.5 if ever == 1 else ever)
    ends = expit(logit(np.array([least, most])) + np.array([-0.8, 0.8]))
    p = paper.inverse(np.linspace(paper.forward(ends[0]), paper.forward(ends[1]), 121))
    if ever < ends[1]:
        p = np.union1d(p[p < 0.9 * ever], ever * (1 - np.geomspace(0.1, 1e-4, 20)))
    return ends, p


def probability(
    fit: Fit,
    use: Stress | None = None,
    *,
    quantiles: Sequence[float] = (),
    level: float = 0.95,
    interval: str = DEFAULT_INTERVAL,
    bound: str | None = None,
    replicates: int = REPLICATES,
    seed: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """The data and the fit at each stress level, on the distribution's own paper.

    use: also draw life at this condition, with a pointwise band. A PALT, and a fit with no
        stress, always have that line. The band's options are those of `Fit.quantile`.
    quantiles: fractions failed to mark on it.

    A step test has a curve for each profile. Beyond ten levels or profiles, the fit moves all the
    units to one condition. The y values are fractions; only their labels are percentages.
    """
    one, marks = OneFit(fit), checked_quantiles(quantiles)
    bands = Bands(one.fitted, Confidence(level, interval, bound, replicates, seed))
    observed, structure, reference = one.observed, one.structure, one.reference(use)
    x, has_use = one.design(reference), use is not None or not reference
    if marks and not has_use:
        raise InputError("The quantiles are marked on the line for use. Give use too.")
    tested = np.unique(observed.history).tolist()
    pooled, ever = len(tested) > MOST_LINES, one.can_fail(x)
    series = [_pooled(one, reference)] if pooled else _by_history(one, tested)
    shown = np.concatenate([[m for m in marks if m < ever], *(s.points.fraction for s in series)])
    paper = Paper(structure, structure.local_values(one.theta, x)[1])
    ends, p = _fractions(paper, shown, 0.02 if has_use else 0.1, ever)
    line = bands.line(one.quantiles(x, p)) if has_use else np.empty(0)
    marked = bands.band(one.quantiles(x, marks)) if marks else None
    # The axis spans the points, the line for use, and the middle half of every other line.
    times = [line, *(each.points.time for each in series)]
    middle = -np.log1p(-p[len(p) // 4 : -(len(p) // 4)])
    seen = np.concatenate(times + [one.time(s.x, middle) for s in series if s.x is not None])

    ax = canvas.axes(ax)
    paper.rule(ax, *ends)
    _time_axis(
        ax, seen[seen > 0] if (seen > 0).any() else observed.end[observed.end > 0], paper.linear
    )
    entries, notes = _draw_tests(ax, one, series, p)
    by_stress = bool(reference) and not (pooled or observed.stepped or structure.palt)
    if has_use:
        if structure.stresses:  # with none, the line for use is that of the test itself
            label = f"{_values(reference)} (use)" if by_stress else in_use(reference)
            entries |= _draw_use(ax, line, p, label)
        entries |= _draw_band(ax, one, x, p, bands)
    if ever < 1:
        entries[ax.axhline(ever, **canvas.GUIDE)] = "all that can fail"
    if marked is not None:
        notes += _draw_marks(ax, marked, marks, ever)
    title = ", ".join(reference) if by_stress else ""
    legend = canvas.legend(ax, [*entries], [*entries.values()], title=title, loc="lower right")
    canvas.make_room(ax, legend, 0)
    y_label = f"percent failed ({one.family.name} paper)"
    return canvas.finish(ax, one.title, one.time_label, y_label, notes)


def residuals(fit: Fit, *, ax: Axes | None = None) -> Axes:
    """The Cox-Snell residuals of all units against their empirical cumulative hazard.

    If the model is right they are standard exponential, and follow the diagonal.
    """
    one = OneFit(fit)
    lives = one.lives()
    lower, upper, before = (
        one.hazard(one.observed.history, time) for time in (lives.lower, lives.upper, lives.entry)
    )
    pooled = Lives(lower - before, upper - before, lives.failed, lives.count, 0 * before)
    residual, fraction, notes = positions(pooled, lambda _: 1.0)
    shown = residual > 1e-9 * residual.max(initial=0) if one.family.bounded else residual > 0
    if not shown.all():
        notes.append("A failure at the very start of life is off the scale.")
    hazard = Positions(residual[shown], -np.log1p(-fraction[shown]), notes)
    ax = canvas.axes(ax)
    _, notes = _draw_points(ax, [_Series("failures", hazard, None)])
    both = np.r_[hazard.time, hazard.fraction, [] if shown.any() else [0.1, 1]]
    ends = both.min() / 1.5, both.max() * 1.5
    ax.plot(ends, ends, color=canvas.ink(ax), linewidth=1, label="if the model is right")
    logarithmic(ax, "x")
    logarithmic(ax, "y")
    ax.set(xlim=ends, ylim=ends)
    canvas.legend(ax, loc="upper left")
    return canvas.finish(ax, one.title, "Cox-Snell residual", "empirical cumulative hazard", notes)
