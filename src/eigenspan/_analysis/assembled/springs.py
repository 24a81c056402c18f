"""Gauges on springs and sprung masses, which beams and frames share."""

import re
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from eigenspan._analysis.requests import choice
from eigenspan._analysis.values.gauge import (
    MOTIONS,
    Gauge,
    Solved,
    item_of,
    motion_unit,
    spring_gauge,
)
from eigenspan._arrays import Array, Integers
from eigenspan._elements.record import DEFLECTION
from eigenspan._errors import ModelError, listing
from eigenspan._solver.structure import Structure

TRANSMITTED = "transmitted_force"


class _Sprung(Protocol):
    def sprung_masses(self) -> Gauge: ...

    def transmitted_forces(self) -> Gauge: ...


def numbered(items: str, place: str) -> int | None:
    """The index from 0, if the place is such as "masses[2]"."""
    match = re.fullmatch(rf"{items}\[\s*([0-9]{{1,9}})\s*\]", place.strip())
    return int(match[1]) - 1 if match else None


def point_forces(structure: Structure, elements: Integers, unit: str = "N") -> Gauge:
    """The tension in these point elements, in their shape. It is zero where one is negative."""
    records = structure.elements[elements]

    def stroke(solved: Solved) -> Array:
        flat = np.maximum(elements, 0).ravel()
        moved = solved.motion.at(flat, np.zeros(len(flat)))[:, :, DEFLECTION]
        return moved.reshape(len(moved), *elements.shape)

    stiffness, dashpot = (
        np.where(elements < 0, 0.0, records[key]) for key in ("stiffness", "dashpot")
    )
    return spring_gauge(stroke, stiffness, dashpot, unit)


def sprung_mass_gauge(
    owner: _Sprung, sprung: Sequence[int], number: int, quantity: str, *axis: int
) -> tuple[str, Gauge]:
    """As `Assembled.gauge_at`. `sprung` lists the places in `masses` of those on springs."""
    if number not in sprung:
        known = listing((f"masses[{one + 1}]" for one in sprung), joint="or")
        remedy = f"Use {known}." if known else "There is none."
        raise ModelError(f"masses[{number + 1}] is no mass on a spring. {remedy}")
    index = sprung.index(number), *axis
    if choice("quantity", quantity, (*MOTIONS, TRANSMITTED)) == TRANSMITTED:
        return quantity, item_of(owner.transmitted_forces(), *index)
    unit = motion_unit("uy", MOTIONS.index(quantity))
    return quantity, item_of(owner.sprung_masses(), *index)._replace(unit=unit)
