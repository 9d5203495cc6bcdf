"""What the columns of life data and of profiles mean, and what is refused."""

import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import altkit as ak
from altkit._errors import InputError
from altkit._io import limits
from altkit._io.reading import ReadOptions, match_groups, read_life_data, read_profile, take

EXAMPLES = Path(__file__).parents[2] / "examples"


def named(**columns):
    return ReadOptions(columns=columns)


def labels(factor):
    return [factor.labels[code] for code in factor.codes]


def test_motor_example():
    data = read_life_data(EXAMPLES / "motor_class_b.csv", stress=["temp_C"], factors=["temp_C"])
    assert (len(data.time), data.failed.sum(), data.time[0]) == (40, 17, 8064)
    assert data.factors["temp_C"].labels == ("150", "170", "190", "220")
    assert data.columns == {"time": "time", "status": "status", "count": "count"}
    assert (data.upper, data.entry, data.notes) == (None, None, ())
    assert data.locate(0).endswith("motor_class_b.csv, row 2")


@pytest.mark.parametrize(
    ("header", "failed", "running"),
    [
        ("status", "1", "0"),
        ("Status", "1.0", "0.0"),
        ("status", "F", "S"),
        ("status", "T", "F"),
        ("status", "TRUE", "false"),
        ("status", "Failed", "suspended"),
        ("censored", "0", "1"),
        (" CENSORED? ", "no", "yes"),
        ("censored", "FALSE", "TRUE"),
        ("censored", "F", "T"),
        ("censored", "F", "S"),
        ("censored", "failed", "censored"),
        ("suspended", "0", "1"),
        ("failed", "yes", "no"),
        ("event", "1", "0"),
        ("state", "F", "S"),
        ("cens", "failed", "censored"),
    ],
)
def test_status_spellings(csv, header, failed, running):
    data = read_life_data(csv(f"time,{header} / 5,{failed} / 6,{running} / 7,{failed}"))
    assert data.failed.tolist() == [True, False, True]


@pytest.mark.parametrize("header", ["cens", "censor", "delta", "state", "Result", "x"])
def test_possible_censoring_must_be_settled(csv, header):
    path = csv(f"time,{header} / 5,1 / 6,0")
    with pytest.raises(InputError, match=r"(?s)may say which units failed.*--column censored="):
        read_life_data(path)
    for columns, failed in [
        ({"status": header}, [True, False]),
        ({"censored": header}, [False, True]),
        ({"status": ""}, [True, True]),
    ]:
        assert read_life_data(path, options=named(**columns)).failed.tolist() == failed


def test_censored_is_not_read_backwards_even_on_request(csv):
    with pytest.raises(InputError, match="reverse of a status"):
        read_life_data(csv("time,censored / 5,1"), options=named(status="censored"))


@pytest.mark.parametrize("header", ["n", "freq", "Weight", "Frequency"])
def test_possible_counts_must_be_settled(csv, header):
    path = csv(f"time,status,{header} / 5,1,3 / 6,0,4")
    with pytest.raises(InputError, match=r"may count the units.*--column count= "):
        read_life_data(path)
    assert read_life_data(path, options=named(count=header)).count.tolist() == [3, 4]
    assert read_life_data(path, options=named(count="")).count is None
    assert read_life_data(path, stress=[header]).count is None


def test_decisions_are_noted(csv):
    data = read_life_data(csv("Time (h),Qty,serial / 5,3,a7 / 6,0,a8"))
    assert data.count.tolist() == [3, 0]
    assert data.columns == {"time": "Time (h)", "count": "Qty"}
    for word in ("'serial'", "'Qty'", "every unit counts as failed"):
        assert word in " ".join(data.notes)


def test_inspections(csv):
    data = read_life_data(csv("lower,upper,status / ,4,1 / 0,4,1 / 4,8,1 / 6,6,1 / 8,,0 / 9,inf,0"))
    assert data.time.tolist() == [0, 0, 4, 6, 8, 9]
    assert data.upper.tolist() == [4, 4, 8, 6, 8, 9]
    assert data.failed.tolist() == [True] * 4 + [False] * 2
    assert read_life_data({"lower": [3, 4], "upper": [3, None]}).upper is None


def test_entry_and_time_zero(csv):
    assert read_life_data(csv("time,status,entry / 0,0,0 / 5,1,2")).entry.tolist() == [0, 2]
    assert read_life_data(csv("lower,upper,entry / 2,4,2 / 2,,2")).entry.tolist() == [2, 2]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("time / 5 / -1", "row 3, column 'time': '-1' is negative"),
        ("time / 5 / inf", "row 3, column 'time': 'inf' is infinite"),
        ("time / 1_0", "row 2, column 'time': '1_0' is not a number"),
        ("time,status / 0,1", "row 2, column 'time': '0' is a failure at time 0"),
        ("time,status / 5,1 /  / ,1", "row 4, column 'time': an empty cell"),
        ("time,status / #DIV/0!,1", "row 2, column 'time': '#DIV/0!' is a spreadsheet error"),
        ("time,status / 5,1 / 6,2", "row 3, column 'status': '2' is not a known status"),
        ("time,status / 5,1 / 6,-1", "row 3, column 'status': '-1' is not a known status"),
        ("time,status / 5,1 / 6,", "row 3, column 'status': an empty cell"),
        ("time,status / 5,F / 6,T / 7,S", "row 2, column 'status': 'F' may mean failed or false"),
        ("time,status,censored / 5,1,0 / 6,1,1", "row 3, column 'censored': '1' contradicts"),
        ("time,status / h,1=censored / 5,1", "is the reverse of what the header means"),
        ("time,count / 5,1.5", "row 2, column 'count': '1.5' is not a count"),
        ("time,count / 5,2 / 6,-1", "row 3, column 'count': '-1' is not a count"),
        ("time,count / 5,0", "there are no units"),
        ("time,entry / 5,5", "row 2, column 'entry': '5' is not before"),
        ("lower,upper,entry / 2,4,3", "row 2, column 'entry': '3' is not before"),
        ("lower,upper / 5,4", "row 2, column 'upper': '4' is below the lower bound"),
        ("lower,upper / 0,0", "row 2, column 'upper': '0' is a failure at time 0"),
        ("lower,upper / 5,#N/A", "row 2, column 'upper': '#N/A' is a spreadsheet error"),
        ("lower,upper,count / ,,2", "row 2, column 'lower': an empty cell leaves the row"),
        ("lower,upper,status / 5,,1", "row 2, column 'status': '1' says that the unit failed"),
        ("lower,upper,status / 5,6,0", "row 2, column 'status': '0' says that the unit is still"),
        ("lower,status / 5,1", "no 'upper'"),
        ("time,lower,upper / 5,4,6", "both times and inspections"),
        ("Time,TIME / 5,6", "both match 'time'"),
        ("y,state / 5,failed", "headers are 'y', 'state', and it is not plain which holds"),
        ("time,group / 5,a / 6,", "row 3, column 'group': an empty cell"),
    ],
)
def test_refusals_say_where_and_what(csv, rows, message):
    with pytest.raises(InputError, match=r"lives\.csv") as error:
        read_life_data(csv(rows), optional=["group"])
    assert message in str(error.value)


def test_results_are_keyed_as_asked_and_an_exact_header_wins():
    data = read_life_data(
        {"time": [5], "Temp (°C)": [80], "v": [1], "V": [2]}, stress=["temp_C", "V"]
    )
    assert {name: values[0] for name, values in data.stress.items()} == {"temp_C": 80, "V": 2}
    with pytest.raises(InputError, match="Did you mean 'volts'"):
        read_life_data({"time": [5], "volts": [1]}, stress=["volt"])


@pytest.mark.parametrize(
    "kind", [dict, pd.DataFrame, pl.DataFrame, lambda c: pd.DataFrame(c).convert_dtypes()]
)
def test_frames_and_mappings(kind):
    columns = {"lower": [1, 2], "upper": [3, None], "censored": [False, True], "lot": ["b", "a"]}
    data = read_life_data(kind(columns), factors=["lot"])
    assert (data.time.tolist(), data.upper.tolist()) == ([1, 2], [3, 2])
    assert (data.failed.tolist(), labels(data.factors["lot"])) == ([True, False], ["b", "a"])
    with pytest.raises(InputError, match=r"row 2 \(position 1\), column 'lot': an empty cell"):
        read_life_data(kind(columns | {"lot": ["a", None]}), factors=["lot"])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([1.0, 2.0], "not list"),
        (None, "not NoneType"),
        ({"time": []}, "has 0 rows"),
        ({"time": 5.0}, "flat array"),
        ({"time": np.ones((2, 2))}, "flat array"),
        ({"time": [1, 2], "status": [1]}, "one value for each row"),
        ({"time": [1, 2], "status": np.array([1, 0.5])}, "'0.5' is not a known status"),
        ({"time": [1, 2], "status": np.array([1, np.nan])}, "empty cell is not a known status"),
        ({"time": np.array([1, np.nan])}, "empty cell"),
        ({"time": np.ma.masked_array([1.0, 2.0], [False, True])}, "empty cell"),
        ({"time": np.array([True])}, "'True' is not a number"),
        ({"time": pd.to_datetime(["2025-01-31"])}, "hours between two dates"),
        ({"time": [np.timedelta64(1, "h"), 5]}, "'5' is not a duration"),
        ({f"c{i}": [] for i in range(16_385)}, "16,385 columns, over the limit"),
    ],
)
def test_wrong_data_in_memory(data, message):
    with pytest.raises(InputError, match=message):
        read_life_data(data)


@pytest.mark.parametrize(
    "options", [{"columns": {"tiem": "t"}}, {"decimal": ";"}, {"encoding": "klingon"}]
)
def test_wrong_options(options):
    with pytest.raises(InputError, match=r"'tiem'|';'|'klingon'"):
        ReadOptions(**options)


def test_arrays_are_shared_and_checked_in_place():
    block = np.ones((200_000, 4))
    columns = dict(zip(["time", "status", "count", "x"], block.T, strict=True))
    tracemalloc.start()
    data = read_life_data(columns, stress=["x"])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert all(np.shares_memory(kept, block) for kept in (data.time, data.count, data.stress["x"]))
    assert peak < block.nbytes / 8


def test_nothing_heavy_is_imported(csv):
    script = (
        "import sys, altkit._io.writing; from altkit._io.reading import read_life_data as read;"
        "heavy = {'pandas', 'polars', 'pyarrow', 'python_calamine'};"
        "read({'time': [1.0]}); read(sys.argv[1]); print(heavy & set(sys.modules));"
        "read(sys.argv[2]); print(heavy & set(sys.modules))"
    )
    long = csv("lower;upper;status / " + '1,5;2,5;"F" / 2,5;;"S" /  / ' * 60_000)
    command = [sys.executable, "-c", script, EXAMPLES / "motor_class_b.csv", long]
    assert subprocess.check_output(command, text=True).split() == ["set()", "{'pyarrow'}"]


def test_take_keeps_the_rows_places_and_drops_unused_labels(csv):
    data = read_life_data(csv("time,lot / 5,a /  / 6,b / 7,c"), factors=["lot"])
    part = take(take(data, data.time > 5), [1])
    assert (part.time.tolist(), part.factors["lot"].labels) == ([7], ("c",))
    assert part.locate(0).endswith("row 5")


def test_profile_is_sorted_and_keeps_its_places(csv):
    path = csv("Group,Start,kV,mode / b,0,3,dry / a,9,2,wet / a,0,1,dry")
    profile = read_profile(path, stress=["kV"], factors=["mode"])
    assert (profile.start.tolist(), profile.stress["kV"].tolist()) == ([0, 9, 0], [1, 2, 3])
    assert labels(profile.group) == ["a", "a", "b"]
    assert labels(profile.factors["mode"]) == ["dry", "wet", "dry"]
    assert profile.locate(0).endswith("row 4")
    assert "sorted" in profile.notes[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("group,start,kV / a,0,1 / b,5,2", "row 3, column 'start': '5' .* of group 'b'"),
        ("start,kV / 0,1 / 5,2 / 5,3", "row 4, column 'start': '5' is the start of another"),
        ("start,kV / 0,1 / 5,", "row 3, column 'kV': an empty cell"),
        ("time,kV / 0,1", "--column start=HEADER"),
        ("start,kV / 0,1 / 1,1 / 2,1 / 3,1", "4 steps, over the limit of 3"),
    ],
)
def test_wrong_profiles(csv, monkeypatch, rows, message):
    monkeypatch.setattr(limits, "MAX_PROFILE_ROWS", 3)
    with pytest.raises(InputError, match=message):
        read_profile(csv(rows), stress=["kV"])


def test_groups_match_across_spellings(csv):
    profile = read_profile({"group": ["Fast ramp", 1.0, 2.5], "start": [0, 0, 0]}, stress=[])
    path = csv("time,lot / 5,1 / 6, FAST  ramp / 7,2.50 / 8,1.0 / 9,slow")
    data = read_life_data(path, optional=["group"], options=named(group="lot"))
    matched = match_groups(take(data, range(4)), profile)
    assert [profile.group.labels[code] for code in matched] == ["1", "Fast ramp", "2.5", "1"]
    with pytest.raises(InputError, match="row 6, column 'lot': 'slow' is not a group"):
        match_groups(data, profile)
    with pytest.raises(InputError, match="no column 'group'"):
        match_groups(read_life_data(path), profile)
    assert match_groups(data, read_profile({"start": [0]}, stress=[])).tolist() == [0] * 5


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Condition": ["Failed", "Faild", "Suspended"]}, "'Condition' may say which units failed"),
        ({"Remark": ["Fail", "Pass", "Fail"]}, "'Remark' may say which units failed"),
        ({"status": [1, 1, 1], "Censored (Y/N)": ["N", "Y", "N"]}, "both 'status' and 'Censored"),
        ({"No. of motors": [3, 1, 2]}, "may count the units"),
        ({"Sample size": [3, 1, 2]}, "may count the units"),
        ({"time": ["5", "7*", "9"]}, "may mean censoring"),
    ],
)
def test_censoring_and_counts_are_never_passed_over(columns, words):
    with pytest.raises(InputError, match=words):
        read_life_data({"time": [5, 7, 9]} | columns)


def test_pass_means_still_running_in_a_column_that_is_named():
    data = {"time": [5, 7, 9], "Result": ["Fail", "Pass", "FAIL"]}
    read = read_life_data(data, options=ReadOptions(columns={"status": "Result"}))
    assert read.failed.tolist() == [True, False, True]


def test_columns_of_times_must_share_their_unit():
    with pytest.raises(InputError, match=r"in hours, and .* in minutes"):
        read_life_data({"lower (h)": [1, 2], "upper (min)": [90, 150]})
    with pytest.raises(InputError, match=r"in hours, and .* in minutes"):
        ak.fit({"time (h)": [1, 2]}, "weibull", profile={"start (min)": [0, 90]})
    assert read_life_data({"lower (h)": [1, 2], "upper [hours]": [2, 3]}).time_unit == "hours"
