"""What a command is. Its module imports nothing heavy until it runs, so that --help is instant."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .output import Output


class Command(NamedTuple):
    name: str
    summary: str
    examples: Sequence[str]
    add_options: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], Output]
    report: bool = False  # whether it takes --report
