"""Kernels: Python functions that run interpreted or compiled, with the same result.

`marks` and `primitives` are what kernels are written with. `routines` makes one callable from
Python, and `running` chooses how it runs. Only `compiler` imports Numba.
"""
