"""A mode's energy, and how it changes with the properties, lengths and places of its parts.

For a mass-normalised mode, dω²/dp is the derivative of ∫ e dx with the shape held fixed, where

    e = EI κ² - 2νDα² w κ + N' w'² + 2Q (w' - ψ) - Q²/GA + k' w² - ω² (m w² + ρI ψ²)

with κ = ψ', N' = N + 2(1 - ν)Dα², and k' = k + Dα⁴ + α² × (the force across). Q is the section's
shear force, so this one form serves both theories. A rod has Q alone, and a point only k and m.
"""

from typing import Any, NamedTuple

import numpy as np

from eigenspan._arrays import Array, Floats, Integers
from eigenspan._elements import shape
from eigenspan._elements.record import BAR, POINT, PROFILE_FIELDS, ROD, Trial
from eigenspan._solver.motions.motion import Motion, distances, quadrature
from eigenspan._solver.structure import Structure


class Coefficients(NamedTuple):
    """Of the terms of e, at points."""

    bending: Floats  # κ²
    coupling: Floats  # w κ
    force: Floats  # w'²
    shear: Floats  # Q²
    bed: Floats  # w²
    mass: Floats  # -ω² w²
    rotary: Floats  # -ω² ψ²


# Stretching an element by t, with its shape drawn out to fit, multiplies each term by tⁿ.
_STRETCH_POWERS = np.array([-1.0, 0.0, -1.0, 1.0, 1.0, 1.0, 1.0])[:, None]
_INERTIAL = slice(5, 7)


def coefficients_at(structure: Structure, element: Integers, share: Floats) -> Coefficients:
    """`element` is ascending, and `share` is of its length."""
    records = structure.elements[element]
    fields = {name: records[name].copy() for name in PROFILE_FIELDS}
    kind = records["kind"]
    flexibility = 1.0 / np.where(kind == POINT, np.inf, fields["stiffness"])
    for index, variation in structure.variations.items():
        inside = slice(*np.searchsorted(element, [index, index + 1]))
        flexibility[inside], *others = variation(
            share[inside] * structure.elements["length"][index]
        )
        for name, values in zip(PROFILE_FIELDS[1:], others, strict=True):
            fields[name][inside] = values
    rigidity = 1.0 / np.where(kind == BAR, flexibility, np.inf)
    wave, poisson = records["wave"] ** 2, records["poisson"]
    spring = np.where(kind == POINT, fields["stiffness"], 0.0)
    return Coefficients(
        rigidity,
        -2.0 * poisson * rigidity * wave,
        fields["force"] + 2.0 * (1.0 - poisson) * rigidity * wave,
        -np.where(kind == ROD, flexibility, fields["shear_flexibility"]),
        fields["foundation"] + (rigidity * wave + records["force_across"]) * wave + spring,
        fields["mass"],
        fields["rotary"],
    )


def _terms(co: Coefficients, states: Array, roots: Floats) -> tuple[Floats, Floats, Floats]:
    """By term, case and point, what the coefficients multiply. Also Q and κ."""
    w, psi, force, moment = np.moveaxis(states[..., : shape.SLOPE], -1, 0)
    shear = (force - co.force * psi) / (1.0 - co.force * co.shear)
    slope = psi - co.shear * shear
    curvature = (moment - 0.5 * co.coupling * w) / np.where(co.bending > 0.0, co.bending, np.inf)
    s = roots[:, None]
    return (
        np.array([curvature**2, w * curvature, slope**2, shear**2, w**2, -s * w**2, -s * psi**2]),
        shear,
        curvature,
    )


def hamiltonian(co: Coefficients, states: Array, roots: Floats) -> Floats:
    """By case and point: the energy that a unit length of this state adds when it is let in."""
    terms, shear, _ = _terms(co, states, roots)
    stretched = np.einsum("tp,tcp->cp", _STRETCH_POWERS * np.array(co), terms)
    return np.asarray(stretched - 2.0 * shear * states[..., shape.ROTATION])


class Energy:
    """Of a stack of mass-normalised modes."""

    def __init__(self, structure: Structure, motion: Motion) -> None:
        self._structure, pieces = structure, motion.pieces
        points = quadrature(pieces, Trial(*motion.trials[motion.trials[:, 0].argmax()]))
        self._element = pieces.parent[points.piece]
        self._lengths = self._lengths_of(structure)
        self._share = distances(pieces, points) / self._lengths
        self._co = coefficients_at(structure, self._element, self._share)
        states, self._roots = motion.sample(points.piece, points.xi), motion.trials[:, 0]
        self._terms = _terms(self._co, states, self._roots)[0] * points.weight
        self._stretching = hamiltonian(self._co, states, self._roots) * points.weight

    def _lengths_of(self, structure: Structure) -> Floats:
        lengths = structure.elements["length"][self._element]
        return np.where(lengths > 0.0, lengths, 1.0)

    def change(self, less: Structure, more: Structure) -> Floats:
        """By case, to first order, from one structure to another on either side of this one."""
        before, after = (
            np.array(coefficients_at(one, self._element, self._share)) for one in (less, more)
        )
        stretch = (self._lengths_of(more) - self._lengths_of(less)) / self._lengths
        return np.asarray(
            np.einsum("tp,tcp->c", after - before, self._terms) + self._stretching @ stretch
        )

    def shares(self) -> tuple[Floats, Floats]:
        """Of strain and of kinetic energy, by case and element."""
        parts: Any = np.array(self._co)[:, None] * self._terms
        parts[3] *= -1.0  # with 2Q(w' - ψ), the shear term is +Q²/GA
        starts = np.searchsorted(self._element, np.arange(len(self._structure.elements)))
        strain, kinetic = (
            np.add.reduceat(part.sum(axis=0), starts, axis=1)
            for part in (parts[: _INERTIAL.start], -parts[_INERTIAL])
        )
        per_root = 1.0 / np.where(self._roots > 0.0, self._roots, np.inf)[:, None]
        return strain * per_root, kinetic * per_root
