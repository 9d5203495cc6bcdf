"""Files are written whole or not at all, and CSV holds no formulas."""

import csv
import errno
import io
import os

import numpy as np
import pandas as pd
import pytest

from altkit._errors import InputError
from altkit._io.writing import to_csv, write_text


def test_replaces_a_file_and_keeps_its_mode(tmp_path):
    path = tmp_path / "report.html"
    write_text(path, "old")
    path.chmod(0o640)
    mode = path.stat().st_mode
    write_text(path, "85 °C\n")
    assert (path.read_bytes(), path.stat().st_mode) == ("85 °C\n".encode(), mode)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EACCES])
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    path = tmp_path / "report.html"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match=os.strerror(code)):
        write_text(path, "new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_wrong_places(tmp_path):
    with pytest.raises(InputError, match="there is no folder"):
        write_text(tmp_path / "absent" / "report.html", "")
    with pytest.raises(InputError, match="Cannot write"):
        write_text(tmp_path, "")


def test_text_stays_text_and_numbers_stay_numbers():
    frame = pd.DataFrame(
        {
            "=group": ["=1+1", " @a", "-1+2", "-40", "a\r=1,b"],
            "bias": [-0.1, np.nan, 1 / 3, -1e-300, 2.0],
            "n": [-1, 2, 3, 4, 5],
        }
    )
    assert list(csv.reader(io.StringIO(to_csv(frame), newline=""))) == [
        ["'=group", "bias", "n"],
        ["'=1+1", "-0.1", "-1"],
        ["' @a", "", "2"],
        ["'-1+2", "0.3333333333333333", "3"],
        ["-40", "-1e-300", "4"],
        ["a\r=1,b", "2.0", "5"],
    ]


def test_an_index_of_names_is_written():
    frame = pd.DataFrame({"estimate": [-2.5]}, index=["+x"])
    assert to_csv(frame) == ",estimate\n'+x,-2.5\n"
    assert to_csv(frame.rename_axis("parameter")) == "parameter,estimate\n'+x,-2.5\n"
