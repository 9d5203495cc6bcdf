"""How often each side of a 95% interval misses in small tests: the table in docs/intervals.md.

python scripts/miss_rates.py [--replicates N] [--resamples N] [--parameters] [TEST ...]
"""

import argparse
import warnings
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

import altkit as ak
from altkit._simulation.job import Job

EXAMPLES = Path(__file__).parents[1] / "examples"
INTERVALS = ["wald", "bootstrap", "percentile", "profile", "calibrated"]


def small(dist: str, own: dict[str, float], groups: list[dict[str, object]]) -> ak.Study:
    model = ak.Model(dist, {"temp_C": "arrhenius"})
    return ak.Study(model, {"intercept": -12.6, "temp_C": 0.7} | own, groups)


OVENS = [{"units": 5, "steps": [{"temp_C": t, "until_time": 600}]} for t in (140, 155, 170)]
STEPS = [{"temp_C": 140, "until_time": 700}, {"temp_C": 170, "until_time": 860}]
TESTS = {
    "weibull": (small("weibull", {"shape": 2}, OVENS), {"temp_C": 80}),
    "lognormal": (small("lognormal", {"sigma": 0.7}, OVENS), {"temp_C": 80}),
    "steps": (small("weibull", {"shape": 2}, [{"units": 15, "steps": STEPS}]), {"temp_C": 80}),
} | {
    name: (ak.Study.read(EXAMPLES / f"{name}.toml"), use)
    for name, use in {
        "inverse_weibull_palt": {"accelerated": False},
        "logistic_palt": {"accelerated": False},
        "weibull_geometric": {"stress": 0},
        "lomax_step_stress": {"stress": 0},
        "burr_constant_stress": {"stress": 0.5},
    }.items()
}


def rows(name: str, replicates: int, resamples: int) -> list[list[str]]:
    study, use = TESTS[name]
    run = ak.simulate(
        study, replicates, 1, use=use, quantiles=0.1, interval=INTERVALS, resamples=resamples
    )
    table, groups = run.summary().droplevel("estimator"), run.to_dict()["groups"]
    setting = [
        f"`{name}`",
        str(sum(group["units"] for group in groups)),
        f"{sum(group['mean_failures'] for group in groups):.0f}",
        f"{1 - run.outcomes['converged'] / replicates:.1%}",
    ]
    return [
        [*setting, quantity]
        + [f"{row.lower_miss:.1%} / {row.upper_miss:.1%}" for row in by_interval.itertuples()]
        for quantity, by_interval in table.groupby("quantity", sort=False)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tests", nargs="*", default=list(TESTS), help=", ".join(TESTS))
    parser.add_argument("--replicates", type=int, default=4000)
    parser.add_argument("--resamples", type=int, default=500)
    parser.add_argument("--parameters", action="store_true", help="not only the B10 life in use")
    args = parser.parse_args()
    warnings.simplefilter("ignore", ak.AltkitWarning)  # the table has a column for them
    header = ["Test", "Units", "Failures", "No estimate", "Quantity", *INTERVALS]
    print("|", " | ".join(header), "|\n" + "|---" * len(header) + "|")
    with nullcontext() if args.parameters else patch.object(Job, "parameters", []):
        for name in args.tests:
            for row in rows(name, args.replicates, args.resamples):
                print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
