"""Study files: what opens, and what is refused."""

import copy
import datetime
import json
import pickle
import random
import tomllib

import pytest

import altkit as ak
from altkit._cli import main
from oracle import EXAMPLES

# Version 1 of the format, with every key. Never edit it: it must always open.
FORMAT_1 = """\
model = { dist = "weibull", stress = { temp_C = "arrhenius", lot = "categorical" } }
values = { intercept = -16.733, temp_C = 0.7265, "lot[b]" = 0.2, shape = 1.667 }
fixed = ["shape"]

[[group]]
name = "cool"
units = 60
min_share = 0.2
steps = [{ temp_C = [50, 120], lot = "a", until_time = { start = 90, range = [30, 183] } }]

[[group]]
units = 40
steps = [
  { temp_C = 100, lot = "b", until_time = 60 },
  { temp_C = 120, lot = "b", until_time = 183, until_failures = 30 },
]

[goal]
criterion = "quantile"
p = 0.1
use = { temp_C = 50, lot = "a" }
allocate = true
total_time = 400
"""


@pytest.fixture
def command(tmp_path, capsys):
    def run(content, *words):
        path = tmp_path / "study.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        status = main([*(words or ["plan"]), str(path), "--json"])
        out, err = capsys.readouterr()
        return status, out, err.replace(str(path), "")

    return run


def test_format_1_opens(command):
    status, out, _ = command(FORMAT_1)
    groups = json.loads(out)["groups"]
    assert status == 0
    assert [group["name"] for group in groups] == ["cool", "2"]
    assert sum(group["units"] for group in groups) == 100
    assert groups[0]["steps"][0]["until_time"] == 183


def test_python_builds_the_same_study(tmp_path):
    (path := tmp_path / "study.toml").write_text(FORMAT_1)
    given, read = tomllib.loads(FORMAT_1), ak.Study.read(path)
    built = ak.Study(read.model, read.values, read.groups, given["goal"], given["fixed"])
    assert pickle.loads(pickle.dumps(built)).groups == read.groups
    assert [group["steps"] for group in built.groups] == [g["steps"] for g in given["group"]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_byte_order_marks_and_crlf(command, encoding):
    text = (EXAMPLES / "weibull_geometric.toml").read_text()
    found = command(text.replace("\n", "\r\n").encode(encoding))
    assert found[0] == 0
    assert found == command(text)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_plans(path, capsys):
    assert main(["plan", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["gav"] > 0


def test_a_hybrid_stop_may_be_repeated_in_each_step():
    def groups(**first):
        last = {"accelerated": True, "until_failures": 20, "until_time": 5}
        steps = [{"accelerated": False, **first}, last]
        values = {"intercept": 1, "acceleration": 2}
        return ak.Study("exponential", values, [{"units": 30, "steps": steps}]).groups

    assert groups(until_failures=8, until_time=5) == groups(until_failures=8)
    assert groups(until_failures=20, until_time=2) == groups(until_time=2)
    with pytest.raises(ak.InputError, match="out of order"):
        groups(until_failures=20, until_time=5)


WRONG = [
    ("fixed =", "fixd =", "fixd is not a known key. Did you mean 'fixed'?"),
    ('["shape"]', '["shap"]', "fixed: there is no parameter 'shap'"),
    ('"weibull"', '"weibul"', "model: There is no distribution"),
    ('"arrhenius"', '"arhenius"', "stress.temp_C"),
    ('dist = "weibull"', 'dist = "weibull", interactions = [1]', "model.interactions"),
    ('lot = "categorical"', 'until_time = "linear"', "model.stress: until_time"),
    (", shape = 1.667", "", "values.shape is missing"),
    ("shape = 1.667", "shape = -1", "values.shape"),
    ("shape = 1.667", "shape = nan", "values.shape"),
    ("shape = 1.667", "shape = " + "9" * 400, "values.shape"),
    ("shape = 1.667", "shape = " + "9" * 5000, "not valid TOML"),
    ("temp_C = 0.7265", "temp_C = 8430", "values: at the test's stresses"),
    ("units = 60", "unit = 60", "group[1].unit is not a known key"),
    ("units = 60", "units = 60.5", "group[1].units"),
    ("units = 60", "units = true", "group[1].units"),
    ("units = 60", "units = " + "9" * 400, "group[1].units"),
    ("units = 60", "units = ", "line 7"),
    ("units = 40", "units = 20", "group[2].steps[2].until_failures asks for 30 failures"),
    ('name = "cool"', 'name = "2"', "group[2].name"),
    ('name = "cool"', "name = 2020-01-01", "group[1].name"),
    ("min_share = 0.2", "min_share = 20", "group[1].min_share"),
    ("min_share = 0.2", "min_share = 0.9", "min_share and until_failures"),
    ("allocate = true", "", "min_share needs goal.allocate"),
    ("[50, 120]", "[120, 50]", "group[1].steps[1].temp_C"),
    ("[50, 120]", "[50, 80, 120]", "group[1].steps[1].temp_C"),
    ("[50, 120]", "[-300, 120]", "group[1].steps[1]: temp_C is -300"),
    ("start = 90", "start = 900", "group[1].steps[1].until_time.start"),
    ("start = 90, ", "", "group[1].steps[1].until_time.start is missing"),
    ("temp_C = 100, ", "", "group[2].steps[1].temp_C is missing"),
    ("temp_C = 100", 'temp_C = "hot"', "group[2].steps[1].temp_C"),
    (", until_time = 60", "", "group[2].steps[1] needs until_time or until_failures"),
    ("until_time = 60", "until_time = 200", "group[2].steps[2].until_time is out of order"),
    ("until_time = 60", "until_failures = 35", "group[2].steps[2].until_failures is out of order"),
    ("until_time = 60", "until_time = 0", "group[2].steps[1].until_time"),
    ("until_time = 60", "until = 60", "group[2].steps[1].until is not a known key"),
    ('120], lot = "a"', '120], lot = ["a", "b"]', "group[1].steps[1].lot"),
    ('"quantile"', '"E"', "goal.criterion"),
    ("p = 0.1", "p = 10", "goal.p"),
    ("p = 0.1", "", "goal.p is missing"),
    ('50, lot = "a"', '50, lot = "c"', "goal.use: lot has no level 'c'"),
    ("use = { temp_C = 50,", "use = {", "goal.use: give a value for temp_C"),
    ("use = { temp_C = 50,", "use = { temp_C = -272,", "the stresses in `use`"),
    ("allocate = true", 'allocate = "yes"', "goal.allocate"),
    ("total_time = 400", "total_time = -1", "goal.total_time"),
]


@pytest.mark.parametrize(("old", "new", "message"), WRONG, ids=[case[2] for case in WRONG])
def test_a_wrong_study_names_its_key(command, old, new, message):
    assert FORMAT_1.count(old) == 1
    for words in (["plan"], ["simulate", "--replicates", "5", "--seed", "1"]):
        status, out, err = command(FORMAT_1.replace(old, new), *words)
        assert (status, out) == (2, "")
        assert message in err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "model is missing"),
        (b"\xff\x00\x80", "not valid TOML"),
        (b"a = " + b"[" * 5000, "not valid TOML"),
        (FORMAT_1.split("[goal]")[0], "group[1].steps[1].temp_C is a range"),
    ],
    ids=["empty", "binary", "nested", "no goal"],
)
def test_files_that_are_no_study(command, content, message):
    status, _, err = command(content)
    assert status == 2
    assert message in err


def test_a_missing_file_or_a_folder(tmp_path):
    for path in (tmp_path / "absent.toml", tmp_path):
        with pytest.raises(ak.InputError, match="Check the path"):
            ak.plan(path)


ODD = [0, 1, -1, 7, 0.5, 1e-300, 1e300, -1e300, 10**400, float("nan"), float("inf"), True, ""]
ODD += ["D", "weibull", [], [1], [1, 3], [[1, 2]], ["a", "b"], {}, {"a": 1}, [{}]]
ODD += [datetime.date(2020, 1, 1), {"start": 2, "range": [1, 3]}]


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {as_toml(item)}' for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value) if isinstance(value, str | bool) else str(value)


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def mutated(text, rng):
    study = tomllib.loads(text)
    (node, key), how = rng.choice(list(places(study))), rng.random()
    if how < 0.1:
        del node[key]
    elif how < 0.2 and isinstance(node, dict):
        node[key[:-1]] = node.pop(key)
    else:
        node[key] = copy.deepcopy(rng.choice(ODD))
    return "\n".join(f'"{key}" = {as_toml(value)}' for key, value in study.items())


@pytest.mark.parametrize("seed", range(4))
def test_no_mutation_of_a_study_gives_a_traceback(command, seed):
    rng, statuses = random.Random(seed), set()
    names = ["burr_constant_stress", "logistic_palt", "lomax_step_stress", "compromise_plan"]
    names += ["removals", "hybrid_ends", "cycles", "failure_modes"]
    texts = [FORMAT_1, *((EXAMPLES / f"{name}.toml").read_text() for name in names)]
    for _ in range(80):
        text = mutated(rng.choice(texts), rng)
        words = rng.choice([["plan"], ["simulate", "--replicates", "5", "--seed", "1"]])
        status, out, err = command(text, *words)
        statuses.add(status)
        assert "encountered in" not in err, text  # NumPy's warnings mean nothing to a user
        if status == 2:
            assert err.startswith("altkit: error: "), text
        else:
            assert status in (0, 3), text
            assert json.loads(out), text
    assert {0, 2} <= statuses
