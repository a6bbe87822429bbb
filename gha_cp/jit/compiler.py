"""How the kernels are compiled.

Numba's undocumented options and hooks only make this faster. Each is used if it is there.
"""

import dis
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import binding, ir
from numba.extending import intrinsic

from gha_cp.jit import primitives
from gha_cp.jit.cache import CacheEntry, Notify
from gha_cp.jit.marks import INLINED, types_of


def fetch_or_compile(
    function: Callable[..., Any], arguments: tuple[object, ...], notify: Notify
) -> Any:
    signature = tuple(map(numba.typeof, arguments))
    entry = CacheEntry(function, arguments, (signature, _toolchain()), notify)
    function = _linked(function)
    if folder := entry.sound_folder():
        try:
            return _machine_code(_dispatcher(function, folder), signature)
        except Exception:
            # Unpickling can raise anything. A fault in the kernel itself recurs below.
            entry.discard(folder)
    notify("compiling the code for this kind of problem")
    dispatcher = None
    with entry.new_folder() as folder:
        dispatcher = _dispatcher(function, folder)
        dispatcher.compile(signature)
    if dispatcher is None or not dispatcher.signatures:
        dispatcher = _dispatcher(function, None)
    return _machine_code(dispatcher, signature)


def _machine_code(dispatcher: Any, signature: tuple[Any, ...]) -> Any:
    """Called directly, it spares Numba a second look at the types of the arguments."""
    code = dispatcher.compile(signature)
    # The dispatcher owns the code, and so must live as long.
    _dispatchers.append(dispatcher)
    return code if callable(code) else dispatcher


def kind_of(arguments: tuple[object, ...]) -> object:
    """As `types_of`, in a small part of its time."""
    try:
        return numba._dispatcher.compute_fingerprint(arguments)
    except (AttributeError, NotImplementedError):
        return types_of(arguments)


def _toolchain() -> list[str]:
    facts = [numba.__version__, llvmlite.__version__]
    facts += [binding.get_process_triple(), binding.get_host_cpu_name()]
    with suppress(RuntimeError):
        facts.append(binding.get_host_cpu_features().flatten())
    return facts


def _linked(function: Callable[..., Any]) -> Callable[..., Any]:
    """A copy that calls the compiled parts. The original stays as it is, for the interpreter."""
    names = dict(function.__globals__)
    used = (each.argval for each in dis.get_instructions(function) if each.opname == "LOAD_GLOBAL")
    for name in used:
        if isinstance(part := names.get(name), FunctionType):
            if part in INLINED and part not in _compiled_parts:
                # Left open, `forceinline` would be inherited from the first caller.
                _compiled_parts[part] = _compile_part(_linked(part), forceinline=INLINED[part])
            names[name] = _compiled_parts.get(part, part)
    return FunctionType(function.__code__, names, function.__name__, function.__defaults__)


def _dispatcher(function: Callable[..., Any], folder: Path | None) -> Any:
    if folder is not None:
        users_setting, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            with suppress(RuntimeError):
                cached = _compile(function, cache=True)
                # Numba may choose a folder of its own, where it would miss a changed kernel.
                if Path(cached.stats.cache_path).is_relative_to(folder):
                    return cached
        finally:
            numba.config.CACHE_DIR = users_setting
    return _compile(function)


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


def _define_prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = context.get_value_type(numba.types.voidptr)
        view = context.make_array(array)(context, builder, arguments[0])
        offset = builder.mul(arguments[1], builder.extract_value(view.strides, 0))
        address = builder.gep(builder.bitcast(view.data, pointer), [offset])
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        name = "llvm.prefetch.p0"
        hint = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
        builder.call(hint, [address, word(0), word(3), word(1)])
        return context.get_dummy_value()

    return numba.types.void(array, numba.int64), generate


def _define_bit_count(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return numba.int64(numba.int64), generate


def _bits_of_single(number: int) -> Any:
    return np.float32(number).view(np.int32)


def _split_mix(state: Any) -> Any:
    z = state[0] + np.uint64(0x9E3779B97F4A7C15)
    state[0] = z
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(z >> np.uint64(32))


_dispatchers: list[Any] = []
_all_widened = intrinsic(_define_all_widened)
_compiled_parts: dict[Callable[..., Any], Any] = {
    primitives.widened: np.int64,
    primitives.single: np.float32,
    primitives.bits_of_single: _compile_part(_bits_of_single, forceinline=True),
    primitives.bit_count: intrinsic(_define_bit_count),
    primitives.prefetch: intrinsic(_define_prefetch),
    primitives.split_mix: _compile_part(_split_mix, forceinline=True),
}
