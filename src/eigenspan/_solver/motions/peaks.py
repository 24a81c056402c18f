"""The largest value of a smooth function of a motion along its elements."""

from collections.abc import Callable

import numpy as np

from eigenspan._arrays import Floats, Integers
from eigenspan._elements.record import (
    Trial,
)
from eigenspan._solver.motions.motion import Motion, distances, quadrature

_CANDIDATE = 0.93  # Gauss points are under 0.6 radians apart, so no peak hides lower than this
_ROUNDS = 4


def peak(
    motion: Motion,
    elements: Integers,
    size: Callable[[Motion, Integers, Floats], Floats],
    side_by_side: int = 1,
) -> float:
    """The maximum of `size(motion, element, distance)` over the elements, for a single case.

    Runs of `side_by_side` elements share one line, and `size` is asked about the first of each.
    """
    pieces = motion.pieces
    lengths = np.bincount(pieces.parent, pieces.structure.elements["length"])
    points = quadrature(pieces, Trial(*motion.trials[0]))
    parent = pieces.parent[points.piece]
    # Of the elements on a line, the one with the shortest waves has the most points.
    counts = np.bincount(parent)[elements].reshape(-1, side_by_side)
    lines = elements[::side_by_side]
    inside = np.isin(parent, lines + counts.argmax(axis=1))
    element = np.concatenate((parent[inside] // side_by_side * side_by_side, lines, lines))
    x: Floats = np.concatenate((distances(pieces, points)[inside], 0.0 * lines, lengths[lines]))
    order = np.lexsort((x, element))
    element, x = element[order], x[order]
    values = size(motion, element, x)
    best = float(values.max())

    same = element[1:] == element[:-1]
    before = np.concatenate(([0.0], values[:-1] * same))
    after = np.concatenate((values[1:] * same, [0.0]))
    tops = np.flatnonzero((values >= np.maximum(before, after)) & (values >= _CANDIDATE * best))
    spacing = np.concatenate(([0.0], np.diff(x) * same, [0.0]))
    step = np.maximum(spacing[tops], spacing[tops + 1])
    element, x = element[tops], x[tops]
    for _ in range(_ROUNDS):  # climb parabolas through ever closer points
        x = np.clip(x, step, lengths[element] - step)
        near = x[:, None] + step[:, None] * np.array([-1.0, 0.0, 1.0])
        left, middle, right = size(motion, np.repeat(element, 3), near.ravel()).reshape(-1, 3).T
        best = max(best, float(np.max([left, middle, right])))
        bend = left - 2.0 * middle + right
        shift = 0.5 * (left - right) / np.where(bend < 0.0, bend, -np.inf)
        x, step = x + step * np.clip(shift, -1.0, 1.0), step / 24.0
    return best
