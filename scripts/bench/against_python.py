"""Python's peers. Each gets its data in the form that it likes, outside the clock."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np
import pandas as pd
from cases import EXAMPLES, kamal
from timing import Row, agree, best, faster

import altkit as ak
from altkit._arrays import Floats

Fitter = Callable[[], tuple[float, ...]]  # gives the intercept, the slope and the shape


def _scipy(time: Floats, status: Floats, count: Floats, x: Floats) -> Fitter:
    from scipy.optimize import minimize

    y, design = np.log(time), np.column_stack([np.ones(len(x)), x])

    def loss(theta: Floats) -> tuple[float, Floats]:
        shape = np.exp(theta[2])
        z = shape * (y - design @ theta[:2])
        excess = count * (np.exp(z) - status)
        gradient = np.r_[-shape * excess @ design, excess @ z - count @ status]
        return count @ (np.exp(z) - status * (theta[2] + z)), gradient

    def fit() -> tuple[float, ...]:
        found = minimize(loss, [np.log(0.8), -np.log(1.5), np.log(2.5)], jac=True, method="BFGS").x
        return *found[:2], np.exp(found[2])

    return fit


def _surpyval(time: Floats, status: Floats, count: Floats, x: Floats) -> Fitter:
    from surpyval import WeibullAFT

    def fit() -> tuple[float, ...]:
        scale, shape, slope = WeibullAFT.fit(x=time, Z=x[:, None], c=1 - status, n=count).params
        return np.log(scale), -slope, shape

    return fit


def _lifelines(time: Floats, status: Floats, count: Floats, x: Floats) -> Fitter:
    from lifelines import WeibullAFTFitter

    frame = pd.DataFrame({"time": time, "status": status, "count": count, "x": x})

    def fit() -> tuple[float, ...]:
        found = WeibullAFTFitter().fit(frame, "time", "status", weights_col="count").params_
        return (
            found["lambda_", "Intercept"],
            found["lambda_", "x"],
            np.exp(found["rho_", "Intercept"]),
        )

    return fit


def _reliability(time: Floats, status: Floats, count: Floats, x: Floats) -> Fitter:
    from reliability.ALT_fitters import Fit_Weibull_Power

    time, stress, failed = (np.repeat(c, count) for c in (time, np.exp(x), status == 1))
    quiet = {"print_results": False, "show_probability_plot": False, "show_life_stress_plot": False}

    def fit() -> tuple[float, ...]:
        found = Fit_Weibull_Power(
            time[failed], stress[failed], time[~failed], stress[~failed], **quiet
        )
        return np.log(found.a), found.n, found.beta

    return fit


def _fits() -> Iterator[Row]:
    case, sets, title = kamal(np.random.default_rng(1), 20_000), 3, "fit_batch, Kamal's test"
    ours = ak.fit_batch(case.data, ak.Model("weibull", {"stress": "linear"}))
    shared = case.data["status"].astype(int), case.data["count"].astype(int), case.data["stress"]
    for make in (_scipy, _surpyval, _lifelines, _reliability):
        name = make.__name__[1:]
        against = "SciPy BFGS, analytic gradient" if name == "scipy" else name
        if not find_spec(name):
            yield Row(title, against)
            continue
        fitters = [make(time, *shared) for time in case.data["time"][:sets]]
        agree(name, ours.estimates[:sets], [fit() for fit in fitters], ours.se[:sets], 0.01)
        own, theirs = best(case.fit, lambda fitters=fitters: [fit() for fit in fitters], rounds=3)
        yield faster(title, against, own / 20_000, theirs / sets)


def _plan() -> Iterator[Row]:
    title = "the two-level Arrhenius plan"
    if not find_spec("surpyval"):
        yield Row(title, "surpyval")
        return
    from surpyval import Weibull, life_models
    from surpyval.test_planning import accelerated_test_plan

    study = ak.Study.read(EXAMPLES / "arrhenius_plan.toml")
    intercept, energy, shape = study.values.values()
    life = {"a": energy * 11604.518, "b": np.exp(intercept)}
    test = {"use_stress": 323.15, "high_stress": 393.15, "n": 300, "censor_time": 183.0}

    def theirs() -> object:
        return accelerated_test_plan(Weibull, life_models.Exponential, life, shape, **test)

    cool = ak.plan(study).study.groups[0]
    found = [cool["steps"][0]["temp_C"] + 273.15, cool["units"]]
    agree("surpyval", found, [theirs().stresses[0], theirs().units[0]], [0.2, 1], 1)
    yield faster(title, "surpyval", *best(lambda: ak.plan(study), theirs, rounds=3), target=50)


def _ramp() -> Iterator[Row]:
    """Two groups of 40, under voltages that rise from zero at different rates."""
    title, sets, end, rates = "fit_batch, ramps", 1000, 900.0, np.repeat([0.05, 0.2], 40)
    if not find_spec("surpyval"):
        yield Row(title, "surpyval")
        return
    from surpyval import CovariatePath, ItemLifetime, SurpyvalData, WeibullAFT

    # At a scale of e^14 / volts^3.4, the exposure by time t is rate^3.4 t^4.4 / (4.4 e^14).
    exposure = np.random.default_rng(1).weibull(1.667, (sets, 80))
    life = (4.4 * np.exp(14) * exposure / rates**3.4) ** (1 / 4.4)
    data = {"time": np.minimum(life, end), "status": life <= end, "group": np.arange(80) // 40}
    profile = {"group": [0, 0, 1, 1], "start": [0, end] * 2, "volts": [0, 45, 0, 180]}

    def ours() -> ak.Batch:
        return ak.fit_batch(
            data, ak.Model("weibull", {"volts": "power"}), profile=profile, ramp=True
        )

    paths = {
        rate: CovariatePath.from_callable(lambda t, r=rate: np.log(np.maximum(r * t, 1e-9)))
        for rate in set(rates)
    }
    items = SurpyvalData.from_items(
        [
            ItemLifetime(
                unit,
                **({"observed": time} if time <= end else {"right_censored": end}),
                time_varying_covariates=paths[rate],
            )
            for unit, (time, rate) in enumerate(zip(life[0], rates, strict=True))
        ]
    )
    (scale, shape, slope), batch = WeibullAFT.fit(items).params, ours()
    agree("surpyval", batch.estimates[0], [np.log(scale), -slope, shape], batch.se[0], 0.1)
    own, theirs = best(ours, lambda: WeibullAFT.fit(items), rounds=3)
    yield faster(title, "surpyval", own / sets, theirs, 200)


def _quietly(rows: Callable[[], Iterator[Row]]) -> Iterator[Row]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield from rows()


ROWS = {"peers": _fits, "plan": _plan, "ramp": _ramp}
ROWS = {name: partial(_quietly, rows) for name, rows in ROWS.items()}
