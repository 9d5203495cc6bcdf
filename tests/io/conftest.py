import pytest


@pytest.fixture
def csv(tmp_path):
    """Writes a file whose rows are separated by ` / `."""

    def write(rows, name="lives.csv"):
        path = tmp_path / name
        path.write_text(rows.replace(" / ", "\n") + "\n", encoding="utf-8")
        return path

    return write
