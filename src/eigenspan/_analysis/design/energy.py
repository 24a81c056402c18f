"""A mode's energy, and how it changes with the properties and lengths of its elements.

For a mass-normalised mode, dω²/dp is the derivative of twice the strain energy less the kinetic
energy, with the shape held fixed. Each kind of element gives its own `EnergyForm`.
"""

from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Flags, Floats, Integers
from eigenspan._elements.kind import ElementKind, Properties
from eigenspan._elements.kinds import each_kind
from eigenspan._elements.record import PROFILE_FIELDS, Element, Trial
from eigenspan._solver.motions.motion import Motion, distances, quadrature
from eigenspan._solver.structure import Structure


def properties_at(structure: Structure, element: Integers, share: Floats) -> Properties:
    """At shares of the elements' lengths."""
    records = structure.elements[element]
    fields = {name: records[name] for name in Element._fields}
    if structure.variations:
        flexibility, *others = structure.profile_at(element, share * records["length"])
        with np.errstate(divide="ignore"):
            fields |= zip(PROFILE_FIELDS, (1.0 / flexibility, *others), strict=True)
    return fields


class _Part(NamedTuple):
    """The points of integration on one kind of element."""

    kind: ElementKind
    chosen: Flags
    coefficients: Floats
    terms: Floats  # times the points' weights


class Energy:
    """The energy of a stack of mass-normalised modes."""

    def __init__(self, structure: Structure, motion: Motion) -> None:
        self._structure, pieces = structure, motion.pieces
        points = quadrature(pieces, Trial(*motion.trials[motion.trials[:, 0].argmax()]))
        self._element = pieces.parent[points.piece]
        self._lengths = self._lengths_of(structure)
        self._share = distances(pieces, points) / self._lengths
        states, self._roots = motion.sample(points.piece, points.xi), motion.trials[:, 0]
        self._parts, self._stretching = list[_Part](), np.zeros(states.shape[:2])
        for kind, chosen in each_kind(structure.elements["kind"][self._element]):
            coefficients, weight = (
                self._coefficients(structure, kind, chosen),
                points.weight[chosen],
            )
            form = coefficients, states[:, chosen], self._roots
            self._parts.append(_Part(kind, chosen, coefficients, kind.energy.terms(*form) * weight))
            self._stretching[:, chosen] = kind.energy.hamiltonian(*form) * weight

    def _coefficients(self, structure: Structure, kind: ElementKind, chosen: Flags) -> Floats:
        return kind.energy.coefficients(
            properties_at(structure, self._element[chosen], self._share[chosen])
        )

    def _lengths_of(self, structure: Structure) -> Floats:
        lengths = structure.elements["length"][self._element]
        return np.where(lengths > 0.0, lengths, 1.0)

    def change(self, less: Structure, more: Structure) -> Floats:
        """By case, to first order, from one structure to another on either side of this one."""
        total = self._stretching @ (
            (self._lengths_of(more) - self._lengths_of(less)) / self._lengths
        )
        for kind, chosen, _, terms in self._parts:
            before, after = (self._coefficients(one, kind, chosen) for one in (less, more))
            total = total + np.einsum("tp,tcp->c", after - before, terms)
        return np.asarray(total)

    def shares(self) -> tuple[Floats, Floats]:
        """Of strain and of kinetic energy, by case and element."""
        density = np.zeros((2, *self._stretching.shape))
        for kind, chosen, coefficients, terms in self._parts:
            parts = coefficients[:, None] * terms
            kinetic = -parts[-len(kind.inertia) :].sum(axis=0)
            density[:, :, chosen] = kind.energy.strain(parts), kinetic
        starts = np.searchsorted(self._element, np.arange(len(self._structure.elements)))
        per_root = 1.0 / np.where(self._roots > 0.0, self._roots, np.inf)[:, None]
        strain, kinetic = np.add.reduceat(density, starts, axis=2) * per_root
        return strain, kinetic
