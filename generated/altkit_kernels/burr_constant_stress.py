# Written by `make generate` from derive/. Do not edit.
"""burr with phi = v*(c_star/stress)**p."""

from math import inf
from typing import Any

import numpy as np

SOURCE = 'Nasr (2007)'
KERNEL = 'burr_unscaled'
ORDER = ('v', 'p', 'alpha', 'beta')
# name, low, high, local scalar, stress, g, whether g is taken about its mean
EFFECTS: tuple[Any, ...] = (
    ('p', -inf, inf, 2, 'stress', lambda x: -np.log(x), True),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('v', 0.0, inf, 2),
    ('alpha', 0.0, inf, 4),
    ('beta', 0.0, inf, 3),
)
