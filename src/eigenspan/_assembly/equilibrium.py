"""The forces in a frame's supports and constraints, from the balance of its joints."""

from typing import Any, NamedTuple

import numpy as np

from eigenspan._arrays import Array, Flags, Integers
from eigenspan._assembly.constraints import link_relations
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._solver.elimination import as_rows
from eigenspan._solver.motions.motion import Motion, end_forces
from eigenspan._solver.system import as_matrix

_NEGLIGIBLE = 1e-9


class ConstraintForces(NamedTuple):
    """By case, and by constraint: the reduction's relations, then the held freedoms in order.

    An inextensible member's is its mean tension. A held freedom's is minus its reaction.
    """

    values: Array
    indeterminate: Flags  # by constraint


def _balancing(relations: Any, chosen: Flags, loads: Array) -> Array:
    """The forces in the chosen, independent, relations that best balance each row of loads."""
    from scipy.sparse.linalg import splu

    values = np.zeros((len(loads), len(chosen)), loads.dtype)
    if chosen.any():
        rows = relations[np.flatnonzero(chosen)]
        factors = splu((rows @ rows.T).tocsc().astype(loads.dtype))
        for _ in range(2):  # the second pass undoes the squared conditioning
            values[:, chosen] += factors.solve(rows @ (loads - values @ relations).T).T
    return values


def held_freedoms(assembly: FrameAssembly) -> Integers:
    return np.array(sorted(assembly.model.joints.held), np.int64)


def constraint_forces(
    assembly: FrameAssembly, motion: Motion, loads: Array | float = 0.0
) -> ConstraintForces:
    """`loads` act on the full freedoms."""
    reduction, held = assembly.reduction, held_freedoms(assembly)
    size = len(reduction.basis.start) - 1
    forces = end_forces(assembly.structure.elements, motion)
    ends = as_matrix(assembly.ends, size)
    unbalanced = loads - forces @ ends
    relations = as_matrix(as_rows([*reduction.relations, *({j: 1.0} for j in held.tolist())]), size)
    independent = np.concatenate((reduction.novelty > 0.0, np.ones(len(held), np.bool_)))

    # A random mix of the redundant relations shows which others could share their force.
    mix = np.random.default_rng(1932).uniform(1.0, 2.0, len(independent)) * ~independent
    shared = ~independent | (
        np.abs(_balancing(relations, independent, mix[None] @ relations)[0]) > _NEGLIGIBLE
    )
    scale = (np.abs(forces) @ abs(ends) + np.abs(loads)).max(axis=1, keepdims=True)
    values = _balancing(relations, independent, unbalanced)
    # Where none of them needs to carry anything, no stiffness could make it.
    idle = np.all(np.abs(values) <= _NEGLIGIBLE * scale, axis=0)
    indeterminate = shared.copy()
    if shared.any():
        from scipy.sparse.csgraph import connected_components

        touching = abs(relations[np.flatnonzero(shared)])
        _, group = connected_components(touching @ touching.T)
        # Nor can a support share its force with a member that it alone holds at both ends.
        places, turned = np.flatnonzero(shared), link_relations(assembly.model)[-1]
        is_support = (places >= len(reduction.relations)) | np.isin(places, turned)
        busy = ~idle[shared] & ~is_support
        indeterminate[shared] = np.isin(group, group[busy])
    return ConstraintForces(values, indeterminate)
