"""Priors, as users write them: "normal(0.7,0.1)", or "range(0.5,0.9,0.95)".

A prior is cut to its parameter's domain. Densities are on the parameter's unbounded scale.
"""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf, isfinite
from typing import NamedTuple

import numpy as np
from scipy import special

from altkit._arrays import Floats, Numbers
from altkit._errors import InputError, choices
from altkit._models.domain import Domain
from altkit._models.parameters import title
from altkit._solving.problem import Problem

_Curve = Callable[[Floats, float, float], Floats]


class _Law(NamedTuple):
    arguments: str
    rule: str
    allows: Callable[[float, float], bool]
    support: Callable[[float, float], tuple[float, float]]
    log_density: _Curve  # but for a constant
    cdf: _Curve
    quantile: _Curve


_LAWS = {
    "normal": _Law(
        "mean,sd",
        "sd above 0",
        lambda a, b: b > 0,
        lambda a, b: (-inf, inf),
        lambda x, a, b: -0.5 * ((x - a) / b) ** 2,
        lambda x, a, b: special.ndtr((x - a) / b),
        lambda p, a, b: a + b * special.ndtri(p),
    ),
    "lognormal": _Law(
        "mu,sigma",
        "sigma above 0",
        lambda a, b: b > 0,
        lambda a, b: (0, inf),
        lambda x, a, b: -0.5 * ((np.log(x) - a) / b) ** 2 - np.log(x),
        lambda x, a, b: special.ndtr((np.log(x) - a) / b),
        lambda p, a, b: np.exp(a + b * special.ndtri(p)),
    ),
    "gamma": _Law(
        "shape,rate",
        "both above 0",
        lambda a, b: min(a, b) > 0,
        lambda a, b: (0, inf),
        lambda x, a, b: (a - 1) * np.log(x) - b * x,
        lambda x, a, b: special.gammainc(a, b * x),
        lambda p, a, b: special.gammaincinv(a, p) / b,
    ),
    "beta": _Law(
        "a,b",
        "both above 0",
        lambda a, b: min(a, b) > 0,
        lambda a, b: (0, 1),
        lambda x, a, b: (a - 1) * np.log(x) + (b - 1) * np.log1p(-x),
        lambda x, a, b: special.betainc(a, b, x),
        lambda p, a, b: special.betaincinv(a, b, p),
    ),
    "uniform": _Law(
        "low,high",
        "low below high",
        lambda a, b: a < b,
        lambda a, b: (a, b),
        lambda x, a, b: np.zeros_like(x),
        lambda x, a, b: (x - a) / (b - a),
        lambda p, a, b: a + (b - a) * p,
    ),
}
_RANGE = "range"
_FORMS = ", ".join(
    [*(f"{name}({law.arguments})" for name, law in _LAWS.items()), "range(low,high,chance)"]
)
_CALL = re.compile(r"\s*(\w+)\s*\((.*)\)\s*")
_SCORES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)
_FARTHEST = 700.0  # on an unbounded scale, so that the natural value is a number


@dataclass(frozen=True)
class Prior:
    """One parameter's prior. `text` is how the user wrote it."""

    text: str
    domain: Domain  # the parameter's
    law: str
    a: float
    b: float
    unbounded: bool = False  # whether the law is that of the unbounded value

    @cached_property
    def _support(self) -> Domain:
        low, high = _LAWS[self.law].support(self.a, self.b)
        if self.unbounded:
            return Domain(low, high)
        return Domain(max(low, self.domain.low), min(high, self.domain.high))

    @cached_property
    def _chances(self) -> Floats:
        """The law's distribution function at both ends of the support."""
        with np.errstate(all="ignore"):
            return _LAWS[self.law].cdf(np.array(self._support, float), self.a, self.b)

    @cached_property
    def edges(self) -> tuple[float, float]:
        """The support on the unbounded scale."""
        low, high = self._free(np.array(self._support, float))
        return float(low), float(high)

    def _value(self, free: Numbers) -> Floats:
        given = np.asarray(free, float)
        return given if self.unbounded else np.asarray(self.domain.natural(given))

    def _free(self, value: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.asarray(value if self.unbounded else self.domain.unbounded(value))

    def log_density(self, free: Numbers) -> Floats:
        """But for a constant; minus infinity outside the support."""
        with np.errstate(all="ignore"):
            value = self._value(free)
            found = _LAWS[self.law].log_density(value, self.a, self.b)
            if not self.unbounded:
                found = found + np.log(self.domain.slope(value))
        return np.where(self._support.holds(value), found, -inf)

    def cdf(self, free: Numbers) -> Floats:
        low, high = self._chances
        with np.errstate(all="ignore"):
            whole = _LAWS[self.law].cdf(np.clip(self._value(free), *self._support), self.a, self.b)
        return (whole - low) / (high - low)

    def quantile(self, p: Numbers) -> Floats:
        """On the unbounded scale."""
        low, high = self._chances
        value = _LAWS[self.law].quantile(np.asarray(low + (high - low) * p), self.a, self.b)
        free = self._free(np.clip(value, *self._support))
        linear = self.unbounded or self.domain == Domain()
        return free if linear else np.clip(free, -_FARTHEST, _FARTHEST)

    @cached_property
    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation on the unbounded scale."""
        free, shares = self.quantile(special.ndtr(_SCORES)), _WEIGHTS / _WEIGHTS.sum()
        mean = shares @ free
        return float(mean), float(np.sqrt(shares @ (free - mean) ** 2))


def _numbers(arguments: str, count: int) -> list[float] | None:
    try:
        found = [
            float(word.rstrip()[:-1]) / 100 if word.rstrip().endswith("%") else float(word)
            for word in arguments.split(",")
        ]
    except ValueError:
        return None
    return found if len(found) == count and all(map(isfinite, found)) else None


def _range(text: str, arguments: str, domain: Domain, where: str) -> Prior:
    """Normal on the unbounded scale, with equal chances of lying below and above the range."""
    low, high, chance = _numbers(arguments, 3) or (0, 0, 0)
    if not (domain.low < low < high < domain.high and 0 < chance < 1):
        raise InputError(
            f"{where} is {text!r}. Write range(low,high,chance), such as range(0.5,0.9,0.95), with "
            f"low below high, both {domain}, and the chance between 0 and 1."
        )
    low, high = float(domain.unbounded(low)), float(domain.unbounded(high))
    spread = (high - low) / 2 / float(special.ndtri((1 + chance) / 2))
    return Prior(text, domain, "normal", (low + high) / 2, spread, unbounded=True)


def _prior(text: object, domain: Domain, where: str) -> Prior:
    call = _CALL.fullmatch(text) if isinstance(text, str) else None
    if call is None or call[1].lower() not in (*_LAWS, _RANGE):
        raise InputError(f"{where} is {text!r}. Write one of: {_FORMS}.")
    written, name = call[0].strip(), call[1].lower()
    if name == _RANGE:
        return _range(written, call[2], domain, where)
    law, numbers = _LAWS[name], _numbers(call[2], 2)
    if numbers is None or not law.allows(*numbers):
        raise InputError(f"{where} is {text!r}. Write {name}({law.arguments}), with {law.rule}.")
    prior = Prior(written, domain, name, numbers[0], numbers[1])
    low, high = prior.edges
    if not (low < high and np.isfinite(prior.cdf(0.0)) and prior.moments[1] > 0):
        raise InputError(
            f"{where} is {text!r}, which gives no chance to the values that the parameter can "
            f"take: it must be {domain}."
        )
    return prior


def _known(given: object, names: Collection[str], where: str) -> Mapping[str, object]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(f'{where} must be a mapping, like {{"shape": "lognormal(1,0.5)"}}.')
    for name in given:
        if name == "scale" and name not in names and "intercept" in names:
            raise InputError(f"{where}.scale: give the prior for its log, which is `intercept`.")
        if name not in names:
            raise InputError(f"{where}: there is no parameter {name!r}. {choices(name, names)}")
    return given


def read_priors(
    given: object, domains: Mapping[str, Domain], fixed: Collection[str] = (), where: str = "prior"
) -> dict[str, Prior]:
    """Check priors by parameter, and put them in the order of `domains`."""
    texts = _known(given, domains, where)
    if held := [name for name in texts if name in fixed]:
        raise InputError(f"{where}.{held[0]}: that parameter is fixed. Drop one or the other.")
    return {
        name: _prior(texts[name], domain, f"{where}.{name}")
        for name, domain in domains.items()
        if name in texts
    }


def priors_by_mode(
    given: object, modes: Mapping[str | None, Problem]
) -> dict[str | None, dict[str, Prior]]:
    """A prior named MODE.PARAMETER is that mode's own. A plain name serves every mode."""
    titles = (
        name
        for mode, problem in modes.items()
        for parameter in problem.structure.names
        for name in (parameter, title(mode, parameter))
    )
    texts = _known(given, list(dict.fromkeys(titles)), "prior")
    found = {}
    for mode, problem in modes.items():
        own = {p.name: p.domain for p in problem.structure.parameters}
        meant = {n: texts[key] for n in own for key in (n, title(mode, n)) if key in texts}
        found[mode] = read_priors(meant, own, problem.fixed)
        if len(problem.fixed) == len(own):
            raise InputError("Every parameter is fixed, so there is no posterior. Free one.")
    return found
