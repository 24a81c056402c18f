"""Make mode vectors mass-orthonormal, with a repeatable basis and sign."""

from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Array, Flags, Floats, Integers
from eigenspan._elements.kinds import KINDS, STATE_COLUMNS, each_kind, end_rows
from eigenspan._elements.record import DEFLECTION, Trial
from eigenspan._progress import report
from eigenspan._solver.motions.motion import (
    Motion,
    Points,
    distances,
    joined,
    property_at,
    quadrature,
)
from eigenspan._solver.roots.problem import Eigenproblem, Roots
from eigenspan._solver.structure import Pieces, Structure

_LOBE = 0.4142  # no simple fraction, so that symmetry cannot put a lobe just on it
_TRACE = 1e-6  # an amplitude this small, beside the mode's own, is taken as none


class ModalBasis(NamedTuple):
    """The shapes of one family of roots."""

    places: Integers  # in the list of roots
    structure: Structure
    motion: Motion
    participation: Floats  # by mode and rigid motion
    energy_share: Floats  # of the kinetic energy, by mode and original element
    inertia: Floats  # the whole structure's, in each rigid motion


# The columns of states that move mass in any kind of element.
_MOVING = sorted({column for kind in KINDS for column in kind.inertia})


def _bends(pieces: Pieces, points: Points) -> Flags:
    """Which points lie on elements that a preload can buckle."""
    can_tilt = np.array([bool(kind.tilts) for kind in KINDS])
    return np.asarray(can_tilt[pieces.structure.elements["kind"][points.piece]])


def _inertia_roots(pieces: Pieces, points: Points, *, unit_mass: bool) -> Floats:
    """By moving column, the square root of the inertia that each point stands for."""
    inertia = np.zeros((len(_MOVING), len(points.piece)))
    if unit_mass:
        inertia[_MOVING.index(DEFLECTION)] = _bends(pieces, points)
    for kind, at in () if unit_mass else each_kind(pieces.structure.elements["kind"][points.piece]):
        for column, field in kind.inertia.items():
            inertia[_MOVING.index(column), at] = property_at(
                pieces, field, points.piece[at], points.xi[at]
            )
    return np.asarray(np.sqrt(inertia * points.weight))


def _rigid_samples(original: Array, pieces: Pieces, points: Points, rigid: Floats) -> Floats:
    """By motion, moving column and point. Each column is linear between an element's ends."""
    rows, parent = end_rows(original), pieces.parent[points.piece]
    ends = np.zeros((len(rigid), STATE_COLUMNS, len(original), 2))
    ends[:, rows.displacement, rows.element, rows.share] = rigid
    length = original["length"][parent]
    share = np.divide(
        distances(pieces, points), length, out=np.ones(len(parent)), where=length > 0.0
    )
    start, end = np.moveaxis(ends[:, _MOVING][:, :, parent], 3, 0)
    return np.asarray(start + (end - start) * share)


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


def _normalise(
    original: Array, motion: Motion, groups: list[slice], rigid: Floats, buckling: bool
) -> tuple[Motion, Floats, Floats, Floats]:
    pieces, count = motion.pieces, len(motion.trials)
    points = quadrature(pieces, Trial(*motion.trials[-1]))
    states = motion.sample(points.piece, points.xi)
    roots = _inertia_roots(pieces, points, unit_mass=buckling)
    samples = (states[:, :, _MOVING].transpose(0, 2, 1) * roots).reshape(count, -1)
    rigid_samples = (_rigid_samples(original, pieces, points, rigid) * roots).reshape(
        -1, samples.shape[1]
    )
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
    on_bars = _bends(pieces, points)
    deflections = mix @ states[:, on_bars, DEFLECTION]
    mix *= _first_lobe_signs(deflections, mix @ samples, float(np.sum(roots[0] ** 2)))[:, None]

    samples = mix @ samples
    energy = np.sum(samples.reshape(count, len(_MOVING), -1) ** 2, axis=1)
    starts = np.searchsorted(pieces.parent[points.piece], np.arange(pieces.parent[-1] + 1))
    shares = np.add.reduceat(energy, starts, axis=1)
    return motion.combined(mix), samples @ rigid_samples.T, shares, inertia


def modal_bases(problem: Eigenproblem, roots: Roots, rigid: Floats) -> list[ModalBasis]:
    """Mass-normalised shapes. `rigid` holds, by rigid motion, the elements' end displacements."""
    bases, done = [], 0
    for places, structure, clusters in problem.families(roots) if len(roots.values) else ():
        parts = []
        for motion, groups in clusters:
            parts.append(_normalise(structure.elements, motion, groups, rigid, problem.buckling))
            done += len(motion.trials)
            report("Finding shapes", min(done, len(roots.values)), len(roots.values))
        motions, participation, shares, inertia = zip(*parts, strict=True)
        wanted = slice(len(places))
        bases.append(
            ModalBasis(
                places,
                structure,
                joined(list(motions)).cases(wanted),
                np.concatenate(participation)[wanted],
                np.concatenate(shares)[wanted],
                inertia[0],
            )
        )
    return bases
