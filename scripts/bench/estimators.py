"""Calibrated bounds, the bootstrap and posteriors."""

import warnings
from collections.abc import Callable, Iterator
from importlib.util import find_spec

import numpy as np
import pandas as pd
from cases import ARRHENIUS, EXAMPLES, MOTOR, arrhenius
from timing import Row, agree, best, faster, within

import altkit as ak

USE = {"temp_C": 130}
PRIOR = {"intercept": "normal(-13,10)", "temp_C": "normal(0.7,0.1)", "shape": "lognormal(1,0.5)"}
WARM_UP, DRAWS = 1000, 4000


def _intervals() -> Iterator[Row]:
    def interval(method: str) -> Callable[[], object]:
        return lambda: ak.fit(MOTOR, ARRHENIUS).quantile(0.1, USE, interval=method)

    calibrated, bootstrap = best(interval("calibrated"), interval("bootstrap"), rounds=3)
    yield within("a calibrated interval, the motor data", calibrated, 0.5)
    yield within("a bootstrap interval, the motor data", bootstrap)


def _nuts(data: pd.DataFrame, tuned: bool) -> tuple[float, np.ndarray]:
    """The time for an effective draw, and the draws.

    When `tuned`, it gets a centred stress and a dense mass matrix.
    """
    import jax
    import jax.numpy as jnp
    import numpyro
    from numpyro import distributions, infer

    numpyro.enable_x64()
    x, y = arrhenius(data["temp_C"].to_numpy()), np.log(data["time"].to_numpy())
    failed, count = data["status"].to_numpy(), data["count"].to_numpy()
    origin = x.mean() if tuned else 0.0

    def model() -> None:
        energy = numpyro.sample("energy", distributions.Normal(0.7, 0.1))
        centre = numpyro.sample("centre", distributions.Normal(-13 + energy * origin, 10))
        shape = numpyro.sample("shape", distributions.LogNormal(1, 0.5))
        z = shape * (y - centre - energy * (x - origin))
        numpyro.factor("lives", count @ (failed * (jnp.log(shape) + z) - jnp.exp(z)))

    start = infer.init_to_value(values={"energy": 0.8, "centre": -13 + 0.8 * origin, "shape": 3.0})
    kernel = infer.NUTS(model, dense_mass=tuned, init_strategy=start)
    first = kernel.init(jax.random.key(1), WARM_UP)

    def step(state: object, _: None) -> tuple[object, object]:
        state = kernel.sample(state, (), {})
        return state, state.z

    # MCMC.run would compile its loop again at each call.
    run = jax.jit(lambda state: jax.lax.scan(step, state, length=WARM_UP + DRAWS)[1])
    (time,) = best(lambda: jax.block_until_ready(run(first)), rounds=2)
    z = {name: values[WARM_UP:] for name, values in run(first).items()}
    draws = np.array([z["centre"] - z["energy"] * origin, z["energy"], np.exp(z["shape"])]).T
    return time / numpyro.diagnostics.effective_sample_size(draws[None]).min(), draws


def _posterior() -> Iterator[Row]:
    title, data = "an effective posterior draw, the motor data", pd.read_csv(MOTOR)
    if not find_spec("numpyro"):
        yield Row(title, "NumPyro's NUTS")
        return
    columns = {name: column.to_numpy() for name, column in data.items()}

    def ours() -> ak.Fit:
        return ak.fit(columns, ARRHENIUS, estimator="bayes", prior=PRIOR, seed=1)

    fit = ours()
    effective = fit.to_dict()["posterior"]["effective_draws"]
    for how, tuned in [("with its defaults", False), ("centred, with a dense mass matrix", True)]:
        theirs, draws = _nuts(data, tuned)
        agree("NUTS", fit.posterior.draws().mean(), draws.mean(axis=0), draws.std(axis=0), 0.15)
        own = best(ours, rounds=30)[0] / effective
        yield faster(title, f"NumPyro's NUTS, {how}", own, theirs, 100)


def _study() -> Iterator[Row]:
    study = ak.Study.read(EXAMPLES / "inverse_weibull_palt.toml")
    prior = {"lambda": "gamma(2,1)", "alpha": "gamma(2,4)", "beta": "lognormal(0.4,0.5)"}
    methods = ["ml", "spacings", "bayes"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ak.AltkitWarning)
        ak.simulate(study, 10, 1, estimator=methods, prior=prior)
        (time,) = best(
            lambda: ak.simulate(study, 1000, 1, estimator=methods, prior=prior), rounds=1
        )
    yield within("1,000 PALTs of 100 units by likelihood, spacings and Bayes", time, 10)


ROWS = {"intervals": _intervals, "posterior": _posterior, "study": _study}
