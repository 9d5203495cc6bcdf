"""The way in for life data and stress profiles.

`sources` turns any input into a `Table` of unchecked cells; `roles` picks its columns; `numerals`,
`status` and `labels` read them; `life_data` and `profiles` check what they say.
"""

from altkit._io.life_data import read_life_data, take
from altkit._io.options import ReadOptions
from altkit._io.profiles import match_groups, read_duty_cycle, read_profile

__all__ = [
    "ReadOptions",
    "match_groups",
    "read_duty_cycle",
    "read_life_data",
    "read_profile",
    "take",
]
