"""The layouts that engineers keep: each gives the same lives, or is refused with what to try."""

import ast
import datetime as dt
from math import inf

import numpy as np
import pandas as pd
import polars as pl
import pytest

import altkit as ak
from altkit._errors import InputError
from altkit._io.options import OptionsNeeded
from altkit._io.reading import ReadOptions, read_duty_cycle, read_life_data, read_profile, take

# Two failures and a survivor, as the bounds of each life.
LIVES = [(24, 24), (48, 48), (480, inf)]


def bounds(data):
    upper = np.where(data.failed, data.time if data.upper is None else data.upper, inf)
    pairs = np.column_stack([data.time, upper])
    counts = 1 if data.count is None else data.count.astype(int)
    return list(map(tuple, np.repeat(pairs, counts, axis=0).tolist()))


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Hours", "hours"),
        ("Cycles to failure", "cycles"),
        ("Failure Time", ""),
        ("Time to Failure (hrs)", "hours"),
        ("TimeToFailure_h", "hours"),
        ("time_min", "minutes"),
        ("Time in days", "days"),
        ("Time to F or S", ""),
        ("Time Failed", ""),
        ("State End Time (hr)", "hours"),
        ("Life (kcycles)", "kilocycles"),
        ("Life (1000 hours)", ""),
        ("Hours on test", "hours"),
        ("Lifetime", ""),
        ("Number of cycles", "cycles"),
        ("TTF", ""),
        ("Cycles Nf", ""),
        ("Months", "months"),
    ],
)
def test_usual_headers_of_times(csv, header, unit):
    rows = f"Life test / Unit,{header},Status / 1,24,F / 2,48,F / 3,480,S"
    data = read_life_data(csv(rows))
    assert (bounds(data), data.time_unit, data.columns["time"]) == (LIVES, unit, header)
    assert f"Column {header!r} was read as time." in data.notes


@pytest.mark.parametrize(
    ("header", "failed", "running"),
    [
        ("Censor", "F", "C"),
        ("Censor", "No", "Yes"),
        ("Censor", "", "C"),
        ("Censor (0=failed; 1=censored)", "0", "1"),
        ("Status (1=censored)", "0", "1"),
        ("Code (failed = 1)", "1", "0"),
        ("Censored (Y/N)", "N", "Y"),
        ("Runout", "", "x"),
        ("Run-out", "0", "1"),
        ("Runout?", "no", "yes"),
        ("Survived", "FALSE", "TRUE"),
        ("Failed", "X", ""),
        ("Failure", "1", "0"),
        ("Result", "Fail", "Pass"),
        ("Result", "NG", "OK"),
        ("Test result", "Failed", "Removed"),
        ("State F or S", "F", "S"),
        ("Condition", "Failed", "Suspended"),
        ("Type", "F", "S"),
        ("P/F", "F", "P"),
    ],
)
def test_usual_ways_to_say_which_failed(csv, header, failed, running):
    data = read_life_data(csv(f"Hours,{header} / 24,{failed} / 48,{failed} / 480,{running}"))
    assert bounds(data) == LIVES


@pytest.mark.parametrize(
    "rows",
    [
        "Hours / 24 / 48 / 480+",
        "time,flag / 24,0 / 48,1 / > 480,1",
        "Hours,Status / 24,1 / 48,1 / ≥480,0",
        "Time / 24 h / 48 hrs / 480 h+",
        "Time / 24:00 / 48:00:00 / 480:00+",
        "Time,Status / 1 days 00:00:00,F / 2 days 00:00:00,F / 20 days 00:00:00,S",
        "StartTime,EndTime / 24,24 / 48,48 / 480,*",
        "Time Left,Time Right / 24,24 / 48,48 / 480,.",
        "Start,End,Censor / 24,24,F / 48,48,F / 480,480,C",
        "Last Inspected,State F or S,State End Time / 24,F,24 / 48,F,48 / 400,S,480",
        "Number in State,State,Time to F or S / 1,F,24 / 0,F,30 / 1,F,48 / 1,S,480",
        "Test duration,Hours to failure,Runout / 480,24, / 480,48, / 480,480,x",
        "Start,End,Result / 2025-01-06,2025-01-07,F / 2025-01-06,2025-01-08,F"
        " / 2025-01-06,2025-01-26,S",
        "Date in,Date out,Failed / 1/6/25 8:00,1/7/25 8:00,1 / 1/6/25 1:00 PM,1/8/25 13:00,1"
        " / 1/6/25,1/26/25,0",
        "Start date,Failure date,status / 06.01.2025,07.01.2025,1 / 6 Jan 2025,08-Jan-25,1"
        " / 06Jan2025:08:00:00,26.01.2025 08:00,0",
        "Start,End,status / 2025-03-30T00:00+01:00,2025-03-31T01:00+02:00,1"
        " / 2025-01-06T08:00Z,2025-01-08T08:00Z,1 / 2025-01-06T08:00Z,2025-01-26T08:00Z,0",
    ],
)
def test_other_layouts(csv, rows):
    assert bounds(read_life_data(csv(rows))) == LIVES


@pytest.mark.parametrize(
    "rows",
    [
        "Start,End,Count / *,24,1 / 24,48,2 / 48,*,1",
        "Number in State,Last Inspected,State,State End Time / 1,0,F,24 / 2,24,F,48 / 1,48,S,48",
        "Qty,Last Inspected,State F or S,Time to F or S / 1,0,F,24 / 2,24,F,48 / 1,,S,48",
    ],
)
def test_inspections(csv, rows):
    assert bounds(read_life_data(csv(rows))) == [(0, 24), (24, 48), (24, 48), (48, inf)]


@pytest.mark.parametrize(
    "rows",
    [
        "Hours,Qty,Failed / 168,77,0 / 500,77,1 / 1000,76,1",
        "Hours,Qty,Failed / 168,77,0 / 500,77,0 / 1000,77,0",
        "Hours,Qty,Failed / 1000,77,0 / 1000,77,1 / 1000,77,0",
        "Hours,Qty,Failed / 168,20,1 / 500,19,0 / 168,30,0 / 500,30,1",
        "Hours,Qty,Failures / 168,77,1",
    ],
)
def test_readouts_are_not_taken_for_a_count_and_a_status(csv, rows):
    with pytest.raises(InputError, match=r"found among the units tested.*--column status=Fail"):
        read_life_data(csv(rows))
    header = rows.split()[0].split(",")[-1]
    data = read_life_data(csv(rows), options=ReadOptions({"status": header}))
    assert data.failed.tolist() == [row.endswith("1") for row in rows.split(" / ")[1:]]
    assert "readout" not in " ".join(data.notes)


def test_the_documented_layout_is_read_however_like_readouts_it_is(csv):
    rows = "time,count,failed / 168,10,1 / 500,10,0 / 1000,10,1 / 2000,10,1"
    with pytest.warns(ak.AltkitWarning, match="'failed' was read as the status of all"):
        fit = ak.fit(csv(rows), "exponential")
    assert fit.estimates["intercept"] == pytest.approx(np.log(36680 / 30))


@pytest.mark.parametrize(
    ("rows", "noted"),
    [
        ("Hours,Qty,Failed,x / 24,2,1,1 / 48,2,1,1 / 480,2,0,1", True),
        ("Hours,Qty,Failed,x / 24,9,1,1 / 48,5,1,1 / 480,40,0,1", True),
        ("Hours,Qty,Failed,x / 500,77,0,3 / 1000,77,0,2 / 2000,77,0,1", True),
        ("Hours,Qty,Failed,x / 1000,77,0,1 / 1000,77,0,1 / 1000,77,0,1", False),
        ("Hours,Qty,Failed,x / 24,1,1,1 / 48,1,1,1 / 480,75,0,1", False),
        ("Hours,Qty,Failed,x / 24,9,yes,1 / 48,9,yes,1 / 480,9,no,1", False),
        ("Hours,Qty,Failures,x / 24,9,F,1 / 48,9,F,1 / 480,9,S,1", False),
        ("Hours,Qty,Status,x / 24,9,1,1 / 48,9,1,1 / 480,9,0,1", False),
    ],
)
def test_a_status_that_may_be_readouts_is_noted(csv, rows, noted):
    notes = " ".join(read_life_data(csv(rows), stress=["x"]).notes)
    assert ("'Failed' was read as the status of all the 'Qty' units" in notes) == noted


def test_a_failure_before_a_time_and_after_a_late_entry(csv):
    assert bounds(read_life_data(csv("Hours / <24 / 48"))) == [(0, 24), (48, 48)]
    late = read_life_data(csv("entry,lower,upper / 6,,24 / 6,0,24 / 0,,24"))
    assert bounds(late) == [(6, 24), (6, 24), (0, 24)]
    with pytest.raises(InputError, match="row 2, column 'entry': '24' is not before"):
        read_life_data(csv("entry,lower,upper / 24,,24"))


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, pl.DataFrame])
def test_dates_and_durations_in_memory(kind):
    spans = [dt.timedelta(hours=hours) for hours in (24, 48, 480)]
    start = dt.datetime(2025, 1, 6, 8)
    dated = {"Start": [start] * 3, "End": [start + span for span in spans]}
    for columns in ({"time": spans}, dated):
        data = read_life_data(kind(columns | {"status": [1, 1, 0]}))
        assert (bounds(data), data.time_unit) == (LIVES, "hours")


def test_numpy_durations_keep_their_units():
    mixed = np.array([np.timedelta64(90, "m"), np.timedelta64(2, "D")], dtype=object)
    assert read_life_data({"time": mixed}).time.tolist() == [1.5, 48]
    with pytest.raises(InputError, match="is not a number"):
        read_life_data({"time": np.array([5], "m8")})


def test_nothing_escapes_from_polars():
    far = pl.Series([10**9, 1], dtype=pl.Int32).cast(pl.Date)
    frame = pl.DataFrame({"time": pl.Series([5, 7], dtype=pl.Int128), "when": far, "x": [[1], []]})
    assert read_life_data(frame).time.tolist() == [5, 7]
    with pytest.raises(InputError, match="column 'when'"):
        read_life_data(frame, stress=["when"])


@pytest.mark.parametrize(
    ("cells", "values", "unit"),
    [
        (("150 °C", "-40°C"), [150, -40], "°C"),
        (("150C", "170 deg C"), [150, 170], "°C"),
        (("423.15 K", "443K"), [423.15, 443], "K"),
        (("85%", "60 %RH"), [85, 60], "%"),
        (("1.5 kV", "2e1 kV"), [1.5, 20], "kV"),
    ],
)
def test_units_in_cells(csv, cells, values, unit):
    data = read_life_data(csv("time,x / 5,{} / 6,{}".format(*cells)), stress=["x"])
    assert (data.stress["x"].tolist(), data.stress_units) == (values, {"x": unit})


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("time,x / 5,150 °C / 6,302 °F", "row 3, column 'x': '302 °F' is not in the unit of"),
        ("time,x / 5,500 V / 6,1 kV", "'1 kV' is not in the unit of '500 V'"),
        ("time,x / 5,85% / 6,0.6", "'0.6' is not in the unit of '85%'"),
        ("time,x (K) / 5,150 °C", "the header gives the unit K, and the cells °C"),
        ("time,x / 5,150+", "'150+' has a mark"),
        ("time,x / 5 h,1 / 2 d,1", "'2 d' is not in the unit of '5 h'"),
        ("time,x / 5,1 / 480 S,1", "'5' is not in the unit"),
        ("time,x / 10k,1", "'10k' is not a number"),
        ("time (min),x / 25:30,1", "is in minutes, and"),
        ("time,x / 08:30,1 / 17:00,1", "may be a time of day"),
        ("time,x / 100:30,1 / 17,1", "'17' is not a duration"),
        ("time,status,x / 480+,1,1", "'480+' contradicts the row's status"),
        ("Start,End,x / 01/02/2025,03/04/2025,1", "a day and a month that could be swapped"),
        ("Start,End,x / 13/02/2025,02/14/2025,1", "'02/14/2025' is not a date"),
        ("Start,End,x / 2025-01-06,2025-01-05,1", "is before the date in 'Start'"),
        ("Start,End,x / 2025-01-06,2025-01-07,1 / 2025-01-06,,1", "an empty cell is not a date"),
        ("Start,End,x / 2025-01-06 08:00Z,2025-01-07 08:00,1", "has no time zone"),
        ("Start,End,Result,x / 0,5,Fail,1 / 5,9,Fail,1 / 5,9,Pass,1", "--column entry=Start"),
        ("1764,1,170 / 2772,1,170", "has no header"),
        ("Hours,Comment,x / 5,,1 / 6,still running at the end,1", "may say which units failed"),
        ("Hours,Check,x / 5,NG,1 / 6,OK,1", "may say which units failed"),
        ("Hours,Failures,Sample size,x / 1000,1,77,1", "failures found among the units tested"),
        ("Hours,Qty,Failed,x / 1000,77,2,1", "failures found among the units tested"),
        ("Hours,Result,x / 5,Fail,1 / 6,,1", "an empty cell is not a known status"),
    ],
)
def test_what_is_ambiguous_is_refused(csv, rows, message):
    with pytest.raises(InputError, match=r"lives\.csv") as error:
        read_life_data(csv(rows), stress=["x"])
    assert message in str(error.value)
    assert "delete" not in str(error.value).lower()


@pytest.mark.parametrize(
    ("rows", "columns"),
    [
        (
            "Nr,Laufzeit,Censor,Freq / 1,24,0,1 / 2,48,0,1 / 3,480,1,3",
            {"time": "Laufzeit", "censored": "Censor", "count": "Freq"},
        ),
        ("Hours,Result,Weight / 24,1,1 / 480,0,3", {"status": "Result", "count": "Weight"}),
        ("Hours,Cycles / 24,5 / 48,5", {"time": "Hours"}),
        ("Start,End / 0,24 / 0,48", {"lower": "Start", "upper": "End"}),
        ("Start Time,Failure Time / 3,24 / 5,48", {"time": "Failure Time"}),
        ("An,Aus / 2025-01-06,2025-01-07", {"start_date": "An", "end_date": "Aus"}),
        (",y,,z / 0,24,a,b / 1,48,a,b / 2,7,a,b", {"time": "y"}),
    ],
)
def test_one_message_gives_options_that_work(csv, rows, columns):
    with pytest.raises(OptionsNeeded) as error:
        read_life_data(csv(rows))
    assert dict(word.split("=") for word in error.value.words[1::2]) == columns
    assert ast.literal_eval(str(error.value).rpartition("columns=")[2][:-2]) == columns
    assert read_life_data(csv(rows), options=ReadOptions(columns)).time.size == rows.count(" / ")


@pytest.mark.parametrize(
    "rows",
    [
        "150 °C,170 °C / 24,48 / 480+,",
        "Life in hours / 150,170 / 24,48 / >480",
        "Unit,Temp_150,Temp_170 / ,h,h / 1,24,48 / 2,480+,*",
        "Hours at 150C,Hours at 170C / 24,48 / 480+,",
        "Temp150,Cens150,Temp170,Cens170 / 24,F,48,F / 480,C,,",
    ],
)
def test_a_column_for_each_level(csv, rows):
    data = read_life_data(csv(rows), stress=["Temp"], options=ReadOptions(wide=True))
    assert bounds(data) == [(24, 24), (480, inf), (48, 48)]
    assert data.stress["Temp"].tolist() == [150, 150, 170]
    with pytest.raises(InputError):
        read_life_data(csv(rows), stress=["Temp"])


def test_wide_tables_with_two_stresses_labels_or_faults(csv):
    wide = ReadOptions(wide=True)
    columns = {"-40 °C/85%": [5, 6], "RH=60%, Temp=85C": ["7+"]}
    data = read_life_data(columns, stress=["RH", "Temp"], options=ReadOptions(wide=True))
    assert (data.stress["RH"].tolist(), data.stress["Temp"].tolist()) == (
        [85, 85, 60],
        [-40, -40, 85],
    )
    lots = read_life_data({"new": [5, 6], "old": [7]}, factors=["lot"], options=wide).factors["lot"]
    assert (lots.labels, lots.codes.tolist()) == (("new", "old"), [0, 0, 1])
    with pytest.raises(OptionsNeeded, match="Try adding --wide"):
        read_life_data(csv("150 °C,170 °C / 24,48"), stress=["Temp"])
    for rows, message in [
        ("150,170 / 24,48 / 5,-1", "row 3, under '170', column 'time': '-1' is negative"),
        ("150,remark / 24,48", "the header 'remark' must give the level of 'Temp'"),
        ("150 °C,443 K / 24,48", "is not in the unit of"),
        ("T150,Cens150,T170 / 24,F,48", "not all followed by status columns"),
    ]:
        with pytest.raises(InputError, match=message):
            read_life_data(csv(rows), stress=["Temp"], options=wide)


def test_causes_of_failure(csv):
    path = csv("time,status,cause / 5,1,seal / 6,0,#N/A / 7,1,Bond / 8,0,wear / 9,1,bond")
    data = read_life_data(path, failure_mode="cause")
    assert (data.mode.labels, data.mode.codes.tolist()) == (("Bond", "seal"), [1, -1, 0, -1, 0])
    assert take(data, [0, 1]).mode.codes.tolist() == [0, -1]
    alone = read_life_data(csv("time,cause / 5,seal / 6,Censored"), failure_mode="cause")
    assert (alone.failed.tolist(), alone.mode.labels) == ([True, False], ("seal",))
    for rows in ("time,status,cause / 5,0, / 6,1,", "time,cause / 5,seal / 6,unknown"):
        with pytest.raises(InputError, match=r"row 3, column 'cause': .* gives no cause"):
            read_life_data(csv(rows), failure_mode="cause")


def test_the_two_groups_of_a_palt(csv):
    path = csv("time,Accelerated / 5,TRUE / 6,0 / 7,no")
    assert read_life_data(path, accelerated=True).accelerated.tolist() == [True, False, False]
    with pytest.raises(InputError, match="row 2, column 'accelerated': '2' does not say"):
        read_life_data(csv("time,accelerated / 5,2"), accelerated=True)


def test_what_unused_columns_look_like():
    columns = {
        "time": range(1, 9),
        "status": [1, 1, 1, 1, 1, 1, 0, 0],
        "Temp (C)": range(100, 108),
        "level": [2, 3] * 4,
        "oven": ["a", "b"] * 4,
        "Subset ID": [1, 2] * 4,
        "site": ["x", "y", "x", "y", "x", "y", None, None],
        "Failure code": [7, 8, 9, 10, 11, 12, 0, 0],
        "serial": range(8),
        "volts": [5] * 8,
    }
    looks = [column.looks_like for column in read_life_data(columns).unused]
    assert looks == ["stress", "stress", "group", "group", "cause", "cause", "", ""]


def test_ramps_periods_and_duty_cycles(csv):
    log = csv("Time (h),kV / 0,0 / 5,2 / 5,1 / 8,3")
    ramp = read_profile(log, stress=["kV"], ramp=True, period=8)
    assert (ramp.stress["kV"].tolist(), ramp.period, ramp.time_unit) == ([0, 2, 1, 3], 8, "hours")
    for rows, period, message in [
        ("start,kV / 0,0 / 5,2 / 5,1 / 5,3", None, "row 5, .* two other rows"),
        ("start,kV / 5,2 / 5,1 / 0,0", None, "a jump, among rows that are out of order"),
        ("start,kV / 0,0 / 5,2", 4, "row 3, .* beyond the period"),
        ("start,kV / 0,0", -1, "must be a positive time"),
    ]:
        with pytest.raises(InputError, match=message):
            read_profile(csv(rows), stress=["kV"], ramp=True, period=period)
    duty = read_duty_cycle(csv("duration,kV / 8,3 / 0,9 / 16,1"), stress=["kV"])
    assert (duty.start.tolist(), duty.stress["kV"].tolist(), duty.period) == ([0, 8], [3, 1], 24)
    assert read_duty_cycle(csv("hours,kV / 16,3 / 8,1"), stress=["kV"]).period == 24
    with pytest.raises(InputError, match="may hold a clock's readings"):
        read_duty_cycle(csv("time,kV / 0,3 / 8,1 / 24,1"), stress=["kV"])
    palt = read_duty_cycle(csv("duration,accelerated / 8,TRUE / 16,no"), stress=["accelerated"])
    assert palt.stress["accelerated"].tolist() == [1, 0]


def test_labels_that_only_failures_have_may_be_causes(csv):
    with pytest.raises(InputError, match="give the column to --failure-mode"):
        read_life_data(csv("Elapsed,status,why / 5,1,wear / 6,0,"), factors=["why"])


def test_a_column_with_no_number_in_it_is_no_count(csv):
    for cell in "", "see the log":
        assert read_life_data(csv(f"time,Number of units / 5,{cell} / 6,{cell}")).count is None
