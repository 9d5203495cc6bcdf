"""The way in for life data and stress profiles.

1. `sources` turns any input into a `Table` of unchecked cells. Text goes through `delimited`, and
   `bulk` if it is long; workbooks through `workbook`; `grid` finds the table in either.
2. `roles` picks the columns whose headers are certain, and `recognition` looks for the rest.
3. `quantities`, `numerals`, `dates`, `status` and `labels` read the cells.
4. `life_data` and `profiles` check what they say, and give the `records`.
"""

from altkit._io.life_data import read_life_data
from altkit._io.options import ReadOptions
from altkit._io.profiles import match_groups, read_duty_cycle, read_profile
from altkit._io.records import take

__all__ = [
    "ReadOptions",
    "match_groups",
    "read_duty_cycle",
    "read_life_data",
    "read_profile",
    "take",
]
