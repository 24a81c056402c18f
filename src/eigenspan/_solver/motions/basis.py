"""Make mode vectors mass-orthonormal, with a repeatable basis and sign."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._elements.record import BAR, Trial
from eigenspan._elements.shape import DEFLECTION, ROTATION
from eigenspan._progress import report
from eigenspan._solver.motions.motion import (
    Motion,
    Points,
    distances,
    joined,
    property_at,
    quadrature,
)
from eigenspan._solver.structure import Pieces

_LOBE = 0.4142  # no simple fraction, so that symmetry cannot put a lobe just on it
_TRACE = 1e-6  # an amplitude this small, beside the mode's own, is taken as none


class ModalBasis(NamedTuple):
    motion: Motion
    participation: Floats  # by mode and rigid motion
    energy_share: Floats  # of the kinetic energy, by mode and original element
    inertia: Floats  # the whole structure's, in each rigid motion


def _inertia_roots(pieces: Pieces, points: Points, *, unit_mass: bool) -> Floats:
    """Square roots of the mass and the rotary inertia that each point stands for."""
    if unit_mass:
        is_bar = pieces.structure.elements["kind"][points.piece] == BAR
        inertia = np.stack((1.0 * is_bar, 0.0 * is_bar))
    else:
        inertia = np.stack([property_at(pieces, name, *points[:2]) for name in ("mass", "rotary")])
    roots: Floats = np.sqrt(inertia * points.weight)
    return roots


def _rigid_samples(pieces: Pieces, points: Points, rigid: Floats) -> Floats:
    start, slope = rigid[:, pieces.parent[points.piece]].transpose(2, 0, 1)
    return np.stack((start + slope * distances(pieces, points), slope), axis=1)


def _repeatable_basis(participation: Floats, samples: Floats) -> Floats:
    """Turn equal modes so that each in turn takes all it can of one direction, or one place."""
    basis: list[Floats] = []
    columns = np.concatenate((participation, samples), axis=1)
    directions = participation.shape[1]
    for _ in range(len(columns)):
        sizes = np.linalg.norm(columns, axis=0)
        eligible = sizes >= _LOBE * sizes[directions:].max()
        eligible[:directions] = sizes[:directions] > _TRACE
        chosen = int(np.argmax(eligible))
        direction = columns[:, chosen] / sizes[chosen]
        for earlier in basis:  # a small column has lost some of its orthogonality
            direction = direction - earlier * (earlier @ direction)
        basis.append(direction / np.linalg.norm(direction))
        columns = columns - np.outer(basis[-1], basis[-1] @ columns)
    return np.array(basis)


def _first_lobe_signs(deflections: Floats, samples: Floats, total_mass: float) -> Floats:
    signs = []
    for deflection, anything in zip(deflections, samples, strict=True):
        bends = np.abs(deflection).max() * np.sqrt(total_mass) > _TRACE
        values = deflection if bends else anything
        signs.append(np.sign(values[np.argmax(np.abs(values) >= _LOBE * np.abs(values).max())]))
    return np.array(signs)


def _normalise(motion: Motion, groups: list[slice], rigid: Floats, buckling: bool) -> ModalBasis:
    pieces, count = motion.pieces, len(motion.trials)
    points = quadrature(pieces, Trial(*motion.trials[-1]))
    states = motion.sample(points.piece, points.xi)
    roots = _inertia_roots(pieces, points, unit_mass=buckling)
    samples = (states[:, :, [DEFLECTION, ROTATION]].transpose(0, 2, 1) * roots).reshape(count, -1)
    rigid_samples = (_rigid_samples(pieces, points, rigid) * roots).reshape(-1, samples.shape[1])
    inertia = np.sum(rigid_samples**2, axis=1)
    directions = rigid_samples.T / np.sqrt(np.where(inertia > 0.0, inertia, 1.0))

    # Buckling shapes of different factors are not orthogonal in mass, so they are left apart.
    mix = np.zeros((count, count))
    for block in groups if buckling else [slice(0, count)]:
        triangle = np.asarray(np.linalg.qr(samples[block].T, mode="r"))
        mix[block, block] = np.linalg.inv(triangle.T)
    for group in groups:
        if group.stop - group.start > 1:
            equal = mix[group] @ samples
            mix[group] = _repeatable_basis(equal @ directions, equal) @ mix[group]
    on_bars = pieces.structure.elements["kind"][points.piece] == BAR
    deflections = mix @ states[:, on_bars, DEFLECTION]
    mix *= _first_lobe_signs(deflections, mix @ samples, float(np.sum(roots[0] ** 2)))[:, None]

    samples = mix @ samples
    energy = np.sum(samples.reshape(count, 2, -1) ** 2, axis=1)
    starts = np.searchsorted(pieces.parent[points.piece], np.arange(pieces.parent[-1] + 1))
    shares = np.add.reduceat(energy, starts, axis=1)
    return ModalBasis(motion.combined(mix), samples @ rigid_samples.T, shares, inertia)


def normalise(
    clusters: Iterable[tuple[Motion, list[slice]]],
    rigid: Floats,
    wanted: int,
    *,
    buckling: bool = False,
) -> ModalBasis:
    """The first `wanted` shapes.

    `rigid` holds, by motion and original element, the deflection at its start and its slope.
    """
    parts, done = [], 0
    for motion, groups in clusters:
        parts.append(_normalise(motion, groups, rigid, buckling))
        done += len(motion.trials)
        report("Finding shapes", min(done, wanted), wanted)
    return ModalBasis(
        joined([part.motion for part in parts]).cases(slice(wanted)),
        np.concatenate([part.participation for part in parts])[:wanted],
        np.concatenate([part.energy_share for part in parts])[:wanted],
        parts[0].inertia,
    )
