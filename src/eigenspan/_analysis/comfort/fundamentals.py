"""The fundamental frequency at each place on a floor, from which the guides set their cut-offs."""

import numpy as np

from eigenspan._arrays import Array, Flags, Floats
from eigenspan._model.frames.gaps import connected_parts
from eigenspan._solver.motions.repeated import REPEATED
from eigenspan._solver.motions.vectors import runs

_OVERLAP = 0.05  # the cosine between two shapes' magnitudes, above which they move the same part
_FAR_STIFFER = 2.0  # a place whose chief mode is this many times its part's lowest takes that


class Fundamentals:
    """Sorts a floor's modes among its parts, which are those that no mode links.

    Its methods take *products*, by point and resonance, as `walking` defines them.
    """

    def __init__(self, hertz: Floats, of_floor: Flags, shapes: Array) -> None:
        """`hertz` rises, and `shapes` is by point and resonance."""
        self._hertz, self._of_floor = hertz, of_floor
        magnitudes = np.abs(shapes[:, of_floor])
        magnitudes /= np.linalg.norm(magnitudes, axis=0)
        overlapping = np.argwhere(np.triu(magnitudes.T @ magnitudes > _OVERLAP, 1))
        part = np.asarray(connected_parts(magnitudes.shape[1], overlapping.tolist()))
        self._lowest_in_part = hertz.copy()  # by resonance
        self._lowest_in_part[of_floor] = [hertz[of_floor][part == own].min() for own in part]
        self._first_of_equal = [equal.start for equal in runs(hertz, REPEATED)]

    def _flexibilities(self, products: Array) -> Floats:
        return np.asarray(np.abs(products) * (self._of_floor / self._hertz**2))

    def of_parts(self, products: Array) -> Floats:
        """By point, the lowest mode of the part that holds it, in Hz."""
        return np.asarray(self._lowest_in_part[self._flexibilities(products).argmax(axis=1)])

    def of_points(self, products: Array) -> Floats:
        """Give each point's fundamental: its part's, or its dominant mode if that is far higher."""
        lowest = self.of_parts(products)
        # Equal modes are added, since how they share a point is arbitrary.
        by_frequency = np.add.reduceat(self._flexibilities(products), self._first_of_equal, axis=1)
        chief = self._hertz[self._first_of_equal][by_frequency.argmax(axis=1)]
        return np.asarray(np.where(chief > _FAR_STIFFER * lowest, chief, lowest))
