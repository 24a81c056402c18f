"""A frame's motion at its nodes, along its members and in its sprung masses."""

import numpy as np

from eigenspan._analysis.assembled.base import first_that_moves
from eigenspan._arrays import Array, Floats, Integers
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._assembly.members import ACTIONS
from eigenspan._elements.kinds import MOVING
from eigenspan._elements.record import DEFLECTION
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.strokes import PER_NODE
from eigenspan._solver.motions.basis import ModalBasis
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.motions.peaks import largest


def member_motion(
    assembly: FrameAssembly, motion: Motion, span: Integers, x: Floats, freedoms: int = PER_NODE
) -> Array:
    """Global displacements and rotations, by case, point and place among the first FREEDOMS."""
    local = np.zeros((len(span), freedoms, len(motion.trials)), motion.forces.dtype)
    for action, places, elements in assembly.members.each_action(span):
        if wanted := [one for one in action.local_freedoms() if one[1] < freedoms]:
            states = motion.at(elements, x[places])
            for column, freedom, sign in wanted:
                local[places, freedom] = sign * states[:, :, column].T
    to_global = assembly.model.geometry.axes[span].transpose(0, 2, 1)[:, None]
    turned = to_global @ local.reshape(len(span), freedoms // 3, 3, len(motion.trials))
    return np.reshape(turned, local.shape).transpose(2, 0, 1)


def node_motion(assembly: FrameAssembly, motion: Motion) -> Array:
    """By case, node and place in FREEDOMS."""
    geometry = assembly.model.geometry
    full = assembly.reduction.full(motion.freedoms)[:, : PER_NODE * len(geometry.nodes)]
    return np.asarray(full.reshape(len(full), -1, PER_NODE) / np.repeat([1.0, geometry.size], 3))


def rider_motion(assembly: FrameAssembly, motion: Motion) -> Array:
    elements = np.array(assembly.rider_elements, np.int64)
    return motion.at(elements, np.zeros(len(elements)))[:, :, DEFLECTION]


def by_mass_and_axis(model: FrameModel, values: Array, absent: float = 0) -> Array:
    """Values whose last axis is by rider, with that parted into sprung mass and global axis."""
    riders = model.joints.riders
    numbers, row = np.unique(
        np.array([rider.number for rider in riders], np.int64), return_inverse=True
    )
    table = np.full((*values.shape[:-1], len(numbers), 2 + model.in_space), absent, values.dtype)
    table[..., row, np.array([rider.freedom % PER_NODE for rider in riders], np.int64)] = values
    return table


def frame_peaks(assembly: FrameAssembly, basis: ModalBasis) -> Floats:
    """Each mode's largest translation; if there is none, its rotation or sprung-mass motion."""
    nodes, members = node_motion(assembly, basis.motion), assembly.members

    def components(axes: range) -> tuple[Integers, list[int]]:
        found = [
            (members.elements(action), column)
            for action in ACTIONS
            for column, freedom, _ in action.local_freedoms()
            if freedom in axes
            and column in MOVING
            and members.elements(action).max(initial=-1) >= 0
        ]
        return np.transpose([elements for elements, _ in found]), [column for _, column in found]

    def peak(axes: range) -> Floats:
        at_nodes = np.linalg.norm(nodes[:, :, axes], axis=2).max(axis=1)
        if not len(members.span):
            return np.asarray(at_nodes)
        return np.asarray(np.maximum(at_nodes, largest(basis, *components(axes))))

    turning, parent = np.abs(nodes[:, :, 3:]).max(axis=(1, 2)), basis.motion.pieces.parent
    elements, columns = components(range(3, 6))
    for chosen, column in zip(elements.T, columns, strict=True):
        inside = basis.reach[:, np.isin(parent, chosen), MOVING.index(column)]
        turning = np.maximum(turning, inside.max(axis=1, initial=0.0))
    riding = rider_motion(assembly, basis.motion)
    return first_that_moves(
        peak(range(3)), assembly.model.size * turning, lambda: peak(range(3, 6)), riding
    )
