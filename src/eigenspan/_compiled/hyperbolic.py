"""Square roots and hyperbolic functions of complex numbers, safe from overflow."""

import math

import numpy as np

from eigenspan._compiled.doubled import inverse
from eigenspan._compiled.jit import inner


@inner
def square_root(z: complex) -> complex:
    """The root with Re ≥ 0."""
    if z.imag == 0.0:
        size = math.sqrt(abs(z.real))
        return complex(size, 0.0) if z.real >= 0.0 else complex(0.0, size)
    size = math.sqrt(0.5 * (math.hypot(z.real, z.imag) + abs(z.real)))
    other = 0.5 * z.imag / size
    if z.real >= 0.0:
        return complex(size, other)
    return complex(abs(other), math.copysign(size, z.imag))


@inner
def hyperbolic(r: complex, xi: float) -> tuple[complex, complex]:
    """cosh rξ and sinh(rξ)/r, both divided by exp(|Re r| - 1) if that exceeds 1."""
    if r.real < 0.0:
        r = -r
    if r.real == 0.0:
        angle = r.imag * xi
        sine = math.sin(angle) / r.imag if r.imag != 0.0 else xi
        return complex(math.cos(angle), 0.0), complex(sine, 0.0)
    x = r.real * abs(xi)
    exponent = x - max(r.real - 1.0, 0.0)
    growth = 0.5 * (math.e if exponent == 1.0 else math.exp(exponent))
    fall = math.expm1(-2.0 * x) if x < 1.0 else math.exp(-2.0 * x) - 1.0 if x < 20.0 else -1.0
    cosh, sinh = growth * (2.0 + fall), math.copysign(growth * fall, xi)
    if r.imag == 0.0:
        return complex(cosh, 0.0), complex(sinh / r.real, 0.0)
    cos, sin = math.cos(r.imag * xi), math.sin(r.imag * xi)
    return complex(cosh * cos, sinh * sin), complex(sinh * cos, cosh * sin) * inverse(r)


@inner
def with_parity(most: float, negative: bool) -> float:
    """A count that is `most` or one less, and is odd where a determinant is `negative`."""
    is_odd = most != 2.0 * np.floor(0.5 * most)
    return most if is_odd == negative else most - 1.0
