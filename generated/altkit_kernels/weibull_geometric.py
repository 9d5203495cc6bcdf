# Written by `make generate` from derive/. Do not edit.
"""weibull with scale = alpha/lambda**stress; shape = beta."""

from math import inf
from typing import Any

SOURCE = 'Kamal'
KERNEL = 'weibull'
ORDER = ('alpha', 'beta', 'lambda')
# name, low, high, local scalar, stress, g, whether g is taken about its mean
EFFECTS: tuple[Any, ...] = (
    ('lambda', 0.0, inf, 0, 'stress', lambda x: -x, False),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('alpha', 0.0, inf, 0),
    ('beta', 0.0, inf, 2),
)
