"""What the compiler goes by: the marks on kernels, and the types of arguments."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

_Function = TypeVar("_Function", bound=Callable[..., Any])
# For each part of a routine, whether it is compiled into its callers.
INLINED: dict[Callable[..., Any], bool] = {}


def kernel(function: _Function) -> _Function:
    """A part of a routine. It allocates nothing, which spares all reference counting."""
    INLINED[function] = False
    return function


def hot(function: _Function) -> _Function:
    """A kernel in an inner loop. As a call, it would pass each field of its records one by one."""
    INLINED[function] = True
    return function


def types_of(value: object) -> object:
    """Tells the same values apart as `numba.typeof`."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
    if isinstance(value, tuple):
        return type(value), *map(types_of, value)
    return type(value.item() if isinstance(value, np.generic) else value)
