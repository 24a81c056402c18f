"""What the modes of beams, frames and plates each add."""

from functools import cached_property

import numpy as np

from eigenspan._analysis.modes.labels import energy_by_axis, label_modes
from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.values.accessors import BeamShapes, FrameShapes, PlateShapes
from eigenspan._analysis.values.shape_set import HalfWaves
from eigenspan._arrays import Flags, Floats
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._solver.motions.repeated import REPEATED
from eigenspan._solver.motions.vectors import runs
from eigenspan._tables import Column, Table

_IN_DIRECTION = 0.1  # of the kinetic energy


class BeamModes(Modes, BeamShapes[Floats]):
    """A beam's modes. Its one direction is "uy"."""

    @property
    def sprung_mass_motion(self) -> Floats:
        """Displacements by mode and sprung mass, in the order of the model's `masses`."""
        return self._value(self._beam.sprung_masses())

    def _station_table(self, count: int) -> Table:
        table = super()._station_table(count)
        riders = [
            Column(f"mass_{number + 1}", f"masses[{number + 1}]", np.repeat(motion, count).tolist())
            for number, motion in zip(
                sorted(self._beam.chain.sprung), self.sprung_mass_motion.T, strict=True
            )
        ]
        return table._replace(columns=[*table.columns, *riders])


class FrameModes(Modes, FrameShapes[Floats]):
    """A frame's modes. Its directions are its freedoms; rotations are about the centre of mass."""

    @cached_property
    def label(self) -> tuple[str, ...]:
        """What each mode does, such as "sway x", "torsion" or "local to member a-b"."""
        return (
            label_modes(self._frame.assembly, self._bases[0], self._roots.values)
            if len(self)
            else ()
        )

    @property
    def sprung_mass_motion(self) -> Floats:
        """Displacements by mode, sprung mass and axis; zero along an axis that it lacks."""
        return self._value(self._frame.sprung_masses())

    def _labels(self, *, shapes: bool) -> list[Column]:
        return [Column("label", "Kind", self.label, "")] if shapes else []

    def _descriptions(self) -> list[str]:
        return list(self.label)

    def _moves_in(self, direction: str) -> Flags:
        if not direction or not len(self):
            return super()._moves_in(direction)
        up = self._frame.model.geometry.up
        axes = {"vertical": [up], "horizontal": [0, 3 - up]}.get(direction) or [
            FREEDOMS.index(direction)
        ]
        shares = energy_by_axis(self._frame.assembly, self._bases[0])[:, axes].sum(axis=1)
        moves = shares >= _IN_DIRECTION
        # Equal modes may share a direction in any way, so their sum decides whether one counts.
        for equal in runs(self._roots.values, REPEATED):
            moves[equal.start + shares[equal].argmax()] = shares[equal].sum() >= _IN_DIRECTION
        return np.asarray(moves)


class PlateModes(Modes, PlateShapes[Floats], HalfWaves):
    """A plate's modes. Its one direction is "uz"."""

    def _labels(self, *, shapes: bool) -> list[Column]:
        return [self._wave_column()]
