"""How often each side of a 95% interval misses in small tests: the table in docs/intervals.md.

python scripts/miss_rates.py [--replicates N] [--resamples N] [--parameters] [TEST ...]
"""

import argparse
import warnings
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

import altkit as ak
from altkit._inference.calibrated import calibrated_bounds
from altkit._inference.constrained import constrained
from altkit._simulation import analyses
from altkit._simulation.job import Job

EXAMPLES = Path(__file__).parents[1] / "examples"
INTERVALS = ["wald", "bootstrap", "profile", "calibrated"]
FAR_OUT = 1.3  # as a root of the likelihood ratio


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


def where_it_could_miss(parts, tests, targets, confidence, workers):
    """Calibrate only the sides whose true value is far out. The rest count as holding it.

    No critical value in these tests comes near FAR_OUT, and nine sides in ten are spared.
    """
    (part,), ends = parts, np.tile([-np.inf, np.inf], (len(targets), 1))
    for k, target in enumerate(targets):
        truth, estimate = (target.evaluate(theta)[0] for theta in (tests.spec.theta, part.thetas))
        fall = part.fits.loglik - constrained(parts, target, truth).loglik
        if not 2 * fall[0] < FAR_OUT**2:
            side = int(estimate[0] < truth)
            bound = ("lower", "upper")[side ^ target.falls]
            one_sided = replace(confidence, level=(1 + confidence.level) / 2, bound=bound)
            ends[k, side] = calibrated_bounds(parts, tests, [target], one_sided, workers)[0, side]
    return ends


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
    only_life = nullcontext() if args.parameters else patch.object(Job, "parameters", [])
    with only_life, patch.object(analyses, "calibrated_bounds", where_it_could_miss):
        for name in args.tests:
            for row in rows(name, args.replicates, args.resamples):
                print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
