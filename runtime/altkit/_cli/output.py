"""What a command hands back: a document, its text, and a report if one was asked for."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass

from altkit._shown import Document, Shown


@dataclass(frozen=True)
class Output:
    document: Document
    text: str
    failure: str = ""  # why there is no estimate


def text_of(document: Document) -> str:
    from altkit._present.outline import outline
    from altkit._present.text import as_text

    return as_text(outline(document), warnings=False)


def shown(args: Namespace, result: Shown) -> Output:
    document = result.to_dict()
    report(args, [(result, document)])
    return Output(document, text_of(document))


def report(args: Namespace, results: Sequence[tuple[object, Document]]) -> None:
    if args.report is not None:
        from altkit._report.pages import write_report

        write_report(args.report, results, args.command_line)
