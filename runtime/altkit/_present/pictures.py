"""The plots that a report shows for each kind of result, drawn without pyplot."""

import io
import warnings
from base64 import b64encode
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from matplotlib import style
from matplotlib.figure import Figure

from altkit import plots
from altkit._errors import InputError
from altkit.plots._canvas import FIGURE

from .plan import removal_names, setting_names, share_names
from .wording import Document, in_use, life, measured

MOST = 12

# Text stays text, so the browser's fonts cover any script. The salt makes a page repeatable.
_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "altkit"}

Wanted = Iterator[tuple[str, Callable[..., Any]]]


class Picture(NamedTuple):
    caption: str
    svg: str  # in base 64; empty if the plot was refused, and then the caption says why


def _of_fit(fit: Any, document: Document) -> Wanted:
    use, quantiles = document["use"] or None, [row["p"] for row in document["quantiles"]]
    asked = {"use": use, "level": document["level"]}
    yield (
        "The data against the fit. Points that follow their lines speak for the model.",
        partial(plots.probability, fit, quantiles=quantiles, **asked),
    )
    structure = fit._observed.structure
    lines: dict[str, Any] = {"quantiles": quantiles} if quantiles else {}
    for stress in () if structure.palt else structure.stresses:
        yield (
            f"How life depends on {stress}.",
            partial(plots.life_stress, fit, stress=stress, **lines, **asked),
        )
    yield (
        "All the units together. Under the model, the points scatter about the diagonal.",
        partial(plots.residuals, fit),
    )
    for p in quantiles[:1]:
        yield (
            f"How well the data support each value of the {life(p)} {in_use(document['use'])}.",
            partial(plots.profile, fit, p, **asked),
        )


def _of_plan(plan: Any, document: Document) -> Wanted:
    if "settings" in document:
        shares = share_names(document)
        # The second of two shares is the mirror image of the first.
        shares = shares if len(shares) > 2 else shares[:-1]
        for name in setting_names(document) + shares + removal_names(document):
            caption = f"The criterion against {name}. Lower is better."
            yield caption, partial(plots.criterion, plan, name)


def _of_simulation(simulation: Any, document: Document) -> Wanted:
    for name, _ in measured(document):
        yield f"How the estimates of {name} spread.", partial(plots.spread, simulation, name)


def _of_grid(grid: Any, document: Document) -> Wanted:
    names = [name for name, _ in measured(document["simulations"][0])]
    for name in names if document["varied"] else [None]:
        of = f" of {name}" if name else ""
        yield f"The mean squared error{of}.", partial(plots.mse, grid, name)
        yield (
            f"How often the intervals held the true value{of}.",
            partial(plots.coverage, grid, name),
        )


def _draw(caption: str, plot: Callable[..., Any]) -> Picture:
    figure, svg = Figure(**FIGURE), io.BytesIO()
    try:
        plot(ax=figure.add_subplot())
    except InputError as error:
        return Picture(f"A plot is left out. {error}", "")
    figure.savefig(svg, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    return Picture(caption, b64encode(svg.getvalue()).decode())


def pictures(result: Any, document: Document) -> list[Picture]:
    if result is None:
        return []
    kinds = {"simulations": _of_grid, "outcomes": _of_simulation, "gav": _of_plan, "data": _of_fit}
    wanted = list(next(of for key, of in kinds.items() if key in document)(result, document))
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        drawn = list(dict.fromkeys(_draw(*each) for each in wanted[:MOST]))
    if len(wanted) > MOST:
        drawn.append(Picture(f"{len(wanted) - MOST} more plots are left out.", ""))
    return drawn
