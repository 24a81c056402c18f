"""Large structures: the count cuts the spectrum into slices, and each is solved by projection.

A slice that projection cannot serve is bracketed in double-double instead.
"""

import contextlib
import math
from typing import NamedTuple, cast

import numpy as np

from eigenspan._arrays import Floats, Integers, ramps
from eigenspan._elements.kinds import DIVISIBLE
from eigenspan._elements.record import Trial
from eigenspan._progress import quietly, report
from eigenspan._solver import kinematics
from eigenspan._solver.factors.multifrontal import MultifrontalFactorisation
from eigenspan._solver.factors.threads import one_blas_thread
from eigenspan._solver.kernels.measures import least_member_root
from eigenspan._solver.motions.motion import Motion, joined, restated
from eigenspan._solver.motions.vectors import EQUAL, iterated_vectors, runs, trials_at, zero_modes
from eigenspan._solver.roots import lanczos
from eigenspan._solver.roots.bracketing import HIGHEST, BracketedEigenproblem
from eigenspan._solver.roots.problem import Family, Roots
from eigenspan._solver.roots.projection import (
    ROOT_TOLERANCE,
    SHAPE_TOLERANCE,
    Basis,
    NotProjectableError,
    Projection,
    Window,
    fit,
)
from eigenspan._solver.structure import Structure
from eigenspan._solver.system import System

SLICE = 48  # modes; the dense algebra grows with the square of this
_BLOCK = 8
_OVERLAP = 1.1  # the polynomial holds over this much more than the slice
_DIVISIONS = 8
_HALVINGS = 4
_WIDEST_RANGE = 8.0  # of a slice above the foot, or its lowest roots would lose digits
_FAILURES = (NotProjectableError, np.linalg.LinAlgError)


def _spare(wanted: int, width: int) -> int:
    return width + wanted // 4


class _Projected(NamedTuple):
    """What it takes to go on from a slice's roots to its shapes."""

    system: System
    window: Window
    powers: Floats
    basis: Basis
    tolerance: float = math.inf  # that it has reached


class _Slice(NamedTuple):
    lower: float
    upper: float
    skipped: int
    values: Floats
    projected: _Projected | None


def _by_number(slices: list[_Slice]) -> Floats:
    """Their roots, each at its place in the spectrum. Slices from different requests overlap."""
    values = np.full(max(one.skipped + len(one.values) for one in slices), math.nan)
    for one in slices:
        values[one.skipped : one.skipped + len(one.values)] = one.values
    return values


def _stiffness(system: System) -> MultifrontalFactorisation:
    if system.fronts is None:
        raise NotProjectableError
    return cast(MultifrontalFactorisation, system.factorisation)


class SlicedEigenproblem(BracketedEigenproblem):
    def __init__(self, structure: Structure, *, buckling: bool = False) -> None:
        super().__init__(structure, buckling=buckling)
        self._counts, self._slices = {0.0: 0}, list[_Slice]()
        self._divided: tuple[bytes, System] | None = None
        self._foot: float | None = None

    def count(self, s: float) -> int:
        if s not in self._counts:
            counted = self.reaching(s).system.factorisation.count(self.trial(min(s, HIGHEST)))
            self._counts[s] = int(max(counted, len(self.settled.free)))
        return self._counts[s]

    # The system that a slice is solved on.

    def _system(self, ceiling: float, parts: Integers) -> System:
        """With each element cut into so many parts, to move its poles away."""
        parts = np.where(DIVISIBLE[self.structure.elements["kind"]], parts, 1)
        if parts.max() == 1:
            return self.reaching(ceiling).system
        divided, step = ramps(parts - 1)
        lengths = self.structure.elements["length"][divided]
        pieces = self._pieces(ceiling, (divided, lengths * (step + 1) / parts[divided]))
        key = pieces.parent.tobytes() + pieces.offset.tobytes()
        if not self._divided or self._divided[0] != key:
            is_plain = self.settled.safely_stiff
            system = System.of(pieces).ordered() if is_plain else self._settle(pieces).system
            self._divided = key, system
        return self._divided[1]

    def _fitted(self, system: System, window: Window, parts: Integers) -> Floats | None:
        """The polynomial's powers; or else None, with more `parts` for those that it misses."""
        powers, misfit = fit(_stiffness(system), self.trial, window)
        coarse = np.bincount(system.pieces.parent, misfit) > 0
        parts[coarse] += 1 + parts[coarse] // 3
        return None if misfit.any() else powers

    def _pencil(self, system: System, shift: float) -> lanczos.LinearPencil:
        """At the foot of the spectrum. M is a difference, far below every member's pole."""
        stiffness = _stiffness(system)
        factors = stiffness.factor(self.trial(shift), keep=True)
        step = 1e-2 * (least_member_root(stiffness.distinct, self.buckling) or 1.0)
        mass = (factors.entries - stiffness.entries(self.trial(shift + step))[0]) / step
        return lanczos.LinearPencil(stiffness, factors, mass, 0.0)

    def _definite_foot(self) -> float:
        """An s at which K is safely positive definite: zero, unless there are zero roots."""
        if self._foot is None:
            system, free, *_ = self.settled
            self._foot = self._load_factor * self.buckling
            if not self.settled.safely_stiff:
                held = system.holding(kinematics.freedoms_that_stop(free))
                is_sound = held.factorisation.is_safely_definite(self.trial(self._foot))
                if is_sound and len(free):  # go down by about the lowest root that is not zero
                    lowest = lanczos.ritz_basis(
                        self._pencil(held, 0.0), 1, 0, _BLOCK, above=True
                    ).tags
                    self._foot = -float(lowest[0]) if len(lowest) else 0.0
                if not (
                    is_sound and system.factorisation.is_safely_definite(self.trial(self._foot))
                ):
                    self._foot = math.nan
        if math.isnan(self._foot):
            raise NotProjectableError
        return self._foot

    # One slice.

    def _converged(self, lower: float, upper: float, start: _Projected, tolerance: float) -> _Slice:
        system, window, powers, basis, _ = start
        stiffness, skipped = _stiffness(system), self.count(lower)
        count, factors = (
            self.count(upper) - skipped,
            stiffness.factor(self.trial(window.shift), keep=True),
        )
        ends = [(s - window.shift) / window.width if s else -math.inf for s in (lower, upper)]
        projection = Projection(stiffness, factors, window, powers)
        basis = projection.converge(basis, ends[0], ends[1], count, tolerance)
        values = window.shift + window.width * basis.tags[:count]
        values[: max(len(self.settled.free) - skipped, 0)] = 0.0
        return _Slice(
            lower, upper, skipped, values, start._replace(basis=basis, tolerance=tolerance)
        )

    def _lowest_slice(self, wanted: int, upper: float, width: int) -> _Slice:
        """At least the wanted roots, which may be known to lie below `upper`."""
        foot, parts = self._definite_foot(), np.ones(len(self.structure.elements), np.int64)
        ceiling = 0.0
        for _ in range(_DIVISIONS):
            system = self._system(ceiling, parts)
            pencil = self._pencil(system, foot)
            basis = lanczos.ritz_basis(pencil, wanted, _spare(wanted, width), width, above=True)
            if len(basis.tags) < wanted:
                if not self._endless:
                    break
                parts *= 2
                continue
            # Ritz values are upper bounds, so the wanted roots lie below the last of theirs.
            top = min(1.003 * basis.tags[wanted - 1] + foot, upper)
            window = Window(foot, _OVERLAP * (top - foot), foot)
            ceiling = max(ceiling, foot + window.width)
            if self.buckling and ceiling > 0.9 * self._shear_limit:
                break
            if self._system(ceiling, parts) is not system:
                continue
            if (powers := self._fitted(system, window, parts)) is None:
                continue
            if not wanted <= (count := self.count(top)) <= 2 * SLICE + width:
                break
            if count > wanted + 0.5 * _spare(wanted, width):
                basis = lanczos.ritz_basis(pencil, count, _spare(count, width), width, above=True)
            low, high = basis.beyond
            basis = Basis(
                basis.tags / window.width, basis.vectors, (low * window.width, high * window.width)
            )
            return self._converged(
                0.0, top, _Projected(system, window, powers, basis), ROOT_TOLERANCE
            )
        raise NotProjectableError

    def _inner_slice(self, lower: float, upper: float, width: int) -> _Slice:
        # The middle is not used exactly, since a user's band is often centred on a root.
        half = max(0.5 * (upper - lower), 1e-6 * upper)
        window = Window(
            0.5 * (lower + upper) + 0.0137 * half, _OVERLAP * half, self._definite_foot()
        )
        parts, top = np.ones(len(self.structure.elements), np.int64), window.shift + window.width
        for _ in range(_DIVISIONS * (not self.buckling or top < 0.9 * self._shear_limit)):
            system = self._system(top, parts)
            if (powers := self._fitted(system, window, parts)) is None:
                continue
            stiffness, count = _stiffness(system), self.count(upper) - self.count(lower)
            factors = stiffness.factor(self.trial(window.shift), keep=True)
            pencil = lanczos.LinearPencil(stiffness, factors, -powers[1], window.rise)
            basis = lanczos.ritz_basis(pencil, count, _spare(count, width), width, above=False)
            start = _Projected(system, window, powers, basis)
            return self._converged(lower, upper, start, ROOT_TOLERANCE)
        raise NotProjectableError

    def _edge(self, lower: float, wanted: int, upper: float) -> float:
        """Where a slice from `lower` should end: a little past the wanted root, or else full."""
        skipped = self.count(lower)
        least, most = min(wanted, skipped + SLICE // 2), min(wanted + SLICE // 4, skipped + SLICE)
        upper = min(upper, _WIDEST_RANGE * lower or math.inf, self._limit)
        while True:
            known = sorted(item for item in self._counts.items() if lower <= item[0] <= upper)
            if fits := [s for s, count in known if least <= count <= most]:
                return fits[-1]
            low, below = [item for item in known if item[1] < least][-1]
            high, above = next((item for item in known if item[1] > most), (math.inf, 0))
            aim = 0.25 * least + 0.75 * most
            if low == upper or high - low < 1e-7 * low:
                return min(high, upper)
            if high == math.inf:  # go on at the density found so far
                guess = (
                    low * (1.0 + 1.3 * (aim - below) / max(below, 1))
                    if low
                    else self._guess(wanted)
                )
                self.count(min(guess, upper))
            else:
                self.count(low + (high - low) * min(max((aim - below) / (above - below), 0.2), 0.8))

    def _new_slice(self, lower: float, wanted: int, upper: float) -> _Slice:
        """From `lower` towards the wanted root, which may be known to lie below `upper`."""
        first = min(wanted, max(SLICE, len(self.settled.free) + 1))
        widths = _BLOCK, 4 * _BLOCK  # a block finds as many equal roots as it is wide
        for width in widths if lower == 0.0 else ():
            with contextlib.suppress(*_FAILURES):
                return self._lowest_slice(first, upper, width)
        upper, skipped = self._edge(lower, wanted, upper), self.count(lower)
        for _ in range(_HALVINGS if lower > 0.0 else 0):
            count = self.count(upper) - skipped
            for width in widths if 0 < count <= 4 * SLICE else ():
                with contextlib.suppress(*_FAILURES):
                    return self._inner_slice(lower, upper, width)
            if not count or upper - lower < 1e-6 * upper or math.isnan(self._foot or 0.0):
                break
            upper = 0.5 * (lower + upper)  # over a narrower slice, K is nearer to linear
        count = self.count(upper) - skipped
        values = super().between(lower, upper).values if count else np.zeros(0)
        return _Slice(lower, upper, skipped, values, None)

    def _cover(self, lower: float, wanted: int, upper: float = math.inf) -> list[_Slice]:
        """Consecutive slices, from one that holds the first root above `lower` to the wanted."""
        found, first = list[_Slice](), self.count(lower)
        lower, done = (0.0 if first < SLICE // 2 and not self._slices else lower), first
        with one_blas_thread():
            while done < wanted and lower < self._limit:
                old = (one for one in self._slices if 0 <= done - one.skipped < len(one.values))
                if (one := next(old, None)) is None:
                    with quietly():
                        self._slices.append(one := self._new_slice(lower, wanted, upper))
                found.append(one)
                lower, done = one.upper, max(done, one.skipped + len(one.values))
                report("Finding modes", min(done, wanted) - first, wanted - first)
        return found

    # Roots and shapes.

    def lowest(self, wanted: int) -> Roots:
        wanted = int(min(wanted, self.total))
        if wanted <= len(self.settled.free):
            return super().lowest(wanted)
        values = _by_number(self._cover(0.0, wanted))
        if len(values) < wanted:  # buckling factors crowd at the shear limit
            return Roots(np.append(values, [self._shear_limit] * (wanted - len(values))), 0)
        equal = int(np.sum(values[wanted:] <= values[wanted - 1] * (1.0 + EQUAL)))
        return Roots(values[:wanted], 0, equal)

    def between(self, lower: float, upper: float) -> Roots:
        skipped, wanted = self.count(lower), self.count(upper)
        if wanted <= len(self.settled.free) or wanted <= skipped:
            return Roots(np.zeros(max(wanted - skipped, 0)), skipped)
        return Roots(_by_number(self._cover(lower, wanted, upper))[skipped:wanted], skipped)

    def _vectors(self, one: _Slice, chosen: slice) -> Motion:
        """Of some of its roots above zero."""
        if one.projected and one.projected.tolerance > SHAPE_TOLERANCE:
            place = [known is one for known in self._slices].index(True)
            with contextlib.suppress(*_FAILURES):
                one = self._converged(one.lower, one.upper, one.projected, SHAPE_TOLERANCE)
                self._slices[place] = self._slices[place]._replace(projected=one.projected)
        values = one.values[chosen]
        if not one.projected or one.projected.tolerance > SHAPE_TOLERANCE:
            system = self.reaching(values[-1]).system
            return iterated_vectors(values, system, buckling=self.buckling)
        values = (
            one.projected.window.shift
            + one.projected.window.width * one.projected.basis.tags[chosen]
        )
        system, vectors = one.projected.system, one.projected.basis.vectors[:, chosen]
        stiffness, trials = (
            _stiffness(system),
            trials_at(values, buckling=self.buckling),
        )
        coordinates = stiffness.coordinates(vectors)
        forces = np.zeros(coordinates.shape[::-1])
        for equal in runs(values, EQUAL):
            trials[equal] = trials[equal.stop - 1]
            entries = stiffness.entries(Trial(*trials[equal.start].tolist()))[0]
            forces[equal] = stiffness.element_forces(entries, coordinates[:, equal]).T
        freedoms = system.structure_freedoms(vectors.T)
        return Motion(system.pieces, trials, freedoms, np.ascontiguousarray(coordinates.T), forces)

    def families(self, roots: Roots) -> list[Family]:
        values = roots.completed()
        settled, wanted = self.reaching(values[-1]), roots.skipped + len(values)
        parts = [zero_modes(settled)] if values[0] == 0.0 else []
        done = max(roots.skipped, len(settled.free))
        edges = [one.lower for one in self._slices if 0 <= done - one.skipped < len(one.values)]
        lower = edges[0] if edges else values[0] * (1.0 - 1e-6)
        with one_blas_thread():
            for one in self._cover(lower, wanted) if done < wanted else ():
                if (stop := min(one.skipped + len(one.values), wanted)) > done:
                    with quietly():
                        parts.append(
                            self._vectors(one, slice(done - one.skipped, stop - one.skipped))
                        )
                    report("Finding shapes", (done := stop) - roots.skipped, len(values))
        pieces = settled.system.pieces
        vectors = joined([restated(part, pieces, self.structure.size) for part in parts])
        return [Family(np.arange(len(roots.values)), self.structure, values, vectors)]
