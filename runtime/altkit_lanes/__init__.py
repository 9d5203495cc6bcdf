"""Vector code and a cache from Numba. All use of Numba's internals is in this package."""


class CompilerOff(RuntimeError):
    """Numba has been told not to compile."""
