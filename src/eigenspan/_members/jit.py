"""How kernels are compiled and cached.

`kernel` marks a function that Python calls, and `inner` one that only kernels call. Neither can
allocate, and so neither pays for counting references to its arrays; an `allocating_kernel` does.
None uses fast maths: signs and cancellation decide the count.
"""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from platformdirs import user_cache_path

from eigenspan._progress import report_compiling

_F = TypeVar("_F", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def _cache_folder() -> str:
    """A folder named after every kernel's source: Numba misses an edit to a callee's file."""
    package = Path(__file__).parent.parent
    sources = [*package.glob("_members/*.py"), *package.glob("_solver/kernels/*.py")]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources)))
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("eigenspan")
    return str(Path(root) / f"kernels-{digest.hexdigest()[:16]}")


_CACHE_FOLDER = _cache_folder()


def _cached(function: _F, **options: bool) -> _F:
    # Numba chooses a function's cache folder as it decorates it, so others' code is unaffected.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE_FOLDER
    try:
        return cast(_F, numba.njit(cache=True, **options, **_OPTIONS)(function))
    except RuntimeError:  # nowhere to write: compile in each process
        return cast(_F, numba.njit(**options, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual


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
