"""Keep BLAS to one thread while the solver shares out the cores itself."""

import functools
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@functools.cache
def _libraries() -> list[Any]:
    import scipy.linalg  # noqa: F401  (its BLAS must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


def _set_threads(numbers: list[int]) -> None:
    for library, number in zip(_libraries(), numbers, strict=True):
        library.set_num_threads(number)
        # Newer threadpoolctl obeys only the thread that set a limit, unless that lets go.
        if hasattr(library, "clear_controlling_thread"):
            library.clear_controlling_thread()


class _SharedLimit:
    """The limit is the whole process's, so the first solve in sets it and the last out lifts it."""

    def __init__(self) -> None:
        self._lock, self._users, self._usual = threading.Lock(), 0, list[int]()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._usual = [library.num_threads for library in _libraries()]
                _set_threads([1] * len(self._usual))
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    _set_threads(self._usual)


# NumPy and SciPy each bring a pool of threads, and on small blocks the two fight for cores.
one_blas_thread = _SharedLimit()
