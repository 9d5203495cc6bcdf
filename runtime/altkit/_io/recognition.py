"""Find the roles that neither an option nor a certain header has filled.

What is plain from a header and its cells is read, and noted. What is not is guessed at, and one
error then gives all the guesses as options to try.
"""

import re
from collections.abc import Mapping, Sequence

from altkit._io.dates import looks_like_dates
from altkit._io.headers import header_key
from altkit._io.labels import label_number
from altkit._io.numerals import NO_NUMBER
from altkit._io.options import OptionsNeeded, column_flag, column_option
from altkit._io.quantities import has_marks
from altkit._io.readouts import refusal, status_advice
from altkit._io.status import status_form
from altkit._io.table import Table, listed
from altkit._io.vocabulary import (
    counts_failures,
    like_count,
    like_status,
    may_hold_status_words,
    stated_sense,
    usual_kind,
)
from altkit._io.wide import refuse_if_wide

_LOWER, _UPPER = ("start", "last seen"), ("end", "state end")
_DATED = {"start_date": ("start", "start date"), "end_date": (*_UPPER, "end date", "life")}
_STATUS = {"status", "censored"}
_ABOUT_CENSORING = re.compile("cens|zens|susp|surviv|run")


def recognise(
    table: Table, roles: Mapping[str, int], free: Sequence[int], chosen: Mapping[str, str]
) -> dict[str, int]:
    """All the roles: those given, and those found among the `free` columns."""
    for index in roles.values():  # these set the number of rows of a mapping
        table.column(index)
    search = _Search(table, dict(roles), list(free), chosen)
    certain = "time" in roles or {"lower", "upper"} <= roles.keys()
    search.count()
    if not certain:
        search.times()
    if not _STATUS & chosen.keys() and ("time" in roles or not certain):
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
        if "count" not in self.chosen:
            self._refuse_readouts()
        if "count" in self.roles or "count" in self.chosen:
            return
        if len(plain := self.usual("count")) == 1:
            return self.read("count", plain[0])
        for index in self.free:
            header = self.headers[index]
            if (
                like_count(header)
                and usual_kind(header) not in ("time", "life")
                and any(label_number(cell) is not None for cell in self.table.sample(index))
            ):
                return self.doubt(
                    f"column {header!r} may count the units in each row. If each row is one unit, "
                    f"give {column_flag('count', '')} in its place.",
                    count=index,
                )

    def _refuse_readouts(self) -> None:
        """The failures among so many units are no status, and neither number is the count."""
        for failures in (index for index in self.free if counts_failures(self.headers[index])):
            if "count" not in self.roles:
                tested = [i for i in self.free if i != failures and like_count(self.headers[i])]
                otherwise = f"If each row is one unit, give {column_option('count', '')}."
            else:
                tested = [] if self.roles.keys() & _STATUS else [self.roles["count"]]
                otherwise = status_advice(self.headers[failures])
            if tested:
                raise refusal(self.table, failures, tested[0], otherwise)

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
        if not {"entry"} & {*self.roles, *self.chosen} and len(entry := self.usual("entry")) == 1:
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
        starts, ends = self.table.sample(lower), self.table.sample(upper)
        shared = "count" in self.roles or len(set(ends)) < len(ends)
        if "date" not in header_key(self.headers[lower]) and (
            usual_kind(self.headers[lower]) == "last seen"
            or not re.search("start|begin|from", header_key(self.headers[lower]))
            or any(map(NO_NUMBER.fullmatch, starts + ends))
            or any(map(str.__eq__, starts, ends))
            or (shared and set(starts) & set(ends))
        ):
            self.read("lower", lower)
            self.read("upper", upper)
        else:
            start, end = self.headers[lower], self.headers[upper]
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
        if stated := [self.roles[role] for role in ("status", "censored") if role in self.roles]:
            return self._refuse_second(stated[0])
        suspects, plain = [], {}
        for index in self.free:
            header = self.headers[index]
            sense = stated_sense(header)
            named = like_status(header) or bool(sense and any(self.table.sample(index)))
            form = status_form(self.table, index, named)
            if form == "words" and named:
                return self.read("status", index)
            if form in ("answers", "ticks") and not sense and re.match("cens", header_key(header)):
                sense = "censored"
            if sense and form in ("flags", "answers", "ticks"):
                plain[index] = sense
            elif may_hold_status_words(header) and form in ("words", "mixed"):
                words = status_form(self.table, index, named=True) == "words"
                plain |= {index: "status"} if words else {}
            if named or form:
                suspects.append(index)
        if len(plain) == 1:
            index, role = plain.popitem()
            self.read(role, index)
        elif suspects and not self._survivors_are_marked():
            index = [*plain, *(i for i in suspects if like_status(self.headers[i])), *suspects][0]
            header = self.headers[index]
            reverse = _ABOUT_CENSORING.search(header_key(header))
            role, other = ("censored", "status") if reverse else ("status", "censored")
            meanings = {"status": "failed", "censored": "still running"}
            self.doubt(
                f"column {header!r} may say which units failed. The option below takes 1 in it "
                f"to mean {meanings[role]}; if it means {meanings[other]}, give "
                f"{column_flag(other, header or 'HEADER')} in its place, and if every unit failed, "
                f"{column_flag('status', '')}.",
                **{role: index},
            )

    def _survivors_are_marked(self) -> bool:
        if "upper" in self.roles:
            return any(map(NO_NUMBER.fullmatch, self.table.sample(self.roles["upper"])))
        return "time" in self.roles and has_marks(self.table.column(self.roles["time"]))

    def _refuse_second(self, first: int) -> None:
        for index in self.free:
            header, status = self.headers[index], self.headers[first]
            about = re.search("cens|zens|susp", header_key(header))
            if about and status_form(self.table, index, named=False):
                role = "status" if self.roles.get("status") == first else "censored"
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
