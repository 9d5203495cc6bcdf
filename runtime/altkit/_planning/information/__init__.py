"""The expected information of any test, with its expected failures and durations.

`pieces` cuts a test where the clock acts. Within a piece, `risk` and `death_chain` give the units
at risk against the cumulative hazard, and `ageing` gives that hazard along the path. `tally`
integrates one against the other. `steady` does so for many plain tests at once, and `expectations`
is the way in.
"""
