"""A plate as a chain of strips, for one half wave across its width."""

import math

from eigenspan._assembly.line import Chain, chain
from eigenspan._elements.bar.definition import BAR
from eigenspan._elements.kinds import (
    element,
)
from eigenspan._model.plate import PlateModel


def assemble_plate(model: PlateModel) -> Chain:
    line, bars = model.line, []
    for index, length in zip(line.segments, line.lengths, strict=True):
        panel = model.panels[index]
        bars.append(
            element(
                BAR,
                length,
                panel.rigidity,
                panel.mass,
                foundation=panel.foundation,
                force=panel.force_along,
                wave=math.pi / model.width,
                poisson=panel.poisson,
                force_across=panel.force_across,
            )
        )
    return chain(line, bars)
