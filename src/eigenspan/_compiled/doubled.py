"""Double-double arithmetic: a number is a pair (high, low) whose sum holds about 32 digits.

Adding a stiff member's matrix to a soft one's, or a member's near its pole, cancels most of
the sixteen digits of a double. The members' own numbers need only sixteen; their sums need more.
Every operation takes real or complex pairs.
"""

from typing import Any, TypeAlias

from numba import types
from numba.extending import intrinsic, overload

from eigenspan._compiled.jit import inner

Pair: TypeAlias = tuple[Any, Any]


@intrinsic  # type: ignore[untyped-decorator]
def _fused(_context: Any, _a: Any, _b: Any, _c: Any) -> Any:
    """a b + c with one rounding."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.fma(*arguments)

    return types.float64(types.float64, types.float64, types.float64), generate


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


def _real_product(a: Any, b: Any) -> Pair:
    high = a * b
    return high, _fused(a, b, -high)


def _complex_product(a: Any, b: Any) -> Pair:
    real = add(exact_product(a.real, b.real), exact_product(-a.imag, b.imag))
    imag = add(exact_product(a.real, b.imag), exact_product(a.imag, b.real))
    return complex(real[0], imag[0]), complex(real[1], imag[1])


def exact_product(a: Any, b: Any) -> Pair:
    raise TypeError("only kernels can call exact_product")


@overload(exact_product)  # type: ignore[untyped-decorator]
def _choose_product(a: Any, b: Any) -> Any:
    return _real_product if a == b == types.float64 else _complex_product


def _real_inverse(z: Any) -> Any:
    return 1.0 / z


def _complex_inverse(z: Any) -> Any:
    if z.imag == 0.0:
        return complex(_real_inverse_kernel(z.real), 0.0)
    size = _real_inverse_kernel(abs(z.real) + abs(z.imag))
    real, imag = z.real * size, z.imag * size
    size /= real * real + imag * imag
    return complex(real * size, -imag * size)


_real_inverse_kernel = inner(_real_inverse)


def inverse(z: Any) -> Any:
    """1/z in plain precision. Unlike Numba's complex division it never raises."""
    raise TypeError("only kernels can call inverse")


@overload(inverse, jit_options={"error_model": "numpy"})  # type: ignore[untyped-decorator]
def _choose_inverse(z: Any) -> Any:
    return _real_inverse if z == types.float64 else _complex_inverse


def _real_part(z: Any, like: Any) -> Any:
    return z.real


def _as_complex(z: Any, like: Any) -> Any:
    return z + 0j


def fitting(z: Any, like: Any) -> Any:
    """z in the type of `like`, a number or an array: its real part, if that is real."""
    raise TypeError("only kernels can call fitting")


@overload(fitting)  # type: ignore[untyped-decorator]
def _choose_fitting(z: Any, like: Any) -> Any:
    return _real_part if getattr(like, "dtype", like) == types.float64 else _as_complex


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
