"""Static and harmonic response, solved directly from the exact stiffness."""

import numpy as np

from eigenspan._arrays import Array, Floats
from eigenspan._members.element import POINT
from eigenspan._members.series import new_scratch
from eigenspan._progress import report
from eigenspan._solver import kinematics
from eigenspan._solver.kernels import factor, forced
from eigenspan._solver.kernels.sparse import transpose
from eigenspan._solver.motion import Motion, property_at
from eigenspan._solver.structure import times
from eigenspan._solver.system import System

_NO_WORK = 1e-10


class UnresistedError(Exception):
    """The loads push on a motion that nothing resists. Its argument is that motion."""


def _on_system(system: System, loads: Array) -> Array:
    """Loads on the original structure's freedoms, as loads on the system's."""
    spread = np.zeros((len(loads), system.pieces.structure.size), loads.dtype)
    spread[:, : loads.shape[1]] = loads
    return spread if system.basis is None else times(transpose(system.basis, system.size), spread)


def respond(system: System, trials: Floats, joint_loads: Array, element_loads: Array) -> Motion:
    """Loads are by case; then by freedom, or by original element and (per length, per mass)."""
    dtype = np.result_type(joint_loads, element_loads).type
    freedoms = np.ascontiguousarray(_on_system(system, joint_loads), dtype)
    loads = np.ascontiguousarray(element_loads[:, system.pieces.parent], dtype)
    coordinates, forces = np.zeros((2, len(trials), len(system.owner)), dtype)
    layout, pattern = system.layout, system.pattern
    scratch, work = new_scratch(dtype), factor.new_work(layout, pattern, dtype)
    step = 1 + system.counts_per_slice() // 4
    for start in range(0, len(trials), step):
        arrays = (a[start : start + step] for a in (trials, loads, freedoms, coordinates, forces))
        forced.respond(layout, pattern, scratch, work, *arrays)
        report("Solving", min(start + step, len(trials)), len(trials))
    return Motion(
        system.pieces, trials, system.structure_freedoms(freedoms), coordinates, forces, loads
    )


def require_no_work(
    system: System, motions: Floats, joint_loads: Array, element_loads: Array
) -> None:
    """Raise unless the loads, of one case, do no work on these unstrained motions."""
    if not len(motions):
        return
    elements, pieces = system.elements, system.pieces
    coordinates = times(system.rows, motions)
    xi, weights = np.polynomial.legendre.leggauss(3)
    piece = np.repeat(np.arange(len(elements)), 3)
    mass = property_at(pieces, "mass", piece, np.tile(xi, len(elements))).reshape(-1, 3)
    per_length, per_mass = element_loads[pieces.parent].T
    load = (per_length[:, None] + per_mass[:, None] * mass) * weights / 2.0
    reach = np.where(elements["kind"] == POINT, 1.0, 0.5 * elements["length"] ** 2)
    first = system.first[:-1]
    tilt = coordinates[:, first + elements["kind"] // 2] * (elements["kind"] != POINT)
    on_joints = _on_system(system, joint_loads[None])[0]
    work = (
        motions @ on_joints
        + coordinates[:, first] @ (reach * load.sum(axis=1))
        + tilt @ (reach * (load @ xi))
    )
    span = np.where(elements["kind"] == POINT, 1.0, elements["length"])
    total = np.abs(on_joints).sum() + np.abs(load).sum(axis=1) @ span
    if np.abs(work).max() > _NO_WORK * total:
        raise UnresistedError(system.structure_freedoms(np.abs(work) @ np.abs(motions)))


def held_for_statics(
    system: System, free: Floats, joint_loads: Array, element_loads: Array
) -> System:
    """The system with its free motions held, which the loads must leave alone."""
    require_no_work(system, free, joint_loads, element_loads)
    return system.holding(kinematics.freedoms_that_stop(free))
