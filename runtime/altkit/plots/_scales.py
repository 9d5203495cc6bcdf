"""Axes that are not linear: probability paper, a relation's own axis, and readable logarithms."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from altkit._models.family import Family


def _through(x: Any, xs: Any, ys: Any) -> Any:
    """Interpolate, and go straight on beyond the ends."""
    x = np.asarray(x, float)
    low, high = (np.diff(ys) / np.diff(xs))[[0, -1]]
    return np.interp(x, xs, ys) + low * np.minimum(x - xs[0], 0) + high * np.maximum(x - xs[-1], 0)


class Warp:
    """A rising function and its inverse, from a table. Both are finite wherever Matplotlib asks."""

    def __init__(self, xs: Any, ys: Any) -> None:
        known = np.isfinite(ys)
        xs, ys = xs[known], ys[known]
        rising = np.r_[True, ys[1:] > np.maximum.accumulate(ys)[:-1]]
        self.xs, self.ys = xs[rising], ys[rising]

    def forward(self, x: Any) -> Any:
        return _through(x, self.xs, self.ys)

    def inverse(self, y: Any) -> Any:
        return _through(y, self.ys, self.xs)


def logit(p: Any) -> Any:
    p = np.clip(p, 1e-300, 1 - 1e-16)
    return np.log(p) - np.log1p(-p)


def expit(x: Any) -> Any:
    return 1 / (1 + np.exp(-np.maximum(x, -700)))


class Paper(Warp):
    """The scale of fractions failed on which a distribution is a straight line."""

    def __init__(self, family: Family, shapes: Any) -> None:
        self.linear: bool = family.kernels.LINEAR_PAPER
        odds = np.linspace(-25, 20, 4501)
        with np.errstate(all="ignore"):
            exposure = family.exposure(np.logaddexp(0, odds), shapes)
            super().__init__(odds, exposure if self.linear else np.log(exposure))

    def forward(self, x: Any) -> Any:
        return super().forward(logit(x))

    def inverse(self, y: Any) -> Any:
        return expit(super().inverse(y))

    def rule(self, ax: Axes, low: float, high: float) -> None:
        ax.set_yscale("function", functions=(self.forward, self.inverse))
        ax.set_ylim(low, high)
        decades = 10.0 ** -np.arange(1, 13)
        wanted = [
            0.5,
            *decades,
            *(1 - decades),
            *(5 * decades),
            *(2 * decades),
            0.7,
            0.3,
            0.8,
            0.95,
        ]
        ticks = spaced(wanted, self.forward, low, high, 0.05)
        ax.set_yticks(ticks, [np.format_float_positional(100 * p, 10, trim="-") for p in ticks])
        ax.yaxis.set_minor_locator(ticker.NullLocator())


def spaced(
    wanted: Iterable[float], place: Callable[[Any], Any], low: float, high: float, gap: float
) -> list[float]:
    """Ticks in order of preference, less those within a fraction `gap` of the axis of another."""
    ticks: list[float] = []
    least = gap * (place(high) - place(low))
    for tick in wanted:
        if low <= tick <= high and all(abs(place(tick) - place(t)) >= least for t in ticks):
            ticks.append(tick)
    return sorted(ticks)


def stress_axis(ax: Axes, g: Callable[[Any], Any], low: float, high: float) -> Any:
    """Make x linear in g, rising to the right. Returns stresses that are evenly spread on it."""
    xs = np.linspace(low, high, 2001)
    xs = np.union1d(xs, np.geomspace(low, high, 2000)[1:-1]) if low > 0 else xs
    ys = g(xs) * np.sign(g(xs[-1]) - g(xs[0]))
    warp = Warp(xs, ys if (np.diff(ys) >= 0).all() and ys[-1] > ys[0] else xs)
    ax.set_xscale("function", functions=(warp.forward, warp.inverse))
    start, end = warp.ys[[0, -1]]
    ends = warp.inverse([start - (end - start) / 16, end + (end - start) / 16])
    ax.set_xlim(*ends)
    wanted = list(ticker.MaxNLocator(9, steps=[1, 2, 2.5, 5, 10]).tick_values(*ends))
    if 0 < 10 * low < high and warp.forward(np.sqrt(low * high)) > 0.6 * start + 0.4 * end:
        wanted = [step * 10.0**power for step in (1, 2, 5) for power in range(-12, 13)]
    ticks = spaced(wanted, warp.forward, ends[0], ends[1], 0.06)
    ax.set_xticks(ticks, [f"{tick:,.10g}" for tick in ticks])
    ax.xaxis.set_minor_locator(ticker.NullLocator())
    return np.clip(warp.inverse(np.linspace(start, end, 61)), low, high)


class _Decades(ticker.LogLocator):
    """With ticks at 2 and 5, or at round numbers, where the decades are few."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        span = abs(np.log10(vmax / vmin))
        if span < 0.9:
            return ticker.MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(vmin, vmax)
        return ticker.LogLocator(subs=(1, 2, 5) if span < 2.4 else (1,), numticks=9).tick_values(
            vmin, vmax
        )


class Numbers(ticker.Formatter):
    """Numbers written out, unless the axis reaches some that would be too long."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        low, high = sorted(self.axis.get_view_interval())  # type: ignore[union-attr]
        if x <= 0 or (not 0 < low < 1e-5 and 1e-4 < high < 2e6):
            return np.format_float_positional(x, 9, trim="-") if x < 1000 else f"{x:,.10g}"
        mantissa, exponent = f"{x:.6e}".split("e")
        factor = rf"{float(mantissa):g}{{\times}}" * (float(mantissa) != 1)
        return rf"$\mathdefault{{{factor}10^{{{int(exponent)}}}}}$"


def logarithmic(ax: Axes, which: str) -> None:
    ax.set(**{f"{which}scale": "log"})
    axis = getattr(ax, f"{which}axis")
    axis.set_major_locator(_Decades())
    axis.set_major_formatter(Numbers())
    axis.set_minor_formatter(ticker.NullFormatter())
