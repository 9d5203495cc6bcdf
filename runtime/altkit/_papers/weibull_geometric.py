"""Kamal: Tables 1 and 2."""

from collections.abc import Iterator

import altkit as ak

from .cells import Cell, Table, column, share, span, transcribed
from .runs import Run, outcomes

MODEL, SOURCE = "weibull_geometric", "Kamal"
VALUES = {"alpha": 0.8, "beta": 2.5, "lambda": 1.5}
SIZES, THEIR_REPLICATES = (50, 100, 150, 200, 250), 600
COLUMNS = {"estimate": "mean", "MSE": "mse", "RAB": "mean_relative_absolute_error"}


def study(n: int = 50, failures: int = 25) -> ak.Study:
    """Four levels of n units, each stopped at the same number of failures."""
    steps = [{"stress": level, "until_failures": failures} for level in (1, 2, 3, 4)]
    return ak.Study(MODEL, VALUES, [{"units": n, "steps": [step]} for step in steps])


def tables() -> Iterator[Table]:
    yield _table("Table 1", 25, TABLE_1)
    yield _table("Table 2", 35, TABLE_2)


def _table(number: str, failures: int, text: str) -> Table:
    runs = {str(n): Run.of(f"n = {n}", study(n, failures), THEIR_REPLICATES) for n in SIZES}
    cells: list[Cell] = []
    is_bias = []
    for (n, name), printed in transcribed(text, 2).items():
        estimate, mse, rab = runs[n].statistics(name, COLUMNS, printed[:3])
        cells += [estimate, mse, rab, *runs[n].limits(name, 0.95, printed[3:])]
        is_bias.append(abs(abs(estimate.value / VALUES[name] - 1) - rab.value) < 1e-3)
    findings = []
    for name in VALUES:
        errors = [cell for cell in column(cells, "MSE") if cell.row.endswith(name)]
        bounds = [run.parameters[name]["asymptotic_variance"] for run in runs.values()]
        ratios = (cell.value / bound for cell, bound in zip(errors, bounds, strict=True))
        findings.append(
            f"MSE({name}) is {span(ratios, '.2g')} times its bound; from n = {SIZES[0]} to "
            f"{SIZES[-1]} it changes by {errors[-1].value / errors[0].value - 1:+.0%}, and the "
            f"bound by {round(bounds[-1] / bounds[0] - 1, 2) + 0:+.0%}."
        )
    return Table(
        number,
        f"estimates at r = {failures}",
        "Simulated. The limits are the mean plus and minus 1.96 asymptotic standard errors. The "
        "paper does not define RAB. It is read as the mean absolute error over the true value; "
        f"the printed estimate's relative bias matches it, to 0.001, in {share(is_bias)} rows.",
        cells,
        findings,
        outcomes(runs.values()),
    )


# n, parameter: the estimate, MSE, RAB, and the limits at 95%.
TABLE_1 = """
50  alpha  0.856 0.0182 0.1782 0.4979 1.1941
50  lambda 1.458 0.0039 0.0582 1.2779 1.6001
50  beta   2.545 0.0283 0.0687 2.0999 2.9680
100 alpha  0.832 0.0179 0.1742 0.4938 1.1842
100 lambda 1.462 0.0056 0.0615 1.3539 1.6391
100 beta   2.538 0.0202 0.0580 2.2504 2.8957
150 alpha  0.814 0.0132 0.1442 0.5136 1.1064
150 lambda 1.506 0.0078 0.0594 1.2841 1.7399
150 beta   2.519 0.0169 0.0522 2.1756 2.8464
200 alpha  0.802 0.0114 0.1338 0.7626 1.0675
200 lambda 1.514 0.0092 0.0653 1.2725 1.7675
200 beta   2.504 0.0157 0.5010 2.1787 2.8253
250 alpha  0.791 0.0102 0.1278 0.5234 1.0446
250 lambda 1.520 0.0163 0.0881 1.4919 1.8634
250 beta   2.488 0.0121 0.0440 2.1962 2.7818
"""

TABLE_2 = """
50  alpha  0.868 0.0139 0.1877 0.5888 1.1972
50  lambda 1.574 0.0042 0.0761 1.4268 1.7612
50  beta   2.572 0.0161 0.0615 2.2596 2.9144
100 alpha  0.858 0.0125 0.1786 0.6005 1.1775
100 lambda 1.554 0.0067 0.0709 1.3568 1.7792
100 beta   2.554 0.0183 0.0567 2.1929 2.8910
150 alpha  0.842 0.0258 0.2211 0.4596 1.2884
150 lambda 1.542 0.0083 0.0608 1.2669 1.7370
150 beta   2.527 0.0204 0.0571 2.1305 2.8675
200 alpha  0.826 0.0168 0.1669 0.4976 1.1664
200 lambda 1.518 0.0051 0.0489 1.2988 1.6672
200 beta   2.510 0.0192 0.0564 2.1165 2.8315
250 alpha  0.808 0.0087 0.0050 0.5634 1.0446
250 lambda 1.498 0.0121 0.0053 1.2082 1.7758
250 beta   2.496 0.0228 0.0072 2.0924 2.8716
"""
