"""How the kernels are compiled.

Numba's undocumented options and hooks only make this faster. Each is used if it is there.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic

from gha_cp.search.caching import Notify, Shelf

_Function = TypeVar("_Function", bound=Callable[..., Any])
_ONE_AT_A_TIME = threading.Lock()

# Kernels read 32-bit integers from arrays, and Numba's `int` would leave them so.
widened = cast(Callable[[int], int], np.int64)


def kernel(function: _Function) -> _Function:
    """A part of a compiled routine. It allocates nothing, which spares all reference counting."""
    # Left open, `forceinline` would be inherited from the first caller.
    return cast(_Function, _compile_part(function, forceinline=False))


def hot(function: _Function) -> _Function:
    """A kernel in an inner loop. As a call, it would pass each field of its records one by one."""
    return cast(_Function, _compile_part(function, forceinline=True))


def entry_point(function: _Function) -> _Function:
    """A routine that Python calls. It releases the GIL, and is cached where there is room."""
    return cast(_Function, Routine(function))


class Routine:
    """An entry point, with its machine code for each mix of argument types."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self._function = function
        self._compiled: dict[object, Any] = {}

    def __call__(self, *arguments: object) -> Any:
        return self.compiled_for(arguments, lambda _: None)(*arguments)

    def is_ready_for(self, arguments: tuple[object, ...]) -> bool:
        return _kind_of(arguments) in self._compiled

    def compiled_for(self, arguments: tuple[object, ...], notify: Notify) -> Any:
        if (kind := _kind_of(arguments)) not in self._compiled:
            with _ONE_AT_A_TIME:
                if kind not in self._compiled:
                    signature = tuple(map(numba.typeof, arguments))
                    self._compiled[kind] = self._fetch_or_compile(signature, notify)
        return self._compiled[kind]

    def _fetch_or_compile(self, signature: tuple[Any, ...], notify: Notify) -> Any:
        shelf = Shelf(self._function, signature, notify)
        if folder := shelf.sound_folder():
            try:
                cached = self._dispatcher(folder)
                cached.compile(signature)
                return cached
            except Exception:
                # Unpickling can raise anything. A fault in the kernel itself recurs below.
                shelf.discard(folder)
        notify("compiling the code for this kind of problem")
        dispatcher = None
        with shelf.new_folder() as folder:
            dispatcher = self._dispatcher(folder)
            dispatcher.compile(signature)
        if dispatcher is None or not dispatcher.signatures:
            dispatcher = self._dispatcher(None)
            dispatcher.compile(signature)
        return dispatcher

    def _dispatcher(self, folder: Path | None) -> Any:
        if folder is not None:
            users_setting, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                with suppress(RuntimeError):
                    cached = _compile(self._function, cache=True)
                    # Numba may choose a folder of its own, where it would miss a changed kernel.
                    if Path(cached.stats.cache_path).is_relative_to(folder):
                        return cached
            finally:
                numba.config.CACHE_DIR = users_setting
        return _compile(self._function)


def _kind_of(arguments: tuple[object, ...]) -> object:
    """Tells the same values apart as `numba.typeof`, in a small part of its time."""
    try:
        return numba._dispatcher.compute_fingerprint(arguments)
    except (AttributeError, NotImplementedError):
        return _described(arguments)


def _described(value: object) -> object:
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
    if isinstance(value, tuple):
        return type(value), *map(_described, value)
    return type(value)


def _compile(function: Callable[..., Any], **options: bool) -> Any:
    spare = _if_known(_nrt=False, no_cfunc_wrapper=True)
    return numba.njit(nogil=True, error_model="numpy", **spare, **options)(function)


def _if_known(**options: bool) -> dict[str, bool]:
    known = numba
    for name in ("core", "cpu", "CPUTargetOptions"):
        known = getattr(known, name, None)
    return {name: value for name, value in options.items() if hasattr(known, name)}


def _compile_part(function: Callable[..., Any], **options: bool) -> Any:
    """Numba would compile a part anew for each mix of integer widths and constants it is given."""
    options = _if_known(no_cpython_wrapper=True, **options)
    part = _compile(function, **options)
    if (template_for := _typing_hook(part)) is None:
        return _compile(lambda *arguments: part(*_all_widened(arguments)), **options)
    part.get_call_template = lambda arguments, keywords: template_for(
        tuple(map(_widened_type, arguments)), keywords
    )
    return part


def _typing_hook(dispatcher: Any) -> Any:
    return getattr(dispatcher, "get_call_template", None)


def _widened_type(kind: Any) -> Any:
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)


def _define_all_widened(_: Any, kinds: Any) -> Any:
    wide = numba.types.Tuple([_widened_type(kind) for kind in kinds])

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = [
            context.cast(builder, builder.extract_value(arguments[0], place), kind, wide[place])
            for place, kind in enumerate(kinds)
        ]
        whole = context.make_tuple(builder, wide, values)
        if context.enable_nrt:
            context.nrt.incref(builder, wide, whole)
        return whole

    return wide(kinds), generate


_all_widened = intrinsic(_define_all_widened)
