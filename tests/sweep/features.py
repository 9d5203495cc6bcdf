"""The features of a fit, the sets of them that are refused, and cases that cover every pair."""

import random
from itertools import combinations, product

# A case has one feature from each axis. The first is the plainest.
AXES = {
    "path": (
        *("constant", "steps", "ramps", "repeated steps", "cycles"),
        *("two groups", "switch at a time", "switch at a failure"),
    ),
    "watch": (
        *("time", "failures", "hybrid", "removals", "binomial", "adaptive", "withdrawals", "sets"),
        *("inspections", "one shot", "late entry"),
    ),
    "law": ("weibull", "lognormal", "gamma", "normal", "own formula"),
    "effect": ("on time", "on the hazard", "on a shape", "on the location"),
    "threshold": ("no threshold", "threshold"),
    "defective": ("all can fail", "defective"),
    "modes": ("one mode", "two modes", "two models"),
    "fixed": ("all free", "fixed shape", "fixed slope", "fixed intercept", "fixed law"),
    "estimator": ("ml", "spacings", "bayes"),
    "interval": (
        "wald",
        "profile",
        "bootstrap",
        "percentile",
        "calibrated",
        "credible",
        "shortest",
    ),
    "bound": ("two-sided", "lower", "upper"),
    "question": ("quantile", "reliability", "hazard", "mean", "scale", "parameter", "factor"),
    "age": ("new", "aged"),
    "use": ("one use", "several uses", "duty cycle"),
}
AXIS_OF = {feature: axis for axis, features in AXES.items() for feature in features}

SWITCHES = "switch at a time", "switch at a failure"
PALTS = "two groups", *SWITCHES
MOVING = "ramps", "repeated steps", "cycles"
STEPPED = "steps", *SWITCHES
UNSEEN = "inspections", "one shot"
MODES = AXES["modes"][1:]
SIMULATED = "bootstrap", "percentile", "calibrated"
OF_POSTERIORS = "credible", "shortest"


def _sets(*choices):
    return [
        frozenset(each) for each in product(*([c] if isinstance(c, str) else c for c in choices))
    ]


REFUSED = [
    *_sets(UNSEEN, ("switch at a failure", *MODES, "spacings")),
    *_sets("on the hazard", MOVING),
    *_sets("on the hazard", STEPPED, ("defective", "spacings")),
    *_sets("on the hazard", STEPPED[:2], "one shot"),
    *_sets(("on a shape", "on the location"), (*STEPPED, *MOVING)),
    *_sets("on the location", ("two groups", "weibull", "lognormal", "gamma", "own formula")),
    *_sets("threshold", ("normal", "on the location")),
    *_sets(AXES["effect"][1:], ("duty cycle", "factor")),
    *_sets("spacings", "late entry"),
    *_sets(("ml", "spacings"), OF_POSTERIORS),
    *_sets("bayes", AXES["interval"][:5]),
    *_sets("shortest", ("lower", "upper")),
    *_sets(MODES, "factor"),
]
# No call asks for these.
MEANINGLESS = _sets(("parameter", "factor"), ("aged", "several uses", "duty cycle"))

# The words by which a refusal may name a feature, where they are not the feature's own.
WORDS = {
    **dict.fromkeys(UNSEEN, "inspection"),
    **dict.fromkeys(MODES, "mode"),
    **dict.fromkeys(STEPPED, "step|switch|change|PALT"),
    **dict.fromkeys(MOVING, "ramp|period|change"),
    **dict.fromkeys(("lower", "upper"), "bound"),
    "two groups": "PALT|partially accelerated",
    "own formula": "own",
    "on the hazard": "hazard",
    "on a shape": "shape",
    "on the location": "location",
    "ml": "maximum likelihood",
    "late entry": "entry",
    "duty cycle": "use profile",
}

# Each of these adds parameters. With more than two of them, few samples have an estimate.
_DEMANDING = {"threshold", "defective", "on a shape", *MODES}
# Each of these makes a rerun several times slower, so an interval that reruns takes only one.
_SLOW = {*_DEMANDING, "ramps", "cycles", "on the hazard", "several uses", "aged", "mean"}


def _affordable(features):
    return len(features & _DEMANDING) <= 2 and (
        len(features & _SLOW) < 2 or not features & {*SIMULATED}
    )


def pairs_in(features):
    return set(map(frozenset, combinations(features, 2)))


def pairs():
    """Every pair of features from different axes that can be asked for."""
    every = pairs_in(AXIS_OF) - set(MEANINGLESS)
    return {pair for pair in every if len({AXIS_OF[feature] for feature in pair}) == 2}


def _completed(chosen, barred, wanted, axes):
    """A feature for each of the other axes, preferring those that make the most wanted pairs."""
    if not axes:
        return chosen
    gains = {f: sum(frozenset((f, g)) in wanted for g in chosen) for f in AXES[axes[0]]}
    for feature in sorted(gains, key=gains.get, reverse=True):
        more = chosen | {feature}
        allowed = _affordable(more) and not any(bar <= more for bar in barred[feature])
        if allowed and (found := _completed(more, barred, wanted, axes[1:])):
            return found
    return None


def case_with(features, wanted=(), order=tuple(AXES)):
    """A whole case, in which nothing is refused but what the given features hold already."""
    features = frozenset(features)
    bars = [bar for bar in REFUSED + MEANINGLESS if not bar <= features]
    barred = {feature: [bar for bar in bars if feature in bar] for feature in AXIS_OF}
    # The axes that can leave no choice go first, so that little has to be taken back.
    left = [axis for axis in order if not features & set(AXES[axis])]
    left.sort(key=lambda axis: axis not in ("effect", "estimator"))
    return _completed(features, barred, wanted, left)


def covering(seed=0):
    """Cases that between them hold every pair that is not refused."""
    dice, wanted, cases = random.Random(seed), pairs() - set(REFUSED), []
    order = sorted(wanted, key=sorted)
    dice.shuffle(order)
    order.sort(key=lambda pair: -min(len(AXES[AXIS_OF[feature]]) for feature in pair))
    for pair in order:
        if pair in wanted:
            case = case_with(pair, wanted, dice.sample(list(AXES), len(AXES)))
            assert case, f"No case can hold {sorted(pair)}."
            wanted -= pairs_in(case)
            cases.append(case)
    return cases


def name_of(features):
    """Without the plainest features."""
    named = [f for own in AXES.values() for f in own[1:] if f in features]
    return ", ".join(named)
