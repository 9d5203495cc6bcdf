"""The mathematics of altkit: models in SymPy, and the code that is derived from them."""
