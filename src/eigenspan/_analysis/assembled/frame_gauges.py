"""The gauges of a frame: motions, member forces and reactions."""

import numbers

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis.assembled.frame_motion import (
    by_mass_and_axis,
    member_motion,
    node_motion,
    rider_motion,
)
from eigenspan._analysis.assembled.springs import numbered, point_forces, sprung_mass_gauge
from eigenspan._analysis.requests import choice, positions
from eigenspan._analysis.values.gauge import MOTIONS, TWIST, Gauge, Solved, force_unit, motion_unit
from eigenspan._arrays import Array, Floats, Integers
from eigenspan._assembly.constraints import link_relations
from eigenspan._assembly.equilibrium import ConstraintForces, constraint_forces, held_freedoms
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._assembly.frame_loading import indeterminate_spans
from eigenspan._assembly.members import AXIAL
from eigenspan._elements.kinds import first_rows
from eigenspan._elements.record import DEFLECTION
from eigenspan._errors import ModelError, shown, suggestion
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.frames.strokes import GROUND, PER_NODE
from eigenspan._quantities import DISPLACEMENT

_PLANE_FORCES = {"axial": "axial", "shear": "shear_y", "moment": "moment_z"}
_SPACE_FORCES = ("axial", "shear_y", "shear_z", "torque", "moment_y", "moment_z")


def force_names(model: FrameModel) -> dict[str, str]:
    """From the name of each of its member forces to that force's name in space."""
    names = (*_SPACE_FORCES, *["bimoment"] * bool(len(model.warping)))
    return {name: name for name in names} if model.in_space else _PLANE_FORCES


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

    def _balance(self, solved: Solved) -> ConstraintForces:
        if solved.balance is None:
            solved.balance = constraint_forces(self.assembly, solved.motion, solved.on_joints)
        return solved.balance

    def _direction(self, direction: str) -> int:
        return FREEDOMS.index(choice("direction", direction, self.model.directions))

    def _points(self, member: str | int, x: ArrayLike) -> tuple[Integers, Floats]:
        index = member_index(self.model, member)
        geometry = self.model.geometry
        places = positions("x", x, geometry.length_of(index), f"member {shown(member)}")
        spans, along = geometry.locate(np.full(places.size, index), places.ravel())
        return spans.reshape(places.shape), along.reshape(places.shape)

    def nodes(self) -> Gauge:
        """By node and place in FREEDOMS."""
        shape = len(self.model.geometry.nodes), PER_NODE
        return Gauge(lambda solved: node_motion(self.assembly, solved.motion), shape)

    def node(self, node: str | int, direction: str) -> Gauge:
        index, component = node_index(self.model, node), self._direction(direction)

        def read(solved: Solved) -> Array:
            return np.array(node_motion(self.assembly, solved.motion)[:, index, component])

        return Gauge(read, (), motion_unit(direction), {direction: 1.0})

    def along_spans(self, spans: Integers, x: Floats, direction: str) -> Gauge:
        choice("direction", direction, (*self.model.directions, *[TWIST] * self.model.in_space))

        def read(solved: Solved) -> Array:
            moved = member_motion(self.assembly, solved.motion, spans.ravel(), x.ravel())
            if direction == TWIST:
                values = np.sum(
                    moved[:, :, 3:] * self.model.geometry.axes[spans.ravel(), 0], axis=2
                )
            else:
                values = moved[:, :, FREEDOMS.index(direction)]
            return np.reshape(values, (len(moved), *x.shape))

        return Gauge(read, x.shape, motion_unit(direction), {direction: 1.0})

    def along_member(self, member: str | int, x: ArrayLike, direction: str) -> Gauge:
        return self.along_spans(*self._points(member, x), direction)

    def sprung_masses(self) -> Gauge:
        rides = by_mass_and_axis(self.model, np.ones(len(self.model.joints.riders)))
        follows = dict(zip(FREEDOMS, rides * np.eye(rides.shape[1])[:, None], strict=False))
        return Gauge(
            lambda solved: by_mass_and_axis(self.model, rider_motion(self.assembly, solved.motion)),
            rides.shape,
            DISPLACEMENT,
            follows,
        )

    def transmitted_forces(self) -> Gauge:
        springs = np.array(self.assembly.rider_elements, np.int64) + 1
        return point_forces(self.assembly.structure, by_mass_and_axis(self.model, springs, -1))

    def spring_force(self, spring: str | int, direction: str) -> Gauge:
        given = self.model.description.get("springs", ())
        names, name = [keys.get("name") for keys in given], _name(spring)
        if name in names:
            number = names.index(name)
        elif name.isdecimal() and len(name) < 10 and 1 <= int(name) <= len(given):
            number = int(name) - 1
        else:
            known = [one or str(number) for number, one in enumerate(names, 1)]
            raise ModelError(
                f"{shown(spring)} is not among the springs. {suggestion(name, known, 8)}"
            )
        springs = self.assembly.springs()
        parts = {one.name: element for element, one in springs if one.number == number}
        element = np.array(parts[choice("direction", direction, list(parts))])
        return point_forces(self.assembly.structure, element, force_unit(direction))

    def _held_axial_force(self, solved: Solved, spans: Integers, x: Floats) -> Array:
        """What an inextensible span carries besides its rod's force, or NaN if unknown."""
        motion, held = solved.motion, self._balance(solved)
        elements = self.assembly.members.elements(AXIAL)[spans]
        # The rod carries a taper's mean mass, so put that mass where it really lies.
        lengths, sections = self.model.geometry.lengths[spans], self.model.sections
        excess = [
            sections[span].mean_mass(share) - sections[span].mass
            for span, share in zip(spans, x / lengths, strict=True)
        ]
        per_mass = motion.trials[:, :1] * motion.at(elements, x)[:, :, DEFLECTION]
        if motion.loads is not None:
            rows = first_rows(motion.pieces.structure.elements)[
                motion.pieces.parent.searchsorted(elements)
            ]
            per_mass = per_mass + motion.loads[:, rows, 1]
        force = held.values[:, spans] - per_mass * x * excess
        if solved.applied is not None:
            for span, place, amounts in solved.applied.moved:
                force = force + np.outer(solved.mixtures @ amounts, (spans == span) & (x < place))
        return np.where(held.indeterminate[spans], np.nan, force)

    def span_forces(self, spans: Integers, x: Floats, force: str) -> Gauge:
        """It reads NaN where an inextensible member's axial force is indeterminate."""
        names = force_names(self.model)
        if force == "bimoment" and force not in names:
            raise ModelError(
                "force: there is a bimoment only in a space frame with warping = true."
            )
        name, flat = names[choice("force", force, list(names))], x.ravel()

        def read(solved: Solved) -> Array:
            motion = solved.motion
            values = np.zeros((len(motion.trials), x.size), motion.forces.dtype)
            for action, places, elements in self.assembly.members.each_action(spans.ravel()):
                if name in action.forces:
                    values[:, places] = motion.at(elements, flat[places])[:, :, action.forces[name]]
            if name == "axial" and self.model.inextensible:
                values = values + self._held_axial_force(solved, spans.ravel(), flat)
            return values.reshape(len(values), *x.shape)

        return Gauge(read, x.shape, force_unit(force), inside=(spans.ravel(), flat))

    def member_force(self, member: str | int, x: ArrayLike, force: str) -> Gauge:
        spans, places = self._points(member, x)
        gauge = self.span_forces(spans, places, force)

        def read(solved: Solved) -> Array:
            if np.isnan(values := gauge.read(solved)).any():
                raise indeterminate_spans(self.model, spans.ravel()[:1])
            return values

        return gauge._replace(read=read)

    def reaction(self, node: str | int, direction: str) -> Gauge:
        model, component, unit = self.model, self._direction(direction), force_unit(direction)
        freedom, joints = PER_NODE * node_index(model, node) + component, model.joints
        shares = {  # by constraint
            place: share
            for place, stroke in zip(link_relations(model)[-1], joints.turned, strict=True)
            if (share := stroke.terms().get(freedom))
        }
        if freedom in joints.held:
            place = held_freedoms(self.assembly).searchsorted(freedom)
            shares[len(self.assembly.reduction.relations) + int(place)] = 1.0
        springs = {  # by element
            element: share
            for element, (stroke, *_) in self.assembly.springs()
            if stroke.base == GROUND and (share := stroke.terms().get(freedom))
        }
        if not shares and not springs:
            raise ModelError(
                f"Node {shown(node)} is not supported in {direction}, so it has no reaction there."
            )
        elastic = point_forces(self.assembly.structure, np.array([*springs], np.int64))
        weights, viscous = -np.array([*springs.values()]), elastic.per_velocity

        def rigid(solved: Solved) -> Array:
            balance = self._balance(solved)
            if balance.indeterminate[[*shares]].any():
                raise ModelError(
                    f"The reaction at {shown(node)} in {direction} is indeterminate: rigid "
                    "parts could pass it to another support. Let the members stretch, or "
                    "remove a link."
                )
            scale = model.size if component >= 3 else 1.0
            return np.asarray(-scale * balance.values[:, [*shares]] @ [*shares.values()])

        if not springs or not viscous:
            return Gauge(rigid, (), unit)
        return Gauge(
            lambda solved: elastic.read(solved) @ weights + (rigid(solved) if shares else 0.0),
            (),
            unit,
            {},
            lambda solved: viscous(solved) @ weights,
        )

    def _part_gauge(self, target: str, direction: str, quantity: str) -> tuple[str, Gauge] | None:
        """If the target is such as "masses[1]" or "springs[2]"."""
        if (number := numbered("springs", target)) is not None:
            choice(
                "quantity", quantity, ("displacement", "spring_force")
            )  # the first is the default
            return "spring_force", self.spring_force(f"0{number + 1}", direction)
        if (number := numbered("masses", target)) is None:
            return None
        riders = self.model.joints.riders
        rides = [FREEDOMS[one.freedom % PER_NODE] for one in riders if one.number == number]
        axis = FREEDOMS.index(choice("direction", direction, rides or FREEDOMS))
        return sprung_mass_gauge(
            self, sorted({one.number for one in riders}), number, quantity, axis
        )

    def gauge_at(self, place: str, quantity: str) -> tuple[str, Gauge]:
        target, _, direction = (part.strip() for part in place.rpartition(":"))
        member, _, x = target.rpartition("@")
        if not target:
            raise ModelError(
                f"{shown(place)} is no place in a frame. Write NODE:ux, or MEMBER@X:uy."
            )
        if target not in self.model.geometry.nodes and (
            found := self._part_gauge(target, direction, quantity)
        ):
            return found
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
