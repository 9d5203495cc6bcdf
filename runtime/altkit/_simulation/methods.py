"""The estimators and intervals that a simulation compares."""

from collections.abc import Iterable
from typing import NamedTuple

from altkit._bayes.losses import Loss
from altkit._errors import InputError, choices
from altkit._fitting.estimators import BAYES, ML, SPACINGS
from altkit._shown import Document
from altkit._targets.confidence import CREDIBLE, SHORTEST, was_asked

Names = str | Iterable[str]

_CLASSICAL = ("wald", "profile", "bootstrap", "percentile", "calibrated")
# The first is the estimator's default.
INTERVALS = {ML: _CLASSICAL, SPACINGS: _CLASSICAL, BAYES: (CREDIBLE, SHORTEST)}


class Method(NamedTuple):
    estimator: str
    interval: str
    loss: Loss | None = None

    @property
    def label(self) -> Document:
        loss = {} if self.loss is None else {"loss": self.loss.name}
        return {"estimator": self.estimator, **loss, "interval": self.interval}


def _distinct(given: object, what: str) -> list[str]:
    names = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError(f"{what} must be a name or a list of names, and is {given!r}.")
    return list(dict.fromkeys(map(str, names)))


def methods_of(estimator: Names, interval: Names, loss: Names) -> tuple[Method, ...]:
    """Each estimator with each of its intervals that is named, or else with its default."""
    estimators, intervals = _distinct(estimator, "estimator"), _distinct(interval, "interval")
    losses = list(dict.fromkeys(map(Loss.of, _distinct(loss, "loss"))))
    for name in estimators:
        if name not in INTERVALS:
            raise InputError(f"There is no estimator {name!r}. {choices(name, INTERVALS)}")
    known = list(dict.fromkeys(kind for name in estimators for kind in INTERVALS[name]))
    for kind in intervals:
        if kind not in known and was_asked(interval):
            raise InputError(
                f"A simulation of {' and '.join(estimators)} has no interval {kind!r}. "
                + choices(kind, known)
            )
    return tuple(
        Method(name, kind, each)
        for name in estimators
        for each in (losses if name == BAYES else [None])
        for kind in [k for k in intervals if k in INTERVALS[name]] or INTERVALS[name][:1]
    )
