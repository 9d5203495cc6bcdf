"""The constants of the vector functions. tests/lanes/test_functions.py derives the literal ones.

Polynomials have their lowest power first.
"""

from math import factorial

from numpy.polynomial.legendre import leggauss

# The first three are Chebyshev interpolants.
EXP = (
    0.5000000000000001,
    0.16666666666666669,
    0.041666666666624164,
    0.008333333333330065,
    0.0013888888917196719,
    0.00019841269863040545,
    2.4801521322368692e-05,
    2.7557268480310024e-06,
    2.7620075879983367e-07,
    2.5100375832561234e-08,
)  # (e^r - 1 - r) / r^2, for |r| <= log(2) / 2
LOG = (
    0.6666666666666666,
    0.400000000000078,
    0.2857142856733919,
    0.22222223037807243,
    0.18181738454723026,
    0.15388834677801916,
    0.1321036048513262,
    0.13604015707124079,
)  # (2 atanh(s) / s - 2) / s^2 in s^2, for |s| <= 1 / 5
TAIL = (
    0.769193049750063,
    -0.6653825028900568,
    0.49530561596998063,
    -0.31353315667128584,
    0.16502036617018967,
    -0.06911863870695671,
    0.02079506680331947,
    -0.002993376760347635,
    -0.0007978694284287862,
    0.0005448989774454366,
    -5.9375585163440916e-05,
    -4.976236467507681e-05,
    1.6680843519640492e-05,
    3.979457180792049e-06,
    -2.768861633372941e-06,
    -3.337060350835977e-07,
    4.334561019475754e-07,
    3.87533092243584e-08,
    -6.740161179772032e-08,
    -7.068045653980906e-09,
    9.268659037027118e-09,
    1.322102962781694e-09,
    -7.842796363635921e-10,
    -1.4191921893580604e-10,
)  # (y + 5) Phi(-y) exp(y^2 / 2) in (y - 5) / (y + 5), for y >= 0
GAP = (
    1.0,
    -2.0,
    10.0,
    -74.0,
    706.0,
    -8162.0,
    110410.0,
    -1708394.0,
    29752066.0,
    -576037442.0,
)  # the asymptotic series of -x (x + mills(x)), in 1 / x^2
STIRLING = (
    1 / 12,
    -1 / 360,
    1 / 1260,
    -1 / 1680,
    1 / 1188,
    -691 / 360360,
    1 / 156,
    -3617 / 122400,
    43867 / 244188,
)  # a times what Stirling's formula leaves of log Gamma(a), in 1 / a^2, for a >= 10
STIRLING_SLOPE = tuple((2 * n + 1) * c for n, c in enumerate(STIRLING))
STIRLING_BEND = tuple(2 * n * c for n, c in enumerate(STIRLING_SLOPE))[1:]
EXP_BEYOND_CUBE = tuple(1 / factorial(n) for n in range(4, 25))  # over z^4, for |z| <= 2

# Gauss-Legendre's rule on (0, 1), as pairs of a node and its weight.
LEGENDRE = tuple((float(1 + x) / 2, float(w) / 2) for x, w in zip(*leggauss(32), strict=True))

LN2_HIGH, LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # n * LN2_HIGH is exact
INV_SQRT_2PI = 0.3989422804014327
LOG_SQRT_2PI = 0.9189385332046728
