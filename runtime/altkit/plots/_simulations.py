"""Plots of simulations: the spread of the estimates, and MSE and coverage over a grid."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from altkit._arrays import Floats
from altkit._errors import InputError, choices
from altkit._present.measured import measured, method_name, methods, scheme_and_values
from altkit._present.wording import conditions, confidence, figure, in_use, life
from altkit._shown import Document
from altkit._simulation.results import Grid, Simulation, run_of

from . import _canvas as canvas
from ._scales import logarithmic, spaced

_BARS = "Bars span two Monte Carlo standard errors each way."


def _find(simulation: Simulation, quantity: str | float) -> int:
    """By the name that is printed, the name in `summary`, or a quantile's fraction."""
    names = [name for name, _ in measured(run_of(simulation).document)]
    wanted = life(quantity) if isinstance(quantity, float) else quantity
    for known in (names, list(run_of(simulation).estimates[0])):
        if wanted in known:
            return known.index(wanted)
    raise InputError(f"The simulation did not estimate {wanted!r}. {choices(wanted, names)}")


def _lost(runs: Sequence[Document]) -> list[str]:
    total = sum(run["replicates"] for run in runs)
    lost = total - sum(run["outcomes"]["converged"] for run in runs)
    if lost == total:
        raise InputError("No replicate gave an estimate, so there is nothing to plot.")
    return [f"{lost:,} of {total:,} replicates gave no estimate."] if lost else []


def spread(simulation: Simulation, quantity: str | float, *, ax: Axes | None = None) -> Axes:
    """A histogram of the estimates, against the true value and the asymptotic normal law.

    quantity: a name as the simulation prints it, or a quantile's fraction.
    """
    canvas.require(simulation, Simulation, "simulate")
    run, k = run_of(simulation).document, _find(simulation, quantity)
    (name, row), estimates = measured(run)[k], list(run_of(simulation).estimates[0].values())[k]
    notes, truth = _lost([run]), row["value"]
    # A few wild estimates would squeeze all the rest into one bar.
    least, lower, upper, most = np.quantile(np.clip(estimates, -1e300, 1e300), [0, 0.25, 0.75, 1])
    low = min(max(least, lower - 4 * (upper - lower)), truth)
    high = max(min(most, upper + 4 * (upper - lower)), truth)
    if high - low <= 1e-9 * abs(truth):
        raise InputError(f"The estimates of {name} do not vary, so they have no spread.")
    bins = int(np.clip(2.5 * len(estimates) ** (1 / 3), 5, 80))
    counts, edges = np.histogram(estimates, bins, (low, high))
    if beyond := len(estimates) - counts.sum():
        notes.append(f"Estimates beyond the axis: {beyond:,}.")
    if len(estimates) < run["outcomes"]["converged"]:
        notes.append(f"These are the first {len(estimates):,} estimates.")

    ax = canvas.axes(ax)
    density = counts / len(estimates) / np.diff(edges)
    ax.stairs(density, edges, fill=True, color=canvas.BLUE, alpha=0.45, label="estimates")
    x = np.linspace(low - (high - low) / 25, high + (high - low) / 25, 400)
    if variance := row["asymptotic_variance"]:
        normal = np.exp(-((x - truth) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
        ax.plot(x, normal, color=canvas.BLUE, label="asymptotic normal")
    ax.axvline(truth, color=canvas.ink(ax), linewidth=1.2, label=f"true value: {figure(truth, 4)}")
    if (mean := row["mean"]) is not None:
        ax.axvline(mean, color=canvas.RED, linestyle="--", label=f"mean: {figure(mean, 4)}")
    ax.set_xlim(x[0], x[-1])
    ax.locator_params("x", nbins=7)
    canvas.legend(ax, loc="upper right" if truth - low < high - truth else "upper left")
    title = f"{run['model']}, {run['units']:,} units, {run['replicates']:,} replicates"
    if "methods" in run:
        title += f" ({method_name(run)})"
    if k >= len(run["parameters"]) and len(run["uses"]) < 2:
        name += f" {in_use(run['use'])}"
    return canvas.finish(ax, title, f"estimate of {name}", "density", notes)


class _Curve(NamedTuple):
    label: str
    x: list[float]
    rows: list[Document]

    def of(self, key: str) -> Floats:
        return np.array([row[key] for row in self.rows], float)


class _Curves:
    """A curve for each quantity and each case, against the units or else a varied parameter."""

    def __init__(self, grid: Grid, quantity: str | float | None) -> None:
        canvas.require(grid, Grid, "simulate_grid")
        self.runs = [run_of(simulation).document for simulation in grid.simulations]
        self.notes = [_BARS, *_lost(self.runs)]
        self.names = dict(enumerate(name for name, _ in measured(self.runs[0])))
        if quantity is not None:
            k = _find(grid.simulations[0], quantity)
            self.names = {k: self.names[k]}
        self.of = "" if quantity is None else f" of {self.names[k]}"
        varied = grid.to_dict()["varied"]
        self.varied = [n for n in varied if len({run["values"][n] for run in self.runs}) > 1]
        one_size = len({run["units"] for run in self.runs}) == 1
        self.parameter = self.varied.pop() if one_size and self.varied else None

    def _x(self, run: Document) -> float:
        return run["units"] if self.parameter is None else run["values"][self.parameter]

    def __iter__(self) -> Iterator[_Curve]:
        cases: dict[str, list[Document]] = {}
        for run in sorted(self.runs, key=self._x):
            for method in methods(run):
                words = [conditions(scheme_and_values(run, self.varied))]
                if "methods" in run:
                    words.append(method_name(method))
                cases.setdefault("; ".join(filter(None, words)), []).append(method)
        for k, name in self.names.items():
            for case, runs in cases.items():
                label = name
                if case:
                    label = case if self.of else f"{name} ({case})"
                yield _Curve(label, list(map(self._x, runs)), [measured(run)[k][1] for run in runs])

    def draw(self, ax: Axes, key: str) -> None:
        curves = list(self)
        # A few points sideways, so that no curve or bar hides another.
        nudges = (np.arange(len(curves)) - (len(curves) - 1) / 2) * min(3, 14 / len(curves))
        for k, curve in enumerate(curves):
            y, errors = curve.of(key), 2 * np.array([r["mc_se"][key] for r in curve.rows], float)
            style: canvas.Style = {
                "color": canvas.colour(k),
                "marker": canvas.marker(k + k // 10),
            }
            style |= {"markersize": 4.5, "linewidth": 1.3, "elinewidth": 0.7}
            style["transform"] = ax.transData + ScaledTranslation(
                nudges[k] / 72, 0, ax.figure.dpi_scale_trans
            )
            ax.errorbar(curve.x, y, errors, label=canvas.plain(curve.label, 30), **style)
            ax.update_datalim(np.c_[curve.x * 3, np.r_[y, y - errors, y + errors]])
        ax.autoscale_view()

    def finish(self, ax: Axes, label: str) -> Axes:
        title, xs = self.runs[0]["model"], sorted(set(map(self._x, self.runs)))
        if self.parameter is None:
            ax.set_xscale("log")
            ticks = spaced(xs, np.log, xs[0], xs[-1], 0.08)
            ax.set_xticks(ticks, [f"{units:,}" for units in ticks])
            ax.xaxis.set_minor_locator(ticker.NullLocator())
        else:
            title += f", {self.runs[0]['units']:,} units"
        # Curves can fill every corner, so the legend goes beside them.
        columns = 1 + len(ax.containers) // 18
        canvas.legend(ax, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, ncols=columns)
        return canvas.finish(ax, title, self.parameter or "units on test", label, self.notes)


def mse(grid: Grid, quantity: str | float | None = None, *, ax: Axes | None = None) -> Axes:
    """Mean squared error against the units on test, with the asymptotic variance.

    quantity: as for `spread`. By default, all of them.
    """
    curves = _Curves(grid, quantity)
    ax = canvas.axes(ax)
    logarithmic(ax, "y")
    curves.draw(ax, "mse")
    seen = []
    for k, curve in enumerate(curves):
        variance = curve.of("asymptotic_variance")
        ax.plot(curve.x, variance, ":", color=canvas.colour(k), linewidth=1.2)
        seen += [value for value in (*variance, *curve.of("mse")) if value > 0]
    if seen:  # a bar that reaches zero has no end on this scale
        ax.set_ylim(min(seen) / 1.5, max(seen) * 1.8)
    curves.notes.insert(0, "Dotted: the asymptotic variance.")
    return curves.finish(ax, f"mean squared error{curves.of}")


def coverage(grid: Grid, quantity: str | float | None = None, *, ax: Axes | None = None) -> Axes:
    """How often the intervals held the true value, against the units on test.

    quantity: as for `spread`. By default, all of them.
    """
    curves = _Curves(grid, quantity)
    ax = canvas.axes(ax)
    curves.draw(ax, "coverage")
    ax.axhline(
        curves.runs[0]["level"], color=canvas.ink(ax), linewidth=1, linestyle="--", label="nominal"
    )
    ax.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    ax.set_ylim(top=min(ax.get_ylim()[1], 1.003))
    kind = "the" if "methods" in curves.runs[0] else confidence(curves.runs[0])
    return curves.finish(ax, f"coverage of {kind} intervals{curves.of}")
