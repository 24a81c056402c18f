"""Modal histories, and any quantity from them and the static remainder."""

import functools
from collections.abc import Callable
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from eigenspan._analysis.time.basis import TimeBasis
from eigenspan._analysis.values.gauge import Solved
from eigenspan._arrays import Complexes, Floats, Integers
from eigenspan._errors import ModelError

MOST_SAMPLES = 2_000_000
MOST_STATES = 100_000_000  # samples × modes, and samples × values asked for

Inside: TypeAlias = tuple[Integers, Floats] | None
Reader: TypeAlias = Callable[[Solved], Floats]  # by case and value


def even_times(duration: float, step: float, modes: int = 1) -> Floats:
    count = np.ceil(duration / step - 1e-9) + 1.0
    if count > MOST_SAMPLES or count * modes > MOST_STATES:
        raise ModelError(
            f"That is {count:,.0f} samples, and the most is "
            f"{min(MOST_SAMPLES, MOST_STATES // modes):,}. "
            "Give a longer step, a shorter time or fewer modes."
        )
    return step * np.arange(max(int(count), 2), dtype=np.float64)


class Drive(Protocol):
    """What loads a basis: some *amounts* in time, of which its inputs are mixtures."""

    @property
    def mixing(self) -> Floats:
        """By amount and input."""

    def amounts(self, order: int = 0) -> Floats:
        """By time and amount; or their rates."""

    def remainder(
        self, read: Reader, inside: Inside, shapes: Floats
    ) -> Callable[[slice, int], Floats]:
        """What gives some of the values in the modes left out, or their rates, by time."""

    def force_left_out(self) -> Floats:
        """By time and translation, the part of the total load that no mode takes."""


class Solution(NamedTuple):
    basis: TimeBasis
    drive: Drive
    states: Complexes  # z, by time and pole

    def combined(self, weights: Floats, order: int) -> Floats:
        """That derivative of the outputs times their weights, by time and value."""
        poles, inputs, outputs, feed = self.basis.dynamics
        by_pole, drives = outputs.T @ weights, self.drive.mixing @ inputs.T
        on_states = by_pole * poles[:, None] ** order
        parts = np.stack((on_states.real, -on_states.imag), axis=1).reshape(2 * len(poles), -1)
        values = self.states.view(np.float64) @ parts
        if order:
            values += (
                self.drive.amounts() @ (drives @ (by_pole * poles[:, None] ** (order - 1))).real
            )
        if order < 2 and feed.any():
            values += self.drive.amounts(order) @ (self.drive.mixing @ (feed.T @ weights))
        return np.asarray(values)

    def reading(self, read: Reader, inside: Inside = None) -> Callable[[slice, int], Floats]:
        """What gives some of a reader's values by time, or their first or second derivative.

        The second is the plain sum of the modes, since the loads' own is zero or infinite.
        """
        basis, shapes = self.basis, read(self.basis.shapes)
        weights = basis.weights(shapes, read)
        remainder = functools.cache(lambda: self.drive.remainder(read, inside, shapes))

        def values(part: slice, order: int) -> Floats:
            if order == 2:
                plain = np.pad(shapes[:, part], ((0, len(weights) - len(shapes)), (0, 0)))
                return self.combined(plain, 2)
            return np.asarray(self.combined(weights[:, part], order) + remainder()(part, order))

        return values

    def base_shear(self) -> Floats:
        """By time and translation: what holds the modes, and the rest of the loads."""
        basis = self.basis
        weights = np.concatenate(
            (
                -basis.participation * basis.omega[:, None] ** 2,
                basis.strokes.T @ basis.participation,
            )
        )
        return np.asarray(self.combined(weights, 0) - self.drive.force_left_out())
