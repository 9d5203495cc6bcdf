# Written by `make generate` from derive/. Do not edit.
"""Life-stress relations."""

from math import inf
from typing import Any

import numpy as np

# name, low, high, unit, the coefficient's unit, formula, g, offset
RELATIONS: tuple[Any, ...] = (
    ('arrhenius', -273.15, inf, 'Celsius', 'eV', 'g = 11604.518/(x + 273.15)', lambda x: 11604.518*(1/(x + 273.15)), None),
    ('eyring', -273.15, inf, 'Celsius', 'eV', 'g = 11604.518/(x + 273.15); offset = -log(x + 5463/20)', lambda x: 11604.518*(1/(x + 273.15)), lambda x: -np.log(x + 273.15)),
    ('arrhenius_k', 0.0, inf, 'kelvin', 'eV', 'g = 11604.518/x', lambda x: 11604.518*(1/x), None),
    ('eyring_k', 0.0, inf, 'kelvin', 'eV', 'g = 11604.518/x; offset = -log(x)', lambda x: 11604.518*(1/x), lambda x: -np.log(x)),
    ('arrhenius_f', -459.67, inf, 'Fahrenheit', 'eV', 'g = 11604.518/(0.555555556*x + 255.372222)', lambda x: 11604.518*(1/(0.5555555555555556*x + 255.37222222222223)), None),
    ('eyring_f', -459.67, inf, 'Fahrenheit', 'eV', 'g = 11604.518/(0.555555556*x + 255.372222); offset = -log(5*x/9 + 45967/180)', lambda x: 11604.518*(1/(0.5555555555555556*x + 255.37222222222223)), lambda x: -np.log(0.5555555555555556*x + 255.37222222222223)),
    ('power', 0.0, inf, '', '', 'g = log(x)', lambda x: np.log(x), None),
    ('linear', -inf, inf, '', '', 'g = x', lambda x: x, None),
    ('reciprocal', 0.0, inf, '', '', 'g = 1/x', lambda x: (1/x), None),
    ('sqrt', -2.2250738585072014e-308, inf, '', '', 'g = x**0.5', lambda x: np.sqrt(x), None),
    ('logit', 0.0, 1.0, 'fraction', '', 'g = log(x/(1 - x))', lambda x: np.log(x*(1/(-x + 1))), None),
    ('logit_percent', 0.0, 100.0, 'percent', '', 'g = log(x/(100 - x))', lambda x: np.log(x*(1/(-x + 100))), None),
)
