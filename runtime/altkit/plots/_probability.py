"""Probability plots: of the times, and of the residuals."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from altkit._errors import InputError
from altkit._fitting.result import Fit
from altkit._present.wording import conditions, figure, in_use, life, percent

from . import _canvas as canvas
from ._empirical import Lives, Positions, positions
from ._fitted import Fitted, checked_quantiles
from ._scales import Numbers, Paper, expit, logarithmic, logit

MOST_LINES = 10


class _Series(NamedTuple):
    label: str
    points: Positions
    x: Any  # the row of the design at constant stress; None under steps
    history: int = 0


def _values(condition: Mapping[str, Any]) -> str:
    return ", ".join(figure(value, 6) for value in condition.values())


def _by_history(fitted: Fitted, histories: Any) -> list[_Series]:
    observed, lives, found = fitted.observed, fitted.lives(), []
    profile = observed.schedule.profile
    for history in histories if observed.stepped else observed.order:
        rows, level = lives.take(observed.history == history), observed.first[history]
        points = positions(rows, lambda t, h=history: np.exp(-fitted.hazard(h, [t])[0]))  # type: ignore[misc]
        if not observed.stepped:
            label = _values(observed.condition(level))
        elif profile is not None and profile.group is not None:
            label = f"group {profile.group.labels[profile.group.codes[level]]}"
        else:
            label = ""
        label = (label or "on test") + " (no failures)" * (not rows.failed.any())
        found.append(
            _Series(label, points, None if observed.stepped else observed.design[level], history)
        )
    return found


def _pooled(fitted: Fitted, reference: Mapping[str, Any]) -> _Series:
    x = fitted.design(reference)

    def survival(time: float) -> float:
        return np.exp(-np.exp(fitted.structure.log_hazard(fitted.fit._theta, x, np.log(time))[0]))

    points = positions(fitted.moved(x), survival)
    points.notes.insert(0, f"The fit moves each unit's time to {conditions(reference)}.")
    return _Series("all units", points, x)


def _draw_points(ax: Axes, series: Sequence[_Series]) -> tuple[list[Any], list[str]]:
    handles, drawn, total = [], 0, sum(len(each.points.time) for each in series)
    for k, (label, (time, fraction, _), *_) in enumerate(series):
        most = canvas.MOST_POINTS // (len(series) if total > canvas.MOST_POINTS else 1)
        kept = canvas.thinned(len(time), most)
        style = {"color": canvas.colour(k), "marker": canvas.marker(k), **canvas.dots(total)}
        handles += ax.plot(time[kept], fraction[kept], label=canvas.plain(label, 30), **style)
        drawn += len(kept)
    notes = [note for each in series for note in each.points.notes]
    return handles, notes + canvas.thinning(drawn, total)


def _draw_steps(ax: Axes, fitted: Fitted, history: int, colour: str) -> tuple[Any, Any]:
    """The fitted distribution up to the end of the test, with a bar at each change of stress."""
    observed = fitted.observed
    start, end = ax.get_xlim()[0], observed.end[observed.history == history].max()
    changes = observed.start[observed.first[history] + 1 : observed.first[history + 1]]
    changes = changes[(changes > start) & (changes < end)]
    time = np.union1d(np.geomspace(max(start, 1e-4 * end), end, 400), changes)
    fraction = -np.expm1(-fitted.hazard(history, time))
    (line,) = ax.plot(time, fraction, color=colour, linewidth=1.2)
    marked = np.isin(time, changes) & (fraction > ax.get_ylim()[0]) & (len(changes) <= 50)
    style: dict[str, Any] = {"color": canvas.INK, "markersize": 13, "label": "change of stress"}
    return line, ax.plot(time[marked], fraction[marked], "|", **style) if marked.any() else []


def _time_axis(ax: Axes, times: Any, linear: bool) -> None:
    low, high = np.nanmin(times), np.nanmax(times)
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
    ax: Axes, fitted: Fitted, series: Sequence[_Series], p: Any
) -> tuple[dict[Any, Any], list[str]]:
    """Each series' points and fitted line. Returns the legend's entries, and notes."""
    points, notes = _draw_points(ax, series)
    entries, changes = {}, []
    for k, (each, dots) in enumerate(zip(series, points, strict=True)):
        if each.x is None:
            line, marked = _draw_steps(ax, fitted, each.history, canvas.colour(k))
            changes += marked
        else:
            time = fitted.time(each.x, -np.log1p(-p))
            (line,) = ax.plot(time, p, color=canvas.colour(k), linewidth=1.2)
        entries[(line, dots) if len(each.points.time) else line] = dots.get_label()
    return entries | {bar: bar.get_label() for bar in changes[:1]}, notes


def _draw_use(ax: Axes, band: Any, p: Any, label: str, level: float) -> dict[Any, Any]:
    """With no label, only the band: the line is then that of the test itself."""
    style: dict[str, Any] = {"color": canvas.INK, "zorder": 1.9, "label": canvas.plain(label, 30)}
    lines = ax.plot(band[1], p, **style) if label else []
    shade = ax.fill_betweenx(
        p, band[0], band[2], label=f"{percent(level)} Wald band", **canvas.BAND
    )
    return {each: each.get_label() for each in (*lines, shade)}


def _draw_marks(ax: Axes, band: Any, marks: Sequence[float]) -> list[str]:
    ax.hlines(marks, band[0], band[2], canvas.INK, linewidth=1)
    ax.plot(band[1], marks, "o", color=canvas.INK, markerfacecolor="white", markersize=5, zorder=4)
    said = [
        f"{life(p)} {figure(time, 4) if time > 0 else 'before time zero'}"
        for p, time in zip(marks, band[1], strict=True)
    ]
    return [f"Marked: {'; '.join(said)}."]


def _range(fractions: Any, lowest: float) -> Any:
    """Room for all the fractions, and at least from `lowest` to the median."""
    ends = logit([fractions.min(initial=lowest), fractions.max(initial=0.5)])
    return expit(ends + np.array([-0.8, 0.8]))


def probability(
    fit: Fit,
    use: Mapping[str, Any] | None = None,
    *,
    quantiles: Sequence[float] = (),
    level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """The data and the fit at each stress level, on the distribution's own paper.

    use: also draw life at this condition, with a pointwise Wald band at `level`. A PALT, and a
        fit with no stress, always have that line.
    quantiles: fractions failed to mark on it.

    A step test has a curve for each profile. Beyond ten levels or profiles, the fit moves all the
    units to one condition. The y values are fractions; only their labels are percentages.
    """
    fitted, marks = Fitted(fit), checked_quantiles(quantiles, level)
    observed, structure = fitted.observed, fitted.structure
    reference = fitted.reference(use)
    x, has_use = fitted.design(reference), use is not None or not reference
    if marks and not has_use:
        raise InputError("The quantiles are marked on the line for use. Give use too.")
    tested = np.unique(observed.history)
    pooled = len(tested) > MOST_LINES
    series = [_pooled(fitted, reference)] if pooled else _by_history(fitted, tested)
    fractions = np.concatenate([marks, *(each.points.fraction for each in series)])
    ends = _range(fractions, 0.02 if has_use else 0.1)
    paper = Paper(fitted.family, structure.local_values(fit._theta, x)[1])
    p = paper.inverse(np.linspace(paper.forward(ends[0]), paper.forward(ends[1]), 121))
    band = fitted.band(x, p, level) if has_use else np.empty((3, 0))
    # The axis spans the points, the line for use, and the middle half of every other line.
    times = [band[1], *(each.points.time for each in series)]
    times += [fitted.time(s.x, -np.log1p(-p[30:-30])) for s in series if s.x is not None]
    seen = np.concatenate(times)

    ax = canvas.axes(ax)
    paper.rule(ax, *ends)
    _time_axis(ax, seen if (seen > 0).any() else observed.end[observed.end > 0], paper.linear)
    entries, notes = _draw_tests(ax, fitted, series, p)
    by_stress = bool(reference) and not (pooled or observed.stepped)
    if has_use:
        label = f"{_values(reference)} (use)" if by_stress else in_use(reference)
        entries |= _draw_use(ax, band, p, label * bool(structure.stresses), level)
    if marks:
        notes += _draw_marks(ax, fitted.band(x, marks, level), marks)
    title = ", ".join(reference) * by_stress
    legend = canvas.legend(ax, [*entries], [*entries.values()], title=title, loc="lower right")
    canvas.make_room(ax, legend, 0)
    y_label = f"percent failed ({fitted.family.name} paper)"
    return canvas.finish(ax, str(fit.model), fitted.time_label, y_label, notes)


def residuals(fit: Fit, *, ax: Axes | None = None) -> Axes:
    """The Cox-Snell residuals of all units against their empirical cumulative hazard.

    If the model is right they are standard exponential, and follow the diagonal.
    """
    fitted = Fitted(fit)
    lives = fitted.lives()
    lower, upper, before = (
        fitted.hazard(fitted.observed.history, time)
        for time in (lives.lower, lives.upper, lives.entry)
    )
    pooled = Lives(lower - before, upper - before, lives.failed, lives.count, 0 * before)
    residual, fraction, notes = positions(pooled, lambda _: 1.0)
    hazard = Positions(residual, -np.log1p(-fraction), notes)
    ax = canvas.axes(ax)
    _, notes = _draw_points(ax, [_Series("failures", hazard, None)])
    both = np.r_[residual[residual > 0], hazard.fraction, [] if len(residual) else [0.1, 1]]
    ends = both.min() / 1.5, both.max() * 1.5
    ax.plot(ends, ends, color=canvas.INK, linewidth=1, label="if the model is right")
    logarithmic(ax, "x")
    logarithmic(ax, "y")
    ax.set(xlim=ends, ylim=ends)
    canvas.legend(ax, loc="upper left")
    return canvas.finish(
        ax, str(fit.model), "Cox-Snell residual", "empirical cumulative hazard", notes
    )
