"""Rough sizes of a structure's parts, which steer the solver but never enter a result."""

import math

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._compiled.jit import allocating_kernel, kernel
from eigenspan._elements.record import BAR, POINT, ROD, Record
from eigenspan._solver.kernels.sparse import Rows, row_sizes

# Rows of the table from `coordinate_measures`.
EXCESS, RESISTED, MOVES_MASS = range(3)

# A soft spring or rod matters less than a soft bar, since long chains of bars are softer still.
_SPRING_ALLOWANCE, _TILT_ALLOWANCE, _ROD_ALLOWANCE = 1e8, 1e5, 1e4


@allocating_kernel
def coordinate_measures(elements: Record, rows: Rows) -> Floats:
    """For each natural coordinate: its static stiffness over the softest element's, and weights.

    The weights scale a coordinate's row to unit size if it strains something (RESISTED), or if
    it moves mass (MOVES_MASS). Otherwise they are zero.
    """
    sizes = row_sizes(rows)
    out = np.zeros((3, len(sizes)))
    over_tilt = np.zeros(len(sizes))  # a sliver's own foundation or force may be all that holds it
    softest, a = math.inf, 0
    for e in range(len(elements)):
        element = elements[e]
        length, stiffness = element.length, element.stiffness
        grounded = element.foundation > 0.0 or element.wave > 0.0
        for i in range(element.kind):
            own = 0.0
            if element.kind == POINT:
                own = stiffness
            elif element.kind == ROD and i == 1 and stiffness < math.inf:
                own = stiffness * length
            elif element.kind == BAR and i == 1:
                own = 4.0 * stiffness / length
            elif element.kind == BAR and i == 3:
                own = length / (length * length / (12.0 * stiffness) + element.shear_flexibility)
                softest = min(softest, own / (length * length))
            if sizes[a] > 0.0 and (i == 0 or stiffness < math.inf):
                square = sizes[a] * sizes[a]
                out[EXCESS, a] = own * square
                tilt = (element.foundation * length * length + abs(element.force)) * length
                if element.kind == BAR and tilt > 0.0:
                    over_tilt[a] = own / (tilt * _TILT_ALLOWANCE)
                out[RESISTED, a] = (own > 0.0 or grounded) / square
                out[MOVES_MASS, a] = (element.mass > 0.0) / square
                if own > 0.0 and element.kind != BAR:
                    allowance = _ROD_ALLOWANCE if element.kind == ROD else _SPRING_ALLOWANCE
                    softest = min(softest, own * square * allowance)
            a += 1
    for a in range(len(sizes)):
        out[EXCESS, a] = max(out[EXCESS, a] / softest, over_tilt[a])
    return out


@kernel
def survey(elements: Record, wanted: int) -> tuple[float, float, bool, bool]:
    """Guess an ω² and a load factor above the first `wanted` roots; zero if there is no basis.

    Also tells whether any element is preloaded, and whether any has modes of its own.
    """
    bending = stretching = buckling = bars = 0.0
    preloaded = False
    for e in range(len(elements)):
        element = elements[e]
        if element.kind == ROD:
            stretching += element.length * math.sqrt(element.mass / element.stiffness)
        elif element.kind == BAR:
            bars += 1.0
            bending += element.length * math.sqrt(math.sqrt(element.mass / element.stiffness))
            compression = max(-element.force, -element.force_across, 0.0)
            buckling += element.length * math.sqrt(compression / element.stiffness)
            preloaded |= element.force != 0.0 or element.force_across != 0.0
    phase = math.pi * (wanted + bars) * 1.0137  # an odd number keeps trials off round roots
    root = 2.0 * phase / (bending + math.sqrt(bending * bending + 4.0 * stretching * phase))
    endless = bending + stretching > 0.0
    return (
        root**4 if endless else 0.0,
        (phase / buckling) ** 2 if buckling > 0.0 else 0.0,
        preloaded,
        endless,
    )
