"""Every format of workbook gives the same lives, and none hides an error in an empty cell."""

import datetime as dt
import io
import re
import struct
import zipfile

import openpyxl
import pytest

from altkit._errors import InputError
from altkit._io.reading import read_life_data

ERROR = "#DIV/0!"


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in files.items():
            archive.writestr(name, part)
    return content.getvalue()


def xlsx(rows, change=lambda xml: xml):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    archive = zipfile.ZipFile(content)
    files = {name: archive.read(name) for name in archive.namelist()}
    return zipped({name: change(xml) if "sheets/" in name else xml for name, xml in files.items()})


def xlsx_without_addresses(rows):
    return xlsx(rows, lambda xml: re.sub(rb' r="\w+"', b"", xml))


def ods(rows):
    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        about = 'office:value-type="string"'
        if value == ERROR:
            about += ' table:formula="of:=1/0" office:string-value=""'
        elif not isinstance(value, str):
            about = f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {about}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    sheet = f'<table:table table:name="a">{body}</table:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:spreadsheet>{sheet}</office:spreadsheet>",
        }
    )


def filled(rows):
    return [(r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row) if v is not None]


def xlsb(rows):
    """The fewest records of [MS-XLSB] that make a workbook."""

    def record(kind, body=b""):
        return (
            bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7])
            + bytes([len(body)])
            + body
        )

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 1)) + record(145)
    for row, column, value in filled(rows):
        kind, body = (6, text(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
        kind, body = (3, b"\x07") if value == ERROR else (kind, body)
        sheet += record(0, struct.pack("<I13x", row)) + record(
            kind, struct.pack("<I4x", column) + body
        )
    book = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("a")) + record(144)
    link = '<Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
    return zipped(
        {
            "xl/workbook.bin": book + record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


def xls(rows):
    """Likewise for [MS-XLS], in a compound file of [MS-CFB] with one stream of eight sectors."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def begin(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    stream = (
        begin(5) + record(0x85, struct.pack("<IHBB1s", 37, 0, 1, 0, b"a")) + record(10) + begin(16)
    )
    for row, column, value in filled(rows):
        place = struct.pack("<HH2x", row, column)
        if value == ERROR:
            stream += record(0x205, place + b"\x07\x01")
        elif isinstance(value, str):
            stream += record(0x204, place + struct.pack("<HB", len(value), 0) + value.encode())
        else:
            stream += record(0x203, place + struct.pack("<d", value))

    def entry(name, kind, child, start, size):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", title, len(title), kind, 1, -1, -1, child, start, size)

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x9i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    parts = header.ljust(512, b"\xff"), chains.ljust(512, b"\xff"), folder.ljust(512, b"\0")
    return b"".join(parts) + (stream + record(10)).ljust(4096, b"\0")


@pytest.fixture
def read(tmp_path):
    def read_content(content):
        (tmp_path / "book").write_bytes(content)
        return read_life_data(tmp_path / "book")

    return read_content


@pytest.mark.parametrize("form", [xlsx, xlsx_without_addresses, xlsb, xls, ods])
def test_an_empty_bound_is_a_survivor_and_an_error_is_not(read, form):
    rows = [["lower", "upper"], [1.5, 2], [3, None], [4, 6]]
    data = read(form(rows))
    assert (data.time.tolist(), data.failed.tolist()) == ([1.5, 3, 4], [True, False, True])
    with pytest.raises(InputError, match="row 5, column 'upper': '#DIV/0!' is a spreadsheet error"):
        read(form([*rows, [5, ERROR]]))


@pytest.mark.parametrize(
    ("cell", "old", "new"),
    [
        (ERROR, b"#DIV/0!", b"#SPILL!"),
        (dt.date(2024, 5, 1), b"45413", b"3000000"),
    ],
)
def test_a_strange_cell_in_an_unused_column_does_no_harm(read, cell, old, new):
    def change(xml):
        assert old in xml
        return xml.replace(old, new)

    assert read(xlsx([["time", "remark"], [5, cell]], change)).time.tolist() == [5]


def test_a_panic_of_calamine_does_not_escape(read):
    rows = [["time", "remark"], [5, dt.date(2024, 5, 1)]]
    with pytest.raises(InputError, match="not a readable workbook"):
        read(xlsx(rows, lambda xml: xml.replace(b"45413", b"-1e300")))


def test_excels_durations_and_dates_become_hours(read):
    spans = [dt.timedelta(hours=1764, minutes=30), dt.timedelta(hours=3)]
    assert read(xlsx([["Time"], *([span] for span in spans)])).time.tolist() == [1764.5, 3]
    start = dt.datetime(2025, 1, 6)
    dated = read(xlsx([["Start", "End"], *([start, start + span] for span in spans)]))
    assert (dated.time.tolist(), dated.time_unit) == ([1764.5, 3], "hours")
