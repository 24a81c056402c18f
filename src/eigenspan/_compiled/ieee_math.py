"""What `math` means in an interpreted kernel: as in compiled code, nothing raises.

Results are NumPy's floats, which can also be divided by zero.
"""

import math
from collections.abc import Callable
from math import e, inf, nan, pi

import numpy as np

__all__ = [
    "copysign",
    "cos",
    "e",
    "exp",
    "expm1",
    "hypot",
    "inf",
    "log",
    "nan",
    "pi",
    "sin",
    "sqrt",
]


def _never_raising(usual: Callable[..., float], otherwise: np.ufunc) -> Callable[..., float]:
    def function(*arguments: float) -> float:
        try:
            return np.float64(usual(*arguments))
        except (ValueError, OverflowError):
            return np.float64(otherwise(*arguments))

    return function


copysign = _never_raising(math.copysign, np.copysign)
cos = _never_raising(math.cos, np.cos)
exp = _never_raising(math.exp, np.exp)
expm1 = _never_raising(math.expm1, np.expm1)
log = _never_raising(math.log, np.log)
sin = _never_raising(math.sin, np.sin)
sqrt = _never_raising(math.sqrt, np.sqrt)
hypot = np.hypot  # the C library's, as Numba's is; Python has its own
