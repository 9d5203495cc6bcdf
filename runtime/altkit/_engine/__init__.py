"""The compiled loop: rows into blocks, a start, guarded Newton-Raphson, and a verdict.

It knows no distribution. A model arrives as a design matrix and the addresses of its kernels.
Nothing here allocates, so Python hands in every array (see `layout`).
"""
