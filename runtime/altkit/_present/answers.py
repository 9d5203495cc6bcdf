"""A fit's answers about life in use, as rows of a table and as sentences."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from altkit._shown import Document
from altkit._targets.questions import in_fit

from .sections import Section
from .wording import confidence, customary, figure, in_use, life, method, per, percent


class Quantity(NamedTuple):
    name: str
    row: Document
    unit: str = ""
    digits: int = 5
    endless: str = "infinite"  # what stands for an estimate that is so

    def number(self, key: str) -> str:
        if key == "estimate" and self.row.get("infinite"):
            return self.endless
        return "open" if key in self.row["open"] else figure(self.row[key], self.digits)

    def amount(self, key: str) -> str:
        known = self.unit and self.row[key] is not None
        return f"{self.number(key)} {self.unit}" if known else self.number(key)

    def cells(self) -> list[str]:
        se = "fixed" if self.row.get("fixed") else figure(self.row["se"])
        name = f"{self.name} ({self.unit})" if self.unit else self.name
        return [name, self.number("estimate"), se, self.number("lower"), self.number("upper")]


def table(
    title: str, what: str, quantities: Iterable[Quantity], lines: Sequence[str] = ()
) -> list[Section]:
    header = [what, "estimate", "std. error", "lower", "upper"]
    rows = [q.cells() for q in quantities]
    return [Section(title, lines, header, rows)] if rows else []


def _digits(row: Document) -> int:
    """Enough digits to tell a reliability such as 0.9999993 from 1."""
    known = [1 - row[key] for key in ("estimate", "lower", "upper") if row[key] is not None]
    shortfall = min((gap for gap in known if gap), default=1)
    return next((d for d in range(5, 16) if shortfall > 10.0 ** (2 - d)), 16)


def _span(time: float, unit: str) -> str:
    return f"{figure(time, 6)} {unit.removesuffix('s') if time == 1 else unit}".rstrip()


def quantities(fit: Document, entry: Document) -> list[Quantity]:
    """For one use: what was asked, and then what is always given."""
    unit, aged = fit["time_unit"] or "", "age" in fit

    def time(value: float) -> str:
        return _span(value, unit) if unit else f"time {figure(value, 6)}"

    remaining = "remaining " if aged else ""
    found = [
        Quantity(remaining + life(row["p"]), row, unit, endless="never reached")
        for row in entry["quantiles"]
    ]
    for row in entry["reliability"]:
        span = _span(row["time"], f"more {unit}")
        name = f"reliability for {span}" if aged else f"reliability at {time(row['time'])}"
        found.append(Quantity(name, row, digits=_digits(row)))
    for row in entry["hazard"]:
        name = f"failure rate at {time(row['time'])}"
        found.append(Quantity(name, row, per(unit)))
        if "fit" in row:
            found.append(Quantity(name, {**row, **row["fit"]}, "FIT"))
    letter = customary(fit, "scale")
    scale = f"characteristic life, {letter}" if letter else "time scale"
    if "p" in entry.get("scale", ()):
        scale = "characteristic life, 63.2% failed"
    elif "defective" in fit["parameters"]:
        scale += " of those that can fail"
    names = {"scale": scale, "threshold": "threshold", "mean": "mean life"}
    names["mean_remaining"] = "mean remaining life"
    for key, name in names.items():
        endless = "infinite" if key != "scale" else "never reached"
        found += [Quantity(name, entry[key], unit, endless=endless)] if key in entry else []
    return found


def where(fit: Document, entry: Document) -> str:
    """The circumstances of an answer, with a leading space. A model with no stress has none."""
    words = [in_use(entry["use"])] if entry["use"] else []
    if "use_profile" in fit:
        words.append("under the duty cycle")
    elif not words and any(level["stress"] for level in fit["data"]["levels"]):
        words.append("in use")
    return "".join(f" {word}" for word in words)


def explanations(fit: Document, entry: Document) -> list[str]:
    lines, unit = [], fit["time_unit"] or ""
    if "age" in fit:
        lines.append(
            f"Remaining life and reliability are for a unit that has lasted "
            f"{_span(fit['age'], unit)}. The other rows count from new."
        )
    else:
        lines += [
            f"The {life(row['p'])} is the time by which {percent(row['p'])} of units fail."
            for row in entry["quantiles"][:1]
        ]
    if cycle := fit.get("use_profile"):
        period = _span(cycle["period"], unit)
        lines += [f"The duty cycle of {cycle['source']} repeats every {period}.", *cycle["notes"]]
    for row in entry["hazard"][:1] if not unit else ():
        key = next((key for key in ("estimate", "upper", "lower") if row[key] is not None), None)
        if key is not None and row[key]:
            rate = figure(in_fit(row)[key])
            lines.append(
                f"If time is in hours, a failure rate of {figure(row[key])} is {rate} FIT."
            )
    return lines


def sentence(fit: Document, quantity: Quantity, circumstances: str) -> str:
    """One answer with its bounds."""
    name = quantity.name.replace(", eta", " (eta)").replace(", 63.2% failed", "")
    row, subject = quantity.row, f"{name}{circumstances}"
    if row.get("infinite"):
        verb = (
            "does not exist, since fewer units than that ever fail" if "p" in row else "is infinite"
        )
        return f"The {subject} {verb}."
    limits = [
        f"{words} {quantity.amount(side)}"
        for side, words in (("lower", "at least"), ("upper", "at most"))
        if row[side] is not None
    ]
    sure = f"{percent(fit['level'])} confidence"
    if row["estimate"] is None:
        if not limits:
            return f"The test sets no bound on the {subject}."
        return f"With {sure}, the {subject} is {limits[0]}."
    said = f"The {subject} is {quantity.amount('estimate')}"
    if fit["bound"] is not None and limits:
        return f"{said}, and {limits[0]} with {sure} ({method(fit)})."
    if not limits:
        return f"{said}, with no bounds."
    ends = f"{quantity.number('lower')} to {quantity.amount('upper')}"
    if row["upper"] is None:
        ends = f"{quantity.amount('lower')} to {quantity.number('upper')}"
    return f"{said} ({confidence(fit)} bounds: {ends})."
