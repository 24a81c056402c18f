"""Kernels: functions that run as plain Python for small work, and compiled when that repays.

`kernel` marks a function that Python calls, and `inner` one that only kernels call. Neither can
allocate, and so neither pays for counting references to its arrays; an `allocating_kernel` does.
None uses fast maths: signs and cancellation decide the count, and both ways give the same digits.

Each way runs a copy of the function, in which the names of other kernels stand for their copies.
"""

import functools
import threading
import time
import types
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from eigenspan._compiled import ieee_math, policy

_F = TypeVar("_F", bound=Callable[..., Any])
Function = Callable[..., Any]


class Forms(NamedTuple):
    """How to make a function's two copies."""

    interpreted: Callable[[], Function]
    compiled: Callable[[types.ModuleType], Function]  # from the module `native`


_COMPLEX = {complex, np.complex128}
_FORMS: dict[Function, Forms] = {}
_COPIES: dict[tuple[Function, types.ModuleType | None], Function] = {}
_UNBOUND: list[types.FunctionType] = []
_COPYING = threading.Lock()


def _copy(marked: Function, native: types.ModuleType | None) -> Function:
    if (marked, native) not in _COPIES:
        forms = _FORMS[marked]
        _COPIES[marked, native] = forms.compiled(native) if native else forms.interpreted()
    return _COPIES[marked, native]


def _whole_copy(marked: Function, native: types.ModuleType | None) -> Function:
    """Names are bound after the copies are made, since they may refer to each other in a ring."""
    with _COPYING:
        made = _copy(marked, native)
        while _UNBOUND:
            function = _UNBOUND.pop()
            names = function.__globals__
            for name in function.__code__.co_names:
                if callable(value := names.get(name)) and value in _FORMS:
                    names[name] = _copy(value, native)
            for cell in function.__closure__ or ():
                if callable(value := cell.cell_contents) and value in _FORMS:
                    cell.cell_contents = _copy(value, native)
        return made


def _unbound(function: Any, **names: Any) -> Function:
    cells = tuple(types.CellType(cell.cell_contents) for cell in function.__closure__ or ())
    made = types.FunctionType(function.__code__, function.__globals__ | names, None, None, cells)
    _UNBOUND.append(made)
    return made


def _mark(marked: Any, function: Function, compile_copy: Callable[[Any, Function], Any]) -> None:
    _FORMS[marked] = Forms(
        lambda: _unbound(function, math=ieee_math),
        lambda native: compile_copy(native, _unbound(function)),
    )


class _Kernel:
    def __init__(self, function: Function, *, allocates: bool, interprets: bool = True) -> None:
        functools.update_wrapper(self, function)
        self._name, self._interprets = function.__name__, interprets
        self._run: Function = self._choose
        _mark(self, function, lambda native, copy: native.cached(copy, allocates=allocates))

    def __call__(self, *arguments: Any) -> Any:
        return self._run(*arguments)

    def _choose(self, *arguments: Any) -> Any:
        if not self._interprets:
            policy.compile_from_now()
        if policy.should_compile(self._name, arguments):
            from eigenspan._compiled import native

            self._run = _whole_copy(self, native)
            return self._run(*arguments)
        start = time.perf_counter()
        try:
            with np.errstate(all="ignore"):
                return _whole_copy(self, None)(*arguments)
        finally:
            policy.spend(time.perf_counter() - start)


def kernel(function: _F) -> _F:
    return cast(_F, _Kernel(function, allocates=False))


def allocating_kernel(function: _F) -> _F:
    return cast(_F, _Kernel(function, allocates=True))


def large_kernel(function: _F) -> _F:
    """An allocating kernel for large structures. It is always compiled, as is all that follows."""
    return cast(_F, _Kernel(function, allocates=True, interprets=False))


def inner(function: _F) -> _F:
    _mark(function, function, lambda native, copy: native.inner(copy))
    return function


def outlined(function: _F) -> _F:
    """As `inner`, for one that is too long to be copied into each of its callers."""
    _mark(function, function, lambda native, copy: native.outlined(copy))
    return function


def intrinsic(function: _F) -> _F:
    """A function whose compiled form is its namesake in `native`."""
    _FORMS[function] = Forms(lambda: function, lambda native: vars(native)[function.__name__])
    return function


def by_type(real: _F, otherwise: _F, first: int = 0) -> _F:
    """One kernel that calls `real` if the numbers or arrays from that argument on are all real."""

    def marked(*arguments: Any) -> Any:
        raise TypeError("only kernels can call this")

    def as_python() -> Function:
        if_real, if_complex = _copy(real, None), _copy(otherwise, None)

        def chosen(*arguments: Any) -> Any:
            for value in arguments[first:]:
                kind = type(value)
                if kind in _COMPLEX or (kind is np.ndarray and value.dtype.kind == "c"):
                    return if_complex(*arguments)
            return if_real(*arguments)

        return chosen

    _FORMS[marked] = Forms(
        as_python,
        lambda native: native.by_type(_copy(real, native), _copy(otherwise, native), first),
    )
    return cast(_F, marked)


def by_kind(kernels: Sequence[_F]) -> _F:
    """One kernel that calls the one numbered by its first argument's `kind`.

    The last is tested first, since Numba optimises a kernel again in each test that leads to it.
    """
    own, first = kernels[-1], len(kernels) - 1
    while first and kernels[first - 1] is own:
        first -= 1
    if not first:
        return own
    others = by_kind(kernels[:first])

    def chosen(element: Any, *arguments: Any) -> Any:
        if element.kind >= first:
            return own(element, *arguments)
        return others(element, *arguments)

    return cast(_F, inner(chosen))


@intrinsic
def keep_compact() -> None:
    """Starts an `outlined` kernel whose loops are too short to gain by being unrolled."""
