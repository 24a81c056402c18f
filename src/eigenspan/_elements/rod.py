"""The rod: a member that stretches or twists.

With displacement w and force V (tension positive), under a load g per length,

    w' = V/EA      V' = (k - mω²) w - g

Kernels use the state (w/h, V), so that in ξ these are w' = fV and V' = qw - gh, with f = 1/EA and
q = (k - mω²) h². The natural coordinates are (w₁ + w₂)/2h and (w₂ - w₁)/2h. EA is infinite in an
inextensible member, whose stretch a constraint holds at zero.
"""

import math

import numpy as np

from eigenspan._arrays import Array, Floats
from eigenspan._compiled.doubled import fitting, inverse, magnitude
from eigenspan._compiled.hyperbolic import hyperbolic, square_root, with_parity
from eigenspan._compiled.jit import inner
from eigenspan._elements.kind import ElementKind, End, Kernels, Properties
from eigenspan._elements.record import (
    DEFLECTION,
    FLEXIBILITY,
    FORCE,
    FOUNDATION,
    MASS,
    PROFILE_TERMS,
    SERIES_TERMS,
    SLOPE,
    UNIFORM,
    Number,
    Record,
    Scratch,
    Trial,
    damped,
)

_ALLOWANCE = 1e4  # a soft rod matters less than a soft bar, since chains of bars are softer still


@inner
def _coefficients(element: Record, trial: Trial, like: Array) -> tuple[Number, Number, complex]:
    """f, q and r = √(fq) of a uniform rod, whose solutions go as cosh rξ and sinh rξ."""
    f = inverse(damped(trial, like)) * (1.0 / element.stiffness)
    q = (
        (element.foundation - element.mass * trial.omega_squared)
        * 0.25
        * element.length
        * element.length
    )
    return f, q, square_root(f * q + 0j)


@inner
def _expand(
    element: Record,
    profile: Floats,
    trial: Trial,
    start: tuple[Number, Number],
    load: tuple[Number, Number],
    terms: Array,
) -> tuple[Number, Number, Number, Number]:
    """Fill `terms` with a varying rod's solution that has this state at its middle.

    Gives its natural coordinates and forces, which are the even and odd parts of the series.
    """
    h, softening = 0.5 * element.length, inverse(damped(trial, terms))
    terms[0, 0], terms[0, 1] = start
    for n in range(SERIES_TERMS - 1):
        w = v = fitting(0.0, terms)
        for k in range(min(n + 1, element.terms)):
            w += profile[FLEXIBILITY, k] * terms[n - k, 1]
            v += (profile[FOUNDATION, k] - profile[MASS, k] * trial.omega_squared) * terms[n - k, 0]
        v *= h
        if n < PROFILE_TERMS:
            v -= load[1] * profile[MASS, n] + load[0] * (n == 0)
        terms[n + 1, 0], terms[n + 1, 1] = w * softening * (1.0 / (n + 1)), v * (h / (n + 1))
    mean = stretch = net = tension = fitting(0.0, terms)
    for n in range(SERIES_TERMS - 2, -1, -2):
        mean, stretch = mean + terms[n, 0], stretch + terms[n + 1, 0]
        net, tension = net + terms[n + 1, 1], tension + terms[n, 1]
    return mean, stretch, net, tension


@inner
def _stiffness(
    element: Record, profiles: Floats, trial: Trial, scratch: Scratch
) -> tuple[float, float]:
    """In a uniform rod the two halves are q tanh(r)/r and r/(f tanh r)."""
    out, unit = scratch.stiffness, element.length
    if element.profile != UNIFORM:
        zero, one, profile = fitting(0.0, out), fitting(1.0, out), profiles[element.profile]
        a = _expand(element, profile, trial, (one, zero), (zero, zero), scratch.terms)
        b = _expand(element, profile, trial, (zero, one), (zero, zero), scratch.terms)
        determinant = a[0] * b[1] - b[0] * a[1]
        share = unit * inverse(determinant)
        out[0, 0, 0] = (a[2] * b[1] - b[2] * a[1]) * share
        out[0, 1, 0] = out[1, 0, 0] = (b[2] * a[0] - a[2] * b[0]) * share
        out[1, 1, 0] = (b[3] * a[0] - a[3] * b[0]) * share
        return 0.0, magnitude(determinant)
    f, q, r = _coefficients(element, trial, out)
    waves = hyperbolic(r, 1.0)
    cosh, sinh = fitting(waves[0], out), fitting(waves[1], out)
    out[0, 0, 0] = unit * q * sinh * inverse(cosh)
    if f == 0.0:
        return 0.0, 1.0
    out[1, 1, 0] = unit * cosh * inverse(f * sinh)
    turns = abs(r.imag) / math.pi
    count = with_parity(np.floor(turns + 1.0), cosh.real < 0.0)
    count += with_parity(np.floor(turns + 0.5), sinh.real < 0.0)
    return count, magnitude(cosh * sinh * f)


@inner
def _loaded_state(f: Number, q: Number, r: complex, xi: float) -> tuple[complex, complex]:
    """One solution under a unit load. It is w = 1/q, unless q may be near zero."""
    if magnitude(r) > 1.0:
        return inverse(q) + 0j, 0j
    _, half_sinh = hyperbolic(r, 0.5 * xi)
    return -2.0 * f * half_sinh * half_sinh, -hyperbolic(r, xi)[1]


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
    zero = fitting(0.0, forces)
    if element.profile != UNIFORM:
        load = loads[0, 0], loads[0, 1]
        ends = _expand(element, profiles[element.profile], trial, (zero, zero), load, scratch.terms)
    else:
        f, q, r = _coefficients(element, trial, forces)
        w, v = _loaded_state(f, q, r, 1.0)
        intensity = 0.5 * element.length * (loads[0, 0] + loads[0, 1] * element.mass)
        ends = fitting(intensity * w, forces), zero, fitting(intensity * v, forces), zero
    coordinates[0], coordinates[1] = ends[0], ends[1]
    forces[0], forces[1] = element.length * ends[2], element.length * ends[3]


@inner
def _sample_varying(
    element: Record,
    profile: Floats,
    trial: Trial,
    free: Array,
    load: tuple[Number, Number],
    xi: Floats,
    terms: Array,
    out: Array,
) -> None:
    """It is short, so its mean displacement and its mean force fix it."""
    zero, one = fitting(0.0, out), fitting(1.0, out)
    a = _expand(element, profile, trial, (one, zero), (zero, zero), terms)
    b = _expand(element, profile, trial, (zero, one), (zero, zero), terms)
    share = inverse(a[0] * b[3] - b[0] * a[3])
    start = (free[0] * b[3] - b[0] * free[3]) * share, (a[0] * free[3] - free[0] * a[3]) * share
    _expand(element, profile, trial, start, load, terms)
    for point in range(len(xi)):
        w = v = slope = zero
        for n in range(SERIES_TERMS - 1, -1, -1):
            slope = slope * xi[point] + w
            w, v = w * xi[point] + terms[n, 0], v * xi[point] + terms[n, 1]
        out[point, DEFLECTION], out[point, SLOPE], out[point, FORCE] = (
            0.5 * element.length * w,
            slope,
            v,
        )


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
    free, zero = scratch.ends[0], fitting(0.0, out)  # the ends of the unloaded part of the solution
    load = zero, zero
    free[0] = free[1] = free[2] = free[3] = zero
    if loads is not None:
        load = loads[0, 0], loads[0, 1]
        _particular(element, profiles, trial, loads, scratch, free[:2], free[2:])
    for i in range(2):
        free[i], free[2 + i] = (
            coordinates[i] - free[i],
            (forces[i] - free[2 + i]) * (1.0 / element.length),
        )
    if element.profile != UNIFORM:
        _sample_varying(
            element, profiles[element.profile], trial, free, load, xi, scratch.terms, out
        )
        return
    f, q, r = _coefficients(element, trial, out)
    cosh, sinh = hyperbolic(r, 1.0)
    # Each half is fitted to whichever of its end displacement and its end force is not near zero.
    if magnitude(cosh) > magnitude(sinh * r):
        even, odd = free[0] * inverse(cosh), free[3] * inverse(cosh)
    else:
        even, odd = free[2] * inverse(q * sinh), free[1] * inverse(f * sinh)
    h = 0.5 * element.length
    intensity = h * (load[0] + load[1] * element.mass)
    for point in range(len(xi)):
        cosh, sinh = hyperbolic(r, xi[point])
        w, v = even * cosh + odd * f * sinh, even * q * sinh + odd * cosh
        if intensity != 0.0:
            loaded = _loaded_state(f, q, r, xi[point])
            w, v = w + intensity * loaded[0], v + intensity * loaded[1]
        out[point, DEFLECTION], out[point, FORCE] = fitting(h * w, out), fitting(v, out)
        out[point, SLOPE] = fitting(f * v, out)


@inner
def _wave_scales(element: Record, trial: Trial, typical: Floats) -> tuple[float, float, bool]:
    f, _, r = _coefficients(element, trial, typical)
    if element.profile == UNIFORM and magnitude(r) > 1.0:
        typical[0] = typical[1] = element.length * math.sqrt(1.0 + magnitude(r * r)) / f
    return abs(r.imag), abs(r.real), element.profile == UNIFORM and r.real == 0.0


@inner
def _static_scales(element: Record, coordinate: int, square: float) -> tuple[float, float, float]:
    if coordinate == 0:
        return 0.0, math.inf, 0.0
    if element.stiffness == math.inf:
        return -1.0, math.inf, 0.0
    own = element.stiffness * element.length
    return own, own * square * _ALLOWANCE if own * square > 0.0 else math.inf, 0.0


@inner
def _phases(element: Record) -> tuple[float, float, float]:
    return 0.0, element.length * math.sqrt(element.mass / element.stiffness), 0.0


class _Energy:
    """2V w' - V²/EA + k w² - ω² m w², which is stationary in V and so holds for any EA."""

    def coefficients(self, at: Properties) -> Floats:
        return np.array([-1.0 / at["stiffness"], at["foundation"], at["mass"]])

    def terms(self, coefficients: Floats, states: Floats, omega_squared: Floats) -> Floats:
        square = states[..., DEFLECTION] ** 2
        return np.array([states[..., FORCE] ** 2, square, -omega_squared[:, None] * square])

    def hamiltonian(self, coefficients: Floats, states: Floats, omega_squared: Floats) -> Floats:
        terms = self.terms(coefficients, states, omega_squared)
        return np.asarray(np.einsum("tp,tcp->cp", coefficients, terms))

    def strain(self, parts: Floats) -> Floats:
        return np.asarray(parts[1] - parts[0])


def _wave_number(pieces: Array, values: Floats, ceiling: Trial) -> Floats:
    q = np.maximum(values[FOUNDATION], values[MASS] * ceiling.omega_squared).max(axis=1)
    return np.asarray(np.sqrt(q * values[FLEXIBILITY].max(axis=1)))


def _softening(elements: Array, buckling: bool) -> Floats:
    return np.outer(elements["mass"] * (0.5 * elements["length"]) ** 3, [not buckling] * 2)


ROD = ElementKind(
    ends=(End(0, DEFLECTION, FORCE), End(1, DEFLECTION, FORCE)),
    natural=(np.zeros((2, 2)), np.array([[1.0, 1.0], [-1.0, 1.0]])),
    kernels=Kernels(_stiffness, _particular, _sample, _wave_scales, _static_scales, _phases),
    inertia={DEFLECTION: "mass"},
    energy=_Energy(),
    softening=_softening,
    wave_number=_wave_number,
)
