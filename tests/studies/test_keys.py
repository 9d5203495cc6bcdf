"""The keys for removals, inspections, ramps and priors: their meaning, and their refusals."""

import pickle
import tomllib
from math import inf

import pytest

import altkit as ak
from altkit._protocol.arm import Watch, Withdrawal
from altkit._studies.study import spec_of_study

STUDY = """\
model = { dist = "weibull", stress = { volts = "power" } }
values = { intercept = 14, volts = -3.4, shape = 1.667 }
prior = { shape = "lognormal(0.5,0.2)" }

[[group]]
units = 30
removals = "(3, 0*8, 2)"
set_size = 2
adapt_at = 400
steps = [{ volts = 10 }]

[[group]]
units = 21
inspect = [50, [60, 150], 200]
withdraw = [{ time = 50, share = 0.2 }]
steps = [{ volts = "midway", until_time = 300 }]

[[group]]
units = 22
period = 24
removals = { failures = 9, chance = 0.3 }
least_time = 100
steps = [{ volts = 40, until_time = 6 }, { volts = { from = 0, rate = 2 }, until_time = 900 }]

[goal]
criterion = "reliability"
time = 1000
use = { volts = 5 }
"""


@pytest.fixture
def read(tmp_path):
    def study(text):
        (path := tmp_path / "study.toml").write_text(text)
        return ak.Study.read(path)

    return study


def test_the_keys_become_paths_and_watches(read):
    removed, inspected, cycled = spec_of_study(read(STUDY)).arms()
    assert removed.watch == Watch(removals=(3, *[0] * 8, 2), adapt_at=400, set_size=2)
    withdrawals = (Withdrawal(50, share=0.2),)
    assert inspected.watch == Watch(inspections=(50, 105, 200, 300), withdrawals=withdrawals)
    assert inspected.path.stress["volts"] == pytest.approx([20])
    assert cycled.watch == Watch(900, 9, least_time=100, chance=0.3)
    path = cycled.path
    assert (path.period, [*path.start], [*path.after]) == (24, [0, 6], [0, inf])
    assert ([*path.stress["volts"]], [*path.rate["volts"]]) == ([40, 0], [0, 2])


@pytest.mark.parametrize("inspect", ["[50, [60, 150], 200]", "[50, [60, 500]]"])
def test_a_study_can_be_made_again_from_its_groups(read, inspect):
    text = STUDY.replace("[50, [60, 150], 200]", inspect)
    study = read(text.replace(", until_time = 300", "") if "500" in inspect else text)
    again = ak.Study(study.model, study.values, study.groups, tomllib.loads(STUDY)["goal"])
    assert spec_of_study(pickle.loads(pickle.dumps(again))).groups == spec_of_study(study).groups


WRONG = [
    ("0*8", "0*7", "group[1].removals do not add up: 9 failures and 5 removed make 14"),
    ("0*8", "0x8", "group[1].removals[2] is '0x8'"),
    ("0*8", "0*99999999999", "at most 100,000 failures"),
    ('"(3, 0*8, 2)"', "[3, -1]", "group[1].removals[2] must be a whole number"),
    ('removals = "(3, 0*8, 2)"', "", "group[1].adapt_at"),
    ("volts = 10 }", "volts = 10, until_failures = 4 }", "end the test at failure 10"),
    ("set_size = 2", "set_size = 4", "group[1].set_size"),
    ("failures = 9,", "failures = 23,", "group[3].removals.failures"),
    ("chance = 0.3", "chance = 30", "group[3].removals.chance"),
    ("[50, [60, 150], 200]", "[50, 200, 100]", "group[2].inspect[3] is out of order"),
    ("[50, [60, 150], 200]", "[50, 400]", "group[2].inspect has a time of 400"),
    ("until_time = 300", "until_failures = 3", "group[2]: Inspections do not show"),
    ("time = 50, share", "time = 70, share", "group[2].withdraw[1].time must be that of"),
    ("share = 0.2", "units = 22", "group[2].withdraw does not add up"),
    ("share = 0.2", "share = 0.2, units = 1", "needs either units or share"),
    ("rate = 2", "rate = -2", "group[3].steps[2]: "),
    ("from = 0, rate = 2", "from = 10, rate = [-1, 1]", "by the end of this ramp, volts is -8"),
    ("from = 0, ", "", "group[3].steps[2].volts.from is missing"),
    ("period = 24", "period = 6", "group[3].steps[1].until_time must be below the period"),
    ("least_time = 100", "least_time = 900", "group[3].least_time must be below"),
    ("volts = 40", 'volts = "midway"', "needs a group before it and one after"),
    ("units = 21", "units = 21\nshare = 0.2", "share needs goal.allocate"),
    ("time = 1000", "", "goal.time is missing"),
    ("time = 1000", "time = 1000\nweights = [1, 2]", "goal.weights"),
    ("volts = 5 }", "volts = [5, -1] }", "goal.use: volts is -1"),
    ('"reliability"', '"parameter"\nparameter = "shap"', "Did you mean 'shape'?"),
    ('{ shape = "', '{ shap = "', "prior: there is no parameter 'shap'"),
    ("prior =", 'earlier = "absent.csv"\nprior =', "earlier: "),
    ("[goal]", "[modes.seal]\n[goal]", "give it under each [modes.NAME]"),
    ('"weibull",', '"weibull", acts_on = "hazard",', "group[3]: "),
]


@pytest.mark.parametrize(("old", "new", "message"), WRONG, ids=[case[2] for case in WRONG])
def test_a_wrong_key_is_named(command, tmp_path, old, new, message):
    assert STUDY.count(old) == 1
    (path := tmp_path / "study.toml").write_text(STUDY.replace(old, new))
    status, _, err = command("plan", path)
    assert status == 2
    assert message in err


def one_group(**keys):
    groups = [{"steps": [{}], **keys}]
    return spec_of_study(ak.Study("exponential", {"intercept": 0}, groups))


@pytest.mark.parametrize(
    ("before", "after"),
    [([5, 0, 0, 0, 0], [10, *[0] * 9]), ([0, 0, 0, 0, 5], [*[0] * 9, 10]), ([1] * 5, [1] * 10)],
)
def test_a_scheme_keeps_its_kind_in_a_larger_test(before, after):
    (arm,) = one_group(units=10, removals=before).resized(20).arms()
    assert [*arm.watch.removals] == after


def test_removals_add_up_at_every_size():
    spec = one_group(units=12, removals=[3, 0, 1, 0, 3])
    for units in range(1, 40):
        (arm,) = spec.resized(units).arms()
        assert len(arm.watch.removals) + sum(arm.watch.removals) == units


def test_another_scheme_sets_the_units():
    (arm,) = one_group(units=10, set_size=2).with_removals("0^3, 4").arms()
    assert (arm.units, arm.watch.removals) == (16, (0, 0, 0, 4))


def test_steps_are_needed_only_for_stress():
    groups = [{"units": 5, "inspect": [1, 2]}]
    (arm,) = spec_of_study(ak.Study("exponential", {"intercept": 0}, groups)).arms()
    assert arm.watch.inspections == (1, 2)
    with pytest.raises(ak.InputError, match=r"group\[1\].steps is missing"):
        ak.Study(ak.Model("exponential", {"x": "linear"}), {"intercept": 0, "x": 1}, groups)


def test_the_scale_can_be_held_by_its_name():
    study = ak.Study("weibull", {"scale": 9, "shape": 2}, [{"units": 5}], fixed=["scale"])
    assert spec_of_study(study).fixed == ("intercept",)


def test_a_ramp_that_a_range_takes_out_of_its_domain_says_so(read):
    with pytest.raises(ak.InputError, match="ranges at their least, volts is 0"):
        read(STUDY.replace("rate = 2", "rate = [0, 2]"))
