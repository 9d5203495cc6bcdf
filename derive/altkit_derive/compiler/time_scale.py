"""Find the time scale that a formula hides, from how its parameters follow the unit of time."""

from collections.abc import Iterator
from itertools import product

import mpmath as mp
import sympy as sp

from altkit_derive.models import numerical
from altkit_derive.models.numerical import telling_times, typical_values
from altkit_derive.models.statements import REAL, DefinitionError, Distribution


class Inseparable(Exception):
    """The parameters hide a time scale, in no simple way. The formula is then fitted as written."""


def time_powers(distribution: Distribution) -> dict[sp.Symbol, tuple[sp.Expr, bool]] | None:
    """How the parameters follow a change in the unit of time, or None if they cannot.

    When times grow c-fold, a parameter with (d, False) grows c^d-fold, and one with (d, True)
    has d log c added. Parameters that stay are left out.
    """
    if not (symbols := list(distribution.parameters)):
        return None
    slopes = numerical.slopes(distribution)
    with mp.workdps(80):
        trials = [typical_values(distribution, trial) for trial in range(3)]
        flows = []
        for values in trials:
            times = telling_times(distribution, values, 2 * len(symbols) + 6)
            table = mp.matrix([list(slopes(time, *values)) for time in times])
            target = mp.matrix([-time * table[row, 0] for row, time in enumerate(times)])
            singular = mp.svd_r(table[:, 1:], compute_uv=False)
            if min(singular) < 1e-60 * max(singular):
                raise DefinitionError(
                    f"{distribution.name}: no data could tell {', '.join(map(str, symbols))} "
                    "apart, because some of them act only in combination. Merge those into one."
                )
            gram = table[:, 1:].T
            with mp.workdps(200):
                flow = mp.lu_solve(gram * gram.T, gram * target)
                if mp.norm(gram.T * flow - target) > 1e-50 * mp.norm(target):
                    return None
            flows.append(flow)

    slopes_of = {symbol: [flow[index] for flow in flows] for index, symbol in enumerate(symbols)}
    points = [dict(zip(symbols, values, strict=True)) for values in trials]
    still = [s for s in symbols if max(map(abs, slopes_of[s])) < 1e-25 * abs(points[0][s])]
    powers = {}
    for symbol in (symbol for symbol in symbols if symbol not in still):
        ways = [False, True] if distribution.parameters[symbol] == REAL else [False]
        for added, power in product(ways, _simple_powers(still)):
            guess, pairs = (
                power if added else power * symbol,
                zip(points, slopes_of[symbol], strict=True),
            )
            if all(abs(guess.xreplace(at) - slope) < 1e-12 * abs(slope) for at, slope in pairs):
                powers[symbol] = power, added
                break
        else:
            raise Inseparable
    return powers


def _simple_powers(symbols: list[sp.Symbol]) -> Iterator[sp.Expr]:
    forms = [sp.S.One, *symbols, *(1 / s for s in symbols), *(s + 1 for s in symbols)]
    forms += [a * b for a, b in product(symbols, repeat=2)]
    sizes = [1, 2, sp.S.Half, 3, 4, 1 / sp.log(10), 1 / sp.log(2)]
    for form, size, sign in product(forms, sizes, [1, -1]):
        yield sign * size * form
