"""Axes that are not linear: probability paper, a relation's own axis, and readable logarithms."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from altkit import _arrays
from altkit._arrays import Floats
from altkit._models.structure import Structure


def _through(x: ArrayLike, xs: Floats, ys: Floats) -> Floats:
    """Interpolate, and go straight on beyond the ends."""
    x = np.asarray(x, float)
    low, high = (np.diff(ys) / np.diff(xs))[[0, -1]]
    return np.interp(x, xs, ys) + low * np.minimum(x - xs[0], 0) + high * np.maximum(x - xs[-1], 0)


class Warp:
    """A rising function and its inverse, from a table. Both are finite wherever Matplotlib asks."""

    def __init__(self, xs: Floats, ys: Floats) -> None:
        known = np.isfinite(ys)
        xs, ys = xs[known], ys[known]
        rising = np.r_[True, ys[1:] > np.maximum.accumulate(ys)[:-1]]
        self.xs, self.ys = xs[rising], ys[rising]

    def forward(self, x: ArrayLike) -> Floats:
        return _through(x, self.xs, self.ys)

    def inverse(self, y: ArrayLike) -> Floats:
        return _through(y, self.ys, self.xs)


def logit(p: ArrayLike) -> Floats:
    within = np.clip(p, 1e-300, 1 - 1e-16)
    return np.log(within) - np.log1p(-within)


def expit(x: Floats) -> Floats:
    return 1 / (1 + np.exp(-np.maximum(x, -700)))


class Paper(Warp):
    """The scale of fractions failed on which a distribution, as stated, is a straight line.

    A threshold, a defective fraction or a multiple of the hazard then shows as a bend.
    """

    def __init__(self, structure: Structure, shapes: list[Floats]) -> None:
        spec, family, shapes = structure.spec, structure.family, structure.stated_shapes(shapes)
        self.linear: bool = (spec.kernels if spec.named else spec.stated).module.LINEAR_PAPER
        odds = np.linspace(-25, 20, 4501)
        with np.errstate(all="ignore"):
            exposure = family.exposure(np.logaddexp(0, odds), shapes)
            super().__init__(odds, exposure if self.linear else np.log(exposure))

    def forward(self, x: ArrayLike) -> Floats:
        return super().forward(logit(x))

    def inverse(self, y: ArrayLike) -> Floats:
        return expit(super().inverse(y))

    def rule(self, ax: Axes, low: float, high: float) -> None:
        ax.set_yscale("function", functions=(self.forward, self.inverse))
        ax.set_ylim(low, high)
        decades = 10.0 ** -np.arange(1, 13)
        wanted = np.r_[0.5, decades, 1 - decades, 5 * decades, 2 * decades, 0.7, 0.3, 0.8, 0.95]
        ticks = spaced(wanted, self.forward, low, high, 0.05)
        ax.set_yticks(ticks, [np.format_float_positional(100 * p, 10, trim="-") for p in ticks])
        ax.yaxis.set_minor_locator(ticker.NullLocator())


def spaced(
    wanted: Iterable[float],
    place: Callable[[float], _arrays.Numbers],
    low: float,
    high: float,
    gap: float,
) -> list[float]:
    """Ticks in order of preference, less those within a fraction `gap` of the axis of another."""
    ticks: list[float] = []
    least = gap * float(place(high) - place(low))
    for tick in wanted:
        if low <= tick <= high and all(abs(float(place(tick) - place(t))) >= least for t in ticks):
            ticks.append(tick)
    return sorted(ticks)


def stress_axis(
    ax: Axes, g: Callable[[Floats], _arrays.Numbers], low: float, high: float
) -> Floats:
    """Make x linear in g, rising to the right. Returns stresses that are evenly spread on it."""
    xs = np.linspace(low, high, 2001)
    xs = np.union1d(xs, np.geomspace(low, high, 2000)[1:-1]) if low > 0 else xs
    ys = np.asarray(g(xs))
    ys = ys * np.sign(ys[-1] - ys[0])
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

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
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
        factor = rf"{float(mantissa):g}{{\times}}" if float(mantissa) != 1 else ""
        return rf"$\mathdefault{{{factor}10^{{{int(exponent)}}}}}$"


def logarithmic(ax: Axes, which: str) -> None:
    ax.set(**{f"{which}scale": "log"})
    axis = getattr(ax, f"{which}axis")
    axis.set_major_locator(_Decades())
    axis.set_major_formatter(Numbers())
    axis.set_minor_formatter(ticker.NullFormatter())
