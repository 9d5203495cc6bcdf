"""What all the plots share: axes, colours, and text that stays text."""

from collections.abc import Sequence
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.legend import Legend

from altkit._arrays import Ints
from altkit._errors import InputError
from altkit._present.text import printable

Style = dict[str, Any]  # keyword arguments for Matplotlib

FIGURE: Style = {"figsize": (6.4, 4.4), "layout": "constrained"}
MOST_POINTS = 2000

# Okabe and Ito's colours for the colour-blind, and Tol's. Markers repeat them for grey print.
_COLOURS = (
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
    "#56b4e9", "#882255", "#999933", "#332288", "#777777",
)  # fmt: skip
_MARKERS = "osD^vPX<>p"
BLUE, RED = _COLOURS[:2]
GREY = "#808080"
SHADE: Style = {"alpha": 0.22, "linewidth": 0}
GUIDE: Style = {"color": GREY, "linestyle": ":", "linewidth": 1.1}


def colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]


def ink(ax: Axes) -> str:
    """The colour of the style's own labels, which shows on its background, light or dark."""
    return to_hex(ax.xaxis.label.get_color())


def marker(number: int) -> str:
    return _MARKERS[number % len(_MARKERS)]


def require(result: object, kind: type, maker: str) -> None:
    if not isinstance(result, kind):
        raise InputError(
            f"This plot takes the result of altkit.{maker}, and got a {type(result).__name__}."
        )


def axes(ax: Axes | None) -> Axes:
    """Call this after the checks, so that a refusal leaves no empty figure open."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(**FIGURE).add_subplot()
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one Matplotlib axes, and is a {type(ax).__name__}.")
    return ax


def plain(text: str, width: int = 70) -> str:
    """Matplotlib reads dollar signs as mathematics, and hides a label that starts with "_"."""
    text = fill(printable(text), width, max_lines=4, placeholder="...").replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def dots(count: int) -> Style:
    """The style of points, which are smaller and go under the lines where they are many."""
    size, layer = (4.5, 3) if count <= 150 else (2.5, 1.8)
    return {"linestyle": "", "markersize": size, "markeredgewidth": 0, "zorder": layer}


def evenly(count: int, most: int = MOST_POINTS) -> Ints:
    """Which of some sorted points to draw, where their density must stay true."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def thinned(count: int, most: int) -> Ints:
    """Which points of a distribution to draw. The tails say most, so they are thinned least."""
    if count <= most:
        return np.arange(count)
    tail = np.geomspace(1, count, most // 4).round().astype(int) - 1
    return np.unique(np.r_[tail, count - 1 - tail, evenly(count, most // 2)])


def thinning(drawn: int, count: int) -> list[str]:
    return [f"Thinned to {drawn:,} of {count:,} points."] if drawn < count else []


def legend(ax: Axes, *entries: object, title: str = "", **options: object) -> Legend:
    options |= {"fontsize": "small", "title_fontsize": "small", "alignment": "left"}
    options |= {"edgecolor": (GREY, 0.3), "framealpha": 0.9, "title": plain(title, 30) or None}
    return ax.legend(*entries, **options)


def make_room(ax: Axes, legend: Legend, axis: int) -> None:
    """Lengthen the x (0) or y (1) axis until the lines clear a legend at its far end."""
    to_axes, across = ax.transAxes.inverted(), 1 - axis
    near, far = legend.get_window_extent().transformed(to_axes).padded(0.025).get_points()
    drawn = np.vstack(
        [line.get_xydata() for line in ax.lines if line.get_transform() == ax.transData]
    )
    placed = to_axes.transform(ax.transData.transform(drawn))
    in_line = (near[across] < placed[:, across]) & (placed[:, across] < far[across])
    reach = placed[in_line & (placed[:, axis] <= 1), axis].max(initial=0)
    stretch = np.clip(reach / max(near[axis], 0.1), 1, 1.8)
    end = ax.transData.inverted().transform(ax.transAxes.transform((stretch, stretch)))[axis]
    (ax.set_xlim, ax.set_ylim)[axis](None, end)


def finish(ax: Axes, title: str, x: str, y: str, notes: Sequence[str] = ()) -> Axes:
    ax.set_title(plain(title), fontsize="medium", loc="left")
    ax.set_xlabel(plain(x))
    ax.set_ylabel(plain(y, 48))
    ax.grid(True, color=GREY, alpha=0.2, linewidth=0.6)
    ax.set_axisbelow(True)
    if notes:
        ax.annotate(
            plain(" ".join(dict.fromkeys(notes)), 90),
            (0.5, 0),
            (0, -5),
            xycoords=ax.xaxis.label,
            textcoords="offset points",
            ha="center",
            va="top",
            fontsize=8,
            color=ink(ax),
            alpha=0.75,
        )
    return ax
