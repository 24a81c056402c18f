"""What every eigenproblem answers, however it is solved."""

from typing import NamedTuple, Protocol

import numpy as np

from eigenspan._arrays import Floats, Integers
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.structure import Structure


class UnstableError(Exception):
    """The preload is at or past buckling, so the structure has no state to vibrate about."""


class Roots(NamedTuple):
    """Consecutive roots, ascending."""

    values: Floats
    skipped: int  # how many lie below them
    cut_off: int = 0  # how many more equal the last one
    half_waves: Integers | None = None  # of each, in a plate

    def completed(self) -> Floats:
        """A repeated root is solved whole, so its shapes do not depend on where the list stops."""
        return np.concatenate((self.values, self.values[-1:].repeat(self.cut_off)))


class Family(NamedTuple):
    """The roots that belong to one structure. A plate has one for each number of half waves."""

    places: Integers  # in the list of roots
    structure: Structure
    values: Floats  # with the rest of any repeated root that the list cuts through
    vectors: Motion  # one for each value: independent, but of any size


class Eigenproblem(Protocol):
    """A root s is a value of ω² or, in buckling, of the load factor."""

    @property
    def buckling(self) -> bool: ...

    @property
    def settled(self) -> Settled:
        """The motions that strain nothing."""

    def count(self, s: float) -> int:
        """The Sturm count: how many roots lie below s."""

    def lowest(self, wanted: int) -> Roots:
        """There are fewer only if no more exist."""

    def between(self, lower: float, upper: float) -> Roots:
        """The roots from `lower` up to, but without, `upper`."""

    def families(self, roots: Roots) -> list[Family]:
        """The eigenvectors of these roots."""
