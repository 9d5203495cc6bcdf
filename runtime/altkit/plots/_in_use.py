"""Reliability and failure rate against time in use."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._fitting.result import Fit
from altkit._inference.fitted import Fitted
from altkit._present.wording import conditions, figure, per
from altkit._targets.confidence import DEFAULT_INTERVAL, REPLICATES, Confidence, require_between
from altkit._targets.lives import Life, Remaining
from altkit._targets.questions import Questions, Stress, Use
from altkit._targets.target import FailureRate, Quantile, Reliability, Target

from . import _canvas as canvas
from ._bands import Bands
from ._fitted import record_of, time_label
from ._scales import Numbers, logarithmic

MOST_CYCLES = 12

_STEPS = np.linspace(0, 1, 201)[1:] ** 1.5  # closer at the start, where a curve bends most
_SHOWN = np.array([0.99, 0.9, 0.5, 0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-5, 1e-6])


class _Curves(NamedTuple):
    """What both plots draw: a kind of target, along the life in each use."""

    kind: Callable[[str, Life, float], Target]
    bands: Bands
    questions: Questions

    def life(self, fitted: Fitted, use: Stress) -> Life:
        own = {name: value for name, value in use.items() if name not in fitted.left_out}
        life, age = self.questions.life(fitted.structures, own), self.questions.age
        return life if age is None else Remaining(life, age)

    def along(self, fitted: Fitted, use: Stress, time: Floats) -> list[Target]:
        life = self.life(fitted, use)
        return [self.kind("the curve", life, at) for at in time.tolist()]

    def end(self, use: Stress) -> float:
        """A time by which most of the units that can fail have done so."""
        fitted = self.bands.fitted
        life = self.life(fitted, use)
        if np.isnan(fitted.theta).any():  # with no failures, as far as the bound says much
            times = self.bands.band([Quantile("the end", life, 0.5)])[0]
        else:
            with np.errstate(all="ignore"):
                ever = -np.expm1(-np.exp(life.log_hazard(fitted.theta, 200.0)[0]))
                hazards = -np.log1p(-(ever if ever > 0 else 1.0) * _SHOWN)
                times = np.exp([life.reach(fitted.theta, hazard) for hazard in hazards])
        times = times[(times > 1e-90) & (times < 1e90)]
        return float(times[0] if len(times) else fitted.parts[0].observed.end.max())

    def draw(self, ax: Axes | None, until: float | None) -> tuple[Axes, Floats, Floats, list[str]]:
        """Returns the axes, the estimates and the bounds that were drawn, and notes."""
        fitted, uses = self.bands.fitted, self.questions.uses or ({},)
        if until is not None:
            require_between(until, 0, inf, "until is a time above 0")
        time = _STEPS * (until or max(map(self.end, uses)))
        cycle = self.questions.cycle
        if self.kind is FailureRate and cycle and time[-1] > MOST_CYCLES * (cycle.period or inf):
            raise InputError(
                f"The failure rate jumps with each turn of the use profile, and more than "
                f"{MOST_CYCLES} turns cannot be drawn. Give an earlier until, or plot reliability."
            )
        found = [self.bands.band(self.along(fitted, use, time)) for use in uses]
        ax, several, modes = canvas.axes(ax), len(uses) > 1, len(fitted.parts) > 1
        for k, (use, (lower, estimate, upper)) in enumerate(zip(uses, found, strict=True)):
            colour = canvas.colour(k) if several else canvas.BLUE
            name = conditions(use) if several else "all modes" if modes else "estimate"
            if np.isfinite(estimate).any():
                ax.plot(time, estimate, color=colour, linewidth=1.8, label=canvas.plain(name, 30))
            if np.isfinite(lower + upper).any():
                label = None if k else self.bands.label
                ax.fill_between(time, lower, upper, color=colour, label=label, **canvas.SHADE)
        for k, part in enumerate(fitted.parts if modes and not several else (), 1):
            alone = Bands(fitted.alone(part.mode), self.bands.confidence)
            line = alone.line(self.along(alone.fitted, uses[0], time))
            label = canvas.plain(f"{part.mode} alone", 30)
            ax.plot(time, line, "--", color=canvas.colour(k), linewidth=1.1, label=label)
        ax.set_xlim(0, time[-1])
        ax.locator_params("x", nbins=6)
        ax.xaxis.set_major_formatter(Numbers())
        notes = [f"At {conditions(uses[0])}."] if uses[0] and not several else []
        if cycle is not None:
            notes.append("Under the use profile.")
        drawn = np.array(found)
        return ax, drawn[:, 1], drawn[:, ::2], notes


def _curves(
    kind: Callable[[str, Life, float], Target],
    fit: Fit,
    questions: Questions,
    use_profile: object,
    confidence: Confidence,
) -> _Curves:
    fitted = record_of(fit)
    test = fitted.parts[0].observed
    questions = questions.reading(use_profile, fitted.structures, test.data, test.profile)
    return _Curves(kind, Bands(fitted, confidence), questions)


def reliability(
    fit: Fit,
    use: Use = None,
    *,
    until: float | None = None,
    age: float | None = None,
    use_profile: object = None,
    level: float = 0.95,
    interval: str = DEFAULT_INTERVAL,
    bound: str | None = None,
    replicates: int = REPLICATES,
    seed: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """The fraction still running against time in use, with a pointwise band.

    use: one condition, or a list of them for a curve each.
    until: the last time; by default, when 99% of the units that can fail have.

    The other arguments are those of `Fit.reliability`. Each failure mode gets a line of its own.
    """
    confidence = Confidence(level, interval, bound, replicates, seed)
    curves = _curves(Reliability, fit, Questions.of(use, age=age), use_profile, confidence)
    ax, estimates, bounds, notes = curves.draw(ax, until)
    lowest = np.fmin.reduce(np.append(estimates, bounds), initial=1 - 1e-9)
    ax.set_ylim(max(lowest - 0.05 * (1 - lowest), 0), 1 + 0.02 * (1 - lowest))
    ax.ticklabel_format(axis="y", useOffset=False)
    canvas.legend(ax, loc="best")
    fitted = curves.bands.fitted
    label = time_label(fitted) + (f" after an age of {figure(age, 6)}" if age else "")
    return canvas.finish(ax, fitted.name, label, "reliability", notes)


def hazard(
    fit: Fit,
    use: Use = None,
    *,
    until: float | None = None,
    use_profile: object = None,
    level: float = 0.95,
    interval: str = DEFAULT_INTERVAL,
    bound: str | None = None,
    replicates: int = REPLICATES,
    seed: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """The failure rate against time in use. The arguments are those of `plots.reliability`."""
    confidence = Confidence(level, interval, bound, replicates, seed)
    curves = _curves(FailureRate, fit, Questions.of(use), use_profile, confidence)
    ax, estimates, bounds, notes = curves.draw(ax, until)
    logarithmic(ax, "y")
    shown = _STEPS > 0.02  # at the very start a rate may be near 0, or near infinity
    seen = estimates[..., shown] if np.isfinite(estimates).any() else bounds[..., shown]
    if len(seen := seen[(seen > 1e-90) & (seen < 1e90)]):
        ax.set_ylim(max(seen.min(), 1e-5 * seen.max()) / 5, seen.max() * 5)
    canvas.legend(ax, loc="best")
    fitted = curves.bands.fitted
    label = f"failure rate {per(fitted.time_unit)}".strip()
    return canvas.finish(ax, fitted.name, time_label(fitted), label, notes)
