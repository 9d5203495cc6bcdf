"""The headers that people, and programs such as Minitab, JMP and Weibull++, give their columns."""

import re
from functools import lru_cache

from altkit._io.headers import bare_key, header_key, header_words, without_unit
from altkit._io.units import TIME_UNITS, time_unit_named

# These are certain, and come before any other. The role's own name is first.
CERTAIN = {
    "time": ("time",),
    "lower": ("lower",),
    "upper": ("upper",),
    "status": ("status", "failed", "is failed", "event"),
    "censored": ("censored", "is censored", "right censored", "suspended", "is suspended"),
    "count": ("count", "counts", "qty", "quantity"),
    "entry": ("entry",),
}

_SPELLINGS = [word for words in TIME_UNITS.values() for word in words.split("|")]
# Abbreviations such as "min" and "rev" mean other things when they stand alone.
_PLURALS = [word.rstrip("?") for word in _SPELLINGS if word.endswith("s?")]
_TIME = f"(?:times?|mileage|distance|km|hour|hr|cycle|day|month|{'|'.join(_PLURALS)})"
_DATE = f"(?:date|datetime|timestamp|{_TIME})"
_FAILURE = "(?:fail|failure|event|breakdown|rupture|fracture)"
_UNITS = "(?:units|items|specimens|samples|devices|parts)"
# Each kind of header, written without spaces or its unit. The first that matches is taken.
_USUAL = {
    "life": rf"{_TIME}(to|at|of|until|till|before)({_FAILURE}(or\w+)?|fors)|{_TIME}failed|ttf|nf"
    rf"|({_FAILURE}(or\w+)?|failed|survival|fatigue)?(life|lives|life{_TIME})"
    rf"|({_FAILURE}(or\w+)?|failed|survival){_TIME}",
    "time": rf"(test|run|running|operating|elapsed|service|exposure|total|observed|n(o|umber)of)?"
    rf"({_TIME}|duration)|{_TIME}(ontest|inservice|tested|run|elapsed)|age|elapsed",
    "last seen": rf"last(inspected|inspection|good|ok|pass|passed){_TIME}?",
    "state end": f"stateend{_TIME}?",
    "start": rf"(interval|test)?(start|started|begin|left|lower|from)({_DATE}|bound|limit)?"
    rf"|{_DATE}(start|started|left|lower|from)|startofinterval",
    "end": rf"(interval|test)?(end|ended|right|upper|to)({_DATE}|bound|limit)?"
    rf"|{_DATE}(end|ended|right|upper|to)|endofinterval|firstfail(ed)?",
    "start date": rf"(install(ed|ation)?|inservice|ontest){_DATE}?"
    rf"|{_DATE}(in|on|installed|inservice)",
    "end date": rf"(stop(ped)?|finish(ed)?|remov(ed|al)|offtest){_DATE}?|{_DATE}(out|off|removed)"
    rf"|({_FAILURE}|failed)date(time)?|date(of)?({_FAILURE}|failed)",
    "entry": rf"entry(age|{_TIME})|(age|{_TIME})(at|of)entry",
    "count": rf"(no|num|number|qty|quantity)(in(state|group)|(of)?{_UNITS})|unitcount",
}
_PATTERNS = {kind: re.compile(f"(?:{p})(?:(?:in)?{_TIME})?") for kind, p in _USUAL.items()}

# `cens` is 1 for a failure in many R data sets and `censor` is 0 for one in JMP; `frequency` may
# be in hertz, and `n` a serial number. So these are asked about.
_LIKE_STATUS = re.compile(
    r"cens|zens|susp|status|surviv|runout|event|fail(ed|ures?|s)?(mode)?$|^(state|delta|d|dead|death"
    r"|died|alive|observed|outcome|result|indicator|flag|running|f/s|s/f|fs|fors|statefors)$"
)
_MAY_HOLD_WORDS = re.compile(r"result|outcome|condition|state|type|code|^[fp]/?[scfp]$|pass/?fail")
_LIKE_COUNT = re.compile(
    r"count(?!ry|y|er)|qty|quantity|^(n|w|wt|num|number|freq|frequency|weights?|caseweights?"
    r"|units|multiplicity|replicates|anzahl|(n|no|num|number)(of)?(units|items|obs|fail\w*)"
    r"|samples|specimens|devices|pcs|(no|num|number)(of|in)\w+"
    r"|samplesize|units(failed|tested|ontest)|(failed|tested)units)$"
)
_FAILURES = re.compile(
    rf"(n|no|num|number|qty)?(of)?(failures|fails)"
    rf"|(n|no|num|number|qty|{_UNITS})failed"
)
_SENSES = {
    "status": re.compile(r"(is|has)?(fail|failed|failure|broken|fractured)"),
    "censored": re.compile(
        r"(is|right)?(censored|suspended|suspension|runout|survived|survivor|(still)?running)"
    ),
}
_YES_OR_NO = re.compile(r"(y/?n|yes/?no|[01]/[01]|true/?false|t/f|flag)?$")
_MEANING = r"(?:(fail|event)|cens|susp|surv|run|still)"
_LEGEND = re.compile(rf"\b([01])\s*(?:[=:-]|if|for)\s*{_MEANING}", re.IGNORECASE)
_LEGEND_REVERSED = re.compile(rf"\b{_MEANING}\w*\s*[=:]\s*([01])\b", re.IGNORECASE)


@lru_cache(maxsize=4096)
def usual_kind(header: str) -> str:
    """What a header usually stands for: a key of `_USUAL`, or ""."""
    if len(header) > 80:
        return ""
    if without_unit(header) == "t":  # a capital T is a temperature
        return "time"
    words = header_words(without_unit(header)).split()
    keys = ["".join(words)]
    if len(words) > 1 and (time_unit_named(words[-1]) or words[-1] in ("n", "nf", "t")):
        keys.append("".join(words[:-1]).removesuffix("in"))
    matches = (kind for key in keys for kind, form in _PATTERNS.items() if form.fullmatch(key))
    return next(matches, "")


def like_status(header: str) -> bool:
    return any(_LIKE_STATUS.search(key(header)) for key in (bare_key, header_key))


def may_hold_status_words(header: str) -> bool:
    return like_status(header) or bool(_MAY_HOLD_WORDS.search(bare_key(header)))


def like_count(header: str) -> bool:
    return bool(_LIKE_COUNT.search(bare_key(header)))


def counts_failures(header: str) -> bool:
    return bool(_FAILURES.fullmatch(bare_key(header)))


def stated_sense(header: str) -> str:
    """The role of a column of yes and no, "status" or "censored", if its header leaves no doubt."""
    if senses := legend_senses(header):
        return senses.pop() if len(senses) == 1 else ""
    key = _YES_OR_NO.sub("", header_key(header), count=1)
    return next((role for role, form in _SENSES.items() if form.fullmatch(key)), "")


def legend_senses(text: str) -> set[str]:
    """The roles that a legend such as `1 = failed` gives to a column."""
    pairs = _LEGEND.findall(text) or [pair[::-1] for pair in _LEGEND_REVERSED.findall(text)]
    return {"status" if (digit == "1") == bool(failed) else "censored" for digit, failed in pairs}
