"""The `altkit` command."""

import io
import json
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from contextlib import redirect_stdout

from altkit._errors import AltkitWarning, InputError, NoEstimateError
from altkit._io.options import OptionsNeeded
from altkit_lanes import CompilerOff

from .arguments import parser, passed_over
from .output import Output
from .quoting import command_line

DONE, WRONG_INPUT, NO_ESTIMATE, INTERRUPTED, PIPE_CLOSED = 0, 2, 3, 130, 141


def _say(kind: str, message: object) -> None:
    from altkit._present.text import printable

    for line in str(message).split("\n"):
        print(f"altkit: {kind}: {printable(line)}", file=sys.stderr)


def _check_outputs(args: Namespace) -> None:
    """Refuse a path before the work is done, and never write over an input."""
    inputs = [getattr(args, name, None) for name in ("data", "profile", "use_profile", "study")]
    taken = {os.path.realpath(os.path.expanduser(path)) for path in inputs if path}
    for name in ("report", "csv", "latex"):
        if (path := getattr(args, name, None)) is not None:
            target = os.path.realpath(os.path.expanduser(path))
            if target in taken:
                raise InputError(f"--{name} {path} would write over another file of this run.")
            if os.path.isdir(target) or not os.path.isdir(os.path.dirname(target)):
                raise InputError(f"--{name} {path}: give a file in a folder that exists.")
            taken.add(target)


def _run(args: Namespace) -> int:
    try:
        _check_outputs(args)
        # A user's own model file may print, and standard output is for the result alone.
        with warnings.catch_warnings(), redirect_stdout(sys.stderr):
            warnings.simplefilter("always", AltkitWarning)
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            output = args.run(args)
    except OptionsNeeded as error:
        _say("error", f"{error.problem}\nTry: {args.command_line} {command_line(error.words)}")
        return WRONG_INPUT
    except (InputError, CompilerOff) as error:
        _say("error", error)
        return WRONG_INPUT
    except NoEstimateError as error:
        output = Output({"status": error.status, "reason": error.reason}, "", error.reason)
    if args.json or output.text:
        print(
            json.dumps(output.document, indent=2, allow_nan=False) if args.json else output.text,
            flush=True,
        )
    # A terminal has just shown the reason with the result.
    if output.failure and (args.json or not output.text or not sys.stdout.isatty()):
        _say("no estimate", output.failure)
    return NO_ESTIMATE if output.failure else DONE


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    args = parser().parse_args(words)
    args.command_line = command_line(["altkit", *words])
    for message in passed_over(args):
        _say("warning", message)
    try:
        return _run(args)
    except KeyboardInterrupt:
        print("altkit: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
