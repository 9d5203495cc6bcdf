"""Where a kernel finds its local scalars: what the compiler writes, and the engine must match.

Local 0 is the log time scale, 1 is an exposure, and the shapes follow. A shape's exponential lies
`MAX_LOCALS` places after it.
"""

FIRST_SHAPE = 2
MAX_LOCALS = 10
