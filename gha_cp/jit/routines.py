"""A routine that Python calls, interpreted or compiled."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import update_wrapper
from typing import Any, TypeVar, cast

import numpy as np

from gha_cp.jit.marks import types_of

_Function = TypeVar("_Function", bound=Callable[..., Any])
_ONE_AT_A_TIME = threading.Lock()
_interpreting = ContextVar("interpreting", default=False)


def entry_point(function: _Function) -> _Function:
    """A routine that Python calls. Compiled, it releases the GIL, and is cached if it can be."""
    return cast(_Function, Routine(function))


def is_compiler_disabled() -> bool:
    """Numba's own switch, read as Numba reads it."""
    try:
        return int(os.environ.get("NUMBA_DISABLE_JIT", 0)) != 0
    except ValueError:
        return False


@contextmanager
def interpreting() -> Iterator[None]:
    """Within the block, this thread runs every routine in the interpreter."""
    token = _interpreting.set(True)
    try:
        yield
    finally:
        _interpreting.reset(token)


class Routine:
    """An entry point, with its machine code for each mix of argument types."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.function = function
        self._compiled: dict[object, Any] = {}
        self._kind_of: Callable[[tuple[object, ...]], object] = types_of

    def __call__(self, *arguments: object) -> Any:
        if _interpreting.get() or is_compiler_disabled():
            return self.function(*map(_viewed, arguments))
        return self.compiled_for(arguments, lambda _: None)(*arguments)

    def is_ready_for(self, arguments: tuple[object, ...]) -> bool:
        return bool(self._compiled) and self._kind_of(arguments) in self._compiled

    def compiled_for(self, arguments: tuple[object, ...], notify: Callable[[str], None]) -> Any:
        if (compiled := self._compiled.get(self._kind_of(arguments))) is not None:
            return compiled
        with _ONE_AT_A_TIME:
            from gha_cp.jit import compiler

            self._kind_of = compiler.kind_of
            if (kind := self._kind_of(arguments)) not in self._compiled:
                self._compiled[kind] = compiler.fetch_or_compile(self.function, arguments, notify)
            return self._compiled[kind]


def _viewed(value: Any) -> Any:
    """A memoryview yields Python's own numbers. NumPy's are slower, and overflow at 32 bits."""
    if isinstance(value, np.ndarray):
        return value.data
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(_viewed, value))
    return value.item() if isinstance(value, np.generic) else value
