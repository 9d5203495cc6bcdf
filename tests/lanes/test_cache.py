"""What makes a cache entry stale, and what becomes of old ones."""

import os
import subprocess
import sys
import time

import pytest

from altkit._engine import fitting, profile
from altkit_kernels import weibull
from altkit_lanes import cache, linking, store
from altkit_lanes.jit import entry
from altkit_lanes.linking import linked


@pytest.fixture
def folder(monkeypatch, tmp_path):
    monkeypatch.setenv("ALTKIT_CACHE_DIR", str(tmp_path))
    store.folder.cache_clear()
    yield tmp_path
    store.folder.cache_clear()


def test_an_entry_is_stamped_with_what_it_imports_and_no_more():
    solver, kernel = cache.sources_of(fitting.__name__), cache.sources_of(weibull.__name__)
    assert {"altkit._engine.algebra", "altkit_lanes.vector", "altkit_lanes.pipeline"} <= {*solver}
    assert profile.__name__ not in solver
    assert "altkit_lanes.functions" in kernel
    assert not [name for name in [*solver, *kernel] if "special" in name]
    assert not [name for name in kernel if name.startswith("altkit.")]


def test_entries_unused_for_a_month_go_and_other_files_stay(folder):
    unused, used = (f"altkit_kernels.weibull.curve-{digit * 24}" for digit in "01")
    for name in (unused, used, "notes.txt"):
        store.write(name, "stamp", b"code")
        os.utime(folder / name, (time.time() - 40 * 86400,) * 2)
    assert store.read(used, "stamp") == b"code"
    store._prune.cache_clear()
    store.write("new", "stamp", b"code")
    assert {path.name for path in folder.iterdir()} == {used, "notes.txt", "new"}


def test_an_entry_with_another_stamp_is_a_miss(folder):
    store.write("entry", "old sources", b"code")
    assert store.read("entry", "old sources") == b"code"
    assert store.read("entry", "new sources") is None


def test_with_no_folder_to_write_to_nothing_is_kept(folder, monkeypatch):
    (blocked := folder / "a file").touch()
    monkeypatch.setattr(store, "_candidates", lambda: [blocked / "cache"])
    store.write("entry", "stamp", b"code")
    assert (store.folder(), store.read("entry", "stamp")) == (None, None)


def test_with_the_compiler_turned_off_the_command_says_so_in_one_line(tmp_path):
    (data := tmp_path / "data.csv").write_text("time\n1\n2\n4\n")
    done = subprocess.run(
        [sys.executable, "-m", "altkit", "fit", data, "--dist", "weibull"],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert done.stderr.count("\n") == 1
    assert "NUMBA_DISABLE_JIT" in done.stderr


@linked
def _seldom(x: float) -> float:
    return 2.0 * x


@entry
def _often(x):
    return _seldom(x) if x > 0.0 else x


def test_a_linked_function_is_compiled_when_reached_and_ctrl_c_gets_out(folder, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(linking._dispatchers[__name__, "_seldom"], "compile", interrupt)
        assert _often(-1.0) == -1.0
        with pytest.raises(KeyboardInterrupt):
            _often(1.0)
    assert _often(1.5) == 3.0
