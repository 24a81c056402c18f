"""A system in plain double precision, on SciPy's sparse matrices: quick, but to be checked."""

import functools
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, cast

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from threadpoolctl import ThreadpoolController

from eigenspan._arrays import Floats
from eigenspan._elements.kinds import WIDEST, first_rows
from eigenspan._elements.record import Trial
from eigenspan._solver.kernels.elements import element_stiffnesses
from eigenspan._solver.system import System, as_matrix

_LEAST_SCALED_EIGENVALUE = 1e-12
_TRUSTED_SOLUTION = 1e-4


@functools.cache
def _thread_pools() -> Any:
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


class Factors:
    """SuperLU in symmetric mode. It keeps to the diagonal, so its pivots' signs are the inertia."""

    def __init__(self, matrix: Any) -> None:
        self.diagonal = matrix.diagonal()
        options = {"SymmetricMode": True}
        self._lu = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)
        if not np.array_equal(self._lu.perm_r, self._lu.perm_c):
            raise RuntimeError("a zero on the diagonal forced a row exchange")

    def solve(self, loads: Floats) -> Floats:
        return np.asarray(self._lu.solve(loads))

    def negative_pivots(self) -> int:
        return int(np.sum(self._lu.U.diagonal() < 0.0))

    def is_safely_definite(self) -> bool:
        """Whether no motion's energy is near the rounding of its terms, as a mechanism's is."""
        if self.diagonal.min() <= 0.0 or self.negative_pivots():
            return False
        scale = np.sqrt(self.diagonal)
        vector = np.random.default_rng(1958).standard_normal(len(scale))
        for _ in range(3):
            vector = scale * self.solve(scale * vector / np.linalg.norm(vector))
        return bool(np.linalg.norm(vector) * _LEAST_SCALED_EIGENVALUE < 1.0)


class PlainSystem:
    """Equal elements are evaluated once: "entries" are their stiffnesses, laid out as S is."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.rows = as_matrix(system.rows, system.size)
        self.columns = self.rows.T.tocsr()
        elements = system.elements
        as_bytes = elements.view(np.dtype((np.void, elements.itemsize)))
        _, chosen, self.distinct_of, self._copies = np.unique(
            as_bytes, return_index=True, return_inverse=True, return_counts=True
        )
        self.distinct = elements[chosen]
        self.distinct_first = first_rows(self.distinct)

        first, width = system.first[system.owner], elements["width"][system.owner]
        place = np.arange(len(first)) - first
        self._filled = np.arange(WIDEST) < width[:, None]
        self.entry_row = self.distinct_first[self.distinct_of[system.owner]] + place
        self._start = np.concatenate(([0], np.cumsum(width)))
        self._column = (first[:, None] + np.arange(WIDEST))[self._filled]

    def entries(self, trial: Trial) -> tuple[Floats, float]:
        """Also gives the clamped count."""
        out, counts = np.zeros((self.distinct["width"].sum(), WIDEST)), np.zeros(len(self.distinct))
        profiles, scratch = self.system.pieces.profiles, self.system.scratch
        element_stiffnesses(self.distinct, profiles, trial, scratch, out, counts)
        return out, float(counts @ self._copies)

    def blocks(self, entries: Floats) -> Any:
        """The block-diagonal matrix of the elements' stiffnesses."""
        values = entries[self.entry_row][self._filled]
        size = len(self.entry_row)
        blocks = sparse.csr_array(
            (values, self._column, self._start), shape=(size, size), copy=True
        )
        blocks.eliminate_zeros()
        return blocks

    def assembled(self, blocks: Any) -> Any:
        return self.columns @ (blocks @ self.rows)

    def forces(self, blocks: Any, vectors: Floats) -> Floats:
        """K times columns, through the deformations, to keep a stiff member's rounding out."""
        return np.asarray(self.columns @ (blocks @ (self.rows @ vectors)))

    def count_later(self, trial: Trial, probes: Floats, pool: Executor) -> Future[int | None]:
        """The count, or None if the factors fail to recover the probes from their own forces.

        The probes should include the modes nearest the trial, whose signs rounding flips first.
        SuperLU's factors leak unless they die in the thread that made them, so none is returned.
        """
        return pool.submit(self._count, *self.entries(trial), probes)

    def _count(self, entries: Floats, clamped: float, probes: Floats) -> int | None:
        blocks = self.blocks(entries)
        try:
            factors = Factors(self.assembled(blocks))
        except RuntimeError:
            return None
        noise = np.random.default_rng(1971).standard_normal((len(probes), 1))
        probes = np.hstack((probes, noise))
        error = np.linalg.norm(factors.solve(self.forces(blocks, probes)) - probes, axis=0)
        if not np.all(error < _TRUSTED_SOLUTION * np.linalg.norm(probes, axis=0)):
            return None
        return int(clamped) + factors.negative_pivots()
