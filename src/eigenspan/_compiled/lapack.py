"""SciPy's BLAS and LAPACK, called from kernels by address, so that the kernels can be cached."""

import functools
from typing import Any, NamedTuple

from eigenspan._compiled.jit import intrinsic

# A letter is passed as an integer, whose first byte it is on every machine that Numba supports.
LOWER, RIGHT, UNIT, AS_IS, TRANSPOSED, CONVERT = map(ord, "LRUNTC")


class Routines(NamedTuple):
    gemm: int
    trmm: int
    sytrf: int
    syconv: int
    trtri: int


@functools.cache
def routines(*, is_complex: bool) -> Routines:
    from numba.extending import get_cython_function_address

    return Routines(
        *(
            get_cython_function_address(
                f"scipy.linalg.cython_{'blas' if name.endswith('mm') else 'lapack'}",
                "dz"[is_complex] + name,
            )
            for name in Routines._fields
        )
    )


@intrinsic
def fortran(address: int, arguments: tuple[Any, ...]) -> None:
    """Call a routine with a pointer to each argument. Integers are passed in 32 bits."""
    raise TypeError("only a compiled kernel can call Fortran")
