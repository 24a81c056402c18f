"""Rough sizes of a structure's parts, which steer the solver but never enter a result."""

import math

import numpy as np

from eigenspan._arrays import Floats, Integers
from eigenspan._compiled.jit import allocating_kernel, kernel
from eigenspan._elements.kinds import (
    NATURAL,
    bearing,
    phases,
    static_scales,
)
from eigenspan._elements.record import (
    Record,
)
from eigenspan._solver.kernels.sparse import Rows, natural_transform, product, row_sizes

# Rows of the table from `coordinate_measures`.
EXCESS, RESISTED, MOVES_MASS = range(3)


@allocating_kernel
def coordinate_measures(elements: Record, rows: Rows) -> Floats:
    """For each natural coordinate: its static stiffness over the softest element's, and weights.

    The weights scale a coordinate's row to unit size if it strains something (RESISTED), or if
    it moves mass (MOVES_MASS). Otherwise they are zero.
    """
    sizes = row_sizes(rows)
    out = np.zeros((3, len(sizes)))
    over_whole = np.zeros(len(sizes))
    softest, a = math.inf, 0
    for e in range(len(elements)):
        element = elements[e]
        for i in range(element.width):
            square = sizes[a] * sizes[a]
            own, softness, ratio = static_scales(element, i, square)
            grounded, moves_mass = bearing(element, i)
            softest = min(softest, softness)
            if square > 0.0 and own >= 0.0:
                out[EXCESS, a], over_whole[a] = own * square, ratio
                out[RESISTED, a] = (own > 0.0 or grounded) / square
                out[MOVES_MASS, a] = moves_mass / square
            a += 1
    for a in range(len(sizes)):
        out[EXCESS, a] = max(out[EXCESS, a] / softest, over_whole[a])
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
        per_root, per_omega, per_load = phases(element)
        bending, stretching, buckling = (
            bending + per_root,
            stretching + per_omega,
            buckling + per_load,
        )
        bars += per_root > 0.0 or per_load > 0.0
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


@kernel
def least_member_root(elements: Record, buckling: bool) -> float:
    """The ω², or load factor, at which some element first holds a radian of a wave; or zero."""
    most = 0.0
    for e in range(len(elements)):
        per_root, per_omega, per_load = phases(elements[e])
        most = max(most, per_load**2 if buckling else max(per_root**4, per_omega**2))
    return 1.0 / most if most > 0.0 else 0.0


@allocating_kernel
def natural_rows(
    elements: Record, ends: Rows, size: int
) -> tuple[Rows, Integers, Integers, Floats]:
    """G, the numbering of its rows, and their measures: in one call, for a small model's sake."""
    natural, first, owner = natural_transform(elements, NATURAL)
    rows = product(natural, ends, size)
    return rows, first, owner, coordinate_measures(elements, rows)
