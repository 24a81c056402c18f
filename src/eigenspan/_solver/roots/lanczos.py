"""Block Lanczos on the linear part of the stiffness about a shift σ: K(σ) x = (s - σ) M x.

It gives the starting vectors for `projection`, so it need not be accurate.
"""

from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._progress import report
from eigenspan._solver.factors.multifrontal import Factors, MultifrontalFactorisation
from eigenspan._solver.roots.projection import Basis

_RESIDUAL, _SPARE_RESIDUAL = 3e-2, 0.2  # relative, of each Ritz pair
_MARGIN = 1.1  # the Ritz values that are left out have not converged, and are too small
_NOTHING = 1e-11  # of the largest value of 1/(s - σ)


class LinearPencil(NamedTuple):
    stiffness: MultifrontalFactorisation
    factors: Factors  # of K(σ)
    mass: Floats  # the elements' entries for M = -dK/ds
    rise: float  # a c for which B = K(σ) + c M is positive definite


def starting_block(size: int, width: int, attempt: int) -> Floats:
    return np.random.default_rng(attempt).random((size, width)) - 0.5


def ritz_basis(pencil: LinearPencil, wanted: int, spare: int, width: int, *, above: bool) -> Basis:
    """The modes nearest to σ, nearest first and tagged with s - σ; or fewer, if no more exist.

    They are only those `above` σ, if that is set. The `spare` ones after the wanted are rougher.
    """
    stiffness, factors, mass, rise = pencil
    times_mass = stiffness.assembled(mass[None])
    most = min(6 * (wanted + spare) + 20 * width, stiffness.size)
    basis, stressed = np.empty((2, most + width, stiffness.size))  # V and B V, by vector
    projected, done, size, starts = np.zeros((most + width, most + width)), 0, 0, 0
    inertia, check = np.zeros((stiffness.size, 0)), 2 * (wanted + spare)
    while True:
        if is_fresh := done == size:  # at first, and when an invariant subspace has been found
            start = (
                starting_block(stiffness.size, width, 1000 * width + starts)
                * factors.blocks.scale[:, None]
            )
            inertia, starts = times_mass(start)[0], starts + 1
        block = stiffness.substitute(factors, inertia).T
        shares = np.zeros((len(block), size))
        for first in (0 if is_fresh else max(size - 2 * width, 0), 0):  # the rest is only rounding
            share = block @ stressed[first:size].T
            block, shares[:, first:] = block - share @ basis[first:size], shares[:, first:] + share
        inertia = times_mass(columns := np.ascontiguousarray(block.T))[0]
        forces = stiffness.joint_forces(factors.entries, columns) + rise * inertia
        squares, turn = np.linalg.eigh(block @ forces)
        kept = squares > max(1e-13 * squares[-1], _NOTHING**2 * np.sum(shares**2))
        turn, sizes = turn[:, kept], np.sqrt(squares[kept])
        last, done = slice(done, size), size
        if not is_fresh:
            projected[last, :size] = shares
        size += len(sizes)
        basis[done:size], stressed[done:size] = (
            (turn / sizes).T @ block,
            (turn / sizes).T @ forces.T,
        )
        inertia = inertia @ (turn / sizes)
        is_last = (is_fresh and not len(sizes)) or size > most
        if is_last or (done >= check and not is_fresh):
            inverses, mix = np.linalg.eigh(projected[:done, :done])
            measure = inverses if above else np.abs(inverses)
            order = np.argsort(-measure)[
                : np.sum(measure > _NOTHING * np.abs(inverses).max(initial=0.0))
            ]
            following = (turn * sizes).T @ mix[last] if not is_fresh else np.zeros((0, done))
            chosen = order[: wanted + spare]
            allowed = np.where(np.arange(len(chosen)) < wanted, _RESIDUAL, _SPARE_RESIDUAL)
            settled = int(
                np.sum(np.linalg.norm(following[:, chosen], axis=0) <= allowed * measure[chosen])
            )
            if is_last or settled == wanted + spare:
                # One more power of K⁻¹M, which costs nothing, takes out the far modes.
                mix = np.vstack((mix[:, chosen], following[:, chosen] / inverses[chosen]))
                rest = np.append(np.delete(inverses, chosen), 0.0)
                beyond = _MARGIN * float(rest.min()), _MARGIN * float(rest.max())
                return Basis(1.0 / inverses[chosen], basis[: len(mix)].T @ mix, beyond)
            check = done + (wanted + spare - settled)
        report("Finding modes", 0, wanted)
