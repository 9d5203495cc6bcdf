"""The study behind Nasr's Tables 1 to 5, what they show, and plans that do have an optimum."""

from collections.abc import Sequence
from functools import partial
from math import log, sqrt

import numpy as np
from numpy.typing import ArrayLike

import altkit as ak
from altkit_papers.common import Floats, share, span

MODEL = "burr_constant_stress"
VALUES = {"v": 0.6, "p": 0.9, "alpha": 1.6, "beta": 30.0}
STRESSES, SHARES, TIMES = (1, 1.5, 2), (0.5, 0.3, 0.2), (185, 2000, 12000)
USE, MISSIONS = 0.5, (3.6, 3.8, 4)
IN_USE = {"use": {"stress": USE}, "times": MISSIONS}
C_STAR = float(np.prod(np.power(STRESSES, SHARES)))
LONGEST = 1e8
POOLED = 500  # replicates, as in the paper
ERRORS = {
    "estimate": "mean",
    "MRA bias": "mean_relative_absolute_error",
    "RA bias": "relative_absolute_bias",
    "MSE": "mse",
    "RE": "relative_error",
}


def study(n: int = 100, times: Sequence[object] = TIMES, **goal: object) -> ak.Study:
    groups = [
        {"units": round(n * part), "steps": [{"stress": stress, "until_time": time}]}
        for stress, part, time in zip(STRESSES, SHARES, times, strict=True)
    ]
    return ak.Study(MODEL, VALUES, groups, goal or None)


def _failures(table: ak.Paper.Table, n: str) -> None:
    """The mean failures at each level, which Tables 1 and 5 both print."""
    (row,) = (row for row in table.read("failures.csv") if row["n"] == n)
    setting = table.setting(row)
    for group in setting.simulated["groups"]:
        level = f"level {group['name']}"
        mean, error = group["mean_failures"], group["mean_failures_se"]
        slack = setting.allowance(error)
        table.compare(
            f"n = {n}, {level}", "failures", row[level], mean, mc_se=error, allowance=slack
        )


def errors(table: ak.Paper.Table) -> None:
    estimates, table.cells = table.cells, []
    for n in dict.fromkeys(row["n"] for row in table.rows):
        _failures(table, n)
    table.cells += estimates
    over_estimate = []
    for row, cell in zip(table.rows, table.column("RE"), strict=True):
        if row["MSE"] != "?":  # two read 456647 and 360,874
            value, slack = table.propagated(
                lambda x: sqrt(x[1]) / x[0], [row["estimate"], row["MSE"]]
            )
            over_estimate.append(abs(cell.value - value) <= cell.last_digit + slack)
    table.findings.append(
        f"In {share(over_estimate)} legible rows, RE is the "
        "root of the MSE over the estimate, where the text divides by the true value."
    )


def _pooled_covariance(n: int) -> Floats:
    """The inverse of the mean of the replicates' information, each at its own estimate."""
    v, p, alpha, beta = VALUES.values()
    units = [round(n * part) for part in SHARES]
    stress, end = np.repeat(STRESSES, units), np.repeat(TIMES, units)
    survival = 1 - np.random.default_rng(1).random((POOLED, n))
    information = []
    for life in (beta * (survival ** (-1 / alpha) - 1)) ** (1 / (v * (C_STAR / stress) ** p)):
        data = {"time": np.minimum(life, end), "status": (life < end).astype(int), "stress": stress}
        try:
            information.append(np.linalg.inv(ak.fit(data, MODEL).covariance))
        except ak.NoEstimateError:
            continue
    return np.linalg.inv(np.mean(information, axis=0))


def covariances(table: ak.Paper.Table) -> None:
    cells, upper = table.cells, np.triu_indices(len(VALUES))
    pooled = np.concatenate([_pooled_covariance(int(row["n"]))[upper] for row in table.rows])
    for cell, value in zip(cells, pooled, strict=True):
        cell.evidence["pooled"] = value
    ratios = (
        f"{span((c.recomputed / c.value for c in table.column(f'var {name}')), '.1f')} for {name}"
        for name in VALUES
    )
    nearness = span((c.value / c.evidence["pooled"] for c in cells if c.bound), ".1f")
    signs = share(c.value * c.evidence["pooled"] > 0 for c in cells if not c.bound)
    vague = [cell for cell in cells if cell.verdict == "inconclusive"]
    table.method = (
        "The inverse of the expected information, at the true values. The paper's comes from "
        "observed information, which has no Cramér-Rao bound. Pooled is the inverse of the mean "
        f"observed information of {POOLED} replicates, each at its own estimate."
    )
    table.findings += [
        f"The recomputed variance over the printed one is {', '.join(ratios)}.",
        f"The tolerance of {len(vague)} covariances would pass zero, and "
        f"{sum(c.value * c.recomputed < 0 for c in vague)} of those have the other sign.",
        "Against the inverse of the replicates' averaged information, the printed variances "
        f"are {nearness} times as large, and {signs} covariances have the same sign.",
    ]


def _predictions(truth: ArrayLike, estimates: Sequence[float] | Floats) -> Floats:
    """Phi by (2.21), the reliabilities by (2.22), and their relative biases."""
    v, p, alpha, beta = estimates
    phi = v * (C_STAR / USE) ** p
    reliability = (1 + np.power(MISSIONS, phi) / beta) ** -alpha
    return np.r_[phi, reliability, np.abs(reliability / truth - 1)]


def in_use(table: ak.Paper.Table) -> None:
    estimates = table.read("table_4.csv")
    for row in table.rows:
        n, document = row["n"], table.setting(row).simulated
        simulated = document["reliability"]
        predict = partial(_predictions, [found["value"] for found in simulated])
        values, slack = table.propagated(predict, [e["estimate"] for e in estimates if e["n"] == n])
        means = [document["parameters"][name]["mean"] for name in VALUES]
        evidence = [{"true": predict(list(VALUES.values()))[0], "simulated": predict(means)[0]}]
        places = [(f"n = {n}", "phi", row["phi"])]
        for name, key in (("reliability", "mean"), ("relative bias", "relative_absolute_bias")):
            places += [(f"n = {n}, t = {time}", name, row[f"{name} {time}"]) for time in MISSIONS]
            evidence += [{"simulated": r[key], "simulated_se": r["mc_se"][key]} for r in simulated]
        for k, place in enumerate(places):
            table.compare(*place, values[k], allowance=slack[k], evidence=evidence[k])
    table.method = (
        "Equations (2.21) and (2.22) at Table 4's printed estimates. Beside them are phi at the "
        "simulated mean estimates, and the mean and bias of the simulated reliabilities."
    )
    table.findings += [
        f"At {c.row}, the printed estimates give a {c.column} of {c.recomputed:.6f}, and the "
        f"table has {c.printed}."
        for c in table.cells
        if c.verdict == "differs"
    ]


def censoring_times(table: ak.Paper.Table) -> None:
    for row in table.rows:
        n, times = int(row["n"]), np.array([float(row[f"L* {j}"]) for j in (1, 2, 3)])
        theirs, best = ak.plan(study(n, list(times))), ak.plan(_open(n, LONGEST))
        groups, chosen = theirs.to_dict()["groups"], best.to_dict()["settings"]
        _failures(table, row["n"])
        for j, stretch in enumerate(1 + 1e-4 * np.eye(len(times))):
            label, longer = f"n = {n}, level {j + 1}", ak.plan(study(n, list(times * stretch)))
            slope = {"slope": log(theirs.gav / longer.gav) / log(stretch[j])}
            table.compare(label, "L*", row[f"L* {j + 1}"], chosen[j]["optimum"], evidence=slope)
            failures = groups[j]["expected_failures"]
            table.compare(label, "failures at L*", row[f"failures {j + 1}"], failures)
        endless = ak.plan(study(n, [1e300] * len(times))).gav
        table.compare(f"n = {n}", "GAV", row["GAV"], theirs.gav, bound=endless)
    optima = table.column("L*")
    table.method = (
        f"L* is the planner's choice between 1 and {LONGEST:,.0f}, and slope is that of the log "
        "determinant in log L at the printed L*. The failures and the GAV are at the printed L*. "
        "The bound is the GAV with no censoring. All use the expected information."
    )
    table.findings += [
        "At the printed times, the slope of the expected information's log determinant in log L is "
        f"{span((c.evidence['slope'] for c in optima), '.2f')}, where an optimum needs 0.",
        "The planner takes the longest time allowed in "
        f"{share(c.recomputed > 0.999 * LONGEST for c in optima)} cases.",
        "Even with no censoring, the GAV is above "
        f"{share(c.under_bound for c in table.column('GAV'))} printed ones.",
    ]


def _open(n: int, longest: float, **goal: object) -> ak.Study:
    return study(n, [[1, longest]] * len(STRESSES), criterion="D", **goal)


def replacements(table: ak.Paper.Table) -> None:
    n, budget = 500, sum(TIMES)
    plans = {
        "the paper's test": ak.plan(study(n)),
        "best allocation": ak.plan(study(n, criterion="D", allocate=True)),
        "best times": ak.plan(_open(n, budget, total_time=budget)),
        "both": ak.plan(_open(n, budget, total_time=budget, allocate=True)),
    }
    start = plans["the paper's test"].gav
    for row, plan in plans.items():
        groups = plan.to_dict()["groups"]
        found = {f"share {g['name']}": g["share"] for g in groups}
        found |= {f"L{g['name']}": g["expected_duration"] for g in groups}
        found["D-efficiency of the paper's"] = (plan.gav / start) ** (1 / len(VALUES))
        for heading, value in found.items():
            table.compare(row, heading, None, value)
    table.method = (
        "D-optimal shares of the units, and censoring times that add up to the paper's "
        f"{budget:,}. c* stays at its value in the paper's test. An empty level takes no time."
    )
