"""The elements that a section gives, uniform or varying."""

from collections.abc import Callable
from typing import Any

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._elements.record import BAR, ROD, Element
from eigenspan._model.sections.reader import Section
from eigenspan._solver.structure import Variation


def bar(section: Section, length: float, plane: int = 0) -> Element:
    rigidity, shear_flexibility, rotary, foundation = section.bending[plane]
    mass, force = section.mass, section.axial_force
    return Element(BAR, length, rigidity, mass, shear_flexibility, rotary, foundation, force)


def rod(section: Section, length: float, *, twisting: bool) -> Element:
    if twisting:
        return Element(ROD, length, section.torsional_rigidity, section.torsional_inertia)
    return Element(ROD, length, section.axial_rigidity, section.mass)


def _profile(x: Floats, element: Element, extra_force: Any = 0.0) -> Floats:
    """The element's fields may be arrays here."""
    fields = (element.shear_flexibility, element.mass, element.rotary, element.foundation)
    values = (1.0 / element.stiffness, *fields, element.force + extra_force)
    return np.array([np.broadcast_to(value, x.shape) for value in values])


def bar_variation(
    section: Section,
    plane: int,
    length: float,
    offset: float = 0.0,
    extra_force: Callable[[Floats], Floats] = np.zeros_like,
) -> Variation:
    """For an element that starts `offset` along a member of this length."""
    return lambda x: _profile(
        x, bar(section.at((x + offset) / length), length, plane), extra_force(x + offset)
    )


def rod_variation(section: Section, length: float, offset: float, *, twisting: bool) -> Variation:
    return lambda x: _profile(x, rod(section.at((x + offset) / length), length, twisting=twisting))
