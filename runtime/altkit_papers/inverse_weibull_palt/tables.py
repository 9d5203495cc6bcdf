"""The study behind Hassan and Al-Thobety's Tables 1 to 4, and what they show."""

from collections.abc import Mapping
from math import sqrt

import altkit as ak
from altkit_papers.common import share, span

CASES = {1: (2, 0.5, 1.5), 2: (1.5, 1, 1.3), 3: (3, 1.5, 1.1), 4: (2.5, 1.7, 1.2)}


def study(
    case: int = 1,
    n: int = 100,
    switch: int | list[int] | None = None,
    goal: Mapping[str, object] | None = None,
) -> ak.Study:
    """The switch comes when 10% have failed, unless it is given, and the end at 85%."""
    steps = [
        {"accelerated": False, "until_failures": switch or n // 10},
        {"accelerated": True, "until_failures": _stop(n)},
    ]
    values = dict(zip(("lambda", "alpha", "beta"), CASES[case], strict=True))
    return ak.Study("inverse_weibull_palt", values, [{"units": n, "steps": steps}], goal)


def _stop(n: int) -> int:
    return 85 * n // 100


def errors(table: ak.Paper.Table) -> None:
    mse, pairs = table.column("MSE"), zip(table.column("ARB"), table.column("RE"), strict=True)
    mostly_bias = share(bias.value >= 0.9 * whole.value for bias, whole in pairs if whole.value > 0)
    table.findings.append(
        f"As printed, {share(c.value < (c.bound or 0) for c in mse)} MSEs are below the Cramér-Rao "
        f"bound, but that is for unbiased estimators: ARB is at least 90% of RE in {mostly_bias} "
        "rows that have an RE, so the errors are nearly all bias."
    )
    # RE is the root of the MSE over the true value, so each row says what that value was.
    for case, (*_, stated) in CASES.items():
        implied = [
            sqrt(float(row["MSE"])) / float(row["RE"])
            for row in table.rows
            if (row["case"], row["parameter"]) == (str(case), "beta") and int(row["n"]) <= 200
        ]
        if all(abs(value - stated) > 0.05 for value in implied):
            table.findings.append(
                f"In case {case}, the MSE and RE at n = 100 and 200 imply beta = "
                f"{span(implied, '.1f')}, and not the stated {stated}."
            )


def covariances(table: ak.Paper.Table) -> None:
    sizes = {table.setting(row).label: int(row["n"]) for row in table.rows}
    for cell in table.cells:
        cell.evidence["times_n"] = cell.recomputed * sizes[cell.row]
    variances = [cell for cell in table.cells if cell.bound]
    first, last = ([cell for cell in variances if sizes[cell.row] == n] for n in (100, 500))
    pairs = list(zip(first, last, strict=True))
    table.findings += [
        "From n = 100 to 500, the printed variances fall by a factor of "
        f"{span((a.value / b.value for a, b in pairs), '.1f')}, and the recomputed ones by "
        f"{span((a.recomputed / b.recomputed for a, b in pairs), '.1f')}.",
        "Read as variances for one unit, they are "
        f"{span((c.value / c.evidence['times_n'] for c in variances), '.2g')} times the recomputed "
        "ones.",
    ]


def intervals(table: ak.Paper.Table) -> None:
    for level, options in (("95%", {}), ("99%", {"level": 0.99})):
        pairs = zip(table.column(f"lower {level}"), table.column(f"upper {level}"), strict=True)
        held = share(low.value <= low.evidence["true"] <= high.value for low, high in pairs)
        coverage = (
            table.setting(row, **options).simulated["parameters"][row["parameter"]]["coverage"]
            for row in table.rows
        )
        table.findings.append(
            f"At {level}, {held} printed intervals hold the stated true value; simulated Wald "
            f"intervals hold it {span(coverage, '.1%')} of the time."
        )


def plans(table: ak.Paper.Table) -> None:
    too_late, efficiencies = [], []
    for row in table.rows:
        case, n, switch = int(row["case"]), int(row["n"]), row["n1*"]
        label, evidence = f"case {case}, n = {n}", {}
        best = ak.plan(study(case, n, [2, _stop(n) - 1], {"criterion": "D"}))
        chosen = best.to_dict()["settings"][0]
        if switch.isdigit():
            too_late.append(int(switch) >= _stop(n))
            if not too_late[-1]:
                theirs = ak.plan(study(case, n, int(switch)))
                efficiencies.append((best.gav / theirs.gav) ** (1 / 3))
                evidence = {"efficiency_of_printed": efficiencies[-1]}
        table.compare(label, "pi*", row["pi*"], chosen["optimum"] / n)
        table.compare(label, "n1*", switch, chosen["value"], evidence=evidence)
        table.compare(label, "GAV", row["GAV"], best.gav)
    table.findings += [
        f"The optimal proportions are {span(c.recomputed for c in table.column('pi*'))}.",
        f"Of the legible switches, {share(too_late)} come after the test has ended; the others "
        f"have a D-efficiency of {span(efficiencies, '.1%')}.",
        "The printed GAVs are "
        f"{span((c.value / c.recomputed for c in table.column('GAV')), ',.0f')} times the "
        "recomputed ones.",
    ]
