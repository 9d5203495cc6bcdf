"""Try every pair of features: python scripts/pairs.py [--seed N] [FEATURE ...]

Each pair must be right against a likelihood that is written apart from the product, or be refused
by name. tests/sweep has the features and the checks. Another seed gives other cases and data. With
features named, only the cases that have them all are run. The exit status is 1 if any is wrong.
"""

import argparse
import sys
import time
import traceback
import warnings
from functools import partial
from pathlib import Path

import pytest

import altkit as ak

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from sweep.checks import check, check_refusal
from sweep.features import AXIS_OF, REFUSED, covering, name_of, pairs


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("features", nargs="*", choices=[[], *AXIS_OF], metavar="FEATURE")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    warnings.simplefilter("ignore", ak.AltkitWarning)
    cases = covering(args.seed)
    print(f"{len(pairs()):,} pairs: {len(cases)} cases, and {len(REFUSED)} refusals")
    trials = [("refused", features, check_refusal) for features in REFUSED]
    trials += [("right", c, partial(check, seed=[args.seed, k])) for k, c in enumerate(cases)]
    faults = 0
    for verdict, features, trial in trials:
        if features >= set(args.features):
            began, fault = time.process_time(), ""
            try:
                trial(features)
            except (Exception, pytest.fail.Exception) as error:
                verdict, fault, faults = (
                    "WRONG",
                    "\n" + "".join(traceback.format_exception(error, limit=-1, chain=False)[1:]),
                    faults + 1,
                )
            print(
                f"{verdict:8}{time.process_time() - began:5.1f} s  {name_of(features)}{fault}",
                flush=True,
            )
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
