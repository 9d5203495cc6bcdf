"""Vector code and a cache from Numba. All use of Numba's internals is here. Not public."""
