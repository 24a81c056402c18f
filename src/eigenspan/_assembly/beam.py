"""A beam as a chain of bars."""

from eigenspan._assembly.line import Chain, chain
from eigenspan._members.element import BAR, Element
from eigenspan._model.beam import BeamModel
from eigenspan._model.sections import Section


def bar(section: Section, length: float, plane: int = 0) -> Element:
    rigidity, shear_flexibility, rotary, foundation = section.bending[plane]
    mass, force = section.mass, section.axial_force
    return Element(BAR, length, rigidity, mass, shear_flexibility, rotary, foundation, force)


def assemble_beam(model: BeamModel) -> Chain:
    line = model.line
    stretches = zip(line.segments, line.lengths, strict=True)
    return chain(line, [bar(model.sections[segment], length) for segment, length in stretches])
