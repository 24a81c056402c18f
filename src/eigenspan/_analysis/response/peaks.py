"""The peaks of a response curve: finite ones refined to their tops, and true poles."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from eigenspan._arrays import Complexes, Flags, Floats

Curve: TypeAlias = Callable[[Floats], Complexes]  # against frequency

_ZOOMS = 7
_RIPPLE = 1e-9  # a rise this small is rounding
_NEAR, _FAR = 1e-6, 1e-5  # of a natural frequency, to each side of it
_NUDGES = 1.0 - 1e-12 * np.arange(8)


class Peaks(NamedTuple):
    """Local maxima of an amplitude. An undamped resonance has an infinite one."""

    frequency: Floats
    amplitude: Floats


def _around(curve: Curve, frequency: Floats, factors: Floats) -> Complexes:
    if not len(frequency):
        return np.zeros((0, len(factors)), np.complex128)
    return curve(np.outer(frequency, factors).ravel()).reshape(len(frequency), -1)


def _is_signal(curve: Curve, frequency: Floats) -> Flags:
    """A value that should be zero is rounding, which the least change of frequency scatters."""
    values = _around(curve, frequency, _NUDGES)
    return np.asarray(np.abs(values - values[:, :1]).max(axis=1) < 1e-3 * np.abs(values[:, 0]))


def _poles(curve: Curve, natural: Floats) -> Floats:
    """The natural frequencies whose modes are excited, seen at this place, and undamped.

    The jump across a pole grows as its two sides close in; across any other point it shrinks.
    """
    natural = natural[np.diff(natural, prepend=0.0) > 1e-10 * natural]
    values = _around(curve, natural, 1.0 + np.array([-_NEAR, _NEAR, -_FAR, _FAR]))
    near, far = np.abs(values[:, 1::2] - values[:, ::2]).T
    grows = natural[(near > 3.0 * far) & (near > 1e-7 * np.abs(values[:, 0]))]
    return np.asarray(grows[_is_signal(curve, grows * (1.0 - _NEAR))])


def find_peaks(frequency: Floats, curve: Curve, natural: Floats) -> Peaks:
    """`frequency` is ascending. `natural` holds those at which the curve may be unbounded."""
    values = np.abs(curve(frequency))
    poles = _poles(curve, natural[(natural > frequency[0]) & (natural < frequency[-1])])
    middle = values[1:-1]
    rises = (middle > values[:-2]) & (middle >= values[2:])
    tops = 1 + np.flatnonzero(
        rises & (middle > (1.0 + _RIPPLE) * np.minimum(values[:-2], values[2:]))
    )
    before, after = np.searchsorted(poles, (frequency[tops - 1], frequency[tops + 1]))
    tops = tops[before == after]
    tops = tops[_is_signal(curve, frequency[tops])]
    low, high, best, top = frequency[tops - 1], frequency[tops + 1], frequency[tops], values[tops]
    for _ in range(_ZOOMS * bool(len(tops))):
        grid = np.linspace(low, high, 10, axis=1)
        for one in natural.tolist():  # on it, the response has no one value
            grid[np.abs(grid / one - 1.0) < 1e-8] = one * (1.0 + 1e-8)
        found = np.abs(curve(grid.ravel())).reshape(grid.shape)
        rows, at = np.arange(len(grid)), np.clip(found.argmax(axis=1), 1, 8)
        low, high = grid[rows, at - 1], grid[rows, at + 1]
        best, top = grid[rows, at], found[rows, at]
    everywhere = np.concatenate((best, poles))
    order = np.argsort(everywhere)
    return Peaks(everywhere[order], np.concatenate((top, np.full(len(poles), np.inf)))[order])
