# Written by `make generate` from derive/. Do not edit.
"""truncated_logistic with scale = sigma/beta**accelerated; location = mu/sigma."""

from math import inf
from typing import Any

import numpy as np

from altkit_lanes.functions import exp
from altkit_lanes.jit import Reals, Spans, sums
from altkit_lanes.vector import WIDTH, splat, total

SOURCE = 'Srivastava and Mittal'
KERNEL = 'truncated_logistic'
ORDER = ('mu', 'sigma', 'beta')
# name, low, high, local scalar, stress, g, whether g is taken about its mean
EFFECTS: tuple[Any, ...] = (
    ('beta', 0.0, inf, 0, 'accelerated', lambda x: -x, False),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('mu', -inf, inf, None),
    ('sigma', 0.0, inf, 0),
)


@sums
def curved(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:
    """A parameter that is no single local scalar."""
    if spans[0] == 0:
        eta = splat(local[0])
        free0 = splat(local[2])
        c0 = exp(eta)
        c1 = c0*free0
        out[0] = total(c1) / WIDTH  # value
        out[1] = total(c1) / WIDTH  # d / d eta
        out[2] = total(c1) / WIDTH  # d2 / d eta d eta
        out[6] = total(c0) / WIDTH  # d / d free0
        out[7] = total(c0) / WIDTH  # d2 / d free0 d eta
        out[9] = total(0) / WIDTH  # d2 / d free0 d free0


def curved_arrays(local: Any) -> Any:
    """The same for arrays: by parameter, and by the locals in which it is differentiated."""
    return {0: {(): local[2]*np.exp(local[0]), (0,): local[2]*np.exp(local[0]), (2,): np.exp(local[0]), (0, 0): local[2]*np.exp(local[0]), (0, 2): np.exp(local[0]), (2, 0): np.exp(local[0])}}


def baselines(given: Any) -> Any:
    """The local scalars at zero stress, from the unbounded parameters."""
    return {0: given[1], 2: given[0]*np.exp(-given[1])}
