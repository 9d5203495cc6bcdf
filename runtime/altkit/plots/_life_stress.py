"""Life against stress, on the relation's own axis."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from altkit._arrays import Floats, Numbers
from altkit._errors import InputError, choices
from altkit._fitting.result import Fit
from altkit._present.wording import conditions, figure, life
from altkit._targets.confidence import DEFAULT_INTERVAL, REPLICATES, Confidence
from altkit._targets.questions import Stress

from . import _canvas as canvas
from ._bands import Bands
from ._empirical import Lives
from ._fitted import OneFit, checked_quantiles
from ._scales import logarithmic, stress_axis

MOST_COUNTS = 10
MOST_LEVELS = 6  # of the second stress


def _chosen(one: OneFit, stress: str | None, by: str | None) -> str:
    names = one.structure.stresses
    if one.structure.palt or not names:
        raise InputError(
            f"This fit of {one.title} has no stress column to plot life against. "
            "Use plots.probability."
        )
    for name in (stress, by):
        if name is not None and name not in names:
            raise InputError(f"The model has no stress {name!r}. {choices(name, names)}")
    if by is not None and (by == stress or len(names) < 2):
        raise InputError(f"by must name a second stress, and {by} is the one on the axis.")
    return next(name for name in names if name != by) if stress is None else stress


def _axis(ax: Axes, one: OneFit, stress: str, values: Floats) -> Floats:
    """Rule the x axis, and return the stresses at which to draw the fit."""
    structure = one.structure
    if labels := structure.levels.get(stress):
        ax.set_xticks(range(len(labels)), [canvas.plain(label, 14) for label in labels])
        ax.set_xlim(-0.5, len(labels) - 0.5)
        return np.arange(len(labels), dtype=float)
    low, high = values.min(), values.max()
    if low == high:  # one level, and a fixed coefficient
        domain = structure.domains[stress]
        reach = min(abs(low) or 1.0, low - domain.low, domain.high - high) / 10
        low, high = low - reach, high + reach
    g = next(g for column in structure.columns for name, g in column.factors if name == stress)
    return stress_axis(ax, g, low, high)


def _draw_units(ax: Axes, stress: Floats, lives: Lives, colour: str) -> tuple[Floats, list[str]]:
    """Each row of the data. Returns the times drawn, and notes."""
    lower, upper, failed, count, _ = lives
    wide, known = upper > lower, {line.get_label() for line in ax.lines}
    kinds = [
        ("failed", failed & ~wide, "o"),
        ("failed between", wide & (lower > 0), "_"),
        ("failed before", wide & (lower == 0), "v"),
        ("still running", ~failed, "^"),
    ]
    times, notes, drawn, total = [np.empty(0)], [], 0, 0
    for label, chosen, marker in kinds:
        rows = np.flatnonzero(chosen & (upper > 0))
        _, first, same = np.unique(
            upper[rows] + 1j * stress[rows], return_index=True, return_inverse=True
        )
        kept = canvas.evenly(len(first))
        units, rows = np.bincount(same, count[rows])[kept], rows[first[kept]]
        drawn, total = drawn + len(kept), total + len(first)
        if not len(rows):
            continue
        style = canvas.dots(len(rows))
        style |= {"markeredgewidth": 0.8, "marker": marker, "color": colour}
        style |= {"markerfacecolor": ax.get_facecolor() if marker == "^" else colour}
        ax.plot(stress[rows], upper[rows], label=None if label in known else label, **style)
        times.append(upper[rows])
        if marker == "_":
            ax.vlines(stress[rows], lower[rows], upper[rows], colour, linewidth=2.5, alpha=0.6)
            times.append(lower[rows])
        if marker == "^" and len(set(stress[rows])) == len(rows) <= MOST_COUNTS:
            for row, n in zip(rows[units > 1], units[units > 1], strict=True):
                at = stress[row], upper[row]
                ax.annotate(f"{n:,.0f}", at, (5, 1), textcoords="offset points", fontsize=8)
                notes.append("Numbers count the units still running.")
    return np.concatenate(times), notes + canvas.thinning(drawn, total)


class _Plot:
    """One stress on the axis, and the others held at a reference."""

    def __init__(self, one: OneFit, stress: str, reference: Stress, ax: Axes) -> None:
        self.one, self.stress, self.ax = one, stress, ax
        self.held = one.structure.condition(reference, "use")
        self.categorical = stress in one.structure.levels
        self.tested = one.observed.stress_seen[stress]
        self.grid = _axis(ax, one, stress, np.r_[self.tested, self.held[stress]])
        self.seen: list[Floats] = []  # the times that the axis must span
        self.notes: list[str] = []

    def design(self, values: Floats, others: Mapping[str, Numbers]) -> Floats:
        return self.one.structure.design({**self.held, **others, self.stress: values}, values.shape)

    def line(self, time: Floats, p: float, colour: str, dashes: str, label: str) -> None:
        if self.categorical:
            style: canvas.Style = {"markersize": 20, "markeredgewidth": 2}
            self.ax.plot(self.grid, time, "_", color=colour, label=label, **style)
        else:
            self.ax.plot(self.grid, time, dashes, color=colour, label=label)
        self.seen.append(time)
        if np.isnan(time).all():
            never = p >= self.one.can_fail(self.design(self.grid, {}))
            said = f"The {life(p)} does not exist: too few units can fail."
            self.notes.append(said if never else f"The fit puts the {life(p)} before time zero.")

    def band(self, band: Floats, colour: str, label: str) -> None:
        if not np.isfinite(band[0] + band[2]).any():
            return
        if self.categorical:
            bars = self.ax.vlines(self.grid, band[0], band[2], colour, label=label, **canvas.SHADE)
            bars.set_linewidth(14)
        else:
            self.ax.fill_between(
                self.grid, band[0], band[2], color=colour, label=label, **canvas.SHADE
            )
        self.seen += [*np.clip(band, band[1] / 100, band[1] * 100)]  # a band can be vast

    def units(self, by: str | None, levels: Floats, moving: bool) -> None:
        """The data, each unit at the nearest of the second stress's levels."""
        ax, observed = self.ax, self.one.observed
        if observed.changes.ramp:
            self.notes.append("Stress was ramped, so no unit has one place on this plot.")
            return
        if observed.stepped:
            rug, foot = np.unique(self.tested), ax.get_xaxis_transform()
            ax.vlines(rug[canvas.evenly(len(rug))], 0, 0.04, canvas.ink(ax), transform=foot)
            self.notes.append("Ticks mark the steps tested.")
            return
        values = observed.stress[self.stress][observed.history]
        nearest, others = 0 * observed.history, {}
        if by is not None:
            own = observed.stress[by][observed.history]
            nearest = np.abs(own[:, None] - levels).argmin(axis=1)
            others, moving = {by: levels[nearest]}, moving or (levels[nearest] != own).any()
        lives = self.one.moved(self.design(values, others)) if moving else self.one.lives()
        if moving:
            self.notes.append("The fit moves each unit's time there.")
        for k in np.unique(nearest).tolist():
            colour = canvas.GREY if by is None else canvas.colour(k)
            times, notes = _draw_units(ax, values[nearest == k], lives.take(nearest == k), colour)
            self.seen.append(times)
            self.notes += notes

    def fit_axis(self) -> None:
        seen, end = np.concatenate(self.seen), self.one.observed.end
        seen = seen[seen > 0] if (seen > 0).any() else end[end > 0]
        margin = max((seen.max() / seen.min()) ** 0.06, 1.1)
        self.ax.set_ylim(seen.min() / margin, seen.max() * margin)


def _levels(one: OneFit, by: str) -> Floats:
    tested = np.unique(one.observed.stress_seen[by])
    return tested if by in one.structure.levels else tested[canvas.evenly(len(tested), MOST_LEVELS)]


def life_stress(
    fit: Fit,
    use: Stress | None = None,
    *,
    stress: str | None = None,
    by: str | None = None,
    quantiles: Sequence[float] = (0.1, 0.5, 0.9),
    level: float = 0.95,
    interval: str = DEFAULT_INTERVAL,
    bound: str | None = None,
    replicates: int = REPLICATES,
    seed: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """The data and quantiles of life against a stress, out to `use`.

    stress: the stress on the axis; by default the first. The others are held at `use`, or at a
        condition in the middle of the test, and the fit moves the data there.
    by: a second stress. The first quantile then gets a line at each of its levels.
    quantiles: a line for each. The first has a pointwise band, with the options of `Fit.quantile`.
    """
    one, fractions = OneFit(fit), checked_quantiles(quantiles)
    bands = Bands(one.fitted, Confidence(level, interval, bound, replicates, seed))
    stress, reference = _chosen(one, stress, by), one.reference(use)
    if not fractions:
        raise InputError("Give one quantile or more, like [0.1, 0.5].")
    others = conditions({n: value for n, value in reference.items() if n not in (stress, by)})

    ax = canvas.axes(ax)
    logarithmic(ax, "y")
    plot, first = _Plot(one, stress, reference, ax), fractions[0]
    if others:
        plot.notes.append(f"At {others}.")
    levels, x = np.empty(0) if by is None else _levels(one, by), plot.design(plot.grid, {})
    plot.units(by, levels, bool(others))
    band = bands.band(one.quantiles(x, first))
    if by is None:
        plot.line(band[1], first, canvas.BLUE, "-", life(first))
        plot.band(band, canvas.BLUE, f"its {bands.label}")
        for k, p in enumerate(fractions[1:], 1):
            time = bands.line(one.quantiles(x, p))
            plot.line(time, p, canvas.colour(k), ["-", "--", "-."][k % 3], life(p))
    else:
        labels = one.structure.levels.get(by)
        for k, value in enumerate(levels.tolist()):
            time = bands.line(one.quantiles(plot.design(plot.grid, {by: value}), first))
            name = f"{by} = {labels[int(value)] if labels else figure(value, 6)}"
            plot.line(time, first, canvas.colour(k), "-", canvas.plain(name, 30))
        if use is not None:
            name = canvas.plain(f"{conditions({by: reference[by]})} (use)", 30)
            plot.line(band[1], first, canvas.ink(ax), "--", name)
            plot.band(band, canvas.GREY, f"its {bands.label}")
    plot.fit_axis()

    if use is not None and not plot.categorical:
        ax.axvline(plot.held[stress], label="use", **canvas.GUIDE)
    corner = "upper left" if band[1, 0] < band[1, -1] else "upper right"
    canvas.make_room(ax, canvas.legend(ax, title=life(first) if by else "", loc=corner), 1)
    relation = None if plot.categorical else one.structure.model.stress.get(stress)
    label = stress if relation in (None, "linear") else f"{stress} ({relation} scale)"
    return canvas.finish(ax, one.title, label, one.time_label, plot.notes)
