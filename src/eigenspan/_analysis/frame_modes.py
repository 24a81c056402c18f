"""A frame's natural modes."""

from functools import cached_property

import numpy as np

from eigenspan._analysis.endless import refuse_if_buckled
from eigenspan._analysis.frame_fields import (
    FrameFields,
    frame_peaks,
    rider_table,
    rider_table_shape,
)
from eigenspan._analysis.frame_labels import label_modes
from eigenspan._analysis.modes import Modes
from eigenspan._analysis.problems import vibration_problem
from eigenspan._analysis.requests import Request
from eigenspan._analysis.shear_warning import shear_warning
from eigenspan._analysis.spectrum import answer, near_mechanism
from eigenspan._arrays import Floats
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._assembly.frame_loads import moving_nodes, preloaded_frame
from eigenspan._assembly.frame_motions import rigid_elements
from eigenspan._errors import listing, shown
from eigenspan._model.frame import FrameModel
from eigenspan._model.frame_joints import freedom_names
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.large import vibration_solver
from eigenspan._solver.motion import Motion
from eigenspan._solver.normalise import Shapes, normalise
from eigenspan._solver.structure import in_compression
from eigenspan._tables import Column

NO_LATERAL_TORSIONAL = "Lateral-torsional and torsional buckling are not covered."
_NEARLY_REDUNDANT = 1e-3


class FrameModes(Modes, FrameFields):
    """A frame's modes. Its directions are its freedoms; rotations are about the centre of mass."""

    @cached_property
    def label(self) -> tuple[str, ...]:
        """What each mode does, such as "sway x", "torsion" or "local to member a-b"."""
        return label_modes(self._assembly, self._shapes, self._spectrum.values) if len(self) else ()

    @property
    def sprung_mass_motion(self) -> Floats:
        """Displacements by mode, sprung mass and axis; zero along an axis that it lacks."""
        if not len(self):
            return np.zeros((0, *rider_table_shape(self._model).shape))
        return rider_table(self._assembly, self._scaled_motion())

    @property
    def _directions(self) -> tuple[str, ...]:
        return freedom_names(self._model.geometry)

    @cached_property
    def _assembly(self) -> FrameAssembly:
        return preloaded_frame(self._model)

    @cached_property
    def _shapes(self) -> Shapes:
        clusters = vibration_solver(self._assembly.structure).clusters(self._spectrum)
        return normalise(clusters, rigid_elements(self._assembly), len(self))

    def _scaled_motion(self) -> Motion:
        return self._shapes.motion.scaled(self._scale)

    def _find_coupling(self) -> tuple[Floats, Floats]:
        return self._shapes.participation, self._shapes.inertia

    def _find_peaks(self) -> Floats:
        return frame_peaks(self._assembly, self._shapes.motion)

    def _labels(self, *, shapes: bool) -> list[Column]:
        return [Column("label", "Kind", self.label, "")] if shapes else []


def kinematic_warnings(assembly: FrameAssembly, settled: Settled) -> tuple[str, ...]:
    model, warnings = assembly.model, []
    if count := len(settled.free):
        nodes = moving_nodes(assembly, settled.system.structure_freedoms(settled.free))
        warnings.append(
            f"A mechanism or rigid-body motion moves {nodes} without straining any member, and "
            f"gives {count} mode{'s' * (count > 1)} at 0 Hz. If that is not meant, add a support "
            "or remove a release."
        )
    idle = settled.before.structure_freedoms(settled.idle)
    if len(idle) and (nodes := moving_nodes(assembly, idle, turning=False)):
        warnings.append(
            f"A massless mechanism moves {nodes}. It is no mode, and the shapes hold it still."
        )
    warnings += near_mechanism(settled)
    if model.inextensible:
        novelty = assembly.reduction.novelty[: len(model.sections)]
        weak = np.flatnonzero((novelty > 0.0) & (novelty < _NEARLY_REDUNDANT))
        if len(weak):
            names = listing(shown(model.geometry.member_names[member]) for member in weak)
            warnings.append(
                f"Inextensible {names} is almost in line with what else holds its joints, so it "
                "locks a motion that real members would allow. Check for rounded coordinates."
            )
    return tuple(warnings)


def frame_modes(model: FrameModel, request: Request) -> FrameModes:
    refuse_if_buckled(model)
    assembly = preloaded_frame(model)
    problem = vibration_problem(model, assembly.structure)
    spectrum, warnings = answer(problem, request, model.notes)
    members = zip(model.sections, model.geometry.lengths.tolist(), strict=True)
    warnings += shear_warning(members, model.geometry.size, spectrum)
    warnings += kinematic_warnings(assembly, problem.settled)
    if model.geometry.in_space and in_compression(assembly.structure.elements):
        warnings += (NO_LATERAL_TORSIONAL,)
    return FrameModes(model, spectrum, model.notes.warnings + warnings)
