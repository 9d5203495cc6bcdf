"""jit(vmap(newton)) in float64, with standard errors, at its best batch size.

JAX is started at the true values, which altkit is not told, and it tests for no limit.
"""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from types import ModuleType

import numpy as np
from cases import Case, burr, gamma, inverse_weibull, kamal, logistic, lognormal, lomax
from timing import Row, agree, best, faster

from altkit._arrays import Floats

State = tuple[Floats, tuple[Floats, ...], float, int]  # x, `look` there, length, count

BATCHES = (100, 20, 4)  # into which the data sets are cut
TOLERANCE = 1e-12  # altkit's own


def _newton(case: Case, guarded: bool) -> Callable[..., tuple[Floats, Floats]]:
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)
    start = np.where(case.positive, np.log(np.abs(case.truth)), case.truth)

    def fit(time: Floats, status: Floats) -> tuple[Floats, Floats]:
        def score(x: Floats) -> tuple[Floats, tuple[Floats, Floats]]:
            value, gradient = jax.value_and_grad(lambda x: case.loglik(jnp, x, time, status))(x)
            return gradient, (value, gradient)

        def look(x: Floats) -> tuple[Floats, ...]:
            hessian, (value, gradient) = jax.jacfwd(score, has_aux=True)(x)
            inverse = _inverse(jnp, -hessian)
            return value, inverse @ gradient, gradient @ inverse @ gradient, jnp.diag(inverse)

        def advance(state: State) -> State:
            x, here, length, count = state
            if not guarded:
                return x + here[1], look(x + here[1]), length, count + 1
            trial = x + length * here[1] / jnp.maximum(1, jnp.abs(here[1]).max() / 2)
            there = look(trial)
            better = there[0] >= here[0] - 1e-10
            x, here = jax.tree.map(
                lambda new, old: jnp.where(better, new, old), (trial, there), (x, here)
            )
            return x, here, jnp.where(better, 1.0, 0.3 * length), count + 1

        def unfinished(state: State) -> bool:
            return (state[1][2] > TOLERANCE) & (state[3] < 30)

        x, here, _, _ = jax.lax.while_loop(unfinished, advance, (start, look(start), 1.0, 0))
        value = jnp.where(np.array(case.positive), jnp.exp(x + here[1]), x + here[1])
        return value, jnp.sqrt(here[3]) * jnp.where(np.array(case.positive), value, 1)

    return jax.jit(jax.vmap(fit, in_axes=(0, 0 if case.data["status"].ndim == 2 else None)))


def _inverse(jnp: ModuleType, matrix: Floats) -> Floats:
    """Unrolled elimination, which beats a LAPACK call for each fit. Pivots are made positive."""
    rows = np.eye(len(matrix))
    for k, unit in enumerate(np.eye(len(matrix))):
        pivot = jnp.abs(matrix[k, k])
        factor = jnp.where(np.arange(len(matrix)) > k, matrix[:, k] / pivot, 0)
        rows = rows - jnp.outer(factor, rows[k]) + jnp.outer(unit, rows[k]) * (pivot**-0.5 - 1)
        matrix = matrix - jnp.outer(factor, matrix[k]) * jnp.sign(matrix[k, k])
    return rows.T @ rows


def _compare(
    title: str, make: Callable[..., Case], target: float, guarded: bool = True, sets: int = 10_000
) -> Iterator[Row]:
    title, against = f"fit_batch, {title}", "guarded JAX Newton" if guarded else "JAX Newton"
    if not find_spec("jax"):
        yield Row(title, against)
        return
    case = make(np.random.default_rng(1), sets)
    newton, time, status = _newton(case, guarded), case.data["time"], case.data["status"]

    def runner(size: int) -> Callable[[], Floats]:
        parts = [
            (time[i : i + size], status[i : i + size] if status.ndim == 2 else status)
            for i in range(0, sets, size)
        ]
        return lambda: np.concatenate(
            [np.asarray(done) for done in [newton(*part) for part in parts]], axis=1
        )

    runners = [runner(sets // parts) for parts in BATCHES]
    quickest = runners[int(np.argmin(best(*runners, rounds=1)))]
    ours, (estimates, se) = case.fit(), quickest()
    done = ours.status == "converged"
    agree(against, ours.estimates[done], estimates[done], ours.se[done], 1e-4, 0.995)
    agree(against, ours.se[done], se[done], ours.se[done], 1e-3, 0.995)
    own, theirs = best(case.fit, quickest, rounds=7)
    yield faster(title, against, own / sets, theirs / sets, target)


ROWS = {
    "kamal": partial(_compare, "Kamal's test", kamal, 12, guarded=False, sets=20_000),
    "inverse_weibull": partial(_compare, "inverse_weibull_palt", inverse_weibull, 10, sets=20_000),
    "logistic": partial(_compare, "logistic_palt", logistic, 10),
    "burr": partial(_compare, "burr_constant_stress", burr, 10),
    "lomax": partial(_compare, "lomax_step_stress", lomax, 10),
    "lognormal": partial(_compare, "lognormal-Arrhenius", lognormal, 10, sets=20_000),
    "gamma": partial(_compare, "censored gamma", gamma, 10, sets=400),
}
