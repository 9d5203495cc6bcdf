"""Every pair of path, watch and model option is sampled as written, or is refused by name.

For each: data from an independent sampler have the formula's log-likelihood; our sampler's tests
are like that sampler's; and `likelihood` reads what ours draws just as `simulate` does.
tests/sweep goes on to the fits.
"""

from itertools import cycle, product
from math import inf

import numpy as np
import pytest

import altkit as ak
from altkit._models.structure import structure_of
from altkit._protocol.arm import Arm, Watch
from altkit._protocol.path import Path
from altkit._protocol.sampling import Sampler
from altkit._solving.problem import Problem
from oracle import SCIPY
from sweep.case import UNITS, Case, paths, watches
from sweep.checks import check_alike, rows_by_arm

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

REPLICATES = 100
PATHS, WATCHES = [path for path in paths(1) if path != "cycles"], list(watches(1))
# What the sampler refuses, and a word of its reason.
REFUSED = {
    ("switch at a failure", "inspections"): "Inspections do not show",
    ("switch at a failure", "one shot"): "Inspections do not show",
    ("on the hazard", "ramps"): "ramp or a period",
    ("on the hazard", "repeated steps"): "ramp or a period",
    ("on the hazard", "cycles from zero"): "ramp or a period",
    ("on the hazard", "one shot"): "each change.* needs an inspection",
    ("defective", "failures"): "never end",
    ("defective", "hybrid"): "never end",
    ("two modes", "inspections"): "inspections",
    ("two modes", "one shot"): "inspections",
}
CASES = [("weibull", "on time", path, watch) for path, watch in product(PATHS, WATCHES)]
for option in "on the hazard", "threshold", "defective", "two modes":
    CASES += [("weibull", option, path, "time") for path in PATHS]
    CASES += [("weibull", option, "steps", watch) for watch in WATCHES[1:]]
    CASES += [("weibull", option, "switch at a failure", "removals")]
CASES += [
    (dist, "on time", path, "withdrawals")
    for dist, path in zip(SCIPY, cycle(["two groups", "ramps"]))
]
CASES += [("bounded", "on time", path, "failures") for path in ("steps", "ramps")]


def sampler_of(case):
    """And each mode's structure and coefficients."""
    arms, structure = [], structure_of(case.modes[0].model, case.palt, ())
    for stress, watch in case.arms:
        start, _, level, slope = stress.pieces()
        given = {"accelerated": level - 1} if case.palt else {"v": level}
        after = np.array([0, stress.after] if stress.after else [0])
        rate = {"v": slope} if stress.ramp else {}
        path = Path(given, start, after, rate, stress.period or inf)
        arms.append(Arm(UNITS, path, Watch(**watch)))
    modes = [(structure, structure.coefficients(mode.truth, np.empty(0))) for mode in case.modes]
    return Sampler(*modes[0], arms, modes[1:]), modes


@pytest.mark.parametrize(("dist", "option", "path", "watch"), CASES)
def test_features_go_together(dist, option, path, watch):
    case = Case({option, watch}, law=dist, path=path)
    for pair in REFUSED.keys() & {(option, path), (option, watch), (path, watch)}:
        with pytest.raises(ak.InputError, match=REFUSED[pair]):
            sampler_of(case)
        return

    def loglik(arms):
        arguments = case.arguments(arms)
        data, model = arguments.pop("data"), arguments.pop("model")
        return ak.likelihood(data, model, case.truth, **arguments).loglik

    sampler, modes = sampler_of(case)
    theirs = case.run(case.truth, REPLICATES, np.random.default_rng(7))
    first = [tests[0] for tests in theirs]
    found = loglik([rows for rows, _ in first])
    assert found == pytest.approx(case.loglik(case.truth, first), abs=2e-8)

    drawn = sampler.run(1, 0, 4 * REPLICATES)
    assert all((rows[..., 3].sum(axis=1) == UNITS).all() for rows in rows_by_arm(drawn))
    check_alike(drawn, theirs)

    simulated = sum(
        Problem(structure, rows, histories).evaluate(theta[None, None]).loglik[0, 0]
        for (rows, histories, _), (structure, theta) in zip(
            sampler.draw_modes(2, 0, 1), modes, strict=True
        )
    )
    one = [rows[0, rows[0, :, 3] > 0] for rows in rows_by_arm(sampler.run(2, 0, 1))]
    assert simulated == pytest.approx(loglik(one), abs=2e-8)
