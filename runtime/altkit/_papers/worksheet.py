"""Recompute one printed table: read its figures, and hold each against the study behind it."""

import csv
import inspect
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError, choices
from altkit._studies.study import Study

from .cells import LOST, Cell, Table, last_digit
from .settings import SEED, Setting, Statistic

PARAMETER = "parameter"
_FIGURE = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")

Settings = dict[object, Setting]  # that a paper's tables share, so that each is simulated once


@dataclass(frozen=True)
class PrintedTable:
    """The arguments of `Paper.table`."""

    name: str
    printed: str | os.PathLike[str] | None
    study: Study | Callable[..., Study] | None
    replicates: int | None
    columns: Mapping[str, Statistic] | None
    title: str
    method: str
    label: str | None
    options: Mapping[str, object]
    more: Callable[["Worksheet"], None] | None


class Row(dict[str, str]):
    """One line of a table, as text. It notes the headings that are read."""

    def __init__(self, cells: Mapping[str, str], where: str, seen: set[str]) -> None:
        super().__init__(cells)
        self.where, self.seen = where, seen

    def __getitem__(self, heading: str) -> str:
        if heading not in self:
            raise InputError(
                f"{self.where}: there is no column {heading!r}. {choices(heading, self)}"
            )
        self.seen.add(heading)
        return super().__getitem__(heading)


class Worksheet:
    """A table while it is recomputed. `rows` is what was printed; add to `cells` and `findings`."""

    def __init__(self, printed: PrintedTable, folder: Path, settings: Settings) -> None:
        self._printed, self._folder, self._settings = printed, folder, settings
        self._seen: set[str] = set()
        self._used: dict[Setting, None] = {}
        self.rows = [] if printed.printed is None else self.read(printed.printed)
        self.cells: list[Cell] = []
        self.findings: list[str] = []
        self.method = printed.method or "Recomputed at the paper's settings."

    def read(self, source: str | os.PathLike[str]) -> list[Row]:
        """The rows of a CSV file beside the paper's file, or of CSV text."""
        if isinstance(source, str) and "\n" in source:
            name, text = "the table", source
        else:
            path = self._folder / Path(source).expanduser()
            try:
                name, text = str(path), path.read_text("utf-8-sig")
            except (OSError, UnicodeDecodeError) as error:
                reason = getattr(error, "strerror", "it is not UTF-8")
                raise InputError(f"{path}: {reason}. Give a CSV file beside the paper's.") from None
        lines = csv.reader(text.strip().splitlines(), skipinitialspace=True)
        cells = [
            (k, [cell.strip() for cell in line]) for k, line in enumerate(lines, 1) if any(line)
        ]
        if len(cells) < 2 or len(set(header := cells[0][1])) < len(header):
            raise InputError(f"{name} needs a line of different headings, and then its rows.")
        for number, line in cells:
            if len(line) != len(header):
                raise InputError(
                    f"{name}, line {number}: {len(line)} cells are under {len(header)} headings."
                )
        return [
            Row(dict(zip(header, line, strict=True)), f"{name}, line {number}", self._seen)
            for number, line in cells[1:]
        ]

    def setting(self, row: Row, **options: object) -> Setting:
        """The study at a row's settings, with any more options for `simulate`."""
        table, given = self._printed, {key: row[key] for key in self._arguments()}
        options = {**table.options, **options}
        label = ", ".join(f"{key} = {text}" for key, text in given.items())
        label = label if table.label is None else table.label.format_map(row)
        key = table.study, repr(given), repr(options), table.replicates, label
        if key not in self._settings:
            study = table.study
            if callable(study):
                study = study(**{name: _typed(text) for name, text in given.items()})
            if not isinstance(study, Study):
                raise InputError(f"{row.where}: the study must be an altkit.Study, not {study!r}.")
            self._settings[key] = Setting(label, study, table.replicates, options)
        if options == table.options:
            self._used[self._settings[key]] = None
        return self._settings[key]

    def compare(
        self, row: str, column: str, printed: str | None, value: float, **more: object
    ) -> Cell:
        """Add a cell. `more` may give its `mc_se`, `allowance`, `bound` and `evidence`."""
        figure = _figure(printed, f"row {row}, column {column}")
        self.cells.append(replace(Cell(row, column, figure, float(value)), **more))  # type: ignore[arg-type]
        return self.cells[-1]

    def column(self, heading: str) -> list[Cell]:
        return [cell for cell in self.cells if cell.column == heading]

    @staticmethod
    def propagated(
        function: Callable[[Floats], Floats], figures: Sequence[str]
    ) -> tuple[Floats, Floats]:
        """A function of printed figures, and the most that their rounding can move it."""
        x = np.array(figures, dtype=float)
        value = np.asarray(function(x))
        nudges = np.diag([last_digit(figure) / 2 for figure in figures])
        return value, np.sum([np.abs(function(x + nudge) - value) for nudge in nudges], axis=0)

    def finished(self) -> Table:
        table = self._printed
        for row in self.rows if table.study is not None else ():
            self.cells += self._declared(row)
        if table.more is not None:
            table.more(self)
        if not self.cells:
            raise InputError("No figure was recomputed. Give columns= or more=.")
        if unread := [
            heading for row in self.rows[:1] for heading in row if heading not in self._seen
        ]:
            self.findings.append(f"Not recomputed: {', '.join(unread)}.")
        runs = [
            {
                "setting": setting.label,
                "replicates": setting.replicates,
                "paper_replicates": setting.theirs,
                "seed": SEED,
                "no_estimate": setting.replicates - setting.simulated["outcomes"]["converged"],
            }
            for setting in self._used
            if any(cell.mc_se is not None or "simulated" in cell.evidence for cell in self.cells)
            and "simulated" in vars(setting)
        ]
        return Table(table.name, table.title, self.method, self.cells, self.findings, runs)

    def _arguments(self) -> list[str]:
        """The columns that the study is a function of."""
        study, header = self._printed.study, self.rows[0] if self.rows else {}
        arguments = inspect.signature(study).parameters.values() if callable(study) else ()
        required = (a for a in arguments if a.kind not in (a.VAR_KEYWORD, a.VAR_POSITIONAL))
        return [a.name for a in required if a.name in header or a.default is a.empty]

    def _declared(self, row: Row) -> Iterator[Cell]:
        columns = self._printed.columns
        if columns is None:
            labels = [*self._arguments(), PARAMETER]
            columns = {heading: _spelled(heading) for heading in row if heading not in labels}
        setting, name = self.setting(row), row.get(PARAMETER)
        self._seen.add(PARAMETER)
        for heading, statistic in columns.items():
            figures = {
                s: _figure(row[h], f"{row.where}, column {h}") or LOST for h, s in columns.items()
            }
            figures[statistic] = row[heading] or LOST
            cell = setting.cell(statistic, name, heading, figures)
            yield cell if row[heading] else replace(cell, printed=None)


def recompute(printed: PrintedTable, folder: Path, settings: Settings) -> Table:
    return Worksheet(printed, folder, settings).finished()


def _spelled(heading: str) -> str:
    """A heading as the name of a statistic. A parameter's name in it keeps its case."""
    first, space, rest = heading.partition(" ")
    return first.lower() + space + rest


def _figure(text: str | None, where: str) -> str | None:
    if text and text != LOST and not (isinstance(text, str) and _FIGURE.fullmatch(text)):
        raise InputError(
            f"{where}: {text!r} is not a printed figure. Give its digits as text, or {LOST} if it "
            "cannot be read."
        )
    return text or None


def _typed(text: str) -> int | float | str:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text
