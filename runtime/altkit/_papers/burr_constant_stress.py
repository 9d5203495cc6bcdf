"""Nasr (2007): Tables 1 to 5, and plans that do have an optimum."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import log, sqrt
from typing import Any

import numpy as np

import altkit as ak

from .cells import LOST, Cell, Table, column, propagated, share, span, transcribed
from .runs import SEED, Run, by_size, outcomes

MODEL, SOURCE = "burr_constant_stress", "Nasr (2007)"
VALUES = {"v": 0.6, "p": 0.9, "alpha": 1.6, "beta": 30.0}
STRESSES, SHARES, TIMES = (1, 1.5, 2), (0.5, 0.3, 0.2), (185, 2000, 12000)
USE, MISSIONS = 0.5, (3.6, 3.8, 4)
SIZES, THEIR_REPLICATES = (100, 200, 300, 400, 500), 500
C_STAR = float(np.prod(np.power(STRESSES, SHARES)))
LONGEST = 1e8

Runs = dict[str, Run]


def study(n: int = 100, times: Sequence[Any] = TIMES, **goal: Any) -> ak.Study:
    groups = [
        {"units": round(n * part), "steps": [{"stress": stress, "until_time": time}]}
        for stress, part, time in zip(STRESSES, SHARES, times, strict=True)
    ]
    return ak.Study(MODEL, VALUES, groups, goal or None)


def tables() -> Iterator[Table]:
    runs = by_size(study(), SIZES, THEIR_REPLICATES, use={"stress": USE}, times=MISSIONS)
    yield _errors(runs)
    yield _covariances(runs)
    yield _at_use(runs)
    yield _intervals(runs)
    yield _censoring_times(runs)
    yield _replacements()


def _failures(run: Run, printed: Sequence[str]) -> Iterator[Cell]:
    for group, figure in zip(run.document["groups"], printed, strict=True):
        mean, error = group["mean_failures"], group["mean_failures_se"]
        yield run.cell(f"level {group['name']}", "failures", figure, mean, error)


def _errors(runs: Runs) -> Table:
    columns = {
        "estimate": "mean",
        "MRA bias": "mean_relative_absolute_error",
        "RA bias": "relative_absolute_bias",
        "MSE": "mse",
        "RE": "relative_error",
    }
    counts = transcribed(FAILURES, 1)
    cells = [cell for (n,), printed in counts.items() for cell in _failures(runs[n], printed)]
    over_estimate = []
    for (n, name), printed in transcribed(TABLE_1, 2).items():
        cells += runs[n].statistics(name, columns, printed)
        if LOST not in printed:
            value, slack = propagated(lambda x: sqrt(x[1]) / x[0], [printed[0], printed[3]])
            over_estimate.append(replace(cells[-1], recomputed=value, allowance=slack, stable=True))
    return Table(
        "Table 1",
        "failures, estimates and their errors",
        "Simulated, with the paper's definitions of the columns.",
        cells,
        [
            f"In {share(cell.verdict == 'agrees' for cell in over_estimate)} legible rows, RE is "
            "the root of the MSE over the estimate, where the text divides by the true value."
        ],
        outcomes(runs.values()),
    )


def _pooled_covariance(n: int) -> Any:
    """The inverse of the mean of the replicates' information, each at its own estimate."""
    v, p, alpha, beta = VALUES.values()
    units = [round(n * part) for part in SHARES]
    stress, end = np.repeat(STRESSES, units), np.repeat(TIMES, units)
    survival = 1 - np.random.default_rng(SEED).random((THEIR_REPLICATES, n))
    information = []
    for life in (beta * (survival ** (-1 / alpha) - 1)) ** (1 / (v * (C_STAR / stress) ** p)):
        data = {"time": np.minimum(life, end), "status": (life < end).astype(int), "stress": stress}
        try:
            information.append(np.linalg.inv(ak.fit(data, MODEL).covariance))
        except ak.NoEstimateError:
            continue
    return np.linalg.inv(np.mean(information, axis=0))


def _covariances(runs: Runs) -> Table:
    printed = transcribed(TABLE_2, 2)
    cells = [
        replace(cell, evidence={"pooled": pooled})
        for n, run in runs.items()
        for cell, pooled in zip(
            run.covariances([figure for name in VALUES for figure in printed[n, name]]),
            _pooled_covariance(int(n))[np.triu_indices(len(VALUES))],
            strict=True,
        )
    ]
    ratios = (
        f"{span((c.recomputed / c.value for c in column(cells, f'var {name}')), '.1f')} for {name}"
        for name in VALUES
    )
    nearness = span((c.value / c.evidence["pooled"] for c in cells if c.bound), ".1f")
    signs = share(c.value * c.evidence["pooled"] > 0 for c in cells if not c.bound)
    return Table(
        "Table 2",
        "asymptotic covariances",
        "The inverse of the expected information, at the true values. Pooled is the inverse of the "
        f"mean observed information of {THEIR_REPLICATES} replicates, each at its own estimate.",
        cells,
        [
            f"The Cramér-Rao bound over the printed variance is {', '.join(ratios)}.",
            "Against the inverse of the replicates' averaged information, the printed variances "
            f"are {nearness} times as large, and {signs} covariances have the same sign.",
        ],
    )


def _predictions(truth: Any, estimates: Any) -> Any:
    """Phi by (2.21), the reliabilities by (2.22), and their relative biases."""
    v, p, alpha, beta = estimates
    phi = v * (C_STAR / USE) ** p
    reliability = (1 + np.power(MISSIONS, phi) / beta) ** -alpha
    return np.r_[phi, reliability, np.abs(reliability / truth - 1)]


def _at_use(runs: Runs) -> Table:
    estimates, cells = transcribed(TABLE_4, 2), []
    for (n,), printed in transcribed(TABLE_3, 1).items():
        simulated = runs[n].document["reliability"]
        predict = partial(_predictions, [row["value"] for row in simulated])
        values, slack = propagated(predict, [estimates[n, name][0] for name in VALUES])
        means = [runs[n].parameters[name]["mean"] for name in VALUES]
        evidence = [{"true": predict(VALUES.values())[0], "simulated": predict(means)[0]}]
        places = [(f"n = {n}", "phi")]
        for heading, key in (("reliability", "mean"), ("relative bias", "relative_absolute_bias")):
            places += [(f"n = {n}, t = {time}", heading) for time in MISSIONS]
            evidence += [{"simulated": r[key], "simulated_se": r["mc_se"][key]} for r in simulated]
        cells += [
            Cell(*place, figure, values[k], allowance=slack[k], evidence=evidence[k])
            for k, (place, figure) in enumerate(zip(places, printed, strict=True))
        ]
    return Table(
        "Table 3",
        "phi and the reliability in use",
        "Equations (2.21) and (2.22) at Table 4's printed estimates. Beside them are phi at the "
        "simulated mean estimates, and the mean and bias of the simulated reliabilities.",
        cells,
        [
            f"At {c.row}, the printed estimates give a {c.column} of {c.recomputed:.6f}, and the "
            f"table has {c.printed}."
            for c in cells
            if c.verdict == "differs"
        ],
        outcomes(runs.values()),
    )


def _intervals(runs: Runs) -> Table:
    cells: list[Cell] = []
    for (n, name), (estimate, sd, *ends) in transcribed(TABLE_4, 2).items():
        cells += runs[n].statistics(name, {"estimate": "mean"}, [estimate])
        cells += [runs[n].standard_error(name, "SD", sd), *runs[n].limits(name, 0.95, ends)]
    return Table(
        "Table 4",
        "intervals at 95%",
        "Equation (3.2), with the simulated mean and the asymptotic standard error.",
        cells,
        runs=outcomes(runs.values()),
    )


def _censoring_times(runs: Runs) -> Table:
    cells: list[Cell] = []
    for (size,), printed in transcribed(TABLE_5, 1).items():
        n, times = int(size), np.array(printed[:3], dtype=float)
        theirs, best = ak.plan(study(n, list(times))), ak.plan(_open(n, LONGEST))
        groups, chosen = theirs.to_dict()["groups"], best.to_dict()["settings"]
        cells += _failures(runs[size], transcribed(FAILURES, 1)[size,])
        for j, stretch in enumerate(1 + 1e-4 * np.eye(len(times))):
            row, longer = f"n = {n}, level {j + 1}", ak.plan(study(n, list(times * stretch)))
            slope = log(theirs.gav / longer.gav) / log(stretch[j])
            cells += [
                Cell(row, "L*", printed[j], chosen[j]["optimum"], evidence={"slope": slope}),
                Cell(row, "failures at L*", printed[3 + j], groups[j]["expected_failures"]),
            ]
        endless = ak.plan(study(n, [1e300] * len(times))).gav
        cells.append(Cell(f"n = {n}", "GAV", printed[-1], theirs.gav, bound=endless))
    optima, gavs = column(cells, "L*"), column(cells, "GAV")
    return Table(
        "Table 5",
        "optimal censoring times",
        f"L* is the planner's choice between 1 and {LONGEST:,.0f}, and slope is that of the log "
        "determinant in log L at the printed L*. The failures and the GAV are at the printed L*. "
        "The bound is the GAV with no censoring.",
        cells,
        [
            "At the printed times, the slope of the log determinant in log L is "
            f"{span((c.evidence['slope'] for c in optima), '.2f')}, where an optimum needs 0.",
            "The planner takes the longest time allowed in "
            f"{share(c.recomputed > 0.999 * LONGEST for c in optima)} cases.",
            f"Even with no censoring, the GAV is above {share(c.under_bound for c in gavs)} "
            "printed ones.",
        ],
        outcomes(runs.values()),
    )


def _open(n: int, longest: float, **goal: Any) -> ak.Study:
    return study(n, [[1, longest]] * len(STRESSES), criterion="D", **goal)


def _replacements() -> Table:
    n, budget = SIZES[-1], sum(TIMES)
    plans = {
        "the paper's test": ak.plan(study(n)),
        "best allocation": ak.plan(study(n, criterion="D", allocate=True)),
        "best times": ak.plan(_open(n, budget, total_time=budget)),
        "both": ak.plan(_open(n, budget, total_time=budget, allocate=True)),
    }
    cells, start = [], plans["the paper's test"].gav
    for row, plan in plans.items():
        groups = plan.to_dict()["groups"]
        found = {f"share {g['name']}": g["share"] for g in groups}
        found |= {f"L{g['name']}": g["expected_duration"] for g in groups}
        found["D-efficiency of the paper's"] = (plan.gav / start) ** (1 / len(VALUES))
        cells += [Cell(row, heading, None, value) for heading, value in found.items()]
    return Table(
        "Plans with an optimum",
        "the allocation, and censoring times under a budget",
        "D-optimal shares of the units, and censoring times that add up to the paper's "
        f"{budget:,}. c* stays at its value in the paper's test. An empty level takes no time.",
        cells,
    )


# n: the mean failures at each level, which Tables 1 and 5 both print.
FAILURES = """
100 40  24  15
200 80  49  31
300 121 73  46
400 160 97  62
500 200 122 77
"""

# n, parameter: the estimate, MRA bias, RA bias, MSE, RE. Two MSEs read 456647 and 360,874.
TABLE_1 = """
100 v     0.61061  0.115427  0.0176675 0.0090156 0.155504
100 p     0.87909  0.14785   0.0232342 0.0277703 0.189565
100 alpha 3.28447  1.24341   1.0528    22.4422   1.44234
100 beta  60.3374  1.1344    1.01125   ?         1.11996
200 v     0.60559  0.084315  0.0093125 0.0045704 0.111634
200 p     0.88857  0.096839  0.0126951 0.0121487 0.124043
200 alpha 2.26362  0.586244  0.414761  2.07248   0.635978
200 beta  42.863   0.557829  0.428765  589.843   0.566612
300 v     0.606024 0.0759871 0.0100401 0.0034325 0.0966753
300 p     0.89489  0.0846725 0.0056757 0.0093151 0.107851
300 alpha 2.04081  0.46873   0.275506  1.2174    0.540648
300 beta  38.6156  0.438146  0.287185  362.247   0.492879
400 v     0.603205 0.0682417 0.0053409 0.0028660 0.0887509
400 p     0.89345  0.0735566 0.0072751 0.0077635 0.0986184
400 alpha 2.01159  0.433795  0.257245  1.2026    0.545156
400 beta  37.4267  0.387257  0.247558  ?         0.507570
500 v     0.601554 0.0610528 0.0025901 0.0021315 0.076749
500 p     0.88825  0.0663584 0.0130584 0.0057230 0.0851687
500 alpha 1.90164  0.355289  0.188529  0.667454  0.429617
500 beta  35.4214  0.319755  0.180714  187.195   0.386262
"""

# n, parameter: its row of the upper triangle.
TABLE_2 = """
100 v     0.0012647  -0.0000418  -0.0018824  0.139304
100 p                0.0233747   -0.0007417  -0.018308
100 alpha                        0.0975838   2.26091
100 beta                                     107.422
200 v     0.000916   -0.0000407  -0.0021869  0.0847654
200 p                0.0123173   -0.0001817  -0.0092713
200 alpha                        0.085435    1.86178
200 beta                                     73.6862
300 v     0.00068928 -0.00002084 -0.00194728 0.0510573
300 p                0.00843148  -0.00024963 -0.0085341
300 alpha                        0.0654723   1.40466
300 beta                                     51.5389
400 v     0.00056689 -0.00001166 -0.00195202 0.0339775
400 p                0.00636904  -0.00020653 -0.00612068
400 alpha                        0.0596891   1.24747
400 beta                                     42.9935
500 v     0.00050886 -0.00000724 -0.00211494 0.0212025
500 p                0.00533451  -0.00019042 -0.00541578
500 alpha                        0.0586785   1.17434
500 beta                                     37.2923
"""

# n: phi, the reliability at each mission time, and the relative bias at each.
TABLE_3 = """
100 1.41174 0.728812 0.711647 0.694646 0.0188026  0.0211551  0.023662
200 1.41287 0.739624 0.723308 0.707165 0.00424657 0.005115   0.00606656
300 1.42243 0.738474 0.722117 0.705944 0.00579526 0.00675373 0.00778216
400 1.41387 0.737479 0.727027 0.705106 0.00713438 0.00801894 0.0089599
500 1.40302 0.741508 0.725602 0.709885 0.00170966 0.00196072 0.00224339
"""

# n, parameter: the estimate, its standard deviation, and the limits at 95%.
TABLE_4 = """
100 v     0.610601 0.0355623 0.540898 0.680303
100 p     0.879089 0.152888  0.579429 1.17875
100 alpha 3.28447  0.312384  2.6722   3.89675
100 beta  60.3374  10.3644   40.0231  80.6517
200 v     0.605587 0.030266  0.546266 0.664909
200 p     0.888574 0.110983  0.671047 1.1061
200 alpha 2.26362  0.292293  1.69072  2.83651
200 beta  42.863   8.58407   26.0382  59.6877
300 v     0.606024 0.0262541 0.554566 0.657482
300 p     0.894892 0.0918231 0.714919 1.07487
300 alpha 2.04081  0.255876  1.53929  2.54233
300 beta  38.6156  7.17906   24.5446  52.6865
400 v     0.603205 0.0238095 0.556538 0.649871
400 p     0.893452 0.0798062 0.737032 1.04987
400 alpha 2.01159  0.244313  1.53274  2.49045
400 beta  37.4267  6.55695   24.5751  50.2784
500 v     0.601554 0.0225579 0.557341 0.645767
500 p     0.888247 0.0730377 0.745093 1.0314
500 alpha 1.90164  0.242237  1.42686  2.37643
500 beta  35.4214  6.10674   23.4522  47.3906
"""

# n: L* at each level, the mean failures at each L*, and the GAV.
TABLE_5 = """
100 252.41 886.43  185395  42  21  19 0.000076
200 141.30 1007.58 34432.3 76  44  34 0.000012
300 128.07 841.02  26183.3 111 64  50 0.000003
400 122.35 841.25  20139.9 146 85  65 0.000001
500 115.71 820.84  16845.8 180 106 80 0.0000006
"""
