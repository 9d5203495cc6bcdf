"""Small studies, and a naive sampler for them that shares no code with altkit."""

from math import inf

import numpy as np
import pytest

import altkit as ak
from oracle import SCIPY

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")


def step(time=None, failures=None, **stress):
    ends = {"until_time": time, "until_failures": failures}
    return stress | {key: value for key, value in ends.items() if value is not None}


def group(units, *steps, **more):
    return {"units": units, "steps": list(steps), **more}


def linear(dist, groups, goal=None, fixed=(), **values):
    """A study whose time scale is exp(intercept + slope * x)."""
    values = {"intercept": 1.0, "x": -0.8} | SCIPY[dist][1] | values
    return ak.Study(ak.Model(dist, {"x": "linear"}), values, groups, goal, fixed)


def linear_life(study):
    """The law of exposure at failure, and the time scale, in a step."""
    make, shapes = SCIPY[study.model.name]
    values = study.values
    law = make(*(values[name] for name in shapes))
    return lambda step: (law, np.exp(values["intercept"] + values["x"] * step["x"]))


def run_tests(life, group, replicates, rng):
    """Run one group's test many times: each unit's time and failure, and each step's start."""
    steps, units = group["steps"], group["units"]
    strength = life(steps[0])[0].ppf(np.sort(rng.random((replicates, units)), axis=1))
    now, used = np.zeros((2, replicates, 1))
    time, step_of, starts = np.zeros_like(strength), np.full(strength.shape, -1), [now]
    for j, present in enumerate(steps):
        scale = life(present)[1]
        due = np.where(step_of >= 0, time, now + np.maximum(strength - used, 0) * scale)
        end = np.full_like(now, inf) if "until_time" in steps[-1] else due[:, -1:]
        for later in steps[j:]:
            end = np.minimum(end, later.get("until_time", inf))
            if "until_failures" in later:
                end = np.minimum(end, due[:, [later["until_failures"] - 1]])
        end = np.maximum(end, now)
        failing = (step_of < 0) & (due <= end)
        time[failing], step_of[failing] = due[failing], j
        now, used = end, used + (end - now) / scale
        starts.append(now)
    return np.where(step_of >= 0, time, now), step_of, np.hstack(starts)


def assert_mean(samples, expected, allowance=0.0):
    """Within 4.5 standard errors, and a relative allowance for a large-sample value."""
    samples, expected = np.array(samples), np.array(expected)
    error = samples.std(axis=0, ddof=1) / np.sqrt(len(samples))
    size = np.sqrt(np.outer(*[np.diag(expected)] * 2)) if expected.ndim == 2 else expected.sum()
    assert (error <= 0.03 * size).all(), "too few simulated tests to show anything"
    gap = np.abs(samples.mean(axis=0) - expected)
    assert (gap <= 4.5 * error + (allowance + 1e-6) * size).all(), (samples.mean(0), expected)


EXACT = {
    "type I": [group(20, step(2, x=0)), group(10, step(1, x=1))],
    "type II": [group(5, step(None, 2, x=0)), group(5, step(None, 4, x=1))],
    "hybrid": [group(8, step(2, 3, x=0)), group(5, step(1.5, 5, x=1))],
    "all fail": [group(5, step(x=0)), group(1, step(x=1))],
    "steps, type I": [group(10, step(1, x=0), step(1.5, x=1), step(1.7, x=2))],
    "steps, all fail": [group(5, step(2, x=0), step(3, x=1), step(x=2))],
    "steps, type II": [group(6, step(1, x=0), step(1.5, x=1), step(None, 3, x=2))],
    "steps down, hybrid": [group(9, step(0.3, x=2), step(1, x=1), step(3, 7, x=0))],
    "switch, type II": [group(5, step(None, 2, x=0), step(None, 4, x=1))],
    "switch, type I": [group(7, step(None, 3, x=0), step(2.5, x=1))],
    "switch, hybrid": [group(12, step(None, 4, x=0), step(2.5, 9, x=1))],
    "switch, all fail": [group(5, step(None, 1, x=0), step(x=1))],
}
LARGE = {
    "two switches": [step(None, 400, x=0), step(None, 1000, x=1), step(None, 1600, x=2)],
    "time, then failures": [step(1, x=0), step(None, 1200, x=1), step(2, x=2)],
    "failures, then time": [step(None, 300, x=0), step(1.7, x=1), step(None, 1900, x=2)],
    "hybrid switch, by time": [step(1, 1500, x=0), step(None, 1800, x=1)],
    "hybrid switch, by count": [step(3, 500, x=0), step(4, x=1)],
}


def palt(model, values, units, r, s, goal=None):
    steps = step(None, r, accelerated=False), step(None, s, accelerated=True)
    return ak.Study(model, values, [group(units, *steps)], goal)
