# Written by `make generate` from derive/. Do not edit.
"""lomax with scale = exp(a + b*stress)."""

from math import inf
from typing import Any

SOURCE = 'Kamal, Zarrin and Islam (2013)'
KERNEL = 'lomax'
ORDER = ('a', 'b', 'alpha')
# name, low, high, local scalar, stress, g, whether g is taken about its mean
EFFECTS: tuple[Any, ...] = (
    ('b', -inf, inf, 0, 'stress', lambda x: x, False),
)
# name, low, high, the local scalar that it is (if any)
PARAMETERS: tuple[Any, ...] = (
    ('a', -inf, inf, 0),
    ('alpha', 0.0, inf, 2),
)
