"""Find the roles that neither an option nor a certain header has filled.

What is plain from a header and its cells is read, and noted. What is not is guessed at, and one
error then gives all the guesses as options to try.
"""

import re
from collections.abc import Mapping, Sequence

from altkit._io.dates import looks_like_dates
from altkit._io.headers import header_key
from altkit._io.labels import has_numbers, label_number
from altkit._io.numerals import NO_NUMBER
from altkit._io.options import OptionsNeeded, column_flag
from altkit._io.quantities import has_marks
from altkit._io.status import status_form
from altkit._io.table import Table, listed
from altkit._io.vocabulary import (
    like_count,
    like_status,
    may_hold_status_words,
    stated_sense,
    usual_kind,
)
from altkit._io.wide import refuse_if_wide

from . import readouts

_LOWER, _UPPER = ("start", "last seen"), ("end", "state end")
_DATED = {"start_date": ("start", "start date"), "end_date": (*_UPPER, "end date", "life")}
_STATUS = {"status": "failed", "censored": "still running"}  # what 1 means in each role
_ABOUT_CENSORING = re.compile("cens|zens|susp|surviv|run")


def recognise(
    table: Table, roles: Mapping[str, int], free: Sequence[int], chosen: Mapping[str, str]
) -> dict[str, int]:
    """All the roles: those given, and those found among the `free` columns."""
    for index in roles.values():  # these set the number of rows of a mapping
        table.column(index)
    search = _Search(table, dict(roles), list(free), chosen)
    certain = "time" in roles or {"lower", "upper"} <= roles.keys()
    if "count" not in chosen:
        readouts.check_headers(table, roles, free)
        search.count()
    if not certain:
        search.times()
    if not chosen.keys() & _STATUS and ("time" in roles or not certain):
        search.status()
    if search.doubts:
        words = [word for pair in search.guesses.items() for word in ("--column", "=".join(pair))]
        problem = f"{table.source}: " + "\nAlso, ".join(search.doubts)
        raise OptionsNeeded.to_try(problem, words, f"columns={dict(chosen) | search.guesses}")
    return search.roles


class _Search:
    def __init__(
        self, table: Table, roles: dict[str, int], free: list[int], chosen: Mapping[str, str]
    ) -> None:
        self.table, self.headers = table, table.headers
        self.roles, self.free, self.chosen = roles, free, chosen
        self.doubts: list[str] = []
        self.guesses: dict[str, str] = {}

    def read(self, role: str, index: int) -> None:
        self.roles[role] = index
        self.free.remove(index)
        self.table.notes.append(f"Column {self.headers[index]!r} was read as {role}.")

    def doubt(self, sentence: str, **guesses: int | None) -> None:
        self.doubts.append(sentence)
        for role, index in guesses.items():
            self.guesses[role] = "HEADER" if index is None else self.headers[index] or "HEADER"
            if index in self.free:
                self.read(role, index)

    def usual(self, *kinds: str, dates: bool = False) -> list[int]:
        return [
            index
            for index in self.free
            if usual_kind(self.headers[index]) in kinds
            and looks_like_dates(self.table.sample(index)) == dates
        ]

    def count(self) -> None:
        if "count" in self.roles:
            return
        plain = [i for i in self.usual("count") if re.search(r"\d", "".join(self.table.sample(i)))]
        if len(plain) == 1:
            return self.read("count", plain[0])
        for index in self.free:
            header = self.headers[index]
            if (
                like_count(header)
                and usual_kind(header) not in ("time", "life")
                and has_numbers(self.table, index)
            ):
                return self.doubt(
                    f"column {header!r} may count the units in each row. If each row is one unit, "
                    f"give {column_flag('count', '')} in its place.",
                    count=index,
                )

    def times(self) -> None:
        if self.roles.keys() & _DATED:
            return self._complete({role: self.usual(*_DATED[role], dates=True) for role in _DATED})
        lower, upper = self.usual(*_LOWER), self.usual(*_UPPER)
        times = self.usual("life") or self.usual("time")
        if self.roles.keys() & {"lower", "upper"}:
            return self._complete({"lower": lower, "upper": upper})
        starts, ends = (self.usual(*kinds, dates=True) for kinds in _DATED.values())
        if self.usual("last seen") and not upper:
            upper, times = times, []
        if len(lower) == len(upper) == 1 and not times:
            self._bounds(lower[0], upper[0])
        elif len(times + upper) == 1 and not lower and (times or self.usual("state end")):
            self.read("time", (times + upper)[0])
        elif len(starts) == len(ends) == 1 and not times + lower + upper:
            self.read("start_date", starts[0])
            self.read("end_date", ends[0])
        else:
            self._guess_times(times + upper, starts, ends)
        if "entry" not in {*self.roles, *self.chosen} and len(entry := self.usual("entry")) == 1:
            self.read("entry", entry[0])

    def _complete(self, pair: dict[str, list[int]]) -> None:
        """One of a pair of roles is filled."""
        given = next(self.headers[self.roles[role]] for role in pair if role in self.roles)
        for role, found in pair.items():
            if role not in self.roles and len(found) == 1 and role not in self.chosen:
                self.read(role, found[0])
            elif role not in self.roles:
                guess = {role: found[0] if found else None}
                self.doubt(f"there is a column {given!r} but no {role!r}.", **guess)

    def _bounds(self, lower: int, upper: int) -> None:
        """A start and an end may also be two readings of a clock, or the ages of one unit."""
        start, end = self.headers[lower], self.headers[upper]
        starts, ends = self.table.sample(lower), self.table.sample(upper)
        shared = "count" in self.roles or len(set(ends)) < len(ends)
        if "date" not in header_key(start) and (
            usual_kind(start) == "last seen"
            or not re.search("start|begin|from", header_key(start))
            or any(map(NO_NUMBER.fullmatch, starts + ends))
            or any(map(str.__eq__, starts, ends))
            or (shared and set(starts) & set(ends))
        ):
            self.read("lower", lower)
            self.read("upper", upper)
        else:
            self.doubt(
                f"columns {start!r} and {end!r} may be the inspections between which units failed. "
                "If they are the ages at which a unit came under observation and left it, give "
                f"{column_flag('entry', start)} {column_flag('time', end)} in their place. "
                "If they are dates, save them as 2025-01-31.",
                lower=lower,
                upper=upper,
            )

    def _guess_times(self, usual: list[int], starts: list[int], ends: list[int]) -> None:
        refuse_if_wide(self.table)
        problem = f"the headers are {listed(filter(None, self.headers), most=40)}, and "
        dated = [index for index in self.free if looks_like_dates(self.table.sample(index))]
        if not usual and len(dated) > 1:
            start = (starts or [index for index in dated if index not in ends] or dated)[0]
            end = next(index for index in ends + dated if index != start)
            problem += "it is not plain which dates are a unit's start and its end."
            return self.doubt(problem, start_date=start, end_date=end)
        variety = {index: _variety(self.table.sample(index)) for index in usual or self.free}
        best = max(variety, key=variety.__getitem__, default=None)
        if best is not None and not usual and not variety[best]:
            best = None
        self.doubt(problem + "it is not plain which holds the times.", time=best)

    def status(self) -> None:
        """Before every unit is taken to have failed, look for censoring in the other columns."""
        for role in _STATUS:
            if role in self.roles:
                return self._refuse_second(role)
        suspects, plain = [], {}
        for index in self.free:
            header = self.headers[index]
            named = like_status(header) or bool(
                stated_sense(header) and any(self.table.sample(index))
            )
            form = status_form(self.table, index, named)
            if form == "words" and named:
                return self.read("status", index)
            if role := self._plain_role(index, form):
                plain[index] = role
            if named or form:
                suspects.append(index)
        if len(plain) == 1:
            index, role = plain.popitem()
            self.read(role, index)
        elif suspects and not self._survivors_are_marked():
            by_header = [index for index in suspects if like_status(self.headers[index])]
            self._guess_status([*plain, *by_header, *suspects][0])

    def _plain_role(self, index: int, form: str) -> str:
        """The role of a column, "status" or "censored", if its header and cells leave no doubt."""
        header = self.headers[index]
        if form in ("flags", "answers", "ticks") and (sense := stated_sense(header)):
            return sense
        if form in ("answers", "ticks") and header_key(header).startswith("cens"):
            return "censored"
        if form in ("words", "mixed") and may_hold_status_words(header):
            return "status" if status_form(self.table, index, named=True) == "words" else ""
        return ""

    def _guess_status(self, index: int) -> None:
        header = self.headers[index]
        reverse = _ABOUT_CENSORING.search(header_key(header))
        role, other = ("censored", "status") if reverse else ("status", "censored")
        self.doubt(
            f"column {header!r} may say which units failed. The option below takes 1 in it to mean "
            f"{_STATUS[role]}; if it means {_STATUS[other]}, give "
            f"{column_flag(other, header or 'HEADER')} in its place, and if every unit failed, "
            f"{column_flag('status', '')}.",
            **{role: index},
        )

    def _survivors_are_marked(self) -> bool:
        if "upper" in self.roles:
            return any(map(NO_NUMBER.fullmatch, self.table.sample(self.roles["upper"])))
        return "time" in self.roles and has_marks(self.table.column(self.roles["time"]))

    def _refuse_second(self, role: str) -> None:
        first = self.roles[role]
        for index in self.free:
            header, status = self.headers[index], self.headers[first]
            about = re.search("cens|zens|susp", header_key(header))
            if about and status_form(self.table, index, named=False):
                return self.doubt(
                    f"both {status!r} and {header!r} may say which units failed. To read the "
                    f"second, give {column_flag('status', header)} if 1 in it is a failure, or "
                    f"{column_flag('censored', header)} {column_flag('status', '')} if 1 is a "
                    "unit still running.",
                    **{role: first},
                )


def _variety(cells: list[str]) -> int:
    """How like a column of times this is: its distinct numbers, unless they count the rows."""
    numbers = {label_number(cell.strip("<>+ ")) for cell in cells} - {None}
    counting = len(cells) > 2 and numbers in ({*range(len(cells))}, {*range(1, len(cells) + 1)})
    return min(len(numbers), 1) if counting else len(numbers)
