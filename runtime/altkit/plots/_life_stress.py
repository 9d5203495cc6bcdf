"""Life against one stress, on the relation's own axis."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from altkit._errors import InputError, choices
from altkit._fitting.result import Fit
from altkit._present.wording import conditions, life, percent

from . import _canvas as canvas
from ._empirical import Lives
from ._fitted import Fitted, checked_quantiles
from ._scales import logarithmic, stress_axis

MOST_COUNTS = 10


def _chosen(fitted: Fitted, stress: str | None) -> str:
    names = fitted.structure.stresses
    if fitted.structure.palt or not names:
        raise InputError(
            f"This fit of {fitted.fit.model} has no stress column to plot life against. "
            "Use plots.probability."
        )
    if stress is not None and stress not in names:
        raise InputError(f"The model has no stress {stress!r}. {choices(stress, names)}")
    return names[0] if stress is None else stress


def _axis(ax: Axes, fitted: Fitted, stress: str, values: Any) -> Any:
    """Rule the x axis, and return the stresses at which to draw the fit."""
    structure = fitted.structure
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


def _draw_units(ax: Axes, stress: Any, lives: Lives) -> tuple[Any, list[str]]:
    """Each row of the data. Returns the times drawn, and notes."""
    lower, upper, failed, count, _ = lives
    wide = upper > lower
    kinds = [
        ("failed", failed & ~wide, "o", canvas.GREY),
        ("failed between", wide & (lower > 0), "_", canvas.GREY),
        ("failed before", wide & (lower == 0), "v", canvas.GREY),
        ("still running", ~failed, "^", "white"),
    ]
    times, notes, drawn, total = [], [], 0, 0
    for label, rows, marker, face in kinds:
        rows = np.flatnonzero(rows & (upper > 0))
        _, first, same = np.unique(
            upper[rows] + 1j * stress[rows], return_index=True, return_inverse=True
        )
        kept = canvas.evenly(len(first))
        units, rows = np.bincount(same, count[rows])[kept], rows[first[kept]]
        drawn, total = drawn + len(kept), total + len(first)
        if not len(rows):
            continue
        style = canvas.dots(len(rows))
        style |= {"markeredgewidth": 0.8, "markerfacecolor": face}
        ax.plot(stress[rows], upper[rows], marker=marker, color="0.25", label=label, **style)
        times.append(upper[rows])
        if marker == "_":
            ax.vlines(stress[rows], lower[rows], upper[rows], canvas.GREY, linewidth=2.5, alpha=0.6)
            times.append(lower[rows])
        if marker == "^" and len(set(stress[rows])) == len(rows) <= MOST_COUNTS:
            for row, n in zip(rows[units > 1], units[units > 1], strict=True):
                at = stress[row], upper[row]
                ax.annotate(f"{n:,.0f}", at, (5, 1), textcoords="offset points", fontsize=8)
                notes.append("Numbers count the units still running.")
    return np.concatenate(times), notes + canvas.thinning(drawn, total)


def _draw_quantile(ax: Axes, grid: Any, time: Any, k: int, label: str, categorical: bool) -> None:
    if categorical:
        ax.plot(
            grid, time, "_", color=canvas.colour(k), markersize=20, markeredgewidth=2, label=label
        )
    else:
        ax.plot(grid, time, ["-", "--", "-."][k % 3], color=canvas.colour(k), label=label)


def _draw_band(ax: Axes, grid: Any, band: Any, level: float, categorical: bool) -> None:
    shade = canvas.BAND.copy()
    shade |= {"color": canvas.BLUE, "label": f"its {percent(level)} Wald band"}
    if categorical:
        ax.vlines(grid, band[0], band[2], **shade).set_linewidth(14)
    else:
        ax.fill_between(grid, band[0], band[2], **shade)


def life_stress(
    fit: Fit,
    use: Mapping[str, Any] | None = None,
    *,
    stress: str | None = None,
    quantiles: Sequence[float] = (0.1, 0.5, 0.9),
    level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """The data and quantiles of life against a stress, out to `use`.

    stress: the stress on the axis; by default the first. The others are held at `use`, or at a
        condition in the middle of the test, and the fit moves the data there.
    quantiles: a line for each. The first has a pointwise Wald band at `level`.
    """
    fitted, fractions = Fitted(fit), checked_quantiles(quantiles, level)
    observed, structure = fitted.observed, fitted.structure
    stress, reference = _chosen(fitted, stress), fitted.reference(use)
    if not fractions:
        raise InputError("Give one quantile or more, like [0.1, 0.5].")
    held, tested = structure.condition(reference, "use"), observed.stress[stress]
    others = conditions({name: value for name, value in reference.items() if name != stress})

    def design(values: Any) -> Any:
        return structure.design(held | {stress: values}, values.shape)

    ax = canvas.axes(ax)
    logarithmic(ax, "y")
    grid = _axis(ax, fitted, stress, np.r_[tested, held[stress]])
    bands = [fitted.band(design(grid), p, level) for p in fractions]
    first = np.clip(bands[0], bands[0][1] / 100, bands[0][1] * 100)  # a band can be vast
    seen = np.concatenate([*first, *(band[1] for band in bands)])
    notes = [f"At {others}."] * bool(others)
    if observed.stepped:
        rug, foot = np.unique(tested), ax.get_xaxis_transform()
        ax.vlines(rug[canvas.evenly(len(rug))], 0, 0.04, canvas.INK, transform=foot)
        notes.append("Ticks mark the steps tested.")
    else:
        values = tested[observed.history]
        lives = fitted.moved(design(values)) if others else fitted.lives()
        times, more = _draw_units(ax, values, lives)
        notes += ["The fit moves each unit's time there."] * bool(others) + more
        seen = np.r_[seen, times]
    seen = seen[seen > 0] if (seen > 0).any() else observed.end[observed.end > 0]
    margin = max((seen.max() / seen.min()) ** 0.06, 1.1)
    ax.set_ylim(seen.min() / margin, seen.max() * margin)

    categorical = stress in structure.levels
    for k, (p, band) in enumerate(zip(fractions, bands, strict=True)):
        _draw_quantile(ax, grid, band[1], k, life(p), categorical)
        if k == 0:
            _draw_band(ax, grid, band, level, categorical)
        if np.isnan(band[1]).all():
            notes.append(f"The fit puts the {life(p)} before time zero.")
    if use is not None and not categorical:
        ax.axvline(held[stress], label="use", **canvas.GUIDE)
    corner = "upper left" if bands[-1][1, 0] < bands[-1][1, -1] else "upper right"
    canvas.make_room(ax, canvas.legend(ax, loc=corner), 1)
    relation = None if categorical else fit.model.stress.get(stress)
    label = stress if relation in (None, "linear") else f"{stress} ({relation} scale)"
    return canvas.finish(ax, str(fit.model), label, fitted.time_label, notes)
