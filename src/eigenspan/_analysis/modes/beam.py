"""A beam's natural modes."""

from functools import cached_property

import numpy as np

from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.values.beam import BeamFields, line_peaks, sprung_motion
from eigenspan._arrays import Floats, Integers
from eigenspan._assembly.beam import assemble_beam
from eigenspan._assembly.line import Chain
from eigenspan._solver.motions.basis import ModalBasis, normalise
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.roots.bracketing import Eigenproblem
from eigenspan._tables import Column, Table


class BeamModes(Modes, BeamFields):
    """A beam's modes. Its one direction is "uy"."""

    @property
    def sprung_mass_motion(self) -> Floats:
        """Displacements by mode and sprung mass, in the order of the model's `masses`."""
        if not len(self):
            return np.zeros((0, len(self._chain.sprung)))
        return sprung_motion(self._scaled_motion(), self._chain)

    @property
    def _directions(self) -> tuple[str, ...]:
        return ("uy",)

    @cached_property
    def _chain(self) -> Chain:
        return assemble_beam(self._model)

    @cached_property
    def _shapes(self) -> ModalBasis:
        clusters = Eigenproblem(self._chain.structure).clusters(self._roots)
        return normalise(clusters, self._chain.translation(), len(self))

    def _scaled_motion(self) -> Motion:
        return self._shapes.motion.scaled(self._scale)

    def _find_coupling(self) -> tuple[Floats, Floats]:
        return self._shapes.participation, self._shapes.inertia

    def _find_peaks(self) -> Floats:
        return line_peaks(self._shapes.motion, self._model.line, self._chain)

    def _station_table(self, numbers: Integers, count: int) -> Table:
        table = super()._station_table(numbers, count)
        riders = [
            Column(f"mass_{number + 1}", f"masses[{number + 1}]", np.repeat(motion, count).tolist())
            for number, motion in zip(
                sorted(self._chain.sprung), self.sprung_mass_motion.T, strict=True
            )
        ]
        return table._replace(columns=[*table.columns, *riders])
