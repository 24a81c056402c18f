"""A beam as a chain of bars."""

from eigenspan._assembly.line import Chain, chain
from eigenspan._assembly.members import bar, bar_variation
from eigenspan._model.beam import BeamModel


def assemble_beam(model: BeamModel, *, held: bool = True) -> Chain:
    line, bars, variations = model.line, [], {}
    for index, (segment, length) in enumerate(zip(line.segments, line.lengths, strict=True)):
        section = model.sections[segment]
        bars.append(bar(section, length))
        if section.taper:
            offset = line.joints[index].x - line.starts[segment]
            whole = model.description["segments"][segment]["length"]
            variations[index] = bar_variation(section, 0, whole, offset)
    return chain(line, bars, variations, held=held)
