"""The docs' computed tables are not stale. `make tables` writes them again."""

import re
import runpy
from dataclasses import replace
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SCRIPT = runpy.run_path(str(ROOT / "scripts" / "write_tables.py"))
NUMBER = re.compile(r"(\d[\d,]*(?:\.\d+)?(?:e-\d+)?)")


def alike(old, new):
    """The same line, but for the last digits, which may depend on the processor."""

    def near(a, b):
        x, y = (float(text.replace(",", "")) for text in (a, b))
        digit = 10.0 ** -len(a.partition(".")[2]) if "." in a and "e" not in a else 0
        return abs(x - y) <= 1.5 * digit + (0.2 if "e" in a else 0.005) * x

    old, new = NUMBER.split(old), NUMBER.split(new)
    return old[::2] == new[::2] and all(map(near, old[1::2], new[1::2]))


def test_a_changed_count_or_word_is_not_alike():
    assert alike("agrees 20, 94.1%", "agrees 20, 94.2%")
    assert not alike("agrees 20, 94.1%", "agrees 21, 94.1%")
    assert not alike("agrees 20", "differs 20")


def test_the_papers_page(audited, reproduced):
    writers = SCRIPT["paper_writers"](
        lambda model: replace(audited, entries=[e for e in audited.entries if e.model == model]),
        lambda model: replace(
            reproduced, papers=[p for p in reproduced.papers if p.model == model]
        ),
    )
    page = (ROOT / "docs" / "papers.md").read_text("utf-8")
    assert all(f"<!-- table: {key} -->" in page for key in writers)
    old, new = page.splitlines(), SCRIPT["rewritten"](page, writers).splitlines()
    stale = [b for a, b in zip(old, new, strict=False) if not alike(a, b)]
    assert not stale and len(old) == len(new), f"Run `make tables`. It would write: {stale[:3]}"


def test_only_marked_regions_are_rewritten():
    page = "a\n<!-- table: x y -->\n{}<!-- end -->\nb\n<!-- table: z -->\nkept\n<!-- end -->\n"
    writers = {"x y": lambda: r"new \1"}
    for old in ("", "old\n", "\nnew \\1\n\n"):
        assert SCRIPT["rewritten"](page.format(old), writers) == page.format("\nnew \\1\n\n")
    with pytest.raises(ValueError, match="have an <!-- end -->"):
        SCRIPT["rewritten"]("<!-- table: x y -->\nprose\n" + page, writers)
