"""Values anywhere in a frame, for any stack of solved cases: modes, buckled shapes, a response."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis.requests import choice, positions
from eigenspan._analysis.values.beam import AT_REST, PER_DEFLECTION, SHEAR, bar_states
from eigenspan._arrays import Array, Floats, Integers
from eigenspan._assembly.equilibrium import ConstraintForces, constraint_forces
from eigenspan._assembly.frame import AXIAL, BENDING_Y, BENDING_Z, TORSION, FrameAssembly
from eigenspan._assembly.frame_loading import indeterminate_members
from eigenspan._elements import shape
from eigenspan._errors import ModelError, shown, suggestion
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.joints import PER_NODE, freedom_names
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.motions.peaks import peak
from eigenspan._tables import Column, Table

# A member force's element and column.
_PLANE_FORCES = {
    "axial": (AXIAL, shape.FORCE),
    "shear": (BENDING_Y, SHEAR),
    "moment": (BENDING_Y, shape.MOMENT),
}
_SPACE_FORCES = {
    "axial": (AXIAL, shape.FORCE),
    "shear_y": (BENDING_Y, SHEAR),
    "shear_z": (BENDING_Z, SHEAR),
    "torque": (TORSION, shape.FORCE),
    "moment_y": (BENDING_Z, shape.MOMENT),
    "moment_z": (BENDING_Y, shape.MOMENT),
}


def force_names(model: FrameModel) -> dict[str, tuple[int, int]]:
    return _SPACE_FORCES if model.geometry.in_space else _PLANE_FORCES


def force_unit(name: str) -> str:
    return "N m" if name.startswith(("moment", "torque")) else "N"


def _name(value: Any) -> str:
    return str(value).strip() if isinstance(value, str | numbers.Integral) else shown(value)


def node_index(model: FrameModel, node: Any) -> int:
    nodes, name = model.geometry.nodes, _name(node)
    if name not in nodes:
        raise ModelError(f"{shown(node)} is not a node. {suggestion(name, nodes, 8)}")
    return nodes[name]


def member_index(model: FrameModel, member: Any) -> int:
    try:
        return model.geometry.member(_name(member))
    except ValueError as error:
        raise ModelError(f"{shown(member)} {error}") from None


def member_motion(assembly: FrameAssembly, motion: Motion, member: Integers, x: Floats) -> Array:
    """Global displacements and rotations, by case, point and place in FREEDOMS."""
    states = [
        motion.at(assembly.elements_of(member, slot), x) for slot in range(assembly.per_member)
    ]
    local = np.zeros((*states[0].shape[:2], 2, 3), states[0].dtype)
    local[:, :, 0, 0] = states[AXIAL][:, :, shape.DEFLECTION]
    local[:, :, 0, 1] = states[BENDING_Y][:, :, shape.DEFLECTION]
    local[:, :, 1, 2] = states[BENDING_Y][:, :, shape.ROTATION]
    if assembly.model.geometry.in_space:
        local[:, :, 0, 2] = states[BENDING_Z][:, :, shape.DEFLECTION]
        local[:, :, 1, 1] = -states[BENDING_Z][:, :, shape.ROTATION]
        local[:, :, 1, 0] = states[TORSION][:, :, shape.DEFLECTION]
    return np.reshape(local @ assembly.model.geometry.axes[member], (*local.shape[:2], PER_NODE))


def node_motion(assembly: FrameAssembly, motion: Motion) -> Array:
    """By case, node and place in FREEDOMS."""
    geometry = assembly.model.geometry
    full = assembly.reduction.full(motion.freedoms)[:, : PER_NODE * len(geometry.nodes)]
    return np.asarray(full.reshape(len(full), -1, PER_NODE) / np.repeat([1.0, geometry.size], 3))


def rider_motion(assembly: FrameAssembly, motion: Motion) -> Array:
    elements = np.array(assembly.rider_elements, np.int64)
    return motion.at(elements, np.zeros(len(elements)))[:, :, shape.DEFLECTION]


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
    per_member, size = assembly.per_member, assembly.model.geometry.size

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


class FrameFields:
    """Each method gives a row for each case.

    A member is given by its name, by "start-end" if it has none, or by its number from 1.
    `x` is in m from its first node, or text with a unit.
    """

    _model: Any

    def __len__(self) -> int:
        raise NotImplementedError

    @property
    def _assembly(self) -> FrameAssembly:
        raise NotImplementedError

    def _scaled_motion(self) -> Motion:
        raise NotImplementedError

    def _constraint_forces(self) -> ConstraintForces:
        return constraint_forces(self._assembly, self._scaled_motion())

    def _direction(self, direction: str) -> int:
        return FREEDOMS.index(choice("direction", direction, freedom_names(self._model.geometry)))

    def _points(self, member: str | int, x: ArrayLike) -> tuple[Integers, Floats]:
        index = member_index(self._model, member)
        length = float(self._model.geometry.lengths[index])
        places = positions("x", x, length, f"member {shown(member)}")
        return np.full(places.size, index), places

    def displacement(self, node: str | int, direction: str) -> Array:
        """A node's displacement or rotation in a global direction, such as "ux" or "rz"."""
        index, component = node_index(self._model, node), self._direction(direction)
        if not len(self):
            return np.zeros(0)
        return np.array(node_motion(self._assembly, self._scaled_motion())[:, index, component])

    def member_displacement(self, member: str | int, x: ArrayLike, direction: str) -> Array:
        """A displacement or section rotation along a member, in a global direction."""
        (members, places), component = self._points(member, x), self._direction(direction)
        if not len(self):
            return np.zeros((0, *places.shape))
        moved = member_motion(self._assembly, self._scaled_motion(), members, places.ravel())
        return np.reshape(moved[:, :, component], (len(self), *places.shape))

    def member_force(self, member: str | int, x: ArrayLike, force: str) -> Array:
        """axial, shear, moment; in space axial, shear_y, shear_z, torque, moment_y, moment_z."""
        members, places = self._points(member, x)
        name = choice("force", force, list(force_names(self._model)))
        if not len(self):
            return np.zeros((0, *places.shape))
        values = self._member_forces(name, members, places.ravel())
        if np.isnan(values).any():
            raise indeterminate_members(self._model, members[:1])
        return values.reshape(len(self), *places.shape)

    def _member_forces(self, name: str, members: Integers, x: Floats) -> Array:
        """NaN where an inextensible member's axial force is indeterminate."""
        slot, column = force_names(self._model)[name]
        assembly, motion = self._assembly, self._scaled_motion()
        elements = assembly.elements_of(members, slot)
        values = bar_states(motion, elements, x)[:, :, column]
        if slot != AXIAL or not self._model.inextensible:
            return values
        held = self._constraint_forces()
        # The rod carries a taper's mean mass, so put that mass where it really lies.
        lengths, sections = self._model.geometry.lengths[members], self._model.sections
        excess = [
            sections[member].mean_mass(share) - sections[member].mass
            for member, share in zip(members, x / lengths, strict=True)
        ]
        per_mass = motion.trials[:, :1] * motion.at(elements, x)[:, :, shape.DEFLECTION]
        if motion.loads is not None:
            per_mass = (
                per_mass + motion.loads[:, np.searchsorted(motion.pieces.parent, elements), 1]
            )
        values = values + held.values[:, members] - per_mass * x * excess
        return np.where(held.indeterminate[members], np.nan, values)

    def _station_table(self, numbers: Integers, count: int) -> Table:
        geometry = self._model.geometry
        members = np.repeat(np.arange(len(geometry.lengths)), count)
        x = np.outer(geometry.lengths, np.linspace(0.0, 1.0, count)).ravel()
        columns = [
            Column("number", "Mode", np.repeat(numbers, len(x)).tolist(), "d"),
            Column("member", "Member", [geometry.member_names[m] for m in members] * len(self), ""),
            Column("x_m", "x", np.tile(x, len(self)).tolist(), unit="m"),
        ]
        if len(self):
            moved = member_motion(self._assembly, self._scaled_motion(), members, x)
            for name in freedom_names(geometry):
                values = moved[:, :, FREEDOMS.index(name)].ravel().tolist()
                columns.append(Column(name, name, values, unit="rad/m" * name.startswith("r")))
            for name in force_names(self._model):
                values = self._member_forces(name, members, x).ravel().tolist()
                columns.append(Column(name, name, values, unit=f"{force_unit(name)}/m"))
        return Table("Shapes", columns, [PER_DEFLECTION])
