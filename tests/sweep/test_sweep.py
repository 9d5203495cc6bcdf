"""The quick part of scripts/pairs.py: every refusal, and some cases that need little compiling."""

import pytest

from sweep.checks import check, check_refusal
from sweep.features import AXES, REFUSED, case_with, covering, name_of, pairs, pairs_in

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

QUICK = [
    "ramps, removals, two modes, spacings, profile, lower, reliability, aged",
    "switch at a failure, late entry, two models, fixed shape, bayes, shortest, duty cycle",
    "steps, inspections, threshold, fixed slope, profile, mean, aged, duty cycle",
    "repeated steps, adaptive, defective, bayes, credible, upper, hazard, several uses",
    "switch at a time, sets, two modes, fixed intercept, calibrated, lower, scale",
    "two groups, failures, on the hazard, spacings, bootstrap, parameter",
    "cycles, one shot, lognormal, factor",
]


def test_the_cases_and_the_refusals_leave_out_no_pair():
    cases = covering()
    assert all(len(case) == len(AXES) and not any(r <= case for r in REFUSED) for case in cases)
    assert pairs() <= set(REFUSED).union(*map(pairs_in, cases))


@pytest.mark.parametrize("named", QUICK)
def test_features_are_right_together(named):
    check(case_with(named.split(", ")))


@pytest.mark.parametrize("features", REFUSED, ids=name_of)
def test_features_are_refused_by_name(features):
    check_refusal(features)
