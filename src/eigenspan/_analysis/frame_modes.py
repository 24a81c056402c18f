"""A frame's natural modes."""

from functools import cached_property

import numpy as np

from eigenspan._analysis.frame_fields import FrameFields, frame_peaks, rider_motion
from eigenspan._analysis.frame_labels import label_modes
from eigenspan._analysis.modes import Modes
from eigenspan._analysis.requests import Request
from eigenspan._analysis.spectrum import answer, require_mass, unless_buckled
from eigenspan._arrays import Floats
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._assembly.frame_loads import moving_nodes, preloaded_frame
from eigenspan._assembly.frame_motions import rigid_elements
from eigenspan._errors import listing, shown
from eigenspan._model.frame import FrameModel
from eigenspan._model.frame_joints import freedom_names, translation_names
from eigenspan._model.frame_schema import FREEDOMS
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.large import LargeEigenproblem, vibration_solver
from eigenspan._solver.motion import Motion
from eigenspan._solver.normalise import Shapes, normalise
from eigenspan._solver.roots import Eigenproblem
from eigenspan._tables import Column, Table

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
        riders, axes = self._model.joints.riders, len(translation_names(self._model.geometry))
        numbers = sorted({rider.number for rider in riders})
        out = np.zeros((len(self), len(numbers), axes))
        moved = rider_motion(self._assembly, self._scaled_motion()).T if len(self) else []
        for rider, values in zip(riders, moved, strict=False):
            out[:, numbers.index(rider.number), rider.freedom % len(FREEDOMS)] = values
        return out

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

    def _stations(self, count: int) -> Table:
        return self._station_table(self.number, count)


def kinematic_warnings(assembly: FrameAssembly, settled: Settled) -> tuple[str, ...]:
    model, warnings = assembly.model, []
    if count := len(settled.free):
        nodes = moving_nodes(assembly, settled.system.structure_freedoms(settled.free))
        warnings.append(
            f"A mechanism or rigid-body motion moves {nodes} without straining any member, and "
            f"gives {count} mode{'s' * (count > 1)} at 0 Hz. If that is not meant, add a support "
            "or remove a release."
        )
    if len(settled.idle) and (nodes := moving_nodes(assembly, settled.idle, turning=False)):
        warnings.append(
            f"A massless mechanism moves {nodes}. It is no mode, and the shapes hold it still."
        )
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


def frame_problem(assembly: FrameAssembly) -> Eigenproblem | LargeEigenproblem:
    require_mass(assembly.model.notes)
    with unless_buckled(assembly.structure, assembly.model.notes):
        return vibration_solver(assembly.structure)


def frame_count_problem(model: FrameModel) -> Eigenproblem | LargeEigenproblem:
    return frame_problem(preloaded_frame(model))


def frame_modes(model: FrameModel, request: Request) -> FrameModes:
    assembly = preloaded_frame(model)
    problem = frame_problem(assembly)
    spectrum, warnings = answer(problem, request, model.notes)
    warnings += kinematic_warnings(assembly, problem.settled)
    if model.geometry.in_space and assembly.structure.elements["force"].min() < 0.0:
        warnings += (NO_LATERAL_TORSIONAL,)
    return FrameModes(model, spectrum, model.notes.warnings + warnings)
