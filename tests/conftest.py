import json

import pytest

from altkit._cli import main


@pytest.fixture
def command(capsys):
    """Run the command in this process, and give its exit status, output and errors."""

    def run(*words):
        try:
            status = main(list(map(str, words)))
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        strict = {"parse_constant": lambda name: pytest.fail(f"{name} is not JSON")}
        return status, json.loads(out, **strict) if "--json" in words and out else out, err

    return run


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A worker takes a whole file, and one takes all that share the papers' results."""
    for item in items:
        papers = {"audited", "reproduced"} & set(item.fixturenames)
        item.add_marker(pytest.mark.xdist_group("papers" if papers else item.path.stem))
