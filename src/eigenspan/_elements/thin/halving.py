"""A thin-walled element's stiffness, from that of its halves, and theirs from their halves.

Joining two halves condenses the node between them, and its negative pivots add to the count of
clamped modes. In natural coordinates this loses no digits, however thin a boundary layer is.
All the parts of one level are equal, unless the axial force varies. Their matrices are then smooth
in their position, and are interpolated between a few.
"""

import math
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Array, Floats
from eigenspan._compiled.doubled import add, fitting, magnitude, scale
from eigenspan._compiled.jit import inner, keep_compact, outlined
from eigenspan._elements.record import (
    MOST_LEVELS,
    MOST_NODES,
    Halving,
    Number,
    Record,
    Scratch,
    Trial,
    damped,
)
from eigenspan._elements.thin.equations import (
    P_RATE,
    SHEARING,
    SWAY,
    TILT,
    P,
    Q,
    arm,
    field_count,
    rigidity,
    set_equations,
    wave_number,
)
from eigenspan._elements.thin.series import SHORT, Part, exchange, series_order, solve_part

_UNCOUNTABLE = 1e19
_NO_POLE = 1.2  # the wave number × half length under which a part is far from its first pole
_NEARLY_EVEN = 1e-3  # a change in twisting stiffness for which half of the nodes are enough
_CHEBYSHEV = np.zeros((MOST_NODES + 1, MOST_NODES))
for _count in (MOST_NODES // 2, MOST_NODES):
    _CHEBYSHEV[_count, :_count] = np.polynomial.chebyshev.chebpts1(_count)


class Tree(NamedTuple):
    fields: int
    levels: int  # how many times it is halved
    nodes: int  # the most parts of one level that are solved
    order: int  # of its shortest parts' series


@outlined
def plan(element: Record, equations: Array) -> Tree:
    keep_compact()
    n, tension, inertia, change = field_count(element), 0.0, 0.0, 0.0
    for i in range(n):
        p = q = 0.0
        for j in range(n):
            p += magnitude(equations[P, i, j]) + magnitude(equations[P_RATE, i, j])
            q += magnitude(equations[Q, i, j])
        tension, inertia = max(tension, p), max(inertia, q)
        change += magnitude(equations[P_RATE, i, i]) / (max(equations[P, i, i].real, 0.0) + 2e3)
    rate, levels = tension + math.sqrt(inertia), 0
    while rate > SHORT and levels <= MOST_LEVELS:
        rate, levels = 0.25 * rate, levels + 1
    nodes = 1 if change == 0.0 else MOST_NODES // 2 if change < _NEARLY_EVEN else MOST_NODES
    return Tree(n, levels, nodes, series_order(rate, nodes > 1))


@inner
def _node_count(tree: Tree, level: int) -> int:
    return tree.nodes if level > 3 else min(tree.nodes, 1 << level)


@inner
def _centre(tree: Tree, level: int, node: int) -> float:
    count = _node_count(tree, level)
    if count == 1:
        return 0.0
    if count == 1 << level:
        return (2.0 * node + 1.0) / count - 1.0
    return float(_CHEBYSHEV[count, node])


@outlined
def slot_of(tree: Tree, level: int, centre: float, work: Halving) -> int:
    """Where the matrix of the part with this centre is, until the next is asked for."""
    keep_compact()
    count, first, width = _node_count(tree, level), 1 + level * tree.nodes, 4 * tree.fields
    if count == 1 or count == 1 << level:
        return first + int(0.5 * (centre + 1.0) * count)
    out = work.matrices[0]
    for node in range(count):
        weight, own, source = 1.0, _centre(tree, level, node), work.matrices[first + node]
        for other in range(count):
            if other != node:
                at = _centre(tree, level, other)
                weight *= (centre - at) / (own - at)
        for i in range(width + 1):
            for j in range(2 * width):
                out[i, j] = source[i, j] * weight + (out[i, j] if node else 0.0)
    return 0


@inner
def _spread(
    forces: tuple[Number, Number, Number, Number], side: float
) -> tuple[Number, Number, Number, Number, Number, Number]:
    """A half's natural forces, as the whole's and then the middle node's. See `half_of`."""
    sway, bend, tilt, shear = forces
    return (
        sway * 2.0,
        (bend + shear * side) * 0.5,
        sway * side + tilt,
        (bend * side + shear) * 0.5,
        sway + (shear - tilt) * side,
        (shear - bend * side) * 0.5,
    )


@inner
def half_of(
    whole: tuple[Number, Number, Number, Number], rise: Number, turn: Number, side: float
) -> tuple[Number, Number, Number, Number]:
    """One field's natural coordinates in the left (-1) or right (+1) half.

    The middle node's `rise` and `turn` are measured from the chord.
    """
    sway, bend, tilt, shear = whole
    return (
        sway * 2.0 + tilt * side + rise,
        (bend + (shear - turn) * side) * 0.5,
        tilt - rise * side,
        (shear + turn + bend * side) * 0.5 + rise * side,
    )


@inner
def _add_half(fields: int, half: Array, side: float, across: Array, out: Array) -> None:
    """`across` is working space, for the half's rows on the whole's columns."""
    width = 4 * fields
    for row in range(width + 1):
        for j in range(fields):
            a = 4 * j
            parts = _spread(
                (half[row, a], half[row, a + 1], half[row, a + 2], half[row, a + 3]), side
            )
            across[row, a], across[row, a + 1] = parts[0], parts[1]
            across[row, a + 2], across[row, a + 3] = parts[2], parts[3]
            across[row, width + 2 * j], across[row, width + 2 * j + 1] = parts[4], parts[5]
    for i in range(fields):
        a, b = 4 * i, width + 1 + 2 * i
        for c in range(6 * fields):
            parts = _spread(
                (across[a, c], across[a + 1, c], across[a + 2, c], across[a + 3, c]), side
            )
            out[a, c] += parts[0] * 2.0
            out[a + 1, c] += parts[1] * 2.0
            out[a + 2, c] += parts[2] * 2.0
            out[a + 3, c] += parts[3] * 2.0
            out[b, c] += parts[4] * 2.0
            out[b + 1, c] += parts[5] * 2.0
    for c in range(6 * fields):
        out[width, c] += across[width, c] * 2.0


@inner
def _usual_pivots(equations: Array, field: int, ratio: float) -> float:
    """Roughly the product of a middle node's two, away from any pole."""
    tension = magnitude(equations[P, field, field]) * ratio * ratio
    inertia = math.sqrt(magnitude(equations[Q, field, field])) * ratio * ratio
    rate = math.sqrt(tension + inertia)
    return (24.0 + 2.0 * tension + 2.0 * inertia * rate) * (8.0 + 2.0 * rate)


@outlined
def _join(tree: Tree, level: int, centre: float, work: Halving, out: Array) -> tuple[int, float]:
    """Fill in a part's matrix. Gives its middle node's negative pivots, and their product."""
    keep_compact()
    n, width, ratio = tree.fields, 4 * tree.fields, 0.5**level
    for i in range(6 * n + 1):
        for j in range(6 * n):
            out[i, j] = 0.0
    for side in (-1.0, 1.0):
        half = work.matrices[slot_of(tree, level + 1, centre + 0.5 * side * ratio, work)]
        _add_half(n, half, side, work.across, out)
    negative, product = 0, 1.0
    for hidden in range(2 * n - 1, -1, -1):  # the last first, so that its row can be dropped
        pivot = exchange(out, width + 1 + hidden, width + hidden, width + 2 + hidden, 6 * n)
        negative, product = negative + (pivot.real < 0.0), product * magnitude(pivot)
        if hidden % 2:
            product /= _usual_pivots(work.equations, hidden // 2, ratio)
    return negative, product


@outlined
def solve_tree(tree: Tree, wave: float, is_loaded: bool, work: Halving) -> tuple[float, float]:
    """Fill in every level's matrices. Gives the clamped count, and a size that is zero at poles.

    `wave` is the greatest rate of oscillation along the element's ξ.
    """
    keep_compact()
    count = logarithm = 0.0
    for level in range(tree.levels, -1, -1):
        for node in range(_node_count(tree, level)):
            centre, out = _centre(tree, level, node), work.matrices[1 + level * tree.nodes + node]
            if level == tree.levels:
                part = Part(tree.fields, 0.5**level, centre, tree.order, tree.nodes > 1)
                solve_part(part, is_loaded, work, out)
                continue
            negative, product = _join(tree, level, centre, work, out)
            count += negative * 2.0**level
            if wave * 0.5**level > _NO_POLE:
                logarithm += math.log(product) * 2.0**level
    return count, math.exp(min(max(logarithm, -400.0), 400.0))


@inner
def _to_centroid(element: Record, out: Array) -> None:
    """In double-double, since a short member's GJ would be lost beside its EI × arm²."""
    for turn in range(2):
        for plane in range(1, field_count(element)):
            for target, source, sign in ((SWAY, SWAY, -1), (TILT, TILT, -1), (TILT, SHEARING, 1)):
                lever, origin = sign * arm(element, plane), 4 * plane + source
                for k in range(element.width):
                    i, j, a, b = (k, target, k, origin) if turn else (target, k, origin, k)
                    if out[a, b, 0] != 0.0:
                        more = scale((out[a, b, 0], out[a, b, 1]), lever)
                        out[i, j, 0], out[i, j, 1] = add((out[i, j, 0], out[i, j, 1]), more)


@outlined
def _stiffness(
    element: Record, profiles: Floats, trial: Trial, work: Halving | None, out: Array
) -> tuple[float, float]:
    keep_compact()
    if work is None:
        return 0.0, 1.0
    set_equations(element, profiles, trial, work.equations)
    tree, h = plan(element, work.equations), 0.5 * element.length
    if tree.levels > MOST_LEVELS:
        for i in range(element.width):
            out[i, i, 0] = fitting(1.0, out)
        return _UNCOUNTABLE, 1.0
    found = solve_tree(tree, h * wave_number(element, trial), False, work)
    matrix, unit = work.matrices[1], damped(trial, out) * (2.0 / h)
    for a in range(tree.fields):
        for b in range(a + 1):
            size = unit * math.sqrt(rigidity(element, a) * rigidity(element, b))
            for i in range(4 * a, 4 * a + 4):
                for j in range(4 * b, min(4 * b + 4, i + 1)):
                    out[i, j, 0] = out[j, i, 0] = size * matrix[i, j]
    _to_centroid(element, out)
    return found


@inner
def stiffness(
    element: Record, profiles: Floats, trial: Trial, scratch: Scratch
) -> tuple[float, float]:
    return _stiffness(element, profiles, trial, scratch.halving, scratch.stiffness)
