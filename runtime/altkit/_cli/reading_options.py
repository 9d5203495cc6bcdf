"""The options that settle how a table is read."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from .values import assignments

if TYPE_CHECKING:
    from altkit._io.reading import ReadOptions


def add_to(command: ArgumentParser) -> None:
    command.add_argument("data", metavar="DATA", help="a CSV, TSV or text file, or a workbook")
    add = command.add_argument_group("reading").add_argument
    add("--column", metavar="ROLE=HEADER", action="append", default=[], help="such as time=Hours")
    add("--wide", action="store_true", help="a column of times for each stress level")
    add("--sheet", help="the data's sheet, by name or from 1")
    add(
        "--profile-sheet",
        metavar="SHEET",
        help="the sheet of the profile, or else the duty cycle's",
    )
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", help="such as utf-8 or cp1252")


def read_options(args: Namespace) -> ReadOptions:
    from altkit._io.reading import ReadOptions

    columns = assignments(args.column, "--column", str.partition)
    return ReadOptions(
        columns, args.sheet, args.profile_sheet, args.decimal, args.encoding, args.wide
    )
