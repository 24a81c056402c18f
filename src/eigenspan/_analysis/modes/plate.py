"""A plate's natural modes."""

import math

import numpy as np

from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.values.plate import PlateFields
from eigenspan._arrays import Floats
from eigenspan._tables import Column


class PlateModes(Modes, PlateFields):
    """A plate's modes. Its one direction is "uz"."""

    @property
    def _directions(self) -> tuple[str, ...]:
        return ("uz",)

    def _find_coupling(self) -> tuple[Floats, Floats]:
        coupling, waves = np.zeros((len(self), 1)), self.half_waves[:, None]
        for places, shapes in self._strips:
            coupling[places] = shapes.participation
        mean_of_sine = 2.0 * (waves % 2) / (math.pi * waves)
        return coupling * math.sqrt(2.0 * self._model.width) * mean_of_sine, np.array(
            [self.total_mass]
        )

    def _find_peaks(self) -> Floats:
        return PlateFields._find_peaks(self)

    def _labels(self, *, shapes: bool) -> list[Column]:
        return [self._wave_column()]
