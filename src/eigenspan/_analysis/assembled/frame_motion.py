"""A frame's motion at its nodes, along its members and in its sprung masses."""

import numpy as np

from eigenspan._analysis.assembled.base import AT_REST
from eigenspan._arrays import Array, Floats, Integers
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._elements.record import DEFLECTION
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.joints import PER_NODE
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.motions.peaks import peak


def member_motion(assembly: FrameAssembly, motion: Motion, member: Integers, x: Floats) -> Array:
    """Global displacements and rotations, by case, point and place in FREEDOMS."""
    local = np.zeros((len(motion.trials), len(member), PER_NODE), motion.forces.dtype)
    for action, places, elements in assembly.members.each_action(member):
        states = motion.at(elements, x[places])
        for column, freedom, sign in action.local_freedoms():
            local[:, places, freedom] = sign * states[:, :, column]
    turned = local.reshape(*local.shape[:2], 2, 3) @ assembly.model.geometry.axes[member]
    return np.reshape(turned, local.shape)


def node_motion(assembly: FrameAssembly, motion: Motion) -> Array:
    """By case, node and place in FREEDOMS."""
    geometry = assembly.model.geometry
    full = assembly.reduction.full(motion.freedoms)[:, : PER_NODE * len(geometry.nodes)]
    return np.asarray(full.reshape(len(full), -1, PER_NODE) / np.repeat([1.0, geometry.size], 3))


def rider_motion(assembly: FrameAssembly, motion: Motion) -> Array:
    elements = np.array(assembly.rider_elements, np.int64)
    return motion.at(elements, np.zeros(len(elements)))[:, :, DEFLECTION]


def rider_table_shape(model: FrameModel) -> Floats:
    """By sprung mass and axis, 1 where it rides along that axis."""
    numbers = sorted({rider.number for rider in model.joints.riders})
    rides = np.zeros((len(numbers), 2 + model.geometry.in_space))
    for rider in model.joints.riders:
        rides[numbers.index(rider.number), rider.freedom % PER_NODE] = 1.0
    return rides


def rider_table(assembly: FrameAssembly, motion: Motion) -> Array:
    """Displacements by case, sprung mass and axis."""
    riders, moved = assembly.model.joints.riders, rider_motion(assembly, motion)
    rides = rider_table_shape(assembly.model) > 0.0
    table = np.zeros((len(moved), *rides.shape), moved.dtype)
    table[:, rides] = moved[:, sorted(range(len(riders)), key=lambda i: riders[i][:2])]
    return table


def frame_peaks(assembly: FrameAssembly, motion: Motion) -> Floats:
    """Each case's largest translation; if there is none, its rotation or sprung-mass motion."""
    members = np.arange(len(assembly.model.sections))
    per_member, size = len(assembly.members.member) // len(members), assembly.model.size

    def largest(case: Motion, part: slice) -> float:
        def size_at(one: Motion, element: Integers, x: Floats) -> Floats:
            moved = member_motion(assembly, one, element // per_member, x)[0, :, part]
            return np.asarray(np.linalg.norm(moved, axis=1))

        at_nodes = np.linalg.norm(node_motion(assembly, case)[0, :, part], axis=1).max()
        lines = np.arange(len(members) * per_member)
        return max(float(at_nodes), peak(case, lines, size_at, per_member))

    peaks = []
    for index in range(len(motion.trials)):
        case = motion.cases(slice(index, index + 1))
        moving = largest(case, slice(3))
        riding = float(np.abs(rider_motion(assembly, case)).max(initial=0.0))
        inside = member_motion(assembly, case, members, 0.37 * assembly.model.geometry.lengths)
        turning = size * max(
            np.abs(inside[0, :, 3:]).max(), np.abs(node_motion(assembly, case)[0, :, 3:]).max()
        )
        if moving > AT_REST * max(riding, turning):
            peaks.append(moving)
        else:
            peaks.append(largest(case, slice(3, 6)) if turning > AT_REST * riding else riding)
    return np.array(peaks)
