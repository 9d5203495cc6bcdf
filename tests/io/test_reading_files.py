"""Files as people save them: each reads like a clean one, or is refused with the reason."""

import csv
import datetime
import io
import json
import random
import zipfile

import numpy as np
import openpyxl
import pytest

import altkit as ak
from altkit._cli import main
from altkit._errors import InputError
from altkit._io import bulk, delimited, limits
from altkit._io.reading import ReadOptions, read_life_data, read_profile


@pytest.fixture
def read(tmp_path):
    def read_content(content, optional=(), **options):
        path = tmp_path / "lives.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_life_data(path, optional=optional, options=ReadOptions(**options))

    return read_content


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def dressed_rows(rng, clean, number):
    """The rows of a table in some user's habits, and the row number of each unit."""
    header, yes, no = rng.choice(
        [
            ("status", 1, 0),
            ("status", "F", "S"),
            ("status", "Failed", "Suspended"),
            ("status", True, False),
            ("censored", 0, 1),
            ("censored", "no", "yes"),
        ]
    )
    style = rng.choice([str, str.upper, str.title, " {} ".format])
    columns = [
        [style("time"), "h", *map(number, clean["time"])],
        [style(header), "", *(yes if failed else no for failed in clean["status"])],
        [style(rng.choice(["temp_C", "temp C"])), "°C", *map(number, clean["temp_C"])],
        [style("group"), "", *clean["group"]],
    ]
    rng.shuffle(columns)
    headers, units, *body = zip(*columns, strict=True)
    rows = rng.choice([[], [["Time to failure; status, by group"], []], [["Lot", 7]]])
    rows += [headers, units] if rng.random() < 0.5 else [headers]
    places = []
    for row in body:
        if rng.random() < 0.05:
            rows.append(rng.choice([[], [""] * 4]))
        rows.append(row)
        places.append(len(rows))
    return rows, places


def dressed_file(rng, clean):
    if rng.random() < 0.15:
        rows, places = dressed_rows(rng, clean, float)
        return workbook(lives=rows), places
    marks = str.maketrans(".,", rng.choice([".,", ",.", ", ", ",\u00a0", ".'"]))
    spec = rng.choice(["", ","])
    rows, places = dressed_rows(rng, clean, lambda value: format(value, spec).translate(marks))
    separator, ending = rng.choice(",;\t|"), rng.choice(["\n", "\r\n", "\r"])
    text = io.StringIO()
    if rng.random() < 0.2:
        text.write(f"sep={separator}{ending}")
        places = [place + 1 for place in places]
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(rows)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
    return text.getvalue().encode(encoding), places


@pytest.mark.parametrize("seed", range(80))
def test_a_dressed_file_equals_the_clean_data(tmp_path, seed, parser):
    rng = random.Random(seed)
    size = rng.choice([3, 20, 20, 600])
    clean = {
        "time": [round(10 ** rng.uniform(0, 7), rng.randrange(6)) for _ in range(size)],
        "status": [1, 0] + [rng.randrange(2) for _ in range(size - 2)],
        "temp_C": rng.choices([-40.0, 85.5, 125.25], k=size),
        "group": rng.choices(["Süd", "a, b", 'the "old" lot'], k=size),
    }
    content, places = dressed_file(rng, clean)
    (tmp_path / "lives").write_bytes(content)
    data = read_life_data(tmp_path / "lives", stress=["temp_C"], optional=["group"])
    group = data.factors["group"]
    assert clean == {
        "time": data.time.tolist(),
        "status": data.failed.tolist(),
        "temp_C": data.stress["temp_C"].tolist(),
        "group": [group.labels[code] for code in group.codes],
    }
    assert [int(data.locate(row).split()[-1]) for row in range(size)] == places


@pytest.fixture(params=["csv", "arrow"])
def parser(request, monkeypatch):
    """Each of the two readers of a body, whatever its size."""
    monkeypatch.setattr(delimited, "LONG_BYTES", 1 if request.param == "arrow" else 10**9)


@pytest.mark.parametrize("mark", ".,")
def test_floats_are_read_exactly(read, mark, parser):
    rng = np.random.default_rng(1)
    times = np.exp([*rng.uniform(-300, 300, 1000), *rng.uniform(-9, 9, 1000)]).tolist()
    text = "\n".join(["time;status", *(f"{time!r};1" for time in times)])
    assert read(text.replace(".", mark)).time.tolist() == times


def test_a_file_of_several_blocks_keeps_every_row_and_its_place(read):
    times = np.random.default_rng(2).weibull(2, 100_000).tolist()
    lines = [f'{time!r},"{"FS"[row % 2]}"' for row, time in enumerate(times)]
    lines.insert(70_000, "")
    data = read("\r\n".join(["time,status", *lines]))
    assert (data.time.tolist(), data.failed.tolist()) == (times, [True, False] * 50_000)
    assert data.notes == ("Blank rows were passed over: 70002.",)
    assert data.locate(70_000).endswith("row 70003")


@pytest.mark.parametrize(
    ("odd", "quick"),
    [
        ("7.5,1,a", True),
        ('7.5,1,"a, b"', True),
        ("7.5+,0,a", True),
        (",1,a", True),
        ("-1,1,a", True),
        ("7.5,2,a", True),
        ("#N/A,1,a", True),
        ("nan,1,a", True),
        ("0x10,1,a", True),
        ("1e+,1,a", True),
        ('"1,579",1,a', True),
        (" 7.50 , 1, 1.10", True),
        ('7.5,1,a 5" wafer', True),
        ("", True),
        (", ,\t", True),
        ('"7"5,1,a', False),
        ('7.5,1, "a"', False),
        ("7.5,1", False),
        ("7,5,1,a", False),
        ("7.5,1\n7,5,1,a", False),
        ('7.5,1,"a\nb"', False),
        ('7.5,1,"a', False),
    ],
)
def test_a_long_file_reads_as_a_short_one_does(read, monkeypatch, odd, quick):
    rows = [f"{row}.25,{row % 2},lot {row % 3}" for row in range(1, 3000)]
    text = "\n".join(["A title", "time,status,lot", *rows[:2501], odd, *rows[2501:]]) + "\n"

    def outcome():
        try:
            data = read(text, optional=["lot"])
        except InputError as error:
            return str(error)
        lots = data.factors["lot"].labels
        return data.time.tolist(), data.failed.tolist(), lots, data.notes, data.locate(2900)

    expected = outcome()
    monkeypatch.setattr(delimited, "LONG_BYTES", 1)
    assert outcome() == expected
    assert (bulk.read_body(text.encode()[24:], 3, ",") is not None) == quick


@pytest.mark.parametrize(
    ("text", "times", "note"),
    [
        ("# time  status\n 1.5   1\n\t20\t0\n", [1.5, 20], ""),
        ("time\t\tstatus\n1.5\t1\n20\t\t0\n", [1.5, 20], ""),
        ("time,status\n1.579,1\n20,0\n\x1a", [1.579, 20], ""),
        ("time,status\n5,1,\n6,0,\n", [5, 6], ""),
        ("time;status\n1,579;1\n2,5;0\n", [1.579, 2.5], "decimal comma"),
        ("time;status\n1.579;1\n2,5;0\n", [1579, 2.5], "thousands separator"),
        ("time\tstatus\n1.579\t1\n2.500\t0\n", [1.579, 2.5], "read as the decimal mark"),
        ("Motors\ntime,status\n5,1\n", [5], "Row 1, above the header"),
        ("time,status\n-,-\n5,1\n", [5], "Row 2 was taken as units"),
        ("time,status\n5,1\n,\n6,1\n", [5, 6], "Blank rows were passed over: 3"),
        ("time,status,remark\n5,1\n6,1,hot\n", [5, 6], "count as empty in rows 2"),
        ('time,status,remark\n5,1,"a\nb"\n', [5], "Line breaks"),
        ("time,status,\n5,1,x\n", [5], "column 3 (no header)"),
        ("time,status,°C\n5,1,80\n".encode("cp1252"), [5], "Windows-1252"),
    ],
)
def test_accepted_forms(read, text, times, note, parser):
    data = read(text)
    assert data.time.tolist() == times
    assert note in " ".join(data.notes) if note else not data.notes


@pytest.mark.parametrize(
    "text",
    [
        'time,status\n"1,579",1\n408,1\n',
        "time;status\n1,579;1\n408;1\n",
        "time\n1,579\n408\n",
        'time,status\n"1,579",1\n2408.0,1\n',
    ],
)
def test_an_ambiguous_comma_needs_the_option(read, text, parser):
    with pytest.raises(InputError, match=r"row 2, column 'time': '1,579' may be .*--decimal"):
        read(text)
    assert read(text, decimal=".").time[0] == 1579
    assert read(text.replace(".0", ""), decimal=",").time[0] == 1.579


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("time,status\n\n", "no rows of data"),
        ("time;status\n1.579;1\n", "'1.579' may be 1579 or 1.579"),
        ("time\tstatus\n408\t1\n1.579\t1\n", "row 3, column 'time': '1.579' may be"),
        ("time;status\n1,5;1\n2.5;1\n", "row 3, column 'time': '2.5' does not fit the decimal"),
        ("time,status\nabout 5,1\n6,1\n", "row 2, column 'time': 'about 5'"),
        ("time,status\n?,S\n6,F\n", "row 2, column 'time': '?'"),
        ("time,status\n,S\n6,F\n", "row 2, column 'time': an empty cell"),
        ("time,status\n(lost),F\n6,S\n", "row 2, column 'time': '(lost)'"),
        ("time,status\nh,1\n6,1\n", "row 2, column 'time': 'h'"),
        ("5,1\ntime,status\n6,1\n", "row 1: '5 1' looks like data"),
        ("time,status\n1,579,1\n6,1\n", "row 2: '1,579,1' has 3 cells"),
        ("lower,upper\n5,6\n1,579,\n", "row 3: '1,579,' has 3 cells"),
        ("lower upper count\n5 6 1\n6 7 1\n7 9\n", "row 4: '7 9' has 2 cells"),
        ("time,status\n5,1\n\nEnd of test,0\n", "row 4, column 'time': 'End of test'"),
        ("unit,time\na,5\nb,6\nTotal,11\n", "row 4, column 'unit': 'Total' marks a summary"),
        ('time,remark\n5,"hot\n6,cold\n', "row 2 cannot be split"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"time,x\n5,\x81\n", "row 2: this is not UTF-8 or Windows-1252"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "If it has a password"),
        ("a," * 2_000_000 + "\n1\n", "2,000,001 columns, over the limit"),
        (b"PK\x03\x04 cut short", "not a readable workbook"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_refused_forms(read, content, message, parser):
    with pytest.raises(InputError, match=r"lives\.dat") as error:
        read(content)
    assert message in str(error.value)


def test_named_encoding(read):
    data = read("Время\n5\n".encode("cp1251"), encoding="cp1251", columns={"time": "время"})
    assert data.columns == {"time": "Время"}


def test_missing_file_and_folder(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="Cannot read"):
            read_life_data(path)


def test_choice_of_sheet(read):
    content = workbook(first=[["time"], [1]], Second=[["time"], [2]])
    with pytest.raises(InputError, match=r"several sheets: 'first', 'Second'.*--sheet"):
        read(content)
    assert [read(content, sheet=sheet).time[0] for sheet in ("second", 2, "3")] == [2, 1, 2]
    with pytest.raises(InputError, match="no sheet 0"):
        read(content, sheet=0)
    with pytest.raises(InputError, match="not a workbook"):
        read("time\n1\n", sheet="first")


def test_data_and_profile_in_one_workbook(tmp_path):
    path = tmp_path / "test.xlsx"
    path.write_bytes(workbook(lives=[["time"], [7]], a=[["start"], [0]], b=[["start"], [0], [4]]))
    assert "Sheet 'lives' was read" in read_life_data(path).notes[0]
    with pytest.raises(InputError, match="--profile-sheet"):
        read_profile(path, stress=[], options=ReadOptions(sheet="lives"))
    profile = read_profile(path, stress=[], options=ReadOptions(sheet="lives", profile_sheet="b"))
    assert profile.start.tolist() == [0, 4]


def test_the_options_reach_a_duty_cycle(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lives = {"time": [900, 1400, 2100, 150, 260, 410], "Ток": [2, 2, 2, 4, 4, 4]}
    cycle = {"duration": [1.5, 22], "Ток": [3, 1]}
    model = ak.Model("weibull", {"Ток": "power"})
    rows = [list(lives), *zip(*lives.values(), strict=True)]
    text = "\n".join(f"{time};{current}" for time, current in rows)
    (tmp_path / "lives.csv").write_text(text, encoding="cp1251")
    (tmp_path / "cycle.csv").write_text("duration;Ток\n1,500;3\n22;1", encoding="cp1251")
    header = list(cycle)
    sheets = workbook(idle=[header, [24, 1]], busy=[header, [1.5, 3], [22, 1]])
    (tmp_path / "cycles.xlsx").write_bytes(sheets)
    with pytest.warns(ak.AltkitWarning):
        fit = ak.fit("lives.csv", model, decimal=",", encoding="cp1251")
        expected = fit.quantile(0.1, use_profile=cycle).estimate
        assert fit.quantile(0.1, use_profile="cycle.csv").estimate == expected
    command = "fit lives.csv --dist weibull --stress Ток:power --encoding cp1251 --quantile 0.1"
    for more in ("cycle.csv --decimal ,", "cycles.xlsx --profile-sheet busy"):
        assert main(f"{command} --json --use-profile {more}".split()) == 0
        found = json.loads(capsys.readouterr().out)["quantiles"][0]["estimate"]
        assert found == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("#DIV/0!", "'#DIV/0!' is a spreadsheet error"),
        ("=B3*2", "'#FORMULA WITHOUT A SAVED VALUE!'"),
        (datetime.date(2024, 5, 1), "'2024-05-01' is not a number"),
        ("7.500", "'7.500' may be 7500 or 7.500"),
    ],
)
def test_a_spoilt_upper_bound_is_not_taken_for_an_empty_one(read, cell, message):
    with pytest.raises(InputError, match="sheet 'a', row 4, column 'upper'") as error:
        read(workbook(a=[[], [None, "lower", "upper"], [None, 1, 2], [None, 5, cell]]))
    assert message in str(error.value)


def test_a_sheets_numbers_are_untouched_by_the_decimal_mark(read):
    assert read(workbook(a=[["time"], [1.579], ["2,5"]])).time.tolist() == [1.579, 2.5]


def test_a_stray_far_cell_is_refused_before_the_sheet_is_built(read):
    original, moved = zipfile.ZipFile(io.BytesIO(workbook(a=[["time"], [1], [2]]))), io.BytesIO()
    with zipfile.ZipFile(moved, "w") as archive:
        for name in original.namelist():
            archive.writestr(name, original.read(name).replace(b'r="A3"', b'r="XFD1048576"'))
    with pytest.raises(InputError, match="spans 1,048,576 rows and 16,384 columns"):
        read(moved.getvalue())


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_ROWS", "MAX_UNPACKED_BYTES"])
def test_limits(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="limit of 2"):
        read(workbook(a=[["time"], [1]]) if "UNPACKED" in limit else "time\n1\n2\n3\n")
