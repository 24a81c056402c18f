"""Double-double arithmetic: a number is a pair (high, low) whose sum holds about 32 digits.

Adding a stiff member's matrix to a soft one's, or a member's near its pole, cancels most of
the sixteen digits of a double. The members' own numbers need only sixteen; their sums need more.
Every operation takes real or complex pairs.
"""

from typing import Any, TypeAlias

import numpy as np

from eigenspan._compiled.jit import by_type, inner, intrinsic

Pair: TypeAlias = tuple[Any, Any]

_SPLITTER = 2.0**27 + 1.0
_UNSPLITTABLE = 1e290


@intrinsic
def product_error(a: float, b: float, rounded: float) -> float:
    """a b - `rounded`, exactly. This is Dekker's product; compiled, it is a fused multiply-add."""
    a, b = float(a), float(b)
    if abs(a) > _UNSPLITTABLE or abs(b) > _UNSPLITTABLE:
        a, b = (a * 2.0**-60, b * 2.0**60) if abs(a) > abs(b) else (a * 2.0**60, b * 2.0**-60)
    a_high, b_high = _SPLITTER * a, _SPLITTER * b
    a_high, b_high = a_high - (a_high - a), b_high - (b_high - b)
    a_low, b_low = a - a_high, b - b_high
    return ((a_high * b_high - rounded) + a_high * b_low + a_low * b_high) + a_low * b_low


@inner
def exact_sum(a: Any, b: Any) -> Pair:
    high = a + b
    part = high - a
    return high, (a - (high - part)) + (b - part)


@inner
def add(x: Pair, y: Pair) -> Pair:
    high, low = exact_sum(x[0], y[0])
    low += x[1] + y[1]
    total = high + low
    return total, low - (total - high)


@inner
def _real_product(a: Any, b: Any) -> Pair:
    high = a * b
    return high, product_error(a, b, high)


@inner
def _complex_product(a: Any, b: Any) -> Pair:
    real = add(_real_product(a.real, b.real), _real_product(-a.imag, b.imag))
    imag = add(_real_product(a.real, b.imag), _real_product(a.imag, b.real))
    return complex(real[0], imag[0]), complex(real[1], imag[1])


@inner
def _real_inverse(z: Any) -> Any:
    return 1.0 / np.float64(z)


@inner
def _complex_inverse(z: Any) -> Any:
    if z.imag == 0.0:
        return complex(_real_inverse(z.real), 0.0)
    size = _real_inverse(abs(z.real) + abs(z.imag))
    real, imag = z.real * size, z.imag * size
    size /= real * real + imag * imag
    return complex(real * size, -imag * size)


@inner
def _real_part(z: Any, like: Any) -> Any:
    return z.real


@inner
def _as_complex(z: Any, like: Any) -> Any:
    return z + 0j


exact_product = by_type(_real_product, _complex_product)
# 1/z in plain precision. Unlike complex division it never raises.
inverse = by_type(_real_inverse, _complex_inverse)
# z in the type of `like`, a number or an array: its real part, if that is real.
fitting = by_type(_real_part, _as_complex, first=1)


@inner
def multiply(x: Pair, y: Pair) -> Pair:
    high, low = exact_product(x[0], y[0])
    return high, low + (x[0] * y[1] + x[1] * y[0])


@inner
def scale(x: Pair, factor: float) -> Pair:
    high, low = exact_product(x[0], factor)
    return high, low + x[1] * factor


@inner
def reciprocal(x: Pair) -> Pair:
    guess = inverse(x[0])
    high, low = exact_product(x[0], guess)
    return guess, guess * (((1.0 - high) - low) - x[1] * guess)


@inner
def magnitude(z: Any) -> float:
    """|Re z| + |Im z|: as good as the modulus for comparing sizes, and much cheaper."""
    size: float = abs(z.real) + abs(z.imag)
    return size
