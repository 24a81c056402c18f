"""How kernels are compiled and cached.

`kernel` marks a function that Python calls, and `inner` one that only kernels call. Neither can
allocate, and so neither pays for counting references to its arrays; an `allocating_kernel` does.
None uses fast maths: signs and cancellation decide the count.
"""

import contextlib
import hashlib
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from platformdirs import user_cache_path

from eigenspan._progress import report_compiling, report_remark

_F = TypeVar("_F", bound=Callable[..., Any])

_KERNEL_FOLDERS = ("_compiled", "_elements", "_solver/kernels")
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def _cache_folder() -> str:
    """A folder named after every kernel's source: Numba misses an edit to a callee's file."""
    package = Path(__file__).parent.parent
    sources = [path for folder in _KERNEL_FOLDERS for path in (package / folder).rglob("*.py")]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources)))
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("eigenspan")
    return str(Path(root) / f"kernels-{digest.hexdigest()[:16]}")


_CACHE_FOLDER = _cache_folder()


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A cache only saves time. Whatever is wrong with it, the kernel is compiled and run."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged file can fail in any way
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception as error:
            reason = getattr(error, "strerror", None) or "its index is damaged"
            report_remark(
                f"The compiled solver could not be kept in {_CACHE_FOLDER} ({reason}), "
                "so the next run will compile it again."
            )


def _cached(function: _F, **options: bool) -> _F:
    compiled = numba.njit(**options, **_OPTIONS)(function)
    # Numba chooses a function's cache folder as it makes the cache, so others' code is unaffected.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE_FOLDER
    try:
        with contextlib.suppress(RuntimeError):  # nowhere to write: compile in each process
            compiled._cache = _ForgivingCache(function)
    finally:
        numba.config.CACHE_DIR = usual
    return cast(_F, compiled)


def kernel(function: _F) -> _F:
    return _cached(function, _nrt=False)


def allocating_kernel(function: _F) -> _F:
    return _cached(function, _nrt=True)


def inner(function: _F) -> _F:
    return cast(_F, numba.njit(_nrt=False, no_cpython_wrapper=True, **_OPTIONS)(function))


class _CompileNotice(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        report_compiling()

    def on_end(self, _: object) -> None:
        """Numba requires both halves."""


event.register("numba:compile", _CompileNotice())


def by_kind(kernels: Sequence[_F], first: int = 0) -> _F:
    """One kernel that calls the one numbered by its first argument's `kind`."""
    own = kernels[first]
    if first == len(kernels) - 1:
        return own
    others = by_kind(kernels, first + 1)

    def chosen(element: Any, *arguments: Any) -> Any:
        if element.kind == first:
            return own(element, *arguments)
        return others(element, *arguments)

    return cast(_F, inner(chosen))
