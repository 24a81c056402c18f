"""Closed-form solutions of a uniform bar's equations (see `equations`).

Solutions go as cosh rξ and sinh rξ, where z = r² is a root of

    z² - (fq + p) z + q (a² + fp) = 0.

Each root gives one symmetric and one antisymmetric solution. Where the roots nearly meet, the
mean and the divided difference of those solutions take their place. Where both roots are small,
`series` takes over.
"""

import math
from typing import NamedTuple

import numpy as np

from eigenspan._compiled.doubled import fitting, inverse, magnitude
from eigenspan._compiled.hyperbolic import hyperbolic, square_root
from eigenspan._compiled.jit import inner
from eigenspan._elements.bar.equations import (
    Coefficients,
    State,
    in_type,
)
from eigenspan._elements.record import (
    Number,
)

SERIES_LIMIT = 1.0  # largest |z| for which an element counts as short
_CLOSE = 0.4  # |r₁ - r₂| below which the roots count as meeting


class WaveNumbers(NamedTuple):
    """Real where the coefficients are, but for the two square roots."""

    z1: Number  # the larger
    z2: Number
    e1: Number  # z - p, found without cancellation
    e2: Number
    r1: complex
    r2: complex  # the square root nearer to r1
    gap: Number  # z1 - z2


@inner
def _opposed(x: complex, y: complex) -> bool:
    return x.real * y.real + x.imag * y.imag < 0.0


@inner
def has_real_roots(co: Coefficients) -> bool:
    a, f, p, q = co
    real: bool = ((f * q - p) * (f * q - p) - 4.0 * (a * a * q)).real >= 0.0
    return real


@inner
def find_roots(co: Coefficients) -> WaveNumbers:
    """The coefficients must be complex, unless they have real roots."""
    a, f, p, q = co
    trace, spread, product = f * q + p, f * q - p, a * a * q
    gap = fitting(square_root(spread * spread - 4.0 * product), a)
    if _opposed(trace, gap):
        gap = -gap
    z1, e1, e2 = 0.5 * (trace + gap), 0.5 * (spread + gap), 0.5 * (spread - gap)
    z2 = q * (a * a + f * p) * inverse(z1) if z1 != 0.0 else z1
    if _opposed(spread, gap):
        e1 = product * inverse(e2)
    elif e1 != 0.0:
        e2 = product * inverse(e1)
    r1, r2 = square_root(z1), square_root(z2)
    return WaveNumbers(z1, z2, e1, e2, r1, -r2 if _opposed(r1, r2) else r2, gap)


@inner
def roots_meet(roots: WaveNumbers) -> bool:
    return magnitude(roots.r1 - roots.r2) < _CLOSE


@inner
def _wave(
    co: Coefficients, z: complex, e: complex, other_e: complex, c: complex, s: complex
) -> tuple[State, State]:
    a, f, p, q = co
    lever = a * a + f * p - f * z if magnitude(z) < magnitude(e) else a * a - f * e
    return (a * c, -other_e * s, q * a * s, -other_e * c), (lever * s, a * c, -e * c, a * z * s)


@inner
def _with_rate(
    co: Coefficients, pair: tuple[State, State], c: complex, s: complex
) -> tuple[State, State]:
    """Add the derivative in z of `_wave`'s amplitudes, times c or s."""
    even, odd = pair
    return (
        (even[0], even[1] + s, even[2], even[3] + c),
        (odd[0] - co[1] * s, odd[1], odd[2] - c, odd[3] + co[0] * s),
    )


@inner
def _amplitudes(r1: complex, r2: complex, meet: bool, xi: float) -> State:
    """cosh rξ and sinh(rξ)/r for each root; if they meet, the mean and the divided difference."""
    first, second = (0.5 * (r1 + r2), 0.5 * (r1 - r2)) if meet else (r1, r2)
    c1, s1 = hyperbolic(first, xi)
    c2, s2 = hyperbolic(second, xi)
    if not meet:
        return c1, s1, c2, s2
    per_product = inverse(r1 * r2)
    mean = (first * first * s1 * c2 - second * second * c1 * s2) * per_product
    return c1 * c2, mean, 0.5 * s1 * s2, 0.5 * (c1 * s2 - s1 * c2) * per_product


@inner
def solutions(co: Coefficients, roots: WaveNumbers, xi: float) -> tuple[State, State, State, State]:
    """The states at ξ of two symmetric solutions, then of two antisymmetric ones."""
    z1, z2, e1, e2, r1, r2, gap = roots
    meet = roots_meet(roots)
    c1, s1, c2, s2 = in_type(_amplitudes(r1, r2, meet, xi), gap)
    if meet:
        z1 = z2 = 0.5 * (z1 + z2)
        e1 = e2 = 0.5 * (e1 + e2)
    first, second = _wave(co, z1, e1, e2, c1, s1), _wave(co, z2, e2, e1, c2, s2)
    if meet:
        quarter = 0.25 * gap * gap
        first = _with_rate(co, first, quarter * c2, quarter * s2)
        second = _with_rate(co, second, c1, s1)
    return first[0], second[0], first[1], second[1]


@inner
def basis_determinant(co: Coefficients, roots: WaveNumbers) -> Number:
    """Divides a determinant of `solutions` into that of unit states at the middle."""
    return co[0] if roots_meet(roots) else -co[0] * roots.gap


@inner
def loaded_solution(co: Coefficients, roots: WaveNumbers, xi: float) -> State:
    """One solution under a unit uniform load. It is w = 1/q unless q may be near zero."""
    a, f, p, q = co
    z1, z2, e1, e2, _, r2, gap = roots
    if magnitude(z2) > 0.25 or magnitude(e2) <= magnitude(e1):
        return inverse(q), 0j, 0j, 0j
    steady, varying = a * inverse(gap * e2), -e2 * inverse(a * gap)
    _, half_sinh = hyperbolic(r2, 0.5 * xi)
    _, sinh = hyperbolic(r2, xi)
    sag = varying * (a * a + f * p) * inverse(z1) * 2.0 * half_sinh * half_sinh
    return a * (steady - sag), -a * sinh * inverse(gap), -a * varying * sinh, e1 * sag - e2 * steady


@inner
def impedances(co: Coefficients) -> tuple[float, float]:
    """Typical sizes of V/w and M/ψ at an end, away from poles and zeros. Only used to scale."""
    a, f, p, q = magnitude(co[0]), magnitude(co[1]), magnitude(co[2]), magnitude(co[3])
    bending = a * a * q / (1.0 + f * q + a * math.sqrt(q))
    rotation = math.sqrt(1.0 + p + bending)
    flexibility = f + a * a / (rotation * rotation)
    return math.sqrt(1.0 + q * flexibility) / flexibility, rotation


@inner
def pinned_counts(co: Coefficients, roots: WaveNumbers) -> tuple[float, float]:
    """How many symmetric and antisymmetric modes the bar has below the trial, with pinned ends.

    They are sine waves. A wave number between two real ones of the trial has one mode below it;
    under both it has two or none. Timoshenko theory adds pure shear, above its cut-off.
    """
    a, f, p, q = co
    past_cut_off = (a * a + f * p).real < 0.0
    even = odd = 0.0
    if roots.gap.imag == 0.0:
        sign = 1.0
        for r in (roots.r1, roots.r2):
            if r.real == 0.0:
                turns = abs(r.imag) * (1.0 / math.pi)
                even += sign * np.floor(turns + 0.5)
                odd += sign * np.floor(turns)
                sign = 1.0 if q.real < 0.0 else -1.0
    return even, odd + (1.0 if past_cut_off else 0.0)
