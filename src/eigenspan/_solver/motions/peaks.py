"""The largest displacement or rotation of each mode shape, wherever along a member it lies."""

import numpy as np

from eigenspan._arrays import Floats, Integers
from eigenspan._elements.kinds import MOVING
from eigenspan._solver.kernels.shapes import Lines, largest_sizes
from eigenspan._solver.motions.basis import ModalBasis
from eigenspan._solver.parallel import in_parts


def largest(basis: ModalBasis, elements: Integers, columns: list[int]) -> Floats:
    """By mode, the largest size of a vector whose components are these columns of states.

    `elements` has a row for each line, with the element of each component, or -1.
    """
    pieces = basis.motion.pieces
    starts = pieces.parent.searchsorted(np.arange(pieces.parent[-1] + 2))
    places = np.array([MOVING.index(column) for column in columns])
    lines = Lines(np.ascontiguousarray(elements), places, starts, pieces.offset)
    peaks = np.zeros(len(basis.reach))

    def find(part: slice) -> None:
        peaks[part] = largest_sizes(
            basis.motion.cases(part).for_kernels(), lines, basis.reach[part]
        )

    in_parts("Scaling shapes", find, len(peaks), 1e-6 * len(pieces.parent))
    return peaks
