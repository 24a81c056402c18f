"""Harmonic response with each kind of damping, as a weighted sum of solved motions.

A loading has two parts: one of constant amplitude, and one that grows with ω². A loss factor and
dashpots go straight into the stiffness. A modal ratio ζ does not, so the undamped answer is
corrected for each mode j that is kept:

    u = u₀ + Σ φⱼ pⱼ [1/(ωⱼ² - ω² + 2iζωⱼω) - 1/(ωⱼ² - ω²)]

and dashpots are then unknown loads, found from the motion that they resist.
"""

from typing import Any, NamedTuple

import numpy as np

from eigenspan._arrays import Array, Complexes, Floats, Integers
from eigenspan._elements.kinds import (
    first_rows,
)
from eigenspan._elements.record import (
    DEFLECTION,
    Trial,
)
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.motions.steady_state import Loading, SteadyState
from eigenspan._solver.structure import Structure

RESONANT = 1e-9  # relative, in ω²
_CANCELLING = 2e-4  # nearer to a root than this, u₀ and its correction lose too many digits
# The remainder is smooth there, so it is taken from four points to the sides.
_SIDESTEPS = np.array([-2.0, -1.0, 1.0, 2.0])
_SIDE_WEIGHTS = np.array([-1.0, 4.0, 4.0, -1.0]) / 6.0


class ResonanceError(Exception):
    """Its argument is an ω² at which the response is unbounded."""


class Term(NamedTuple):
    motion: Motion
    mixtures: Array  # by case, how much of the loading's two parts it carries
    weights: Any = None  # a matrix from cases to frequencies; None if they are the same

    def combine(self, values: Array) -> Array:
        if self.weights is None:
            return values
        mixed = self.weights @ values.reshape(len(values), -1)
        return np.reshape(mixed, (-1, *values.shape[1:]))


class KeptModes(NamedTuple):
    ratio: float
    roots: Floats  # above zero
    motion: Motion  # mass-normalised


def nearest_gap(s: Floats, roots: Floats) -> Floats:
    """The relative distance from each s to the nearest root above zero."""
    bounds = np.concatenate(([-np.inf], roots[roots > 0.0], [np.inf]))
    above = np.searchsorted(bounds, s)
    with np.errstate(divide="ignore"):
        return np.asarray(np.minimum(bounds[above] - s, s - bounds[above - 1]) / s)


def _mixtures(s: Floats) -> Complexes:
    return np.stack((np.ones(len(s), np.complex128), s), axis=1)


def _trials(s: Floats, loss_factor: float = 0.0, *, dashpots: bool = False) -> Floats:
    return np.stack(
        (s, np.ones_like(s), np.full_like(s, loss_factor), np.sqrt(s) * dashpots), axis=1
    )


class Harmonic:
    def __init__(
        self,
        structure: Structure,
        loading: Loading,
        top: float,
        loss_factor: float,
        modes: KeptModes | None,
    ) -> None:
        self._loss_factor, self._modes = loss_factor, modes
        elements = structure.elements
        self._dashpots: Integers = np.flatnonzero(elements["dashpot"])
        self._viscosity = elements["dashpot"][self._dashpots]
        self.is_damped = bool(loss_factor or modes or len(self._dashpots))
        if modes:
            loading = self._with_dashpot_parts(loading, first_rows(elements)[self._dashpots])
            self._modal_loads = loading.work_on(elements, modes.motion)
        self._forced = SteadyState(structure, loading, Trial(1.1 * top))

    def _with_dashpot_parts(self, loading: Loading, rows: Integers) -> Loading:
        count = len(self._dashpots)
        on_elements = np.pad(loading.on_elements, ((0, count), (0, 0), (0, 0)))
        on_elements[2 + np.arange(count), rows, 0] = 1.0
        inside = [
            load._replace(amounts=np.pad(load.amounts, (0, count))) for load in loading.inside
        ]
        return Loading(np.pad(loading.on_joints, ((0, count), (0, 0))), on_elements, inside)

    def _direct(self, s: Floats) -> Motion:
        return self._forced.solve(_trials(s, self._loss_factor, dashpots=True), _mixtures(s))

    def solve(self, s: Floats, resonant: Floats) -> list[Term]:
        """`resonant` holds those s that are roots of the undamped structure."""
        if self._modes:
            return self._modal(s, self._modes)
        if len(resonant) and not self.is_damped:
            raise ResonanceError(resonant[0])
        if len(resonant):  # the damping may miss that mode
            near = self._direct(np.concatenate((resonant, resonant * (1.0 + 100.0 * RESONANT))))
            on, off = np.abs(near.forces).max(axis=1).reshape(2, -1) * np.abs(near.coordinates).max(
                axis=1
            ).reshape(2, -1)
            if not np.all(on <= 100.0 * off):
                raise ResonanceError(resonant[np.argmax(~(on <= 100.0 * off))])
        return [Term(self._direct(s), _mixtures(s))]

    def _remainder_points(self, s: Floats, roots: Floats) -> tuple[Integers, Floats, Floats]:
        """Where the undamped remainder is solved: for which frequency, at what s and weight."""
        near = nearest_gap(s, roots) < _CANCELLING
        steps = np.linspace(2.0, 12.0, 41)[:, None] * _CANCELLING * _SIDESTEPS
        sides = s[near, None, None] * (1.0 + steps)
        clearance = nearest_gap(sides.ravel(), roots).reshape(sides.shape).min(axis=2)
        best = sides[np.arange(len(sides)), np.argmax(np.minimum(clearance, _CANCELLING), axis=1)]
        index = np.concatenate(
            (np.flatnonzero(~near), np.repeat(np.flatnonzero(near), len(_SIDESTEPS)))
        )
        weights = np.concatenate((np.ones(len(s) - len(sides)), np.tile(_SIDE_WEIGHTS, len(sides))))
        return index, np.concatenate((s[~near], best.ravel())), weights

    def _modal(self, s: Floats, modes: KeptModes) -> list[Term]:
        from scipy import sparse

        index, at, weights = self._remainder_points(s, modes.roots)
        spread = sparse.csr_array((weights, (index, np.arange(len(at)))), shape=(len(s), len(at)))
        damped = 1.0 / (
            modes.roots - s[:, None] + 2j * modes.ratio * np.sqrt(np.outer(s, modes.roots))
        )
        correction = damped - spread @ (1.0 / (modes.roots - at[:, None]))

        # Each frequency has the real loads, then a unit load for each dashpot.
        count = len(self._dashpots)
        patterns = np.zeros((len(s), 1 + count, 2 + count), np.complex128)
        patterns[:, 0, :2], patterns[:, 1:, 2:] = _mixtures(s), np.eye(count)
        mixtures = patterns[index].reshape(-1, 2 + count)
        direct = self._forced.solve(_trials(np.repeat(at, 1 + count)), mixtures)
        modal = (patterns @ self._modal_loads) * correction[:, None, :]

        amounts = np.ones((len(s), 1 + count), np.complex128)
        if count:

            def stroke(motion: Motion) -> Array:
                return motion.at(self._dashpots, np.zeros(count))[:, :, DEFLECTION]

            moved = (spread @ stroke(direct).reshape(len(at), -1)).reshape(len(s), 1 + count, count)
            resisted = (moved + modal @ stroke(modes.motion)) * (
                1j * np.outer(np.sqrt(s), self._viscosity)
            )[:, None]
            balance = np.eye(count) + resisted[:, 1:].transpose(0, 2, 1)
            amounts[:, 1:] = -np.linalg.solve(balance, resisted[:, 0, :, None])[:, :, 0]
        entries = (weights[:, None] * amounts[index]).ravel()
        places = np.repeat(index, 1 + count), np.arange(len(entries))
        return [
            Term(
                direct,
                mixtures[:, :2],
                sparse.csr_array((entries, places), shape=(len(s), len(entries))),
            ),
            Term(
                modes.motion,
                np.zeros((len(modes.roots), 2)),
                np.einsum("fp,fpm->fm", amounts, modal),
            ),
        ]
