"""The lowest roots of a large system from one factorisation, by projecting its exact stiffness.

Over a range that holds no member's pole, K is a polynomial in t = (ω² + shift)/top, to rounding.
Lanczos vectors of its linear part start a basis. Each round takes Ritz values in that basis, then
adds K₀⁻¹ × residual for each mode that has not settled. Nothing here is trusted until the count
agrees with it.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh

from eigenspan._arrays import Flags, Floats
from eigenspan._elements.record import (
    Trial,
)
from eigenspan._progress import report
from eigenspan._solver.plain import Factors, PlainSystem

_TERMS = 10
_NODES = 0.5 + 0.5 * chebyshev.chebpts1(_TERMS)
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(2.0 * _NODES - 1.0, _TERMS - 1))
_TO_POWERS = np.array(
    [
        np.pad(Chebyshev.basis(n, (0, 1)).convert(kind=Polynomial).coef, (0, _TERMS - 1 - n))
        for n in range(_TERMS)
    ]
).T
_FIT = 1e-11
_ROUNDS = 40
_WIDE_GAP = 1e-2
ROOT_TOLERANCE, SHAPE_TOLERANCE = 1e-13, 1e-20  # on the residual's share of the energy


class NotProjectableError(Exception):
    """This path cannot serve; bracketing must."""


class Base(NamedTuple):
    """K₀: the stiffness at ω² = -shift, which is positive definite."""

    plain: PlainSystem
    shift: float
    entries: Floats
    blocks: Any
    factors: Factors

    def forces(self, vectors: Floats) -> Floats:
        return self.plain.forces(self.blocks, vectors)


def find_base(plain: PlainSystem, shift: float) -> Base:
    entries, clamped = plain.entries(Trial(-shift))
    blocks = plain.blocks(entries)
    try:
        factors = Factors(plain.assembled(blocks))
    except RuntimeError:
        raise NotProjectableError from None
    if clamped or not factors.is_safely_definite():
        raise NotProjectableError
    return Base(plain, shift, entries, blocks, factors)


def _consistent_mass(base: Base) -> Any:
    """-dK/dω² at the base, by a difference that stays well below every member's pole."""
    elements = base.plain.distinct
    spread = elements[elements["length"] > 0.0]
    square, flexibility = spread["length"] ** 2, 1.0 / spread["stiffness"]
    flexibility = np.where(spread["width"] > 2, flexibility * square / 50.0, flexibility)
    slowest = np.max(spread["mass"] * square * (flexibility + spread["shear_flexibility"]))
    step = 1e-2 / slowest if slowest > 0.0 else 1.0
    entries = (base.entries - base.plain.entries(Trial(step - base.shift))[0]) / step
    is_point = elements["length"] == 0.0
    entries[base.plain.distinct_first[is_point], 0] = elements["mass"][is_point]
    return base.plain.assembled(base.plain.blocks(entries))


def starting_vector(size: int, attempt: int) -> Floats:
    return np.random.default_rng(attempt).standard_normal(size)


def lanczos(base: Base, count: int, attempt: int) -> tuple[Floats, Floats]:
    """Upper bounds on the lowest values of ω² + shift, and their vectors as columns."""
    size = base.plain.system.size
    stiffness = base.plain.assembled(base.blocks)
    inverse = LinearOperator((size, size), base.factors.solve, dtype=np.float64)
    mass = _consistent_mass(base)
    scale = float(np.max(mass.diagonal() / stiffness.diagonal()))  # ARPACK has absolute tolerances
    start = starting_vector(size, attempt)
    try:
        inverses, vectors = eigsh(
            mass / scale, count, stiffness, Minv=inverse, which="LA", v0=start, tol=1e-7
        )
    except RuntimeError:
        raise NotProjectableError from None
    if not inverses[0] > 1e-11 * inverses[-1]:  # too few masses, or too wide a range
        raise NotProjectableError
    return 1.0 / (scale * inverses[::-1]), vectors[:, ::-1]


def fit(base: Base, top: float) -> tuple[Floats, Flags]:
    """Entries for each power of t from the first, and which elements they fail to follow."""
    plain = base.plain
    rates = [(plain.entries(Trial(t * top - base.shift))[0] - base.entries) / t for t in _NODES]
    series = np.tensordot(_TO_CHEBYSHEV, rates, axes=1)
    sizes = np.maximum.reduceat(np.abs(series).max(axis=2), plain.distinct_first, axis=1)
    rounding = 1e-13 * np.maximum.reduceat(np.abs(base.entries).max(axis=1), plain.distinct_first)
    matters = ~(sizes <= _FIT * sizes[0] + rounding)
    terms = 1 + np.flatnonzero(matters.any(axis=1)).max(initial=0)
    terms = min(terms + 1, _TERMS)
    return np.tensordot(_TO_POWERS[:terms, :terms], series[:terms], axes=1), matters[-1][
        plain.distinct_of
    ]


def _ritz_pencil(powers: Floats, tags: Floats) -> tuple[Floats, Floats]:
    """The true stiffness and mass matrices of vectors whose members vibrate each at its own t.

    The mass between two of them is the divided difference of -K between their values of t.
    """
    a, b = tags[:, None], tags[None, :]
    stiffness, mass = powers[0].copy(), -powers[1]
    spread, power = np.ones_like(mass), np.ones_like(b)  # Σ aⁱbʲ over i + j = n, and bⁿ
    for term in powers[2:]:
        stiffness -= a * b * spread * term
        power = power * b
        spread = a * spread + power
        mass = mass - spread * term
    return stiffness, mass


def _ritz_step(projected: Floats, mix: Floats, tags: Floats) -> tuple[Floats, Floats]:
    """Better vectors and values of t, ascending. A Rayleigh quotient keeps high ones' digits."""
    stiffness, mass = _ritz_pencil(mix.T @ projected @ mix, np.minimum(tags, 1.0))
    turn = linalg.eigh(mass, stiffness, check_finite=False, driver="gvd")[1][:, ::-1]
    inertia = np.maximum(np.sum(turn * (mass @ turn), axis=0), 1e-300)
    return mix @ turn, np.sum(turn * (stiffness @ turn), axis=0) / inertia


def widest_gap(values: Floats, wanted: int) -> int:
    """How many values lie below the first wide gap after the wanted ones, or else the widest."""
    gaps = np.minimum(1.0 - values[wanted - 1 : -1] / values[wanted:], _WIDE_GAP)
    return wanted + int(np.argmax(gaps))


class Subspace:
    """A basis that is orthonormal in K₀, with K's powers projected on it."""

    def __init__(self, base: Base, powers: Floats) -> None:
        self._base, plain = base, base.plain
        self._terms = sparse.vstack(
            [plain.assembled(plain.blocks(power)) for power in powers]
        ).tocsr()
        self._basis = self._stressed = np.zeros((plain.system.size, 0))
        self._projected = np.zeros((1 + len(powers), 0, 0))
        self._mix, self._tags = np.zeros((0, 0)), np.zeros(0)

    def _power_forces(self, vectors: Floats) -> Floats:
        return np.reshape(self._terms @ vectors, (-1, *vectors.shape))

    def extend(self, vectors: Floats, tags: Floats | None = None) -> None:
        for _ in range(2):
            vectors = vectors - self._basis @ (self._stressed.T @ vectors)
        gram = vectors.T @ self._base.forces(vectors)
        scale = 1.0 / np.sqrt(np.maximum(gram.diagonal(), 1e-300))
        sizes, turn = np.linalg.eigh(gram * scale * scale[:, None])
        if tags is None:
            kept = sizes > 1e-10
            vectors = (vectors * scale) @ (turn[:, kept] / np.sqrt(sizes[kept]))
        old, stressed = self._basis.shape[1], self._base.forces(vectors)
        self._basis = np.hstack((self._basis, vectors))
        self._stressed = np.hstack((self._stressed, stressed))
        edge = np.concatenate(
            ([self._basis.T @ stressed], self._basis.T @ self._power_forces(vectors))
        )
        new = vectors.shape[1]
        self._projected = np.pad(self._projected, ((0, 0), (0, new), (0, new)))
        self._projected[:, :, old:], self._projected[:, old:] = edge, edge.transpose(0, 2, 1)
        self._mix = linalg.block_diag(self._mix, np.eye(new))
        self._tags = np.concatenate((self._tags, np.ones(new) if tags is None else tags))

    def _restart(self, keep: int) -> None:
        mix = self._mix[:, :keep]
        mix = mix @ np.linalg.inv(np.linalg.cholesky(mix.T @ self._projected[0] @ mix)).T
        self._basis, self._stressed = self._basis @ mix, self._stressed @ mix
        self._projected = mix.T @ self._projected @ mix
        self._mix, self._tags = np.eye(keep), self._tags[:keep]

    def rounds(
        self, wanted: int, tracked: int, tolerance: float
    ) -> Iterator[tuple[Floats, Floats]]:
        """Ever better values of t and their vectors: all below a gap, then the first above it."""
        worst_before = np.inf
        for _ in range(_ROUNDS):
            for _ in range(2):
                self._mix, self._tags = _ritz_step(self._projected, self._mix, self._tags)
            below = widest_gap(self._tags[:tracked], wanted)
            tags, mix = self._tags[: below + 1], self._mix[:, : below + 1]
            if tags[-1] > 1.0 or tags[-1] < tags[-2] * (1.0 + 1e-6):
                break
            vectors = self._basis @ mix
            yield tags, vectors
            weights = tags ** np.arange(1, len(self._projected))[:, None]
            residual = self._stressed @ mix + np.einsum(
                "jnk,jk->nk", self._power_forces(vectors), weights
            )
            corrections = self._base.factors.solve(residual)
            gaps = 1.0 - tags[:-1] / tags[-1]
            # A root's relative error is at most its residual's share of the energy, over its gap.
            errors = np.sum(residual * corrections, axis=0) / np.append(gaps, 1.0)
            unsettled = errors > np.append(np.full(below, tolerance), 1e-4 * gaps[-1] ** 2)
            worst = errors[:-1].max()
            report("Finding modes", min(int(np.sum(~unsettled[:-1])), wanted), wanted)
            if not unsettled.any() or ROOT_TOLERANCE > worst > 0.9 * worst_before:
                return
            worst_before = worst
            if len(self._tags) > 5 * tracked:
                self._restart(2 * tracked)
            self.extend(corrections[:, unsettled])
        raise NotProjectableError
