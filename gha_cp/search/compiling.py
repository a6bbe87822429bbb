"""How the kernels are compiled, and where the result is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels read 32-bit integers from arrays, and Numba's `int` would leave them so.
widened = cast(Callable[[int], int], np.int64)


def kernel(function: _Function) -> _Function:
    """A part of a compiled routine. It allocates nothing, which spares all reference counting."""
    return cast(_Function, _compile_part(function))


def hot(function: _Function) -> _Function:
    """A kernel in an inner loop. As a call, it would pass each field of its records one by one."""
    return cast(_Function, _compile_part(function, forceinline=True))


def entry_point(function: _Function) -> _Function:
    """A routine that Python calls. It releases the GIL, and is cached where there is room."""
    folder = _cache_folder()
    users_setting = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or users_setting
    try:
        return cast(_Function, _compile(function, cache=folder is not None, no_cfunc_wrapper=True))
    finally:
        numba.config.CACHE_DIR = users_setting


def _compile(function: Callable[..., Any], **options: bool) -> Any:
    return numba.njit(nogil=True, _nrt=False, error_model="numpy", **options)(function)


def _compile_part(function: Callable[..., Any], **options: bool) -> Any:
    """Numba would compile a part anew for each mix of integer widths and constants it is given."""
    dispatcher = _compile(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)
    if template_for := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = lambda arguments, keywords: template_for(
            tuple(map(_widened_type, arguments)), keywords
        )
    return dispatcher


def _widened_type(kind: Any) -> Any:
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)


@cache
def _cache_folder() -> str | None:
    """Named after all the sources, since Numba watches only the entry point's file."""
    package = Path(__file__).parent
    sources = b"".join(path.read_bytes() for path in sorted(package.glob("kernels/*.py")))
    name = f"search-{hashlib.sha256(sources).hexdigest()[:16]}"
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for root in (numba.config.CACHE_DIR, package / "__pycache__", Path(user_cache, "gha-cp")):
        if root and _is_writable(folder := Path(root, name)):
            return str(folder)
    return None


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
