"""A beam as a chain of bars."""

import numpy as np

from eigenspan._assembly.line import Chain, chain
from eigenspan._assembly.members import BENDING_Y
from eigenspan._model.beam import BeamModel
from eigenspan._solver.structure import Variation


def _taper(model: BeamModel, segment: int) -> Variation:
    line, section = model.line, model.sections[segment]
    stretches = np.flatnonzero(np.array(line.segments) == segment)
    offsets = np.array([line.joints[index].x for index in stretches]) - line.starts[segment]
    length = model.description["segments"][segment]["length"]
    return Variation(
        stretches, lambda which, x: BENDING_Y.profile(section, (x + offsets[which]) / length)
    )


def assemble_beam(model: BeamModel, *, held: bool = True) -> Chain:
    stretches = zip(model.line.segments, model.line.lengths, strict=True)
    bars = [BENDING_Y.element(model.sections[segment], length) for segment, length in stretches]
    tapers = (_taper(model, index) for index, section in enumerate(model.sections) if section.taper)
    return chain(model.line, bars, tuple(tapers), held=held)
