"""Large structures: roots by projection, certified by the count, with bracketing behind it."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from eigenspan._arrays import Floats, Integers, ramps
from eigenspan._elements.record import (
    UNIFORM,
    Trial,
)
from eigenspan._solver import kinematics
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.motions.motion import Motion, joined
from eigenspan._solver.motions.vectors import EQUAL, runs, zero_modes
from eigenspan._solver.roots.bracketing import BracketedEigenproblem
from eigenspan._solver.roots.problem import Eigenproblem, Family, Roots
from eigenspan._solver.structure import Structure
from eigenspan._solver.system import System
from eigenspan._solver.varying import refine, shear_limit

if TYPE_CHECKING:
    from eigenspan._solver.roots.projection import Base

LARGE = 150  # freedoms
_MOST_PROJECTED = 600  # modes; beyond this the dense algebra costs more than it saves
_ATTEMPTS = 3
_DIVISIONS = 10


class _Found(NamedTuple):
    """Every root below a gap, and then a rough one above it."""

    values: Floats
    vectors: Floats
    base: "Base"
    settled: Settled
    counted: int  # the roots below a point in the gap


class LargeEigenproblem:
    """An `Eigenproblem` of vibration."""

    buckling = False

    def __init__(self, structure: Structure) -> None:
        self._structure, self._counts = structure, dict[float, int]()
        self._start = (
            self._prepare(0.0, np.ones(0, np.int64)) if shear_limit(structure) > 1.0 else None
        )
        self.settled: Settled = self._start[1] if self._start else self._exact.settled

    @cached_property
    def _exact(self) -> BracketedEigenproblem:
        return BracketedEigenproblem(self._structure)

    def _prepare(self, ceiling: float, parts: Integers) -> "tuple[Base, Settled] | None":
        from eigenspan._solver.plain import PlainSystem
        from eigenspan._solver.roots import projection

        lengths = self._structure.elements["length"]
        divided, step = ramps(parts - 1)
        stops = divided, lengths[divided] * (step + 1) / parts[divided]
        system = System.of(refine(self._structure, Trial(ceiling), stops))
        nothing = np.zeros((0, system.size))
        try:  # a safely definite static stiffness proves that there is no mechanism
            base = projection.find_base(PlainSystem(system), 0.0)
            return base, Settled(system, nothing, nothing, False, system, safely_stiff=True)
        except projection.NotProjectableError:
            if not len(self._exact.settled.free) + len(self._exact.settled.idle):
                return None
        settled = kinematics.settle(system.ordered(), 1.0)
        try:
            held = settled.system.holding(kinematics.freedoms_that_stop(settled.free))
            base = projection.find_base(PlainSystem(held), 0.0)
            if len(settled.free):  # shift by about the lowest root that is not zero
                shift = float(projection.lanczos(base, 1, 0)[0][0])
                base = projection.find_base(PlainSystem(settled.system), shift)
        except projection.NotProjectableError:
            return None
        return base, settled

    def _project(self, wanted: int, tracked: int, attempt: int, *, shapes: bool) -> _Found | None:
        from eigenspan._solver.roots import projection

        prepared, ceiling = self._start, 0.0
        divisible = self._structure.elements["length"] > 0.0
        parts = np.ones(len(divisible), np.int64)
        for _ in range(_DIVISIONS):
            if prepared is None:
                return None
            base, settled = prepared
            pieces, coarse = settled.system.pieces, divisible
            if settled.system.size > 3 * tracked:
                bounds, vectors = projection.lanczos(base, tracked, attempt)
                top = 1.001 * bounds[-1]
                if self._structure.variations and top > ceiling:
                    ceiling = 1.2 * top
                    prepared = self._prepare(ceiling, parts)
                    continue
                powers, misfit = projection.fit(base, top)
                if not misfit.any():
                    subspace = projection.Subspace(base, powers)
                    subspace.extend(vectors, bounds / top)
                    tolerance = projection.SHAPE_TOLERANCE if shapes else projection.ROOT_TOLERANCE
                    rounds = subspace.rounds(wanted, tracked, tolerance)
                    return self._counted(rounds, top, base, settled)
                coarse = np.bincount(pieces.parent, misfit) > 0
                ceiling *= (
                    4.0 if np.any(misfit & (settled.system.elements["profile"] != UNIFORM)) else 1.0
                )
            parts[coarse] *= 2
            prepared = self._prepare(ceiling, parts)
        return None

    def _counted(
        self, rounds: Iterator[tuple[Floats, Floats]], top: float, base: "Base", settled: Settled
    ) -> _Found:
        """The last round, and the count in its gap, which starts early as gaps seldom move."""
        early = None
        with ThreadPoolExecutor(1) as pool:
            for tags, vectors in rounds:
                order = np.argsort(tags, kind="stable")
                values = tags[order] * top - base.shift
                values[: len(settled.free)] = 0.0
                middle, probes = float(np.mean(values[-2:])), vectors[:, order[-2:]]
                early = early or (middle, base.plain.count_later(Trial(middle), probes, pool))
            assert early is not None
            is_in_gap = abs(early[0] - middle) < 0.25 * (values[-1] - values[-2])
            count = early[1].result() if is_in_gap else None
            if count is None:
                count = base.plain.count_later(Trial(middle), probes, pool).result()
        count = self.count(middle) if count is None else count
        return _Found(values, vectors[:, order], base, settled, count)

    def _certified(self, wanted: int, *, shapes: bool = False) -> _Found | None:
        from eigenspan._solver.plain import one_blas_thread

        if wanted > _MOST_PROJECTED or wanted <= len(self.settled.free):
            return None
        with one_blas_thread():
            return self._until_certified(wanted, shapes)

    def _until_certified(self, wanted: int, shapes: bool) -> _Found | None:
        from eigenspan._solver.roots.projection import NotProjectableError

        tracked = wanted + 4 + wanted // 10
        for attempt in range(_ATTEMPTS):
            try:
                found = self._project(wanted, tracked, attempt, shapes=shapes)
            except (NotProjectableError, np.linalg.LinAlgError):
                tracked += 8 + tracked // 2  # the gap may lie beyond a large repeated root
                continue
            if found is None or found.counted == len(found.values) - 1:
                return found
            tracked = min(max(tracked, found.counted) + 8, 2 * _MOST_PROJECTED)
        return None

    def count(self, s: float) -> int:
        if s not in self._counts:
            self._counts[s] = self._exact.count(s) if s > 0.0 else 0
        return self._counts[s]

    def lowest(self, wanted: int) -> Roots:
        if (found := self._certified(wanted)) is None:
            return self._exact.lowest(wanted)
        values = found.values
        equal = int(np.sum(values[wanted:] <= values[wanted - 1] * (1.0 + EQUAL)))
        return Roots(values[:wanted], 0, equal)

    def between(self, lower: float, upper: float) -> Roots:
        skipped, wanted = self.count(lower), self.count(upper)
        if wanted <= skipped or (found := self._certified(wanted)) is None:
            return self._exact.between(lower, upper)
        return Roots(found.values[skipped:wanted], skipped)

    def families(self, spectrum: Roots) -> list[Family]:
        values = spectrum.completed()
        if (found := self._certified(spectrum.skipped + len(values), shapes=True)) is None:
            return self._exact.families(spectrum)
        plain, system = found.base.plain, found.settled.system
        vectors = found.vectors[:, spectrum.skipped :]

        def elastic(equal: slice) -> Motion:
            trial, chosen = Trial(float(values[equal][-1])), vectors[:, equal]
            coordinates = plain.rows @ chosen
            forces = plain.blocks(plain.entries(trial)[0]) @ coordinates
            trials, freedoms = (
                np.tile(trial, (chosen.shape[1], 1)),
                system.structure_freedoms(chosen.T),
            )
            return Motion(system.pieces, trials, freedoms, coordinates.T, forces.T)

        parts = [
            elastic(e) if values[e.start] else zero_modes(found.settled)
            for e in runs(values, EQUAL)
        ]
        return [Family(np.arange(len(spectrum.values)), self._structure, values, joined(parts))]


def vibration_solver(structure: Structure) -> Eigenproblem:
    return (
        LargeEigenproblem(structure)
        if structure.size > LARGE and not structure.banded
        else BracketedEigenproblem(structure)
    )
