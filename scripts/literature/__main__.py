"""Try each distribution of the literature: python scripts/literature [NAME ...]

Each must load, fit a censored test and a step test to the maximum that a search from several
starts finds, plan, and simulate. The exit status is 1 if any falls short.
"""

import sys
import time
import warnings

import numpy as np
from families import FAMILIES
from written import Written

import altkit as ak

UNITS, LOAD, REPLICATES = 150, -0.7, 200


def judge_fit(model, written, rng, switch, end):
    """What the fit gave, and whether the search bears that out."""
    data = written.draw(rng, UNITS, switch, LOAD, end)
    height, distance = written.search(rng, data, switch, LOAD)
    profile = {"start": [0, switch], "load": [0, 1]} if model.stress else None
    try:
        fit = ak.fit(data, model, profile=profile)
    except ak.NoEstimateError as error:
        right = error.status == "no_maximum" and distance > 5
        return f"{error.status} (search: {height:.4f}, {distance:.1f} from the truth)", right
    estimates = dict(fit.estimates)
    load = estimates.pop("load", 0.0)
    by_formula = written.loglik(list(estimates.values()), load, data, switch, exact=True)
    right = abs(fit.loglik - by_formula) < 1e-7 and fit.loglik > height - 1e-6
    return f"{fit.loglik:.6f} (formula: {by_formula:.6f}, search: {height:.6f})", right


def judge_plan(study):
    plan = ak.plan(study)
    return f"switch at {plan.study.groups[0]['steps'][0]['until_time']:.3g}", plan.gav > 0


def judge_simulation(study):
    counts = ak.simulate(study, REPLICATES, seed=1, workers=1).to_dict()["outcomes"]
    right = counts["not_converged"] <= REPLICATES / 100 and counts["converged"] > REPLICATES / 4
    return ", ".join(f"{count} {status}" for status, count in counts.items() if count), right


def trials(name, family):
    """Each trial of one family, as its title and a function that runs it."""
    distribution = ak.Distribution(name, **family.statement)
    plain, stepped = ak.Model(distribution), ak.Model(distribution, {"load": "linear"})
    written, rng = Written(distribution, family), np.random.default_rng(len(name))
    early, switch, late = (float(written.quantile(p)) for p in (0.05, 0.35, 0.9))
    # No plan exists for a test that reaches an edge of unknown place: the information is infinite.
    low, high = distribution.support
    early, edge = switch if high.is_finite else early, [str(x) for x in low.free_symbols]
    end = switch + (late - switch) * np.exp(LOAD)

    def study(until, **more):
        steps = [{"load": 0, "until_time": until}, {"load": 1, "until_time": end}]
        values = family.truth | {"load": LOAD}
        return ak.Study(stepped, values, [{"units": UNITS, "steps": steps}], **more)

    return {
        "censored": lambda: judge_fit(plain, written, rng, 1e99, late),
        "steps": lambda: judge_fit(stepped, written, rng, switch, end),
        "plan": lambda: judge_plan(study([early, 0.95 * end], goal={"criterion": "D"}, fixed=edge)),
        "simulate": lambda: judge_simulation(study(switch)),
    }


def main(wanted):
    warnings.simplefilter("ignore", ak.AltkitWarning)
    faults = 0
    for name in wanted or FAMILIES:
        began = time.process_time()
        found = trials(name, FAMILIES[name])
        print(f"{name}, derived in {time.process_time() - began:.1f} s")
        for title, trial in found.items():
            try:
                words, right = trial()
            except (ak.InputError, ak.NoEstimateError) as error:
                words, right = str(error), False
            faults += not right
            print(f"  {'ok' if right else 'WRONG':6}{title:9}{words}", flush=True)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
