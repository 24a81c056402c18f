"""Keep BLAS to one thread while the solver shares out the cores itself."""

import functools
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, cast


@functools.cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401  (its BLAS must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


class _SharedLimit:
    """The limit is the whole process's, so the first solve in sets it and the last out lifts it.

    Both are done in one thread of their own, since threadpoolctl obeys only the thread that set it.
    """

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0
        self._keeper, self._limit = cast(Any, None), cast(Any, None)

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._keeper = ThreadPoolExecutor(1)
                setting = self._keeper.submit(_thread_pools().limit, limits=1, user_api="blas")
                self._limit = setting.result()
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._keeper.submit(self._limit.restore_original_limits)
                    self._keeper.shutdown()


# NumPy and SciPy each bring a pool of threads, and on small blocks the two fight for cores.
one_blas_thread = _SharedLimit()
