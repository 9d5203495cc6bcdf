"""What was released keeps working: names, arguments, options, JSON keys and users' files."""

import json
from pathlib import Path

import pytest

import release_surface as now

pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

RELEASE = Path(__file__).with_name("98a3b69")
PINNED = json.loads((RELEASE / "surface.json").read_text("utf-8"))
PROSE = {"warnings", "notes", "note", "reason"}


@pytest.fixture(autouse=True)
def among_the_released_files(monkeypatch):
    monkeypatch.chdir(RELEASE)


def takes_the_same_calls(old, new):
    """Old arguments keep their names, places and defaults, and new ones are optional."""
    placed = [[a[0] for a in each if a[1].startswith("POSITIONAL")] for each in (old, new)]
    by_name = {name: (kind, default) for name, kind, default in new}
    gathers = any(kind == "VAR_KEYWORD" for _, kind, _ in new)
    for name, kind, default in old:
        if kind.startswith("VAR"):
            kept = any(k == kind for _, k, _ in new)
        elif name in by_name:
            kept = default in (None, by_name.pop(name)[1])
        else:
            kept = gathers and kind == "KEYWORD_ONLY"
        if not kept:
            return False
    optional = all(kind.startswith("VAR") or default for kind, default in by_name.values())
    return optional and placed[1][: len(placed[0])] == placed[0]


@pytest.mark.parametrize(
    "new",
    [
        [["b", "POSITIONAL_OR_KEYWORD", None]],
        [["a", "POSITIONAL_OR_KEYWORD", "2"]],
        [["a", "KEYWORD_ONLY", "1"]],
        [["a", "POSITIONAL_OR_KEYWORD", "1"], ["b", "KEYWORD_ONLY", None]],
    ],
)
def test_a_broken_signature_is_noticed(new):
    assert not takes_the_same_calls([["a", "POSITIONAL_OR_KEYWORD", "1"]], new)


def test_names_arguments_and_columns():
    names, columns = now.python_surface()
    assert [name for name in PINNED["names"] if name not in names] == []
    assert {
        name: names[name]
        for name, old in PINNED["names"].items()
        if old is not None and (names[name] is None or not takes_the_same_calls(old, names[name]))
    } == {}
    for table, (index, *old) in PINNED["columns"].items():
        assert columns[table][0] == index
        assert [column for column in columns[table][1:] if column in old] == old


@pytest.mark.parametrize("name", PINNED["options"])
def test_options(name):
    old, new = PINNED["options"][name], now.options()[name]
    for flag, was in old.items():
        assert not new[flag]["choices"] or set(was["choices"]) <= set(new[flag]["choices"])
    assert [f for f in new if new[f]["required"] and not old.get(f, {}).get("required")] == []


@pytest.mark.parametrize("line", PINNED["commands"])
def test_commands_on_the_released_files(line):
    old, new = PINNED["commands"][line], now.run(line)
    assert new["exit"] == old["exit"]
    paths = now.keys(new["document"])
    assert [k for k in old["keys"] if not any(f"{p}.".startswith(f"{k}.") for p in paths)] == []
    values = dict(now.leaves(new["document"]))
    # A plan's optimum is flat, so the search settles it to fewer digits than a fit.
    close = {"rel": 1e-3, "abs": 1e-9} if line.startswith("plan") else {"rel": 1e-6}
    for path, value in now.leaves(old.get("document", {"warnings": []})):
        if not PROSE & set(path.split(".")):
            wanted = pytest.approx(value, **close) if isinstance(value, float) else value
            assert values[path] == wanted, path
