"""Loaded cases of a beam or frame, with their values and reactions."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple

import numpy as np

from eigenspan._analysis.requests import POSITION, choice, positions, written_units
from eigenspan._analysis.values.beam import BeamFields, sprung_motion
from eigenspan._analysis.values.frame import FrameFields, node_index, rider_table
from eigenspan._arrays import Array, Floats, Integers
from eigenspan._assembly.beam import assemble_beam
from eigenspan._assembly.equilibrium import ConstraintForces, constraint_forces, held_freedoms
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._assembly.frame_loading import FrameLoading, frame_loading, unresisted
from eigenspan._assembly.line import Chain
from eigenspan._assembly.line_loading import line_loading
from eigenspan._assembly.rigid_motions import rigid_elements
from eigenspan._errors import ModelError, listing, shown
from eigenspan._model.beam import BeamModel
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.joints import PER_NODE
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._quantities import METRIC, Measure
from eigenspan._solver.kernels.sparse import transpose
from eigenspan._solver.motions.damping import Term
from eigenspan._solver.motions.motion import Motion, end_forces
from eigenspan._solver.motions.steady_state import Loading, UnresistedError
from eigenspan._solver.structure import Structure, times


class _Cases:
    def __init__(self, model: Any, term: Term) -> None:
        self._model, self.term = model, term

    def __len__(self) -> int:
        return len(self.term.mixtures)

    def _scaled_motion(self) -> Motion:
        return self.term.motion


class BeamCases(_Cases, BeamFields):
    def __init__(self, model: BeamModel, chain: Chain, term: Term) -> None:
        super().__init__(model, term)
        self._chain = chain

    def sprung_mass_motion(self) -> Array:
        return sprung_motion(self.term.motion, self._chain)

    def support(self, x: Any, which: Literal["force", "moment"]) -> tuple[Array, Array]:
        """The reaction without any dashpot's, and that dashpot's per unit of iω."""
        line, turns = self._model.line, choice("which", which, ("force", "moment")) == "moment"
        place = positions("x", x, line.length, "the beam")
        supported = sorted(
            {line.joint_near(keys["x"]) for keys in self._model.description.get("supports", ())}
        )
        index = line.joint_near(float(place)) if place.ndim == 0 else -1
        if index not in supported or abs(line.joints[index].x - place) > 1e3 * line.tolerance:
            given = written_units(x, POSITION) or METRIC
            unit = given.scale_for(Measure(line.length, "m"))
            known = listing(
                (Measure(line.joints[i].x, "m").text(unit) for i in supported), joint="or"
            )
            remedy = f"Give {known}." if known else "There is none."
            raise ModelError(f"x: {shown(x)} is not at a support. {remedy}")
        joint = line.joints[index]
        if not (joint.holds_rotation if turns else joint.holds_deflection):
            moved = self.rotation(joint.x) if turns else self.deflection(joint.x)
            spring, dashpot = (
                (joint.rotational_stiffness, joint.rotational_dashpot)
                if turns
                else (joint.stiffness, joint.dashpot)
            )
            return -spring * moved, -dashpot * moved
        free = assemble_beam(self._model, held=False)
        forces = end_forces(free.structure.elements, self.term.motion)
        balance = times(transpose(free.structure.ends, free.structure.size), forces)
        balance = (
            balance
            - self.term.mixtures
            @ line_loading(self._model, free, beam_loads(self._model)).on_joints
        )
        reaction = balance[:, free.freedoms[index][turns]] * (line.length if turns else 1.0)
        return reaction, np.zeros_like(reaction)


def beam_loads(model: BeamModel) -> list[Mapping[str, Any]]:
    return list(model.description.get("harmonic_loads", ()))


class FrameCases(_Cases, FrameFields):
    def __init__(self, assembly: FrameAssembly, loads: FrameLoading, term: Term) -> None:
        super().__init__(assembly.model, term)
        self._frame, self._loads = assembly, loads

    @property
    def _assembly(self) -> FrameAssembly:
        return self._frame

    @cached_property
    def _balance(self) -> ConstraintForces:
        return constraint_forces(
            self._frame, self.term.motion, self.term.mixtures @ self._loads.on_joints
        )

    def _constraint_forces(self) -> ConstraintForces:
        return self._balance

    def _member_forces(self, name: str, members: Integers, x: Floats) -> Array:
        values = super()._member_forces(name, members, x)
        for member, place, amounts in self._loads.moved if name == "axial" else ():
            values = values + np.outer(
                self.term.mixtures @ amounts, (members == member) & (x < place)
            )
        return values

    def sprung_mass_motion(self) -> Array:
        return rider_table(self._frame, self.term.motion)

    def support(self, node: str | int, direction: str) -> tuple[Array, Array]:
        """The reaction without any dashpot's, and that dashpot's per unit of iω."""
        model, component = self._model, self._direction(direction)
        freedom = PER_NODE * node_index(model, node) + component
        if freedom not in model.joints.held:
            grounded = [
                a
                for a in model.joints.attachments
                if a.freedom == freedom and (a.stiffness or a.dashpot)
            ]
            if not grounded:
                raise ModelError(
                    f"Node {shown(node)} is not supported in {direction}, "
                    "so it has no reaction there."
                )
            moved = self.displacement(node, direction)
            return -math.fsum(a.stiffness for a in grounded) * moved, -math.fsum(
                a.dashpot for a in grounded
            ) * moved
        index = len(self._frame.reduction.relations) + int(
            np.searchsorted(held_freedoms(self._frame), freedom)
        )
        if self._balance.indeterminate[index]:
            raise ModelError(
                f"The reaction at {shown(node)} in {direction} is indeterminate: rigid parts could "
                "pass it to another support. Let the members stretch, or remove a link."
            )
        reaction = -self._balance.values[:, index] * (
            model.geometry.size if component >= 3 else 1.0
        )
        return reaction, np.zeros_like(reaction)


class Loaded(NamedTuple):
    """A beam or frame with its harmonic loads, in the terms that both have in common."""

    structure: Structure
    loading: Loading
    translation: Callable[[str], Floats]  # by element, its motion in a unit rigid translation
    cases: Callable[[Term], Any]
    unresisted: Callable[[UnresistedError], ModelError]


def loaded(model: BeamModel | FrameModel, assembly: Any, *, harmonic: bool) -> Loaded:
    """Without `harmonic`, the model's harmonic loads are left out."""
    if isinstance(model, BeamModel):
        chain = assembly
        message = (
            "The loads drive a motion that nothing resists. "
            "Add a support or, for a harmonic response, start above 0 Hz."
        )
        return Loaded(
            chain.structure,
            line_loading(model, chain, beam_loads(model) if harmonic else ()),
            lambda _: chain.translation()[0, :, 0],
            partial(BeamCases, model, chain),
            lambda _: ModelError(message, model.notes.source),
        )
    loads = frame_loading(assembly, model.harmonic_loads if harmonic else ())
    return Loaded(
        assembly.structure,
        loads.loading,
        lambda direction: rigid_elements(assembly)[FREEDOMS.index(direction), :, 0],
        partial(FrameCases, assembly, loads),
        partial(unresisted, assembly),
    )
