"""Harmonic response with each kind of damping, as a weighted sum of solved motions.

A loading has two parts: one of constant amplitude, and one that grows with ω². A loss factor and
dashpots go straight into the stiffness. A modal ratio ζ does not, so the undamped answer is
corrected for each mode j that is kept:

    u = u₀ + Σ φⱼ pⱼ [1/(ωⱼ² - ω² + 2iζωⱼω) - 1/(ωⱼ² - ω²)]

and dashpots are then unknown loads, found from the motion that they resist. What is left of u₀
without the kept modes has no pole nearby, so a large structure's is interpolated in ω².
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from eigenspan._arrays import Array, Complexes, Floats, Integers
from eigenspan._elements.record import (
    DEFLECTION,
    Trial,
)
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.motions.steady_state import Loading, SteadyState, unit_strokes
from eigenspan._solver.structure import Structure

RESONANT = 1e-9  # relative, in ω²
_CANCELLING = 2e-4  # nearer to a root than this, u₀ and its correction lose too many digits
_CLEAR = 3e-3  # the same, for a node whose error would reach every frequency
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
    ratio: Floats  # by mode
    roots: Floats  # above zero
    motion: Motion  # mass-normalised
    has_zero_roots: bool


class _Remainder(NamedTuple):
    """Undamped solutions, for each point and each pattern of load."""

    at: Floats  # the points' s
    spread: Any  # a sparse matrix from the points to the frequencies
    patterns: Complexes  # by frequency: some for the real loads, then a unit load for each dashpot
    given: Array  # by frequency, how much of the first of those it carries
    motion: Motion
    mixtures: Complexes  # by case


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


def _interpolation_nodes(modes: KeptModes, top: float) -> Floats | None:
    """Near Chebyshev's points from 0 to `top` but clear of the roots, if there is room."""
    reach = 2.0 * modes.roots[-1] / top - 1.0  # no pole is nearer, on a range from -1 to 1
    if modes.has_zero_roots or reach < 2.0:
        return None
    count = 2 + math.ceil(math.log(1e13) / math.acosh(reach))
    angles = (np.arange(count)[:, None] + 0.5 + np.linspace(-0.3, 0.3, 25)) * math.pi / count
    near = top * np.sin(0.5 * angles) ** 2
    gaps = nearest_gap(near.ravel(), modes.roots).reshape(near.shape)
    return near[np.arange(count), gaps.argmax(axis=1)] if gaps.max(axis=1).min() > _CLEAR else None


def _lagrange(nodes: Floats, s: Floats) -> Floats:
    """By s and node, the weights that interpolate."""
    others = ~np.eye(len(nodes), dtype=np.bool_)
    spans = np.where(others, nodes[:, None] - nodes, 1.0)
    return np.asarray(np.where(others, (s[:, None, None] - nodes) / spans, 1.0).prod(axis=2))


def _is_worth_interpolating(s: Floats, nodes: Floats) -> bool:
    """Values that differ by rounding test for noise, which interpolation would smooth away."""
    distinct = len(np.unique(s.astype(np.float32)))
    return distinct > 2 * len(nodes) and 2 * distinct > len(s)


class Harmonic:
    def __init__(
        self,
        structure: Structure,
        loading: Loading,
        top: float,
        loss_factor: float,
        modes: KeptModes | None,
        known: Settled | None,
    ) -> None:
        self._loss_factor, self._modes = loss_factor, modes
        elements = structure.elements
        self._dashpots: Integers = np.flatnonzero(elements["dashpot"])
        self._viscosity = elements["dashpot"][self._dashpots]
        self.is_damped = bool(loss_factor or modes or len(self._dashpots))
        if modes:
            loading = loading.with_parts(unit_strokes(structure, self._dashpots))
            self._modal_loads = loading.work_on(elements, modes.motion)
        self._forced = SteadyState(structure, loading, Trial(1.1 * top), known)
        self._nodes = _interpolation_nodes(modes, top) if modes and self._forced.is_large else None
        self._at_nodes: Motion | None = None

    def _direct(self, s: Floats) -> Motion:
        return self._forced.solve(_trials(s, self._loss_factor, dashpots=True), _mixtures(s))

    def solve(self, s: Floats, roots_among: Callable[[Floats], Floats]) -> list[Term]:
        """`roots_among` gives those of some s that are roots of the undamped structure."""
        if self._modes:
            return self._modal(s, self._modes)
        if not self.is_damped and len(resonant := roots_among(s)):
            raise ResonanceError(resonant[0])
        motion = self._direct(s)
        # The damping may miss a mode, whose resonance would then dissipate almost nothing.
        work = motion.forces * motion.coordinates.conj()
        least = 0.02 * self._loss_factor * np.abs(work).sum(axis=1)
        is_suspect = ~(np.abs(work.imag.sum(axis=1)) > least) | (not self._loss_factor)
        if self.is_damped and len(resonant := roots_among(s[is_suspect])):
            near = self._direct(np.concatenate((resonant, resonant * (1.0 + 100.0 * RESONANT))))
            on, off = np.abs(near.forces).max(axis=1).reshape(2, -1) * np.abs(near.coordinates).max(
                axis=1
            ).reshape(2, -1)
            if not np.all(on <= 100.0 * off):
                raise ResonanceError(resonant[np.argmax(~(on <= 100.0 * off))])
        return [Term(motion, _mixtures(s))]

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

    def _remainder(self, s: Floats, modes: KeptModes) -> _Remainder:
        from scipy import sparse

        count, nodes = len(self._dashpots), self._nodes
        if nodes is not None and _is_worth_interpolating(s, nodes):
            parts = np.eye(2 + count, dtype=np.complex128)
            mixtures = np.tile(parts, (len(nodes), 1))
            if self._at_nodes is None:
                self._at_nodes = self._forced.solve(_trials(nodes.repeat(2 + count)), mixtures)
            spread, patterns = sparse.coo_array(_lagrange(nodes, s)), np.tile(parts, (len(s), 1, 1))
            return _Remainder(nodes, spread, patterns, _mixtures(s), self._at_nodes, mixtures)
        index, at, weights = self._remainder_points(s, modes.roots)
        spread = sparse.coo_array((weights, (index, np.arange(len(at)))), shape=(len(s), len(at)))
        patterns = np.zeros((len(s), 1 + count, 2 + count), np.complex128)
        patterns[:, 0, :2], patterns[:, 1:, 2:] = _mixtures(s), np.eye(count)
        mixtures = patterns[index].reshape(-1, 2 + count)
        direct = self._forced.solve(_trials(at.repeat(1 + count)), mixtures)
        return _Remainder(at, spread, patterns, np.ones((len(s), 1)), direct, mixtures)

    def _modal(self, s: Floats, modes: KeptModes) -> list[Term]:
        from scipy import sparse

        at, spread, patterns, given, direct, mixtures = self._remainder(s, modes)
        damping = 2j * modes.ratio * np.sqrt(np.outer(s, modes.roots))
        correction = 1.0 / (modes.roots - s[:, None] + damping)
        correction -= spread.tocsr() @ (1.0 / (modes.roots - at[:, None]))
        modal = (patterns @ self._modal_loads) * correction[:, None, :]

        count, each = len(self._dashpots), patterns.shape[1]
        amounts = np.zeros((len(s), each), np.complex128)
        amounts[:, : each - count] = given
        if count:

            def stroke(motion: Motion) -> Array:
                return motion.at(self._dashpots, np.zeros(count))[:, :, DEFLECTION]

            moved = (spread.tocsr() @ stroke(direct).reshape(len(at), -1)).reshape(
                len(s), each, count
            )
            viscous = 1j * np.outer(np.sqrt(s), self._viscosity)
            resisted = (moved + modal @ stroke(modes.motion)) * viscous[:, None]
            balance = np.eye(count) + resisted[:, -count:].transpose(0, 2, 1)
            driven = np.einsum("fp,fpd->fd", amounts, resisted)
            amounts[:, -count:] = -np.linalg.solve(balance, driven[:, :, None])[:, :, 0]
        entries = (spread.data[:, None] * amounts[spread.row]).ravel()
        places = spread.row.repeat(each), (spread.col[:, None] * each + np.arange(each)).ravel()
        weights = sparse.csr_array((entries, places), shape=(len(s), len(mixtures)))
        unloaded = np.zeros((len(modes.roots), 2))
        return [
            Term(direct, mixtures[:, :2], weights),
            Term(modes.motion, unloaded, np.einsum("fp,fpm->fm", amounts, modal)),
        ]
