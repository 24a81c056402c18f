"""What every factorisation of a system's dynamic stiffness K answers."""

from typing import Protocol

from eigenspan._arrays import Array, Floats
from eigenspan._elements.record import Trial


class Factorisation(Protocol):
    def count(self, trial: Trial) -> float:
        """The Wittrick-Williams count: K's negative pivots, and the elements' clamped modes."""

    def solve(self, trials: Floats, freedoms: Array, coordinates: Array, forces: Array) -> None:
        """Solve Gᵀ f = P, with f = S (G u - d₀) + f₀, in real or complex numbers.

        The arrays have a row for each trial. They come in as P, d₀ and f₀, and go out as u, G u
        and f.
        """

    def is_safely_definite(self, trial: Trial) -> bool:
        """True only if K is positive definite, and far from any mechanism. False may be doubt."""
