"""The straight line: a member that moves across itself without bending, as a truss member does.

With deflection w = h(a + bξ), the natural coordinates a and b are those of a rod. Twice its
energy is

    ∫ (k - mω²) w² + N w'² dx

where N is the axial force, tension positive. It has no motion but that of its ends, and so no
modes of its own. Its state's force V runs linearly between the transverse forces at its ends.
"""

import math

import numpy as np

from eigenspan._arrays import Array, Floats
from eigenspan._compiled.jit import inner
from eigenspan._elements.kind import ElementKind, End, Kernels, Properties
from eigenspan._elements.record import (
    DEFLECTION,
    FORCE,
    FOUNDATION,
    MASS,
    PRELOAD,
    PROFILE_TERMS,
    ROTATION,
    SLOPE,
    UNIFORM,
    Record,
    Scratch,
    Trial,
)


@inner
def _mean(element: Record, profiles: Floats, field: int, uniform: float, power: int) -> float:
    """The mean of a property times that power of ξ."""
    if element.profile == UNIFORM:
        return uniform / (power + 1.0) if power % 2 == 0 else 0.0
    total = 0.0
    for n in range(power % 2, PROFILE_TERMS, 2):
        total += profiles[element.profile, field, n] / (n + power + 1.0)
    return total


@inner
def _stiffness(
    element: Record, profiles: Floats, trial: Trial, scratch: Scratch
) -> tuple[float, float]:
    out, cube = scratch.stiffness, 0.25 * element.length * element.length * element.length
    for i in range(2):
        for j in range(2):
            bed = _mean(element, profiles, FOUNDATION, element.foundation, i + j)
            mass = _mean(element, profiles, MASS, element.mass, i + j)
            out[i, j, 0] = cube * (bed - mass * trial.omega_squared)
    force = trial.load_factor * _mean(element, profiles, PRELOAD, element.force, 0)
    out[1, 1, 0] += force * element.length
    return 0.0, 1.0


@inner
def _particular(
    element: Record,
    profiles: Floats,
    trial: Trial,
    loads: Array,
    scratch: Scratch,
    coordinates: Array,
    forces: Array,
) -> None:
    for i in range(2):
        load = loads[0, 0] * (1 - i) + loads[0, 1] * _mean(element, profiles, MASS, element.mass, i)
        coordinates[i], forces[i] = 0.0, -0.5 * element.length * element.length * load


@inner
def _sample(
    element: Record,
    profiles: Floats,
    trial: Trial,
    coordinates: Array,
    forces: Array,
    loads: Array | None,
    xi: Floats,
    scratch: Scratch,
    out: Array,
) -> None:
    for point in range(len(xi)):
        out[point, DEFLECTION] = (
            0.5 * element.length * (coordinates[0] + coordinates[1] * xi[point])
        )
        out[point, ROTATION] = out[point, SLOPE] = coordinates[1]
        out[point, FORCE] = (forces[1] + forces[0] * xi[point]) * (1.0 / element.length)


@inner
def _wave_scales(element: Record, trial: Trial, typical: Floats) -> tuple[float, float, bool]:
    return 0.0, 0.0, False


@inner
def _static_scales(element: Record, coordinate: int, square: float) -> tuple[float, float, float]:
    return 0.0, math.inf, 0.0


@inner
def _phases(element: Record) -> tuple[float, float, float]:
    return 0.0, 0.0, 0.0


class _Energy:
    """N w'² + k w² - ω² m w²."""

    def coefficients(self, at: Properties) -> Floats:
        return np.array([at["force"], at["foundation"], at["mass"]])

    def terms(self, coefficients: Floats, states: Floats, omega_squared: Floats) -> Floats:
        square = states[..., DEFLECTION] ** 2
        return np.array([states[..., SLOPE] ** 2, square, -omega_squared[:, None] * square])

    def hamiltonian(self, coefficients: Floats, states: Floats, omega_squared: Floats) -> Floats:
        tilt, bed, inertia = coefficients[:, None] * self.terms(coefficients, states, omega_squared)
        return np.asarray(bed + inertia - tilt)

    def strain(self, parts: Floats) -> Floats:
        return np.asarray(parts[0] + parts[1])


def _softening(elements: Array, buckling: bool) -> Floats:
    half = 0.5 * elements["length"]
    if buckling:
        return np.outer(np.abs(elements["force"]) * half, [0.0, 1.0])
    return np.outer(elements["mass"] * half**3, [1.0, 1.0])


STRAIGHT = ElementKind(
    ends=(End(0, DEFLECTION, FORCE), End(1, DEFLECTION, FORCE)),
    natural=(np.zeros((2, 2)), np.array([[1.0, 1.0], [-1.0, 1.0]])),
    kernels=Kernels(_stiffness, _particular, _sample, _wave_scales, _static_scales, _phases),
    inertia={DEFLECTION: "mass"},
    energy=_Energy(),
    softening=_softening,
    tilts=(1,),
    buckles=(DEFLECTION,),
)
