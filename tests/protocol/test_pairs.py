"""Every pair of features is right against the formula as written, or is refused by name.

For each: data from an independent sampler have the formula's log-likelihood; our sampler's tests
are like that sampler's; and `likelihood` reads what ours draws just as `simulate` does.
"""

from dataclasses import replace
from functools import cache
from itertools import cycle, product
from math import inf, log

import numpy as np
import pytest
import sympy as sp
from scipy import stats

import altkit as ak
from altkit._models.structure import structure_of
from altkit._protocol.arm import Arm, Watch, Withdrawal
from altkit._protocol.path import Path
from altkit._protocol.sampling import Sampler
from altkit._solving.problem import Problem
from oracle import SCIPY
from protocol.written import Life, Stress, run_tests

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

UNITS, SCALE, POWER, REPLICATES = 18, 3.0, 1.7, 100
# In a PALT the stress is 1 or 2, so that the acceleration is 2 to the power.
PATHS = {
    "constant": [Stress(((0, 1.2),)), Stress(((0, 2),))],
    "steps": [Stress(((0, 1), (0.6, 2), (1.2, 1.5))), Stress(((0, 1.6), (1.2, 2.5)))],
    "two groups": [Stress(((0, 1),)), Stress(((0, 2),))],
    "switch at a time": [Stress(((0, 1), (1.2, 2)))],
    "switch at a failure": [Stress(((0, 1), (inf, 2)), after=2)],
    "ramps": [Stress(((0, 0), (2, 4)), True), Stress(((0, 3), (0.5, 1), (0.5, 2), (1, 0.7)), True)],
    "repeated steps": [Stress(((0, 1), (0.1, 2.2)), period=0.23)],
    "cycles": [Stress(((0, 0), (0.1, 3), (0.2, 2), (0.31, 0)), True, 0.31)],
}
PALTS = {"two groups": {}, "switch at a time": {"switch_at": 1.2}}
PALTS["switch at a failure"] = {"switch_after": 2}
SCHEME = (2, 0, 3, 0, 1, 0, 2, 2)
WITHDRAWALS = (Withdrawal(0.6, units=3), Withdrawal(1.2, share=0.4))
WATCHES = {
    "time": {"until_time": 2.0},
    "failures": {"until_failures": 9},
    "hybrid": {"until_time": 1.8, "until_failures": 9, "least_failures": 4, "least_time": 1.0},
    "removals": {"removals": SCHEME, "until_time": 4.0},
    "binomial": {"until_failures": 7, "chance": 0.25, "until_time": 4.0},
    "adaptive": {"removals": SCHEME, "adapt_at": 1.1, "until_time": 4.0},
    "withdrawals": {"withdrawals": WITHDRAWALS, "removals": (0, 2, 0, 1, 0, 9), "until_time": 4.0},
    "sets": {"set_size": 3, "removals": (1, 0, 0, 1), "until_time": 4.0},
    "inspections": {"inspections": (0.6, 1.2, 2.0), "withdrawals": WITHDRAWALS},
    "one shot": {"inspections": (1.5,)},
    "late entry": {"entry": 0.7, "until_time": 2.5},
}
OPTIONS = {
    "plain": ({}, {}),
    "hazard": ({"acts_on": "hazard"}, {}),
    "threshold": ({"threshold": True}, {"threshold": 0.15}),
    "defective": ({"defective": True}, {"defective": 0.7}),
    "modes": ({}, {}),
}
# What the sampler refuses, and a word of its reason.
REFUSED = {
    ("switch at a failure", "inspections"): "Inspections do not show",
    ("switch at a failure", "one shot"): "Inspections do not show",
    ("hazard", "ramps"): "ramp or a period",
    ("hazard", "repeated steps"): "ramp or a period",
    ("hazard", "cycles"): "ramp or a period",
    ("hazard", "one shot"): "each change.* needs an inspection",
    ("defective", "failures"): "never end",
    ("defective", "hybrid"): "never end",
    ("modes", "inspections"): "inspections",
    ("modes", "one shot"): "inspections",
}
CASES = [("weibull", "plain", path, watch) for path, watch in product(PATHS, WATCHES)]
for option in [*OPTIONS][1:]:
    CASES += [("weibull", option, path, "time") for path in PATHS]
    CASES += [("weibull", option, "steps", watch) for watch in [*WATCHES][1:]]
    CASES += [("weibull", option, "switch at a failure", "removals")]
CASES += [
    (dist, "plain", path, "withdrawals")
    for dist, path in zip(SCIPY, cycle(["two groups", "ramps"]))
]
CASES += [("bounded", "plain", path, "failures") for path in ("steps", "ramps")]
LAWS = SCIPY | {"bounded": (lambda b: stats.beta(1, b), {"b": 2.5})}


@cache
def bounded():
    t, scale, b = sp.symbols("t scale b", positive=True)
    parameters = {scale: "positive", b: "positive"}
    return ak.Distribution(
        "bounded", survival=(1 - t / scale) ** b, parameters=parameters, support=(0, scale)
    )


class Case:
    def __init__(self, dist, option, path, watch):
        self.stresses, self.watch, self.palt = PATHS[path], WATCHES[watch], path in PALTS
        self.constant, self.switch = path in ("constant", "two groups"), PALTS.get(path, {})
        (law, shapes), (flags, more) = LAWS[dist], OPTIONS[option]
        dist = bounded() if dist == "bounded" else dist
        self.model = ak.Model(dist, None if self.palt else {"v": "power"}, **flags)
        life = Life(law(*shapes.values()), SCALE, POWER, option == "hazard", **more)
        self.lives = [life, replace(life, scale=9.0, power=3.1)] if option == "modes" else [life]
        self.values = [
            {"intercept": log(life.scale), **shapes, **more}
            | ({"acceleration": 2**life.power} if self.palt else {"v": -life.power})
            for life in self.lives
        ]
        self.structure = structure_of(self.model, self.palt, ())
        self.thetas = [self.structure.coefficients(values, np.empty(0)) for values in self.values]

    def sampler(self):
        arms = []
        for stress in self.stresses:
            start, _, level, slope = stress.pieces()
            given = {"accelerated": level - 1} if self.palt else {"v": level}
            after = np.array([0, stress.after] if stress.after else [0])
            rate = {"v": slope} if stress.ramp else {}
            path = Path(given, start, after, rate, stress.period or inf)
            arms.append(Arm(UNITS, path, Watch(**self.watch)))
        rivals = [(self.structure, theta) for theta in self.thetas[1:]]
        return Sampler(self.structure, self.thetas[0], arms, rivals)

    def arguments(self):
        if self.palt or self.constant:
            return self.switch
        points = [(g, *point) for g, each in enumerate(self.stresses) for point in each.points]
        profile = dict(zip(("group", "start", "v"), np.transpose(points), strict=True))
        return {
            "profile": profile,
            "ramp": self.stresses[0].ramp,
            "period": self.stresses[0].period,
        }

    def loglik(self, groups):
        """By the public interface, from each group's rows of (lower, upper, cause, count)."""
        lower, upper, cause, count = np.concatenate(groups).T
        group = np.repeat(np.arange(len(groups)), [len(rows) for rows in groups])
        data = {"lower": lower, "upper": np.where(cause < 0, np.nan, upper), "count": count}
        level = np.array([stress.points[0][1] for stress in self.stresses])[group]
        if self.constant:
            data |= {"accelerated": level == 2} if self.palt else {"v": level}
        elif not self.palt:
            data["group"] = group
        if "entry" in self.watch:
            data["entry"] = np.full(len(lower), self.watch["entry"])
        values, arguments = self.values[0], self.arguments()
        if len(self.lives) > 1:
            data["cause"] = np.array(["a", "b", ""])[cause.astype(int)]
            values = {
                f"{m}.{n}": v
                for m, own in zip("ab", self.values, strict=True)
                for n, v in own.items()
            }
            arguments = arguments | {"failure_mode": "cause"}
        return ak.likelihood(data, self.model, values, **arguments).loglik

    def written_loglik(self, tests):
        total = 0.0
        for stress, (rows, switch) in zip(self.stresses, tests, strict=True):
            lower, upper, cause, count = rows.T
            stress = stress.switched_at(switch) if stress.after else stress
            entry = np.full(len(lower), self.watch.get("entry", 0.0))
            for mode, life in enumerate(self.lives):
                total += life.loglik(stress, lower, upper, cause == mode, count, entry)
        return total


def rows_by_group(drawn):
    """Groups x replicates x rows x (lower, upper, cause, count)."""
    time, status, upper, count, _, (history,) = drawn.rows
    cause = np.where(status, 0 if drawn.cause is None else drawn.cause, -1)
    columns = np.broadcast_arrays(time, time if upper is None else upper, cause, count)
    return [np.stack(columns, axis=-1)[:, history == g] for g in range(history.max() + 1)]


def summary(rows):
    _, upper, cause, count = np.moveaxis(rows, -1, 0)
    weights = count * (cause == 0), count * (cause == 1), count * (cause < 0)
    return [(w * upper**power).sum(-1) for w in weights for power in (0, 1)]


@pytest.mark.parametrize(("dist", "option", "path", "watch"), CASES)
def test_features_go_together(dist, option, path, watch):
    case = Case(dist, option, path, watch)
    if reason := REFUSED.get(
        (option, path), REFUSED.get((option, watch), REFUSED.get((path, watch)))
    ):
        with pytest.raises(ak.InputError, match=reason):
            case.sampler()
        return
    rng, sampler = np.random.default_rng(7), case.sampler()
    theirs = [run_tests(case.lives, s, UNITS, case.watch, REPLICATES, rng) for s in case.stresses]
    first = [tests[0] for tests in theirs]
    found = case.loglik([rows for rows, _ in first])
    assert found == pytest.approx(case.written_loglik(first), abs=2e-8)

    groups = rows_by_group(sampler.run(1, 0, 4 * REPLICATES))
    for ours, tests in zip(groups, theirs, strict=True):
        assert (ours[..., 3].sum(axis=1) == UNITS).all()
        one, other = np.array(summary(ours)), np.transpose([summary(rows) for rows, _ in tests])
        error = np.hstack([one, other]).std(axis=1) * np.sqrt(1.25 / REPLICATES)
        assert (np.abs(one.mean(axis=1) - other.mean(axis=1)) <= 4.5 * error + 1e-9).all()

    simulated = sum(
        Problem(case.structure, rows, histories).evaluate(theta[None, None]).loglik[0, 0]
        for (rows, histories, _), theta in zip(
            sampler.draw_modes(2, 0, 1), case.thetas, strict=True
        )
    )
    drawn = [rows[0, rows[0, :, 3] > 0] for rows in rows_by_group(sampler.run(2, 0, 1))]
    assert simulated == pytest.approx(case.loglik(drawn), abs=2e-8)
