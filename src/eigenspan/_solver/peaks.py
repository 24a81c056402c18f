"""The largest value of a smooth function of a motion along its elements."""

from collections.abc import Callable

import numpy as np

from eigenspan._arrays import Floats, Integers
from eigenspan._members.element import Trial
from eigenspan._solver.motion import Motion, distances, quadrature

_CANDIDATE = 0.93  # Gauss points are under 0.6 radians apart, so no peak hides lower than this
_ROUNDS = 4


def peak(
    motion: Motion, elements: Integers, size: Callable[[Motion, Integers, Floats], Floats]
) -> float:
    """The maximum of `size(motion, element, distance)` over the elements, for a single case."""
    pieces = motion.pieces
    lengths = np.bincount(pieces.parent, pieces.structure.elements["length"])
    points = quadrature(pieces, Trial(*motion.trials[0]))
    inside = np.isin(pieces.parent[points.piece], elements)
    element = np.concatenate((pieces.parent[points.piece][inside], elements, elements))
    x = np.concatenate((distances(pieces, points)[inside], 0.0 * elements, lengths[elements]))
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
