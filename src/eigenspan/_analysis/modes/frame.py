"""A frame's natural modes."""

from functools import cached_property

import numpy as np

from eigenspan._analysis.modes.labels import label_modes
from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.values.frame import (
    FrameFields,
    frame_peaks,
    rider_table,
    rider_table_shape,
)
from eigenspan._arrays import Floats
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._assembly.frame_loading import preloaded_frame
from eigenspan._assembly.rigid_motions import rigid_elements
from eigenspan._model.frames.joints import freedom_names
from eigenspan._solver.motions.basis import ModalBasis, normalise
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.roots.large import vibration_solver
from eigenspan._tables import Column


class FrameModes(Modes, FrameFields):
    """A frame's modes. Its directions are its freedoms; rotations are about the centre of mass."""

    @cached_property
    def label(self) -> tuple[str, ...]:
        """What each mode does, such as "sway x", "torsion" or "local to member a-b"."""
        return label_modes(self._assembly, self._shapes, self._roots.values) if len(self) else ()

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
    def _shapes(self) -> ModalBasis:
        clusters = vibration_solver(self._assembly.structure).clusters(self._roots)
        return normalise(clusters, rigid_elements(self._assembly), len(self))

    def _scaled_motion(self) -> Motion:
        return self._shapes.motion.scaled(self._scale)

    def _find_coupling(self) -> tuple[Floats, Floats]:
        return self._shapes.participation, self._shapes.inertia

    def _find_peaks(self) -> Floats:
        return frame_peaks(self._assembly, self._shapes.motion)

    def _labels(self, *, shapes: bool) -> list[Column]:
        return [Column("label", "Kind", self.label, "")] if shapes else []
