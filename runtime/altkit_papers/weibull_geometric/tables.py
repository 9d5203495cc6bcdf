"""The study behind Kamal's Tables 1 and 2, and what they show."""

import altkit as ak
from altkit_papers.common import share, span

VALUES = {"alpha": 0.8, "beta": 2.5, "lambda": 1.5}
COLUMNS = {"estimate": "mean", "MSE": "mse", "RAB": "mean_relative_absolute_error"}
COLUMNS |= {limit: limit for limit in ("lower 95%", "upper 95%")}


def study(n: int = 50, failures: int = 25) -> ak.Study:
    """Four levels of n units, each stopped at the same number of failures."""
    steps = [{"stress": level, "until_failures": failures} for level in (1, 2, 3, 4)]
    return ak.Study("weibull_geometric", VALUES, [{"units": n, "steps": [step]} for step in steps])


def findings(table: ak.Paper.Table) -> None:
    is_bias = (
        abs(abs(estimate.value / VALUES[row["parameter"]] - 1) - rab.value) < 1e-3
        for row, estimate, rab in zip(
            table.rows, *map(table.column, ["estimate", "RAB"]), strict=True
        )
    )
    table.method = (
        "Simulated. The limits are the mean plus and minus 1.96 asymptotic standard errors. The "
        "paper does not define RAB. It is read as the mean absolute error over the true value; "
        f"the printed estimate's relative bias matches it, to 0.001, in {share(is_bias)} rows."
    )
    for name in VALUES:
        errors = [(c.value, c.bound or 0) for c in table.column("MSE") if c.row.endswith(name)]
        (first, first_bound), (last, last_bound) = errors[0], errors[-1]
        table.findings.append(
            f"MSE({name}) is {span((mse / bound for mse, bound in errors), '.2g')} times its "
            f"bound; from n = 50 to 250 it changes by {last / first - 1:+.0%}, and the bound by "
            f"{round(last_bound / first_bound - 1, 2) + 0:+.0%}."
        )
