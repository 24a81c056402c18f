"""What beams and plates have in common: a chain of bars along a line."""

from collections.abc import Mapping
from typing import ClassVar, TypeVar

import numpy as np

from eigenspan._analysis.assembled.base import AT_REST, Assembled
from eigenspan._arrays import Array, Floats, Integers
from eigenspan._assembly.line import Chain
from eigenspan._elements.record import DEFLECTION, ROTATION
from eigenspan._model.beam import BeamModel
from eigenspan._model.line import Line
from eigenspan._model.plate import PlateModel
from eigenspan._solver.motions.basis import ModalBasis
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.motions.peaks import peak

LineModelT = TypeVar("LineModelT", BeamModel, PlateModel)


def sprung_motion(motion: Motion, chain: Chain) -> Array:
    elements = np.array([element for _, element in sorted(chain.sprung.items())], np.int64)
    return motion.at(elements, np.zeros(len(elements)))[:, :, DEFLECTION]


class AssembledLine(Assembled[LineModelT]):
    chain: Chain
    _part: ClassVar[str]

    def rigid_motions(self) -> Floats:
        return self.chain.translation()

    def peaks(self, basis: ModalBasis) -> Floats:
        return _line_peaks(basis.motion, self.model.line, self.chain)

    def parts(self) -> tuple[list[str], Integers]:
        line = self.model.line
        return [f"{self._part} {n}" for n in range(1, len(line.starts))], np.array(line.segments)

    def _loaded_places(self) -> list[Mapping[str, float]]:
        """Each harmonic load's keys, with an x: by default the middle of the longest stretch."""
        line = self.model.line
        longest = int(np.argmax(line.lengths))
        middle = line.joints[longest].x + 0.5 * line.lengths[longest]
        return [
            {"x": middle, **keys} for keys in self.model.description.get("harmonic_loads") or [{}]
        ]


def _line_peaks(motion: Motion, line: Line, chain: Chain) -> Floats:
    """Each case's largest deflection; if there is none, its rotation or sprung-mass motion."""
    bars = np.arange(len(line.lengths))

    def largest(case: Motion, column: int) -> float:
        return peak(case, bars, lambda one, bar, x: np.abs(one.at(bar, x)[0, :, column]))

    peaks = []
    for index in range(len(motion.trials)):
        case = motion.cases(slice(index, index + 1))
        deflection = largest(case, DEFLECTION)
        riding = float(np.abs(sprung_motion(case, chain)).max(initial=0.0))
        turning = np.abs(case.at(bars, 0.37 * np.array(line.lengths))[0, :, ROTATION])
        if deflection > AT_REST * max(riding, float(np.max(turning * line.lengths))):
            peaks.append(deflection)
        else:
            turns = turning.max() * line.length > AT_REST * riding
            peaks.append(largest(case, ROTATION) if turns else riding)
    return np.array(peaks)
