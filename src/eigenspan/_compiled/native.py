"""All that needs Numba: compiling kernels, caching them, and their few machine instructions."""

import contextlib
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.caching import FunctionCache
from numba.extending import intrinsic, overload

from eigenspan._compiled import policy
from eigenspan._progress import report_compiling, report_remark

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A cache only saves time. Whatever is wrong with it, the kernel is compiled and run."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:  # a damaged file can fail in any way
            found = None
            with contextlib.suppress(OSError):
                self.flush()
        if found is None:
            report_compiling()
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception as error:
            reason = getattr(error, "strerror", None) or "its index is damaged"
            report_remark(
                f"The compiled solver could not be kept in {policy.cache_folder()} ({reason}), "
                "so the next run will compile it again."
            )


def cached(function: Callable[..., Any], *, allocates: bool) -> Any:
    compiled = numba.njit(_nrt=allocates, **_OPTIONS)(function)
    # Numba chooses a function's cache folder as it makes the cache, so others' code is unaffected.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(policy.cache_folder())
    try:
        compiled._cache = _ForgivingCache(function)
    except RuntimeError:  # nowhere to write: compile in each process
        report_compiling()
    finally:
        numba.config.CACHE_DIR = usual
    return compiled


def inner(function: Callable[..., Any]) -> Any:
    """Inlined, since passing an element's working space costs as much as some of its arithmetic."""
    return numba.njit(_nrt=False, no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


def by_type(real: Any, otherwise: Any, first: int) -> Any:
    def chosen(*arguments: Any) -> Any:
        raise TypeError("only kernels can call this")

    def choose(*arguments: Any) -> Any:
        numbers = [getattr(argument, "dtype", argument) for argument in arguments[first:]]
        return (otherwise if types.complex128 in numbers else real).py_func

    overload(chosen, jit_options={"error_model": "numpy", "_nrt": False}, strict=False)(choose)
    return chosen


@intrinsic  # type: ignore[untyped-decorator]
def product_error(_context: Any, _a: Any, _b: Any, _rounded: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        a, b, rounded = arguments
        return builder.fma(a, b, builder.fneg(rounded))

    return types.float64(types.float64, types.float64, types.float64), generate


@intrinsic  # type: ignore[untyped-decorator]
def fortran(_context: Any, _address: Any, given: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        pointers = []
        for kind, value in zip(given, cgutils.unpack_tuple(builder, values[1]), strict=True):
            if isinstance(kind, types.Array):
                pointer = context.make_array(kind)(context, builder, value).data
            elif isinstance(kind, types.Integer):
                pointer = cgutils.alloca_once_value(builder, builder.trunc(value, ir.IntType(32)))
            else:
                pointer = cgutils.alloca_once_value(builder, value)
            pointers.append(builder.bitcast(pointer, cgutils.voidptr_t))
        routine = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t] * len(pointers))
        builder.call(builder.inttoptr(values[0], routine.as_pointer()), pointers)
        return context.get_dummy_value()

    return types.none(types.int64, given), generate


def outlined(function: Callable[..., Any]) -> Any:
    return numba.njit(_nrt=False, no_cpython_wrapper=True, forceinline=False, **_OPTIONS)(function)


@intrinsic  # type: ignore[untyped-decorator]
def keep_compact(_context: Any) -> Any:
    def generate(context: Any, builder: Any, *_: Any) -> Any:
        builder.function.attributes.add("optsize")
        builder.function.attributes.add("noinline")
        return context.get_dummy_value()

    return types.none(), generate
