"""altkit leaves its process as it found it, and writes commands that a shell reads back."""

import shlex
import subprocess
import sys
import time

import pytest

from altkit._cli.quoting import command_line
from altkit._workers import on_threads
from oracle import EXAMPLES


def test_a_simulation_leaves_the_start_method_open():
    program = (
        "import multiprocessing, altkit as ak;"
        f"ak.simulate({str(EXAMPLES / 'weibull_geometric.toml')!r}, 10, 1);"
        "print(multiprocessing.get_start_method(allow_none=True))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "None\n"


def test_commands_are_quoted_for_their_shell():
    words = ["altkit", r"C:\data\a.csv", "My tests\\", "a=normal(0,1)", "50,100", 'say "a"', ""]
    assert shlex.split(command_line(words, windows=False)) == words
    assert command_line(words, windows=True) == (
        r'altkit C:\data\a.csv "My tests\\" "a=normal(0,1)" "50,100" "say \"a\"" ""'
    )


def test_a_timeout_in_the_work_is_not_taken_for_the_waits_own():
    def work(chunk):
        raise TimeoutError("mine")

    with pytest.raises(TimeoutError, match="mine"):
        list(on_threads(work, 2, 2))


@pytest.mark.parametrize("workers", [2, 5])
def test_each_chunk_is_done_once_and_errors_come_in_order(workers):
    done, found = [], []

    def work(chunk):
        done.append(chunk)
        time.sleep(0.001 * (chunk % 3))
        if chunk >= 40:
            raise ValueError(chunk)
        return chunk

    with pytest.raises(ValueError, match=r"^40$"):
        found.extend(on_threads(work, 60, workers))
    assert found == list(range(40))
    assert len(set(done)) == len(done)
