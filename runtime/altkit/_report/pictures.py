"""The plots that a report shows for each kind of result, drawn without pyplot."""

from __future__ import annotations

import io
import os
import warnings
from base64 import b64encode
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from altkit import plots
from altkit._errors import InputError
from altkit._fitting.result import Fit, fitted_of
from altkit._present.measured import measured
from altkit._present.outline import FIT, GRID, PLAN, SIMULATION, Kind, kind_of
from altkit._present.plan import removal_names, setting_names, share_names
from altkit._present.wording import in_use, life
from altkit._shown import Document
from altkit.plots._canvas import FIGURE, Style

if TYPE_CHECKING:
    from altkit import Grid, Plan, Simulation

MOST = 12
MOST_USES = 6  # on one plot

# Text stays text, so the browser's fonts cover any script. The salt makes a page repeatable.
_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "altkit"}

Wanted = Iterator[tuple[str, Callable[..., Axes]]]


class Picture(NamedTuple):
    caption: str
    svg: str  # in base 64; empty if the plot was refused, and then the caption says why


def _of_fit(fit: Fit, document: Document) -> Wanted:
    fitted, uses = fitted_of(fit), [entry["use"] for entry in document["uses"]]
    if len(fitted.parts) > 1:
        yield from _in_use(fit, document, uses)
        for mode, own in fit.modes.items():
            for caption, plot in _on_test(own, document["modes"][mode], brief=True):
                yield f"Mode {mode}. {caption}", plot
        yield from _priors(fit, document)
        return
    if not np.isnan(fitted.theta).any():
        yield from _on_test(fit, document, brief=False)
    yield from _in_use(fit, document, uses)
    yield from _priors(fit, document)


def _priors(fit: Fit, document: Document) -> Wanted:
    for name in document.get("posterior", {}).get("prior", ()):
        yield f"What the data add to the prior of {name}.", partial(plots.posterior, fit, name)


def _bounds(document: Document) -> Style:
    """The options that gave the document's intervals."""
    interval = "wald" if document["interval"] == "no_failures" else document["interval"]
    drawn = document.get("bootstrap") or document.get("calibrated") or {}
    options = {key: drawn[key] for key in ("replicates", "seed") if key in drawn}
    return options | {"level": document["level"], "interval": interval, "bound": document["bound"]}


def _on_test(fit: Fit, document: Document, brief: bool) -> Wanted:
    fitted, bounds = fitted_of(fit), _bounds(document)
    (structure,) = fitted.structures
    # These plots are of new units at one constant stress.
    steady = "use_profile" not in document
    use = document["use"] if steady and document["use"] else None
    quantiles = [row["p"] for row in document["quantiles"] if steady and "age" not in document]
    yield (
        "The data against the fit. Points that follow their lines speak for the model.",
        partial(plots.probability, fit, use, quantiles=quantiles, **bounds),
    )
    lines: Style = dict(bounds)
    lines |= {"quantiles": quantiles} if quantiles else {}
    stresses = [] if structure.palt else structure.stresses
    for stress in stresses[: 1 if brief else None]:
        yield (
            f"How life depends on {stress}.",
            partial(plots.life_stress, fit, use, stress=stress, **lines),
        )
    if len(stresses) > 1:
        yield (
            f"How life depends on {stresses[0]} and {stresses[1]} together.",
            partial(plots.life_stress, fit, use, by=stresses[1], **lines),
        )
    if brief:
        return
    yield (
        "All the units together. Under the model, the points scatter about the diagonal.",
        partial(plots.residuals, fit),
    )
    for p in quantiles[:1] if fitted.by_likelihood else ():
        yield (
            f"How well the data support each value of the {life(p)} {in_use(document['use'])}.",
            partial(plots.profile, fit, p, use, level=document["level"]),
        )


def _in_use(fit: Fit, document: Document, uses: list[Document]) -> Wanted:
    if not uses:
        return
    asked = _bounds(document)
    asked["use"] = [dict(use) for use in uses[:MOST_USES]]
    if cycle := document.get("use_profile"):
        if not os.path.isfile(cycle["source"]):
            yield "", _without_a_profile
            return
        asked["use_profile"] = cycle["source"]
    yield (
        "The fraction that is still running, against time in use.",
        partial(plots.reliability, fit, age=document.get("age"), **asked),
    )
    yield "The failure rate, against time in use.", partial(plots.hazard, fit, **asked)


def _without_a_profile(ax: Axes) -> Axes:
    raise InputError(
        "The use profile was not a plain file, so the report cannot read it again. Give it to "
        "plots.reliability or plots.hazard."
    )


def _of_plan(plan: Plan, document: Document) -> Wanted:
    if "settings" in document:
        shares = share_names(document)
        # The second of two shares is the mirror image of the first.
        shares = shares if len(shares) > 2 else shares[:-1]
        for name in setting_names(document) + shares + removal_names(document):
            caption = f"The criterion against {name}. Lower is better."
            yield caption, partial(plots.criterion, plan, name)


def _of_simulation(simulation: Simulation, document: Document) -> Wanted:
    for name, _ in measured(document):
        yield f"How the estimates of {name} spread.", partial(plots.spread, simulation, name)


def _of_grid(grid: Grid, document: Document) -> Wanted:
    names = [name for name, _ in measured(document["simulations"][0])]
    for name in names if document["varied"] else [None]:
        of = f" of {name}" if name else ""
        yield f"The mean squared error{of}.", partial(plots.mse, grid, name)
        yield (
            f"How often the intervals held the true value{of}.",
            partial(plots.coverage, grid, name),
        )


_PLOTS: dict[Kind, Callable[..., Wanted]] = {
    FIT: _of_fit,
    PLAN: _of_plan,
    SIMULATION: _of_simulation,
    GRID: _of_grid,
}


def _draw(caption: str, plot: Callable[..., Axes]) -> Picture:
    figure, svg = Figure(**FIGURE), io.BytesIO()
    try:
        plot(ax=figure.add_subplot())
    except InputError as error:
        return Picture(f"A plot is left out. {error}", "")
    figure.savefig(svg, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    return Picture(caption, b64encode(svg.getvalue()).decode())


def pictures(result: object, document: Document) -> list[Picture]:
    if result is None or (plots_of := _PLOTS.get(kind_of(document))) is None:
        return []
    wanted = list(plots_of(result, document))
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        drawn = list(dict.fromkeys(_draw(*each) for each in wanted[:MOST]))
    if len(wanted) > MOST:
        drawn.append(Picture(f"{len(wanted) - MOST} more plots are left out.", ""))
    return drawn
