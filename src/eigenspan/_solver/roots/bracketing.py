"""Count and find a structure's roots: values of ω², or of the load factor for buckling."""

import math

import numpy as np

from eigenspan._arrays import Array, Floats, Integers
from eigenspan._elements.record import Trial
from eigenspan._progress import report
from eigenspan._solver import kinematics
from eigenspan._solver.kernels import search
from eigenspan._solver.kernels.measures import survey
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.motions.motion import joined
from eigenspan._solver.motions.vectors import EQUAL, iterated_vectors, zero_modes
from eigenspan._solver.roots.problem import Family, Roots, UnstableError
from eigenspan._solver.structure import Pieces, Structure, in_compression, stiffest
from eigenspan._solver.system import System
from eigenspan._solver.varying import refine, shear_limit

HIGHEST = 1e200


def _last_tilting_factor(elements: Array) -> float:
    """Where only straight parts are compressed, a load factor far past any stiffness there is."""
    compressed = elements[elements["force"] < 0.0]
    tilting = np.max(-compressed["force"] / compressed["length"], initial=0.0)
    return 1e6 * stiffest(elements) / float(tilting) if tilting else 0.0


class BracketedEigenproblem:
    """An `Eigenproblem` in double-double arithmetic: the count brackets each root."""

    def __init__(self, structure: Structure, *, buckling: bool = False) -> None:
        self.structure, self.buckling = structure, buckling
        _, bars_buckle, preloaded, vibrate = survey(structure.elements, 1)
        self._endless = bool(bars_buckle if buckling else vibrate)  # elements have their own modes
        self._preloaded = preloaded or bool(structure.variations)
        self._shear_limit = shear_limit(structure) if self._preloaded else math.inf
        if not buckling and self._shear_limit <= 1.0:
            raise UnstableError
        self._limit = min(self._shear_limit * (1.0 - EQUAL), HIGHEST) if buckling else HIGHEST
        if buckling and not self._endless:
            self._limit = _last_tilting_factor(structure.elements)
        self._reach = 0.0 if structure.is_cut_by_trial else math.inf
        self._load_factor = 1.0
        if buckling:  # any small factor shows which motions the preload leaves alone
            self._load_factor = 1e-3 * min(
                self._guess(0) / len(structure.elements) ** 2, self._shear_limit
            )
        self.settled = self._settle(self._pieces(0.0))
        if self.settled.topples or (self._preloaded and not buckling and self._buckled()):
            raise UnstableError

    def trial(self, s: float) -> Trial:
        return Trial(0.0, s) if self.buckling else Trial(s)

    def _pieces(self, ceiling: float, stops: tuple[Integers, Floats] | None = None) -> Pieces:
        return refine(
            self.structure, self.trial(max(ceiling, self._load_factor * self.buckling)), stops
        )

    def _settle(self, pieces: Pieces) -> Settled:
        settled = kinematics.settle(System.of(pieces).ordered(), self._load_factor)
        if not self.buckling:
            return settled
        # Motions that the preload leaves alone cannot buckle.
        held = settled.system.holding(kinematics.freedoms_that_stop(settled.free))
        return settled._replace(system=held, free=np.zeros((0, held.size)))

    def _buckled(self) -> bool:
        system, free, *_ = self.settled
        if self.settled.safely_stiff or not in_compression(system.elements):
            return False
        held = system.holding(kinematics.freedoms_that_stop(free))
        return held.factorisation.count(self.trial(0.0)) > 0

    def _guess(self, wanted: int) -> float:
        return survey(self.structure.elements, wanted)[1 if self.buckling else 0] or 1.0137

    def reaching(self, s: float) -> Settled:
        """The system, with any varying elements divided finely enough for trials up to s."""
        if s > self._reach:
            self._reach = s * (1.0 + 1e-6)
            pieces = self._pieces(self._reach)
            if not np.array_equal(pieces.offset, self.settled.system.pieces.offset):
                self.settled = self._settle(pieces)
        return self.settled

    @property
    def total(self) -> float:
        """How many roots there are: infinitely many, unless no element has modes of its own."""
        if self._endless:
            return math.inf
        if self.buckling:
            return self.count(self._limit)
        return kinematics.lumped_mode_count(self.settled.system)

    def _point(self, s: float) -> tuple[float, float, float]:
        """s, the count below it with the zero roots, and log |determinant|."""
        if s == 0.0:
            return 0.0, len(self.settled.free), math.nan
        count, size = self.reaching(s).system.count(self.trial(s))
        return s, max(count, len(self.settled.free)), size

    def count(self, s: float) -> int:
        """How many roots lie below s."""
        return int(self._point(min(s, HIGHEST))[1]) if s > 0.0 else 0

    def lowest(self, wanted: int) -> Roots:
        wanted = int(min(wanted, self.total))
        zeros = len(self.settled.free)
        if wanted <= zeros:
            return Roots(np.zeros(wanted), 0, zeros - wanted)
        limit = self._limit
        high = self._point(min(self._guess(wanted), 0.5 * limit))
        while high[1] < wanted and high[0] < limit * (1.0 - EQUAL):
            growth = 4.0 if self.structure.variations else 64.0
            high = self._point(min(high[0] * growth, limit - (limit - high[0]) / growth))
        # Buckling factors that were not reached crowd at the shear limit.
        values = np.full(wanted, self._shear_limit)
        values[:zeros] = 0.0
        clear = self._search(self._point(0.0), high, values[zeros : int(min(wanted, high[1]))])
        just_above = values[-1] * (1.0 + EQUAL)
        if high[1] <= wanted or clear > just_above:
            return Roots(values, 0)
        return Roots(values, 0, max(self.count(just_above) - wanted, 0))

    def between(self, lower: float, upper: float) -> Roots:
        """The roots from `lower` up to, but without, `upper`."""
        high, low = self._point(min(upper, HIGHEST)), self._point(lower)
        skipped = int(low[1]) if lower > 0.0 else 0
        values = np.zeros(max(int(high[1]) - skipped, 0) if upper > 0.0 else 0)
        self._search(low, high, values[int(low[1]) - skipped :])
        return Roots(values, skipped)

    def families(self, roots: Roots) -> list[Family]:
        values = roots.completed()
        settled = self.reaching(values[-1])
        vectors = iterated_vectors(values[values > 0.0], settled.system, buckling=self.buckling)
        if values[0] == 0.0:
            vectors = joined([zero_modes(settled), vectors])
        return [Family(np.arange(len(roots.values)), self.structure, values, vectors)]

    def _search(self, low: tuple[float, ...], high: tuple[float, ...], roots: Floats) -> float:
        """Fill `roots`, and give an s up to which there are no others."""
        system, stack, depth = self.settled.system, search.new_stack(), -1
        stack[0, : search.HIGH + 1] = low, high
        skipped, clear, budget = int(low[1]), np.zeros(1), system.counts_per_slice()
        fixed = system.layout, system.pattern, self.trial(0.0), self.buckling, system.scratch
        while depth := search.search(
            *fixed, system.work, stack, depth, skipped, roots, clear, budget
        ):
            done = int(stack[depth - 1, search.LOW, search.COUNT]) - skipped
            report("Finding modes", min(done, len(roots)), len(roots))
        return float(clear[0])
