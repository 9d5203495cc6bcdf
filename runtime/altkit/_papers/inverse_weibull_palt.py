"""Hassan and Al-Thobety (2012): Tables 1 to 4."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import altkit as ak

from .cells import LOST, Cell, Table, column, share, span, transcribed
from .runs import Run, by_size, outcomes

MODEL, SOURCE = "inverse_weibull_palt", "Hassan and Al-Thobety (2012)"
CASES = {"1": (2, 0.5, 1.5), "2": (1.5, 1, 1.3), "3": (3, 1.5, 1.1), "4": (2.5, 1.7, 1.2)}
SIZES, THEIR_REPLICATES = (100, 200, 300, 400, 500), 1000

Runs = dict[tuple[str, str], Run]


def study(case: str = "1", n: int = 100, switch: Any = None, goal: Any = None) -> ak.Study:
    """The switch comes when 10% have failed, unless it is given, and the end at 85%."""
    steps = [
        {"accelerated": False, "until_failures": switch or n // 10},
        {"accelerated": True, "until_failures": _stop(n)},
    ]
    values = dict(zip(("lambda", "alpha", "beta"), CASES[case], strict=True))
    return ak.Study(MODEL, values, [{"units": n, "steps": steps}], goal)


def _stop(n: int) -> int:
    return 85 * n // 100


def _runs(level: float) -> Runs:
    return {
        (case, n): run
        for case in CASES
        for n, run in by_size(
            study(case), SIZES, THEIR_REPLICATES, f"case {case}, ", level=level
        ).items()
    }


def tables() -> Iterator[Table]:
    runs = _runs(0.95)
    yield _errors(runs)
    yield _covariances(runs)
    yield _intervals(runs, _runs(0.99))
    yield _plans()


def _errors(runs: Runs) -> Table:
    columns = {"MSE": "mse", "ARB": "relative_absolute_bias", "RE": "relative_error"}
    cells = [
        cell
        for (case, n, name), printed in transcribed(TABLE_1, 3).items()
        for cell in runs[case, n].statistics(name, columns, printed)
    ]
    mse = column(cells, "MSE")
    return Table(
        "Table 1",
        "errors of the estimates",
        "Simulated. ARB is the size of the bias, and RE the root of the MSE, over the true value.",
        cells,
        [
            f"As printed, {share(c.value < (c.bound or 0) for c in mse)} MSEs are below the "
            f"Cramér-Rao bound, and {sum(c.under_bound for c in mse)} stay below it with one "
            "added to the last digit."
        ],
        outcomes(runs.values()),
    )


def _covariances(runs: Runs) -> Table:
    cells = [
        replace(cell, evidence={"times_n": cell.recomputed * int(n)})
        for (case, n), printed in transcribed(TABLE_2, 2).items()
        for cell in runs[case, n].covariances(printed)
    ]
    first, last = (
        [c for c in cells if c.bound and c.row.endswith(f"n = {n}")] for n in (SIZES[0], SIZES[-1])
    )
    pairs = list(zip(first, last, strict=True))
    return Table(
        "Table 2",
        "asymptotic covariances",
        "The inverse of the exact expected information, at the true values.",
        cells,
        [
            f"From n = {SIZES[0]} to {SIZES[-1]}, the printed variances fall by a factor of "
            f"{span((a.value / b.value for a, b in pairs), '.1f')}, and the recomputed ones by "
            f"{span((a.recomputed / b.recomputed for a, b in pairs), '.1f')}.",
            "Read as variances for one unit, they are "
            f"{span((c.value / c.evidence['times_n'] for c in cells if c.bound), '.2g')} times "
            "the recomputed ones.",
        ],
    )


def _intervals(runs: Runs, wider: Runs) -> Table:
    cells: list[Cell] = []
    for (case, n, name), (sd, *ends) in transcribed(TABLE_3, 3).items():
        run = runs[case, n]
        cells += [run.standard_error(name, "SD", sd), *run.limits(name, 0.95, ends[:2])]
        cells += run.limits(name, 0.99, ends[2:])
    findings = []
    for level, simulated in (("95%", runs), ("99%", wider)):
        pairs = zip(column(cells, f"lower {level}"), column(cells, f"upper {level}"), strict=True)
        held = share(low.value <= low.evidence["true"] <= high.value for low, high in pairs)
        coverage = (p["coverage"] for run in simulated.values() for p in run.parameters.values())
        findings.append(
            f"At {level}, {held} printed intervals hold the true value; simulated Wald intervals "
            f"hold it {span(coverage, '.1%')} of the time."
        )
    return Table(
        "Table 3",
        "intervals at 95% and 99%",
        "Equation (5.1), with the simulated mean and the asymptotic standard error.",
        cells,
        findings,
        outcomes(runs.values()),
    )


def _plans() -> Table:
    cells: list[Cell] = []
    too_late, efficiencies = [], []
    for (case, size), (proportion, switch, gav) in transcribed(TABLE_4, 2).items():
        n, row, evidence = int(size), f"case {case}, n = {size}", {}
        best = ak.plan(study(case, n, [2, _stop(n) - 1], {"criterion": "D"}))
        chosen = best.to_dict()["settings"][0]
        if switch != LOST:
            too_late.append(int(switch) >= _stop(n))
            if not too_late[-1]:
                efficiencies.append(
                    (best.gav / ak.plan(study(case, n, int(switch))).gav) ** (1 / 3)
                )
                evidence = {"efficiency_of_printed": efficiencies[-1]}
        cells += [
            Cell(row, "pi*", proportion, chosen["optimum"] / n),
            Cell(row, "n1*", switch, chosen["value"], evidence=evidence),
            Cell(row, "GAV", gav, best.gav),
        ]
    return Table(
        "Table 4",
        "optimal switches",
        "D-optimal plans under the exact expected information, at the true values.",
        cells,
        [
            f"The optimal proportions are {span(c.recomputed for c in column(cells, 'pi*'))}.",
            f"Of the legible switches, {share(too_late)} come after the test has ended; the others "
            f"have a D-efficiency of {span(efficiencies, '.1%')}.",
            "The printed GAVs are "
            f"{span((c.value / c.recomputed for c in column(cells, 'GAV')), ',.0f')} times the "
            "recomputed ones.",
        ],
    )


# Case, n, parameter: MSE, ARB, RE. One RE reads 0410.
TABLE_1 = """
1 100 lambda 0.016 0.063 0.063
1 100 alpha  0.004 0.123 0.124
1 100 beta   0.338 0.445 0.447
1 200 lambda 0.011 0.053 0.053
1 200 alpha  0.001 0.066 0.067
1 200 beta   0.319 0.435 0.435
1 300 lambda 0.011 0.052 0.052
1 300 alpha  0.000 0.040 0.040
1 300 beta   0.285 0.410 ?
1 400 lambda 0.007 0.042 0.042
1 400 alpha  0.000 0.040 0.000
1 400 beta   0.279 0.410 0.410
1 500 lambda 0.001 0.021 0.021
1 500 alpha  0.000 0.040 0.000
1 500 beta   0.205 0.410 0.410
2 100 lambda 0.013 0.095 0.095
2 100 alpha  0.007 0.076 0.078
2 100 beta   0.064 0.280 0.281
2 200 lambda 0.013 0.077 0.077
2 200 alpha  0.000 0.010 0.010
2 200 beta   0.057 0.266 0.266
2 300 lambda 0.007 0.060 0.060
2 300 alpha  0.000 0.010 0.010
2 300 beta   0.048 0.261 0.261
2 400 lambda 0.001 0.022 0.022
2 400 alpha  0.000 0.006 0.006
2 400 beta   0.044 0.244 0.244
2 500 lambda 0.001 0.018 0.018
2 500 alpha  0.000 0.006 0.006
2 500 beta   0.027 0.205 0.206
3 100 lambda 0.008 0.027 0.029
3 100 alpha  0.005 0.041 0.045
3 100 beta   0.033 0.162 0.166
3 200 lambda 0.007 0.027 0.028
3 200 alpha  0.003 0.041 0.042
3 200 beta   0.024 0.139 0.140
3 300 lambda 0.003 0.019 0.019
3 300 alpha  0.003 0.030 0.030
3 300 beta   0.011 0.104 0.105
3 400 lambda 0.002 0.015 0.015
3 400 alpha  0.003 0.030 0.030
3 400 beta   0.001 0.039 0.040
3 500 lambda 0.000 0.004 0.004
3 500 alpha  0.002 0.030 0.030
3 500 beta   0.001 0.030 0.031
4 100 lambda 0.042 0.082 0.082
4 100 alpha  0.034 0.104 0.109
4 100 beta   0.114 0.278 0.281
4 200 lambda 0.017 0.052 0.052
4 200 alpha  0.019 0.079 0.081
4 200 beta   0.114 0.270 0.280
4 300 lambda 0.002 0.021 0.021
4 300 alpha  0.009 0.051 0.052
4 300 beta   0.086 0.245 0.244
4 400 lambda 0.000 0.006 0.006
4 400 alpha  0.001 0.015 0.016
4 400 beta   0.015 0.150 0.151
4 500 lambda 0.000 0.004 0.005
4 500 alpha  0.000 0.002 0.005
4 500 beta   0.004 0.082 0.083
"""

# Case, n: the upper triangle for lambda, alpha and beta, row by row. The scan lacks the last line.
TABLE_2 = """
1 100 7.112  0.654  5.777 0.278 0.804  9.662
1 200 6.335  0.474  3.590 0.238 0.479  6.987
1 300 6.330  0.535  4.239 0.236 0.596  6.699
1 400 6.010  0.504  4.090 0.236 0.538  5.667
1 500 5.572  0.449  2.982 0.232 0.425  4.288
2 100 2.588  -0.147 1.034 0.970 -0.108 1.784
2 200 2.405  -0.155 1.031 0.953 -0.057 1.683
2 300 2.401  -0.193 1.077 0.941 -0.119 1.610
2 400 2.374  -0.215 0.872 0.878 -0.101 1.486
2 500 2.230  -0.142 0.977 0.843 -0.051 1.287
3 100 16.978 2.540  3.400 1.672 0.264  2.567
3 200 16.833 2.510  3.278 1.665 0.213  2.561
3 300 15.254 2.303  2.824 1.661 0.178  2.188
3 400 14.906 2.379  2.777 1.642 0.197  2.055
3 500 14.296 2.225  2.692 1.612 0.174  ?
4 100 8.170  1.031  1.985 2.605 -0.079 2.221
4 200 8.163  1.194  1.859 2.579 -0.070 1.892
4 300 7.723  1.476  1.442 2.453 -0.001 1.241
4 400 7.588  1.275  1.328 2.244 -0.059 1.155
4 500 7.574  1.221  1.437 2.220 -0.091 ?
"""

# Case, n, parameter: the standard deviation, the limits at 95%, and those at 99%.
TABLE_3 = """
1 100 lambda 0.014 1.847 1.902 1.839 1.911
1 100 alpha  0.009 0.543 0.580 0.537 0.585
1 100 beta   0.059 0.606 0.838 0.569 0.875
1 200 lambda 0.004 1.887 1.902 1.884 1.904
1 200 alpha  0.002 0.529 0.537 0.528 0.539
1 200 beta   0.015 0.706 0.764 0.697 0.773
1 300 lambda 0.003 1.889 1.902 1.887 1.904
1 300 alpha  0.002 0.510 0.519 0.509 0.521
1 300 beta   0.017 0.733 0.800 0.723 0.811
1 400 lambda 0.003 1.911 1.923 1.909 1.924
1 400 alpha  0.002 0.520 0.526 0.519 0.527
1 400 beta   0.014 0.745 0.798 0.736 0.807
1 500 lambda 0.001 1.835 1.840 1.834 1.841
1 500 alpha  0.001 0.522 0.526 0.522 0.527
1 500 beta   0.006 0.636 0.659 0.632 0.662
2 100 lambda 0.011 1.363 1.407 1.356 1.414
2 100 alpha  0.019 1.148 1.221 1.136 1.232
2 100 beta   0.021 0.606 0.689 0.593 0.702
2 200 lambda 0.005 1.304 1.323 1.301 1.326
2 200 alpha  0.008 1.089 1.122 1.084 1.127
2 200 beta   0.010 0.640 0.681 0.634 0.687
2 300 lambda 0.005 1.307 1.326 1.304 1.329
2 300 alpha  0.007 1.120 1.146 1.116 1.150
2 300 beta   0.013 0.655 0.706 0.647 0.714
2 400 lambda 0.004 1.263 1.279 1.260 1.282
2 400 alpha  0.005 1.158 1.178 1.155 1.181
2 400 beta   0.007 0.578 0.605 0.574 0.609
2 500 lambda 0.003 1.317 1.329 1.315 1.331
2 500 alpha  0.004 1.153 1.170 1.150 1.173
2 500 beta   0.006 0.623 0.648 0.619 0.652
3 100 lambda 0.028 3.026 3.136 3.009 3.154
3 100 alpha  0.028 1.507 1.616 1.490 1.633
3 100 beta   0.037 0.850 0.994 0.827 1.016
3 200 lambda 0.016 3.052 3.113 3.042 3.123
3 200 alpha  0.014 1.512 1.568 1.503 1.577
3 200 beta   0.019 0.911 0.984 0.899 0.995
3 300 lambda 0.007 2.929 2.958 2.925 2.962
3 300 alpha  0.008 1.547 1.578 1.542 1.583
3 300 beta   0.010 0.875 0.916 0.869 0.922
3 400 lambda 0.005 2.945 2.964 2.942 2.967
3 400 alpha  0.006 1.545 1.566 1.541 1.570
3 400 beta   0.007 0.853 0.876 0.849 0.880
3 500 lambda 0.004 2.880 2.897 2.877 2.900
3 500 alpha  0.004 1.543 1.560 1.540 1.562
3 500 beta   0.005 0.864 0.881 0.861 0.884
4 100 lambda 0.021 2.256 2.336 2.243 2.349
4 100 alpha  0.055 1.769 1.984 1.735 2.017
4 100 beta   0.055 0.759 0.975 0.724 1.01
4 200 lambda 0.008 2.356 2.387 2.351 2.392
4 200 alpha  0.027 1.782 1.887 1.765 1.903
4 200 beta   0.021 0.821 0.903 0.808 0.916
4 300 lambda 0.004 2.341 2.355 2.3   2.322
4 300 alpha  0.012 1.905 1.95  1.898 1.957
4 300 beta   0.007 0.693 0.72  0.688 0.725
4 400 lambda 0.004 2.278 2.294 2.275 2.296
4 400 alpha  0.011 1.923 1.967 1.916 1.974
4 400 beta   0.007 0.665 0.695 0.66  0.699
4 500 lambda 0.004 2.303 2.319 2.339 2.357
4 500 alpha  0.008 1.881 1.912 1.876 1.917
4 500 beta   0.005 0.724 0.744 0.721 0.747
"""

# Case, n: pi*, n1*, GAV. The scan lacks the last line.
TABLE_4 = """
1 100 0.886 89  0.072
1 200 0.908 182 0.020
1 300 0.904 271 0.015
1 400 0.906 363 0.012
1 500 0.909 455 0.007
2 100 0.393 40  0.030
2 200 0.340 68  0.012
2 300 0.352 106 0.009
2 400 0.357 143 0.005
2 500 0.358 179 0.005
3 100 0.367 37  0.393
3 200 0.334 67  0.195
3 300 0.325 98  0.105
3 400 0.314 126 0.072
3 500 ?     ?   ?
4 100 0.479 48  0.263
4 200 0.403 81  0.118
4 300 0.359 108 0.055
4 400 0.369 148 0.036
4 500 ?     ?   ?
"""
