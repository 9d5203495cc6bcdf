"""What a command hands back: a document, its text, and a report if one was asked for."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import dataclass
from typing import Any

from altkit._shown import Document


@dataclass(frozen=True)
class Output:
    document: Document
    text: str
    failure: str = ""  # why there is no estimate


def text_of(document: Document) -> str:
    from altkit._present.outline import outline
    from altkit._present.text import as_text

    return as_text(outline(document), warnings=False)


def shown(args: Namespace, result: Any) -> Output:
    document = result.to_dict()
    report(args, [(result, document)])
    return Output(document, text_of(document))


def report(args: Namespace, results: list[tuple[Any, Document]]) -> None:
    if args.report is not None:
        from altkit._report.pages import write_report

        write_report(args.report, results, args.command_line)
