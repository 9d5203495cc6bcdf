"""One test with some features: how altkit is told of it, and how it is written out apart."""

from functools import cache
from itertools import product
from math import inf, log

import numpy as np
import sympy as sp
from scipy import stats

import altkit as ak
from altkit._protocol.arm import Withdrawal
from oracle import SCIPY
from protocol.written import Life, Stress, run_tests

from .features import AXES, AXIS_OF, PALTS

UNITS, MEDIAN, POWER = 18, 2.0, 1.7  # in a group of size 1; the median life at a stress of 1
LAWS = SCIPY | {
    "weibull": (stats.weibull_min, {"shape": 2.8}),  # so that a threshold is a regular parameter
    "gamma": (stats.gamma, {"shape": 3.6}),
    "normal": (SCIPY["normal"][0], {"spread": 0.28}),
    "own formula": (stats.fisk, {"shape": 3.5}),
    "bounded": (lambda b: stats.beta(1, b), {"b": 2.5}),
}


@cache
def distribution(name):
    t, scale, shape, b = sp.symbols("t scale shape b", positive=True)
    if name == "own formula":
        parameters = {scale: "positive", shape: "positive"}
        return ak.Distribution(
            "own", survival=1 / (1 + (t / scale) ** shape), parameters=parameters
        )
    if name == "bounded":
        stated = {"parameters": {scale: "positive", b: "positive"}, "support": (0, scale)}
        return ak.Distribution(name, survival=(1 - t / scale) ** b, **stated)
    return name


def paths(size):
    """Each group's stress. In a PALT it is 1 or 2, so that the acceleration is 2 to the power."""
    down = (0, 3), (0.5, 1), (0.5, 2), (1, 0.7)
    return {
        "constant": [Stress(((0, 1.1),)), Stress(((0, 2),))],
        "steps": [Stress(((0, 1), (0.6, 2), (1.2, 1.5))), Stress(((0, 1.6), (1.2, 2.5)))],
        "ramps": [Stress(((0, 0), (2, 3)), True), Stress(down, True)],
        "repeated steps": [Stress(((0, v), (0.1, 1)), period=0.23) for v in (1.3, 2.5)],
        "cycles": [Stress(((0, 1), (0.1, v), (0.2, 2), (0.31, 1)), True, 0.31) for v in (0.5, 3)],
        "cycles from zero": [Stress(((0, 0), (0.1, 3), (0.2, 2), (0.31, 0)), True, 0.31)],
        "two groups": [Stress(((0, 1),)), Stress(((0, 2),))],
        "switch at a time": [Stress(((0, 1), (1.2, 2)))],
        "switch at a failure": [Stress(((0, 1), (inf, 2)), after=2 * size)],
    }


def watches(size):
    """Each way to watch a group, in the words of `Watch`. One-shot devices are tried in lots."""
    scheme, late = (2, 0, 3, 0, 1, 0, 2, 2) * size, {"until_time": 4.0}
    visits = {"withdrawals": (Withdrawal(0.6, units=3 * size), Withdrawal(1.2, share=0.4))}
    lots = (1.5,) if size == 1 else (0.6, 0.9, 1.2, 1.5, 1.9, 2.6)
    least = {"least_failures": 4 * size, "least_time": 1.0}
    return {
        "time": [{"until_time": 2.0}],
        "failures": [{"until_failures": 11 * size}],
        "hybrid": [{"until_time": 1.8, "until_failures": 11 * size, **least}],
        "removals": [{"removals": scheme, **late}],
        "binomial": [{"until_failures": 7 * size, "chance": 0.25 / size, **late}],
        "adaptive": [{"removals": scheme, "adapt_at": 1.1, **late}],
        "withdrawals": [{"removals": (0, 2, 0, 1, 0, 0, 0) * size, **visits, **late}],
        "sets": [{"set_size": 3, "removals": (1, 0, 0, 1) * size, **late}],
        "inspections": [{"inspections": (0.6, 0.9, 1.2, 1.4, 1.7, 2.0, 2.6), **visits}],
        "one shot": [{"inspections": (time,)} for time in lots],
        "late entry": [{"entry": 0.5, "until_time": 2.5}],
    }


class Mode:
    """One failure mode's model, and its true values. `prefix` goes before their names."""

    def __init__(self, prefix, law, palt, features, median=MEDIAN, power=POWER):
        self.prefix, self.palt, self.features = prefix, palt, features
        self.law, shapes = LAWS[law]
        self.shapes, middle = list(shapes), float(self.law(*shapes.values()).ppf(0.5))
        self.slope = "acceleration" if palt else "v"
        options, values = {}, dict(shapes)
        if "threshold" in features:
            options["threshold"], values["threshold"], middle = True, 0.4 * middle, 1.4 * middle
        if "defective" in features:
            options["defective"], values["defective"] = True, 0.8
        self.of_law = list(values)
        values |= {"intercept": log(median / middle), self.slope: 2**power if palt else -power}
        if "on the hazard" in features:
            options["acts_on"] = "hazard"
        if "on a shape" in features:
            options["shape_stress"] = {self.shapes[0]: {"v": "power"}}
            values[f"{self.shapes[0]}~v"] = 0.2
        if "on the location" in features:
            options["acts_on"] = "location"
            if law == "normal":
                values |= {"intercept": median, "v": -0.4 * power, "sigma": values.pop("spread")}
                self.shapes[0] = self.of_law[0] = "sigma"
        self.truth = values
        self.model = ak.Model(distribution(law), None if palt else {"v": "power"}, **options)

    def life(self, values, stress):
        own = {name: values[self.prefix + name] for name in self.truth}
        level = stress.points[-1][1] or 1  # it is used only at constant stress
        more = {name: own[name] for name in own.keys() & {"threshold", "defective"}}
        if "on the location" in self.features:
            law = stats.norm(own["intercept"] + own["v"] * log(level), own["sigma"])
            return Life(law, 1.0, 0.0, **more)
        shapes = [own[name] * level ** own.get(f"{name}~v", 0) for name in self.shapes]
        power = np.log2(own["acceleration"]) if self.palt else -own["v"]
        on_hazard = "on the hazard" in self.features
        return Life(self.law(*shapes), np.exp(own["intercept"]), power, on_hazard, **more)


class Case:
    """A test has rows of (lower, upper, cause or -1, count), and the time of its switch."""

    def __init__(self, features, size=1, **instead):
        """`instead` gives a law or a path that is on no axis."""
        given = {AXIS_OF[feature]: feature for feature in features}
        self.on = {axis: own[0] for axis, own in AXES.items()} | given | instead
        self.features, self.units = set(self.on.values()), UNITS * size
        path, law = self.on["path"], self.on["law"]
        self.palt, self.stresses = path in PALTS, paths(size)[path]
        self.arms = list(product(self.stresses, watches(size)[self.on["watch"]]))
        self.modes = [Mode("" if "one mode" in self else "a.", law, self.palt, self.features)]
        if "one mode" not in self:
            law, own = (law, self.features) if "two modes" in self else ("lognormal", ())
            self.modes.append(Mode("b.", law, self.palt, own, 1.1 * MEDIAN, 1.15 * POWER))
        self.truth = {m.prefix + name: value for m in self.modes for name, value in m.truth.items()}
        first = self.modes[0]
        held = {
            "fixed shape": first.shapes[:1],  # a plain name holds it in every mode that has it
            "fixed law": first.of_law,
            "fixed slope": [first.prefix + first.slope],
            "fixed intercept": [first.prefix + "intercept"],
        }.get(self.on["fixed"], [])
        self.given = {name: (self.truth | first.truth)[name] for name in held}
        named = product(self.truth, self.given.items())
        self.fixed = {name: x for name, (key, x) in named if key in (name, name.split(".")[-1])}
        self.truth |= self.fixed
        self.free = [name for name in self.truth if name not in self.fixed]

    def __contains__(self, feature):
        return feature in self.features

    def lives(self, values, stress):
        return [mode.life(values, stress) for mode in self.modes]

    def run(self, values, replicates, rng):
        """Each arm's tests, from the sampler that is written apart."""
        return [
            run_tests(self.lives(values, stress), stress, self.units, watch, replicates, rng)
            for stress, watch in self.arms
        ]

    def loglik(self, values, tests, rewrite=None):
        """As written, for a test of each arm. `rewrite` takes one mode's rows to others."""
        total = 0.0
        for (stress, watch), (rows, switch) in zip(self.arms, tests, strict=True):
            stress = stress.switched_at(switch) if stress.after else stress
            for mode, life in enumerate(self.lives(values, stress)):
                lower, upper, cause, count = rows.T
                own = lower, upper, cause == mode, count
                entry = np.array([watch.get("entry", 0.0)])
                total += life.loglik(stress, *(rewrite(*own) if rewrite else own), entry)
        return total

    def arguments(self, groups):
        """For `ak.fit` and `ak.likelihood`, from each arm's rows."""
        lower, upper, cause, count = np.concatenate(groups).T
        data = {"lower": lower, "upper": np.where(cause < 0, np.nan, upper), "count": count}
        if "late entry" in self:
            data["entry"] = np.full(len(lower), self.arms[0][1]["entry"])
        group = np.repeat([self.stresses.index(s) for s, _ in self.arms], list(map(len, groups)))
        found = {"data": data, "model": self.modes[0].model}
        if len(self.modes) > 1:
            data["cause"] = np.array(["a", "b", ""])[cause.astype(int)]
            found["failure_mode"] = "cause"
        if "two models" in self:
            found["model"] = {mode.prefix[0]: mode.model for mode in self.modes}
        first = self.stresses[0]
        if "constant" in self or "two groups" in self:
            level = np.array([stress.points[0][1] for stress in self.stresses])[group]
            data |= self.condition(level)
        elif self.palt:
            data |= {"v": np.ones(len(lower))} if "on a shape" in self else {}
            found |= (
                {"switch_after": first.after} if first.after else {"switch_at": first.points[1][0]}
            )
        else:
            points = [(g, *point) for g, each in enumerate(self.stresses) for point in each.points]
            profile = dict(zip(("group", "start", "v"), np.transpose(points), strict=True))
            data["group"] = group
            found |= {"profile": profile, "ramp": first.ramp, "period": first.period}
        return found

    def condition(self, level):
        """A stress, as a user gives it."""
        found = {"accelerated": level == 2} if self.palt else {}
        return found | ({"v": level} if not self.palt or "on a shape" in self else {})
