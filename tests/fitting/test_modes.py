"""Competing failure modes, against a likelihood and a life written out with SciPy."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import altkit as ak
from oracle import MOTOR, PALT

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

MODELS = {"arc": ak.Model("weibull", {"x": "linear"}), "wear": ak.Model("lognormal")}
USE = {"x": 0.0}


def laws(p, x):
    return stats.weibull_min(p[2], scale=np.exp(p[0] + p[1] * x)), stats.lognorm(
        p[4], scale=np.exp(p[3])
    )


@pytest.fixture(scope="module")
def data():
    """Arcing leads on test, and wear in use."""
    x, rng = np.repeat([1.0, 2.0, 3.0], 30), np.random.default_rng(4)
    lives = np.array([law.rvs(90, random_state=rng) for law in laws([7.5, -1.2, 1.6, 5.8, 0.8], x)])
    failed = lives.min(axis=0) < 400
    cause = np.where(failed, np.array(["arc", "wear"])[lives.argmin(axis=0)], "")
    time = np.minimum(lives.min(axis=0), 400)
    return pd.DataFrame({"time": time, "status": failed.astype(int), "x": x, "cause": cause})


@pytest.fixture(scope="module")
def fit(data):
    return ak.fit(data, MODELS, failure_mode="cause")


def loglik(p, data):
    pairs = zip(laws(p, data.x.to_numpy()), MODELS, strict=True)
    time = data.time.to_numpy()
    return sum(
        np.where(data.cause == m, law.logpdf(time), law.logsf(time)).sum() for law, m in pairs
    )


def survival(p, t):
    arc, wear = laws(p, 0.0)
    return arc.sf(t) * wear.sf(t)


def test_the_likelihood_and_life_under_all(data, fit):
    p = np.array(list(fit.estimates.values()))
    assert list(fit.estimates) == [
        "arc.intercept",
        "arc.x",
        "arc.shape",
        "wear.intercept",
        "wear.sigma",
    ]
    assert fit.loglik == pytest.approx(loglik(p, data), abs=1e-9)
    at = ak.likelihood(data, MODELS, fit.estimates, failure_mode="cause")
    assert (at.loglik, *at.score) == pytest.approx((fit.loglik, 0, 0, 0, 0, 0), abs=1e-4)
    assert np.linalg.inv(at.information) == pytest.approx(fit.covariance, rel=1e-5)

    def log_b10(p):
        return np.log(optimize.brentq(lambda t: survival(p, t) - 0.9, 1, 1e4, xtol=1e-12))

    slope, found = optimize.approx_fprime(p, log_b10, 1e-7), fit.quantile(0.1, USE)
    assert np.log(found.estimate) == pytest.approx(log_b10(p))
    assert found.se / found.estimate == pytest.approx(
        np.sqrt(slope @ fit.covariance @ slope), rel=1e-5
    )
    area = integrate.fixed_quad(lambda u: survival(p, np.exp(u)) * np.exp(u), -15, 12, n=300)[0]
    assert fit.mean(USE).estimate == pytest.approx(area, rel=1e-7)


def test_a_profile_under_all_modes(data, fit):
    bound = fit.quantile(0.1, USE, interval="profile", bound="lower").lower

    def loss(q):  # the last parameter but one is what makes the bound the B10 life
        left = 0.9 / np.exp(-((bound / np.exp(q[0])) ** q[2]))
        return -loglik([*q[:3], np.log(bound) - q[3] * stats.norm.isf(left), q[3]], data)

    best = optimize.minimize(
        loss, np.delete(list(fit.estimates.values()), 3), method="SLSQP", tol=1e-9
    )
    assert fit.loglik + best.fun == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=1e-5)


def test_a_bootstrap_under_all_modes_is_near_the_profile(fit):
    one, other = (
        fit.quantile(0.1, USE, interval=i, replicates=600) for i in ("bootstrap", "profile")
    )
    assert [one.lower, one.upper] == pytest.approx([other.lower, other.upper], rel=0.1)


def test_which_mode_leads_and_life_without_it(data, fit):
    made = fit.to_dict(use={"x": [0, 3]}, quantiles=0.1)
    arc, wear = laws(list(fit.estimates.values()), 0.0)
    share = integrate.quad(lambda t: wear.pdf(t) * arc.sf(t), 0, made["quantiles"][0]["estimate"])[
        0
    ]
    assert made["leading"]["shares"]["wear"] == pytest.approx(share / 0.1, abs=1e-4)
    assert [use["leading"]["mode"] for use in made["uses"]] == ["wear", "arc"]
    assert made["leading_on_test"] == ["arc"]
    (warning,) = (w for w in made["warnings"] if "leads" in w)
    assert "'wear' leads in use at x = 0," in warning
    assert made["without"]["wear"]["quantiles"][0]["estimate"] == pytest.approx(arc.ppf(0.1))
    assert fit.without("arc").quantile(0.1, USE).estimate == pytest.approx(wear.ppf(0.1))
    alone = ak.fit(data.assign(status=data.cause == "arc"), MODELS["arc"])
    assert fit.modes["arc"].estimates == alone.estimates


def test_the_command_takes_a_model_for_each_mode(command, data, fit, tmp_path):
    data.to_csv(path := tmp_path / "d.csv", index=False)
    words = ["fit", path, "--dist", "weibull", "--stress", "x:linear", "--failure-mode", "cause"]
    own = ["--mode-dist", "wear=lognormal", "--mode-stress", "wear=", "--use", "x=0"]
    found = command(*words, *own, "--fix", "arc.shape=1.5", "--json")[1]
    assert found["modes"]["wear"]["loglik"] == pytest.approx(fit.modes["wear"].loglik)
    assert found["modes"]["arc"]["parameters"]["shape"]["fixed"]
    assert found["loglik"] == sum(mode["loglik"] for mode in found["modes"].values())
    assert "The mode wear leads." in command(*words, *own)[1]


def test_three_modes_each_designed_out(data):
    split = data.assign(
        cause=data.cause.mask((data.cause == "arc") & (data.index % 2 == 0), "spark")
    )
    fit = ak.fit(split, MODELS["arc"], failure_mode="cause")
    made = fit.to_dict(use=USE, times=200)
    each = {mode: own["reliability"][0]["estimate"] for mode, own in made["modes"].items()}
    for mode, rest in made["without"].items():
        wanted = np.prod(list(each.values())) / each[mode]
        assert rest["reliability"][0]["estimate"] == pytest.approx(wanted)
    assert "Life with spark designed out" in repr(ak.fit(split, "weibull", failure_mode="cause"))


def test_one_mode_is_a_plain_fit():
    motor, model = pd.read_csv(MOTOR), ak.Model("weibull", {"temp_C": "arrhenius"})
    asked = {"use": {"temp_C": 130}, "interval": "profile"}
    one = ak.fit(motor.assign(cause="turn"), model, failure_mode="cause").to_dict(**asked)
    plain = ak.fit(motor, model).to_dict(**asked)
    assert one.pop("modes")["turn"]["quantiles"] == plain["quantiles"]
    assert one | {"data": None} == plain | {"data": None}
    batch = ak.fit_batch(dict(motor.assign(cause="turn")), model, failure_mode="cause")
    assert batch.names == tuple(plain["parameters"])


def test_a_mode_with_no_estimate_is_named(command, data, tmp_path):
    data = data.copy()
    data.loc[data.index[data.x == 3][0], "cause"] = "rust"
    with pytest.raises(ak.NoEstimateError, match="The mode 'rust' has no estimate"):
        ak.fit(data, MODELS["arc"], failure_mode="cause")
    data.to_csv(path := tmp_path / "d.csv", index=False)
    words = ["fit", path, "--dist", "weibull", "--stress", "x:linear", "--failure-mode", "cause"]
    status, found, _ = command(*words, "--use", "x=0", "--json")
    assert (status, found["status"], "quantiles" in found) == (3, "no_maximum", False)
    assert [own["status"] for own in found["modes"].values()] == [
        "converged",
        "no_maximum",
        "converged",
    ]
    assert found["without"]["rust"]["quantiles"][0]["estimate"] > 0
    assert "Life with rust designed out" in command(*words, "--use", "x=0")[1]


def test_compare_sums_over_the_modes(data, fit):
    found = ak.compare(data, ["weibull"], stress={"x": "linear"}, failure_mode="cause")
    assert found.parameters["weibull"] == 6
    assert found.loglik["weibull"] == ak.fit(data, MODELS["arc"], failure_mode="cause").loglik


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda data, fit: fit.residuals(), r"fit.modes\['arc'\]"),
        (lambda data, fit: fit.checks(), "one failure mode"),
        (lambda data, fit: fit.acceleration_factor({"x": 1}, USE), "one failure mode"),
        (lambda data, fit: ak.likelihood_ratio(fit, fit), "one failure mode"),
        (lambda data, fit: fit.without("arc", "wear"), "must be left"),
        (lambda data, fit: fit.without("ark"), "Did you mean 'arc'"),
        (lambda data, fit: fit.mean({"x": 0, "y": 1}), "no stress of any mode"),
        (lambda data, fit: ak.fit(data, MODELS), "needs failure_mode"),
        (
            lambda data, fit: ak.fit(data, {"arc": "weibull"}, failure_mode="cause"),
            "'wear' has no model",
        ),
        (
            lambda data, fit: ak.fit(data, MODELS, failure_mode="cause", fixed={"wear.shape": 1}),
            "'shape'",
        ),
        (
            lambda data, fit: ak.fit(
                {"lower": [0, 1], "upper": [1, 2], "cause": ["a", "b"]},
                "weibull",
                failure_mode="cause",
            ),
            "inspections",
        ),
    ],
)
def test_what_is_refused(data, fit, call, says):
    with pytest.raises(ak.InputError, match=says):
        call(data, fit)


def test_all_modes_count_towards_a_switch():
    palt = pd.read_csv(PALT)
    palt["cause"] = np.where(palt.index % 2, "a", "b")
    switch = np.sort(palt.time[palt.status == 1])[18]
    by_count = ak.fit(palt, "weibull", failure_mode="cause", switch_after=19)
    assert (
        by_count.estimates
        == ak.fit(palt, "weibull", failure_mode="cause", switch_at=switch).estimates
    )


def test_spacings_give_each_modes_own_likelihood(data):
    fit = ak.fit(data, MODELS, failure_mode="cause", estimator="spacings")
    made = fit.to_dict()
    assert fit.loglik == pytest.approx(loglik(list(fit.estimates.values()), data))
    for key in "loglik", "log_spacings":
        assert made[key] == pytest.approx(sum(own[key] for own in made["modes"].values()))
    assert "maximum product of spacings" in repr(fit)


def test_designing_a_mode_out_compares_like_with_like(command, data, tmp_path):
    """A lone lognormal's scale is its median, and that under all modes is its 63.2% life."""
    data.to_csv(path := tmp_path / "modes.csv", index=False)
    call = "fit", path, "--dist", "lognormal", "--failure-mode", "cause"
    found, text = command(*call, "--json")[1], command(*call)[1]
    left = found["without"][found["leading"]["mode"]]["mean"]["estimate"]
    assert f"The mean life under all modes is {found['mean']['estimate']:,.5g}" in text
    assert f"Designing it out makes that {left:,.5g}" in text
