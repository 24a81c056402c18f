"""A plate's natural modes."""

import math

import numpy as np

from eigenspan._analysis.modes import Modes
from eigenspan._analysis.plate_fields import PlateFields
from eigenspan._analysis.problems import vibration_problem
from eigenspan._analysis.requests import Request
from eigenspan._analysis.shear_warning import shear_warning
from eigenspan._analysis.spectrum import answer
from eigenspan._arrays import Floats
from eigenspan._assembly.plate import assemble_plate
from eigenspan._model.plate import Panel, PlateModel
from eigenspan._model.sections import Bending, Section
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


def _as_bar(panel: Panel) -> Section:
    """A unit width of it, with Mindlin's shear rigidity and rotary inertia."""
    shear = 5.0 * (1.0 - panel.poisson) * panel.rigidity / panel.thickness**2
    mindlin = Bending(
        panel.rigidity, 1.0 / shear, panel.mass * panel.thickness**2 / 12.0, panel.foundation
    )
    return Section(panel.mass, min(panel.force_along, panel.force_across), (), neglected=(mindlin,))


def plate_modes(model: PlateModel, request: Request) -> PlateModes:
    problem = vibration_problem(model, assemble_plate(model).structure)
    spectrum, warnings = answer(problem, request, model.notes)
    strips = zip(
        (_as_bar(model.panels[index]) for index in model.line.segments),
        model.line.lengths,
        strict=True,
    )
    remedy = "Thin-plate theory leaves them out, so take those modes as upper bounds."
    warnings += shear_warning(strips, max(model.width, model.line.length), spectrum, remedy)
    return PlateModes(model, spectrum, model.notes.warnings + warnings)
