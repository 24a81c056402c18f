"""Static and harmonic response, solved directly from the exact stiffness."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Array, Floats, Integers
from eigenspan._elements.kinds import KINDS, end_rows, first_rows, new_scratch
from eigenspan._elements.record import Trial
from eigenspan._solver import kinematics
from eigenspan._solver.kernels.elements import particular_solutions
from eigenspan._solver.kernels.sparse import transpose
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.motions.motion import Motion, locate, property_at, quadrature
from eigenspan._solver.structure import Structure, times
from eigenspan._solver.system import System
from eigenspan._solver.varying import refine

_NO_WORK = 1e-10


class UnresistedError(Exception):
    """The loads push on a motion that nothing resists. Its argument is that motion."""


class PointLoad(NamedTuple):
    element: int
    distance: float
    place: int  # of the end displacement that it works on, among those of a start
    amounts: Array  # by part


class Loading(NamedTuple):
    """A stack of load patterns, its *parts*, on a structure's own freedoms and elements."""

    on_joints: Array  # by part and freedom
    on_elements: Array  # by part and end row: force per length, and force per mass
    inside: Sequence[PointLoad] = ()

    def with_parts(self, on_elements: Array) -> "Loading":
        """With more parts, which load the elements alone."""
        more = (0, len(on_elements))
        return Loading(
            np.pad(self.on_joints, (more, (0, 0))),
            np.concatenate((self.on_elements, on_elements)),
            [load._replace(amounts=np.pad(load.amounts, more)) for load in self.inside],
        )

    def work_on(self, elements: Array, motion: Motion) -> Array:
        """By part and case, the work that the loads do on a motion of these elements."""
        work = self.on_joints @ motion.freedoms[:, : self.on_joints.shape[1]].T
        for load in self.inside:
            state = motion.at(np.array([load.element]), np.array([load.distance]))[:, 0]
            column = KINDS[elements["kind"][load.element]].ends[load.place].displacement
            work = work + np.outer(load.amounts, state[:, column])
        if not self.on_elements.any():
            return np.asarray(work)
        pieces, rows = motion.pieces, end_rows(elements)
        points = quadrature(pieces, Trial(*motion.trials[-1]))
        is_loaded = self.on_elements.any(axis=(0, 2))
        for column in np.unique(rows.displacement[is_loaded]):
            chosen = np.flatnonzero(is_loaded & (rows.displacement == column))
            row_of = np.full(len(elements), -1)
            row_of[rows.element[chosen]] = chosen
            row = row_of[pieces.parent[points.piece]]
            piece, xi, weight = points.piece[row >= 0], points.xi[row >= 0], points.weight[row >= 0]
            per_length, per_mass = np.moveaxis(self.on_elements[:, row[row >= 0]], 2, 0)
            load = weight * (per_length + per_mass * property_at(pieces, "mass", piece, xi))
            work = work + load @ motion.sample(piece, xi)[:, :, column].T
        return np.asarray(work)

    def sizes(self, elements: Array) -> Floats:
        """By part, the sum of the loads' magnitudes."""
        elements = elements[end_rows(elements).element]
        reach = np.where(elements["length"] > 0.0, elements["length"], 1.0)
        per_length, per_mass = np.moveaxis(np.abs(self.on_elements), 2, 0)
        total = (
            np.abs(self.on_joints).sum(axis=1) + (per_length + per_mass * elements["mass"]) @ reach
        )
        return np.asarray(total + sum(np.abs(load.amounts) for load in self.inside))


def unit_strokes(structure: Structure, dashpots: Integers) -> Floats:
    """Loads on the elements, with a part for a unit force along each dashpot's stroke."""
    on_elements = np.zeros((len(dashpots), len(structure.ends.start) - 1, 2))
    on_elements[np.arange(len(dashpots)), first_rows(structure.elements)[dashpots], 0] = 1.0
    return on_elements


class SteadyState:
    """Solves mixtures of a loading's parts, at trials up to a ceiling."""

    def __init__(
        self, structure: Structure, loading: Loading, ceiling: Trial, known: Settled | None = None
    ) -> None:
        """`known` is settled under the same preload, and is used if no element need be cut."""
        self._structure, self._loading, self._ceiling = structure, loading, ceiling
        inside = loading.inside
        stops = (
            np.array([one.element for one in inside]),
            np.array([one.distance for one in inside]),
        )
        pieces = refine(structure, ceiling, stops)
        if known is None or known.system.pieces.structure is not pieces.structure:
            known = kinematics.settle(System.of(pieces).ordered(), ceiling.load_factor)
        self._settled, system = known, known.system
        self.is_large = system.fronts is not None

    def _require_no_work(self, system: System, motions: Floats, mixtures: Array) -> None:
        if not len(motions):
            return
        state = kinematics.unstrained_state(system, motions, 0.0)
        trials = np.zeros((len(motions), len(self._ceiling)))
        motion = Motion(system.pieces, trials, system.structure_freedoms(motions), *state)
        work = np.abs(mixtures @ self._loading.work_on(self._structure.elements, motion))
        allowed = _NO_WORK * np.abs(mixtures) @ self._loading.sizes(self._structure.elements)
        if np.any(work > allowed[:, None]):
            raise UnresistedError(work.max(axis=0) @ np.abs(motion.freedoms))

    def _joint_loads(self, system: System) -> Array:
        loading, structure = self._loading, system.pieces.structure
        loads = np.zeros((len(loading.on_joints), structure.size), loading.on_joints.dtype)
        loads[:, : self._structure.size] = loading.on_joints
        for load in loading.inside:
            piece, _ = locate(system.pieces, np.array([load.element]), np.array([load.distance]))
            entry = structure.ends.start[system.first[piece[0]] + load.place]
            loads[:, structure.ends.column[entry]] += structure.ends.value[entry] * load.amounts
        return loads if system.basis is None else times(transpose(system.basis, system.size), loads)

    def solve(self, trials: Floats, mixtures: Array) -> Motion:
        """A case for each trial, under that row's mixture of the parts."""
        system, free, idle, _, before, *_ = self._settled
        self._require_no_work(before, idle, mixtures)
        dtype = np.result_type(mixtures, self._loading.on_joints).type
        elements = np.tensordot(
            mixtures,
            self._loading.on_elements[:, system.pieces.parent_rows(self._structure)],
            axes=1,
        )
        loads = np.ascontiguousarray(elements, dtype)
        freedoms = np.zeros((len(trials), system.pieces.structure.size), dtype)
        coordinates, forces = np.zeros((2, len(trials), len(system.owner)), dtype)
        at_rest = (trials[:, 0] == 0.0) & (len(free) > 0)
        self._require_no_work(system, free[: len(free) * at_rest.any()], mixtures[at_rest])
        held = system.holding(kinematics.freedoms_that_stop(free)) if at_rest.any() else system
        particular_solutions(
            system.elements,
            system.pieces.profiles,
            trials,
            loads,
            new_scratch(system.elements, dtype),
            coordinates,
            forces,
        )
        for used, cases in ((system, np.flatnonzero(~at_rest)), (held, np.flatnonzero(at_rest))):
            if len(cases):
                moved = np.ascontiguousarray(mixtures[cases] @ self._joint_loads(used), dtype)
                state = coordinates[cases], forces[cases]
                used.factorisation.solve(trials[cases], moved, *state)
                freedoms[cases] = used.structure_freedoms(moved)
                coordinates[cases], forces[cases] = state
        return Motion(system.pieces, trials, freedoms, coordinates, forces, loads)


def static_cases(
    structure: Structure, loading: Loading, load_factor: float, known: Settled | None
) -> Motion:
    """A static case for each part. With a load factor of zero, this is first-order statics."""
    trial, parts = Trial(0.0, load_factor), np.eye(len(loading.on_joints))
    return SteadyState(structure, loading, trial, known).solve(
        np.tile(trial, (len(parts), 1)), parts
    )


def static_motion(
    structure: Structure,
    on_joints: Floats,
    on_elements: Floats,
    load_factor: float,
    known: Settled | None = None,
) -> Motion:
    """One static case."""
    return static_cases(structure, Loading(on_joints[None], on_elements[None]), load_factor, known)
