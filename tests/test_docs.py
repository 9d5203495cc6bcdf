"""The examples in the docs run, and their links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import altkit as ak
from altkit._cli.arguments import parser

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


@pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, command, tmp_path, monkeypatch):
    """A text block that follows a command holds lines of that command's output."""
    for folder in ("examples", "docs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    text, names, printed = page.read_text("utf-8"), {"__name__": "example"}, None
    for language, block in BLOCK.findall(text):
        if language == "text" and printed is not None:
            assert [line for line in block.splitlines() if line not in printed] == []
        printed = None
        if language == "python":
            exec(block, names)
        for line in block.replace("\\\n", "").splitlines() if language == "sh" else ():
            words = shlex.split(line, comments=True)
            if words[:1] == ["altkit"] and words[1] != "reproduce":  # which has its own tests
                status, printed, error = command(
                    *words[1 : words.index(">") if ">" in words else None]
                )
                assert status == 0, (line, error)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    def prose(path):
        return BLOCK.sub("", path.read_text("utf-8"))

    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(target).lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", h).replace(" ", "-") for h in headings]


def test_the_reference_has_every_option_and_every_public_name():
    commands, api = (
        (ROOT / "docs" / name).read_text("utf-8") for name in ("commands.md", "python.md")
    )
    for name, options in parser()._subparsers._group_actions[0].choices.items():
        assert f"altkit {name}" in commands
        assert [o for o in options._option_string_actions if o not in commands] == []
    assert [name for name in ak.__all__ if f"ak.{name}" not in api] == []
