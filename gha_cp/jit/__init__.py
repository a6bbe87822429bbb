"""Kernels: Python functions that run interpreted or compiled, with the same result.

`marks` and `primitives` are what kernels are written with, and `running` chooses how they run.
Only `compiler` imports Numba.
"""
