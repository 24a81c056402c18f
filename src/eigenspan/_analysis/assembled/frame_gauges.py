"""The gauges of a frame: motions, member forces and reactions."""

import math
import numbers
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis.assembled.frame_motion import (
    member_motion,
    node_motion,
    rider_table,
    rider_table_shape,
)
from eigenspan._analysis.requests import choice, positions
from eigenspan._analysis.values.gauge import MOTIONS, Gauge, Solved, force_unit, motion_unit
from eigenspan._arrays import Array, Floats, Integers
from eigenspan._assembly.equilibrium import ConstraintForces, constraint_forces, held_freedoms
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._assembly.frame_loading import FrameLoading, frame_loading, indeterminate_members
from eigenspan._assembly.members import AXIAL
from eigenspan._elements.kinds import first_rows
from eigenspan._elements.record import DEFLECTION
from eigenspan._errors import ModelError, shown, suggestion
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.joints import PER_NODE
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._quantities import DISPLACEMENT

_PLANE_FORCES = {"axial": "axial", "shear": "shear_y", "moment": "moment_z"}
_SPACE_FORCES = ("axial", "shear_y", "shear_z", "torque", "moment_y", "moment_z")


def force_names(model: FrameModel) -> dict[str, str]:
    """From the name of each of its member forces to that force's name in space."""
    return dict(zip(_SPACE_FORCES, _SPACE_FORCES, strict=True)) if model.in_space else _PLANE_FORCES


def _name(value: object) -> str:
    return str(value).strip() if isinstance(value, str | numbers.Integral) else shown(value)


def node_index(model: FrameModel, node: object) -> int:
    nodes, name = model.geometry.nodes, _name(node)
    if name not in nodes:
        raise ModelError(f"{shown(node)} is not a node. {suggestion(name, nodes, 8)}")
    return nodes[name]


def member_index(model: FrameModel, member: object) -> int:
    try:
        return model.geometry.member(_name(member))
    except ValueError as error:
        raise ModelError(f"{shown(member)} {error}") from None


class FrameGauges:
    """A member is given by its name, by "start-end" if it has none, or by its number from 1."""

    model: FrameModel
    assembly: FrameAssembly

    @cached_property
    def _loads(self) -> FrameLoading:
        return frame_loading(self.assembly, self.model.harmonic_loads)

    def _balance(self, solved: Solved) -> ConstraintForces:
        if solved.balance is None:
            loads = 0.0 if solved.mixtures is None else solved.mixtures @ self._loads.on_joints
            solved.balance = constraint_forces(self.assembly, solved.motion, loads)
        return solved.balance

    def _direction(self, direction: str) -> int:
        return FREEDOMS.index(choice("direction", direction, self.model.directions))

    def _points(self, member: str | int, x: ArrayLike) -> tuple[Integers, Floats]:
        index = member_index(self.model, member)
        length = float(self.model.geometry.lengths[index])
        places = positions("x", x, length, f"member {shown(member)}")
        return np.full(places.shape, index), places

    def nodes(self) -> Gauge:
        """By node and place in FREEDOMS."""
        shape = len(self.model.geometry.nodes), PER_NODE
        return Gauge(lambda solved: node_motion(self.assembly, solved.motion), shape)

    def node(self, node: str | int, direction: str) -> Gauge:
        index, component = node_index(self.model, node), self._direction(direction)

        def read(solved: Solved) -> Array:
            return np.array(node_motion(self.assembly, solved.motion)[:, index, component])

        return Gauge(read, (), motion_unit(direction), {direction: 1.0})

    def along_members(self, members: Integers, x: Floats, direction: str) -> Gauge:
        component = self._direction(direction)

        def read(solved: Solved) -> Array:
            moved = member_motion(self.assembly, solved.motion, members.ravel(), x.ravel())
            return np.reshape(moved[:, :, component], (len(moved), *x.shape))

        return Gauge(read, x.shape, motion_unit(direction), {direction: 1.0})

    def along_member(self, member: str | int, x: ArrayLike, direction: str) -> Gauge:
        return self.along_members(*self._points(member, x), direction)

    def sprung_masses(self) -> Gauge:
        rides = rider_table_shape(self.model)
        follows = dict(zip(FREEDOMS, rides * np.eye(rides.shape[1])[:, None], strict=False))
        return Gauge(
            lambda solved: rider_table(self.assembly, solved.motion),
            rides.shape,
            DISPLACEMENT,
            follows,
        )

    def _held_axial_force(self, solved: Solved, members: Integers, x: Floats) -> Array:
        """What an inextensible member carries besides its rod's force, or NaN if unknown."""
        motion, held = solved.motion, self._balance(solved)
        elements = self.assembly.members.elements(AXIAL)[members]
        # The rod carries a taper's mean mass, so put that mass where it really lies.
        lengths, sections = self.model.geometry.lengths[members], self.model.sections
        excess = [
            sections[member].mean_mass(share) - sections[member].mass
            for member, share in zip(members, x / lengths, strict=True)
        ]
        per_mass = motion.trials[:, :1] * motion.at(elements, x)[:, :, DEFLECTION]
        if motion.loads is not None:
            rows = first_rows(motion.pieces.structure.elements)[
                motion.pieces.parent.searchsorted(elements)
            ]
            per_mass = per_mass + motion.loads[:, rows, 1]
        force = held.values[:, members] - per_mass * x * excess
        if solved.mixtures is not None:
            for member, place, amounts in self._loads.moved:
                force = force + np.outer(
                    solved.mixtures @ amounts, (members == member) & (x < place)
                )
        return np.where(held.indeterminate[members], np.nan, force)

    def member_forces(self, members: Integers, x: Floats, force: str) -> Gauge:
        """It reads NaN where an inextensible member's axial force is indeterminate."""
        names = force_names(self.model)
        name, flat = names[choice("force", force, list(names))], x.ravel()

        def read(solved: Solved) -> Array:
            motion = solved.motion
            values = np.zeros((len(motion.trials), x.size), motion.forces.dtype)
            for action, places, elements in self.assembly.members.each_action(members.ravel()):
                if name in action.forces:
                    values[:, places] = motion.at(elements, flat[places])[:, :, action.forces[name]]
            if name == "axial" and self.model.inextensible:
                values = values + self._held_axial_force(solved, members.ravel(), flat)
            return values.reshape(len(values), *x.shape)

        return Gauge(read, x.shape, force_unit(force))

    def member_force(self, member: str | int, x: ArrayLike, force: str) -> Gauge:
        members, places = self._points(member, x)
        gauge = self.member_forces(members, places, force)

        def read(solved: Solved) -> Array:
            if np.isnan(values := gauge.read(solved)).any():
                raise indeterminate_members(self.model, members.ravel()[:1])
            return values

        return gauge._replace(read=read)

    def reaction(self, node: str | int, direction: str) -> Gauge:
        model, component, unit = self.model, self._direction(direction), force_unit(direction)
        freedom = PER_NODE * node_index(model, node) + component
        if freedom not in model.joints.held:
            attached = [one for one in model.joints.attachments if one.freedom == freedom]
            spring, dashpot = (
                math.fsum(a.stiffness for a in attached),
                math.fsum(a.dashpot for a in attached),
            )
            if not spring and not dashpot:
                raise ModelError(
                    f"Node {shown(node)} is not supported in {direction}, so it has no "
                    "reaction there."
                )
            moved = self.node(node, direction).read
            return Gauge(
                lambda solved: -spring * moved(solved),
                (),
                unit,
                {},
                lambda solved: -dashpot * moved(solved),
            )
        index = len(self.assembly.reduction.relations) + int(
            held_freedoms(self.assembly).searchsorted(freedom)
        )

        def read(solved: Solved) -> Array:
            balance = self._balance(solved)
            if balance.indeterminate[index]:
                raise ModelError(
                    f"The reaction at {shown(node)} in {direction} is indeterminate: rigid "
                    "parts could pass it to another support. Let the members stretch, or "
                    "remove a link."
                )
            return np.asarray(-balance.values[:, index] * (model.size if component >= 3 else 1.0))

        return Gauge(read, (), unit)

    def gauge_at(self, place: str, quantity: str) -> tuple[str, Gauge]:
        target, _, direction = (part.strip() for part in place.rpartition(":"))
        member, _, x = target.rpartition("@")
        if not target:
            raise ModelError(
                f"{shown(place)} is no place in a frame. Write NODE:ux, or MEMBER@X:uy."
            )
        on_member = bool(member) and target not in self.model.geometry.nodes
        if direction in force_names(self.model) and on_member:
            if quantity not in ("displacement", direction):
                raise ModelError(f"{shown(place)} is a force, so it has no {quantity}. Keep one.")
            return direction, self.member_force(member, x, direction)
        if quantity in force_names(self.model):
            raise ModelError(
                f"quantity: for a frame's {quantity}, write the place MEMBER@X:{quantity}."
            )
        if (
            choice("quantity", quantity, MOTIONS if on_member else (*MOTIONS, "reaction"))
            == "reaction"
        ):
            return quantity, self.reaction(target, direction)
        gauge = (
            self.along_member(member, x, direction) if on_member else self.node(target, direction)
        )
        return quantity, gauge._replace(unit=motion_unit(direction, MOTIONS.index(quantity)))
