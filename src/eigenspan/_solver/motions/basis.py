"""Make mode vectors mass-orthonormal, with a repeatable basis and sign."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from eigenspan._arrays import Array, Floats, Integers
from eigenspan._elements.kinds import (
    KINDS,
    MOVING,
    each_kind,
    end_rows,
    moving_columns,
    state_columns,
)
from eigenspan._elements.record import PROFILE_FIELDS, PROFILE_TERMS, UNIFORM, Trial
from eigenspan._solver.kernels.shapes import LOBE, TRACE, Weighed, Weights, weigh
from eigenspan._solver.motions.motion import Motion, quadrature
from eigenspan._solver.motions.repeated import REPEATED, localising_rotation
from eigenspan._solver.motions.vectors import EQUAL, runs
from eigenspan._solver.parallel import in_parts
from eigenspan._solver.roots.problem import Eigenproblem, Family, Roots
from eigenspan._solver.structure import Pieces, Structure

Sampler: TypeAlias = Callable[[Motion], Array]  # gives some displacements of each case

_NEAR = 1e-5  # roots this close have vectors that rounding mixes
_SECONDS_PER_PIECE = 2e-6
_BENDS = np.array([bool(kind.tilts) and not kind.halves for kind in KINDS])  # first, to deflect
_BUCKLES = np.array([[column in kind.buckles for column in MOVING] for kind in KINDS])
# The mean of each power of ξ, by the power and by how much is added to it.
_POWERS = np.add.outer(np.arange(PROFILE_TERMS), np.arange(3))
_MEANS = (1 - _POWERS % 2) / (1.0 + _POWERS)


class ModalBasis(NamedTuple):
    """The shapes of one family of roots."""

    places: Integers  # in the list of roots
    structure: Structure
    motion: Motion
    participation: Floats  # by mode and rigid motion
    energy_share: Floats  # of the kinetic energy, by mode and original element
    inertia: Floats  # the whole structure's, in each rigid motion
    reach: Floats  # about the largest size, by mode, piece and place in `MOVING`


def _inertia(pieces: Pieces) -> Floats:
    elements = pieces.structure.elements
    places, terms = len(moving_columns(elements)), PROFILE_TERMS if len(pieces.profiles) else 1
    inertia = np.zeros((len(elements), places, terms))
    for kind, chosen in each_kind(elements["kind"]):
        for column, field in kind.inertia.items():
            inertia[chosen, MOVING.index(column), 0] = elements[field][chosen]
            if len(pieces.profiles):
                varying = chosen & (elements["profile"] != UNIFORM)
                rows = elements["profile"][varying]
                inertia[varying, MOVING.index(column)] = pieces.profiles[
                    rows, PROFILE_FIELDS.index(field)
                ]
    return inertia


def _rigid_lines(original: Array, pieces: Pieces, rigid: Floats) -> Floats:
    """As `Weights.rigid`. Each column of states is linear between an element's ends."""
    rows, length = end_rows(original), original["length"][pieces.parent]
    ends = np.zeros((2, len(rigid), len(original), state_columns(original)))
    ends[rows.share, :, rows.element, rows.displacement] = rigid.T
    start, end = ends[..., moving_columns(original)][:, :, pieces.parent]
    is_point = length == 0.0
    length = length + is_point
    half = 0.5 * pieces.structure.elements["length"] / length
    lines = np.empty((*start.shape, 2))
    lines[..., 0] = start + (end - start) * (pieces.offset / length + half + is_point)[:, None]
    lines[..., 1] = (end - start) * half[:, None]
    return lines


def _weights(family: Family, rigid: Floats, *, buckling: bool) -> tuple[Weights, Floats, float]:
    """With the inertia in each rigid motion, and the mass. In buckling, bars have unit mass."""
    pieces = family.vectors.pieces
    elements = pieces.structure.elements
    bends, inertia = _BENDS[elements["kind"]], _inertia(pieces)
    if buckling:
        inertia[:] = 0.0
        inertia[:, :, 0] = _BUCKLES[elements["kind"], : inertia.shape[1]]
    lines, length = _rigid_lines(family.structure.elements, pieces, rigid), elements["length"]
    moments = inertia @ _MEANS[: inertia.shape[2]] * (length + (length == 0.0))[:, None, None]
    a, b = lines[..., 0], lines[..., 1]
    totals = a * (a * moments[..., 0] + 2.0 * b * moments[..., 1]) + b * b * moments[..., 2]
    return Weights(inertia, lines, bends), totals.sum(axis=(1, 2)), float(moments[:, 0, 0].sum())


def _repeatable_basis(participation: Floats, samples: Floats) -> Floats:
    """Turn equal modes so that each in turn takes all it can of one direction, or one place."""
    basis: list[Floats] = []
    for columns, is_direction in ((participation, True), (samples, False)):
        left = columns - np.transpose(basis) @ (basis @ columns) if basis else columns
        while len(basis) < len(samples):
            sizes = np.sqrt(np.einsum("ij,ij->j", left, left))
            eligible = sizes > TRACE if is_direction else sizes >= LOBE * sizes.max()
            if not eligible.any():
                break
            direction = left[:, eligible.argmax()] / sizes[eligible.argmax()]
            for earlier in basis:  # a small column has lost some of its orthogonality
                direction = direction - earlier * (earlier @ direction)
            basis.append(direction / np.linalg.norm(direction))
            left = left - np.outer(basis[-1], basis[-1] @ left)
        if len(basis) == len(samples):
            break
    return np.array(basis)


def _orthogonal_mix(
    motion: Motion, groups: list[slice], weights: Weights, totals: Floats, *, buckling: bool
) -> Floats:
    """How to combine the vectors of nearby roots, among which `groups` are equal."""
    count = len(motion.trials)
    piece, xi, weight = quadrature(motion.pieces, Trial(*motion.trials[-1]))
    states, blocks, moments = motion.sample(piece, xi), [], np.zeros((count, len(totals)))
    starts = piece.searchsorted(np.arange(len(weights.bends)))
    for place, column in enumerate(MOVING[: weights.inertia.shape[1]]):
        if (terms := weights.inertia[:, place]).any():
            mass = weight * np.polynomial.polynomial.polyval(xi, terms[piece].T, tensor=False)
            blocks.append(states[:, :, column] * np.sqrt(mass))
            for power, moving in enumerate(states[:, :, column] * mass * xi**n for n in (0, 1)):
                moments += (
                    np.add.reduceat(moving, starts, axis=1) @ weights.rigid[:, :, place, power].T
                )
    samples, mix = np.hstack(blocks), np.zeros((count, count))
    # Buckling shapes of different factors are not orthogonal in mass, so they are left apart.
    for block in groups if buckling else [slice(0, count)]:
        triangle = np.asarray(np.linalg.qr(samples[block].T, mode="r"))
        mix[block, block] = np.linalg.inv(triangle.T)
    directions = moments / np.sqrt(np.where(totals > 0.0, totals, 1.0))
    for group in groups:
        if group.stop - group.start > 1:
            mix[group] = (
                _repeatable_basis(mix[group] @ directions, mix[group] @ samples) @ mix[group]
            )
    return mix


def _orthogonalise(family: Family, weights: Weights, totals: Floats, *, buckling: bool) -> None:
    """In place. Vectors of roots that lie well apart are orthogonal already."""
    vectors, values = family.vectors, family.values
    if (values[1:] - values[:-1] > _NEAR * values[1:]).all():
        return
    clusters = [near for near in runs(values, _NEAR) if near.stop - near.start > 1]

    def mix(part: slice) -> None:
        for near in clusters[part]:
            motion, groups = vectors.cases(near), runs(values[near], EQUAL)
            turn = _orthogonal_mix(motion, groups, weights, totals, buckling=buckling)
            for array in (motion.freedoms, motion.coordinates, motion.forces):
                array[:] = turn @ array

    in_parts("Finding shapes", mix, len(clusters), 4.0 * _SECONDS_PER_PIECE * len(weights.bends))


def _localise(family: Family, sampler: Sampler) -> None:
    """Rotate the orthonormal vectors of each repeated root, in place."""
    for repeated in runs(family.values, REPEATED):
        if repeated.stop - repeated.start > 1 and family.values[repeated.start] > 0.0:
            motion = family.vectors.cases(repeated)
            rotation = localising_rotation(sampler(motion).reshape(len(motion.trials), -1))
            for array in (motion.freedoms, motion.coordinates, motion.forces):
                array[:] = rotation @ array


def _basis(
    family: Family, rigid: Floats, localise_on: Sampler | None, *, buckling: bool
) -> ModalBasis:
    weights, totals, mass = _weights(family, rigid, buckling=buckling)
    _orthogonalise(family, weights, totals, buckling=buckling)
    if localise_on is not None:
        _localise(family, localise_on)
    motion, count, pieces = family.vectors, len(family.places), len(weights.bends)
    shapes = (count, pieces), (count, len(rigid)), (count, *weights.inertia.shape[:2]), (count,)
    out = Weighed(*(np.zeros(shape) for shape in shapes))

    def weigh_part(part: slice) -> None:
        weigh(motion.cases(part).for_kernels(), weights, mass, Weighed(*(one[part] for one in out)))

    in_parts("Finding shapes", weigh_part, count, _SECONDS_PER_PIECE * pieces)
    scale = out.sign / np.sqrt(out.energy.sum(axis=1))
    parent = motion.pieces.parent
    shares = np.add.reduceat(out.energy, parent.searchsorted(np.arange(parent[-1] + 1)), axis=1)
    return ModalBasis(
        family.places,
        family.structure,
        motion.cases(slice(count)).scaled(scale),
        out.participation * scale[:, None],
        shares * (scale * scale)[:, None],
        totals,
        out.reach * np.abs(scale)[:, None, None],
    )


def modal_bases(
    problem: Eigenproblem, roots: Roots, rigid: Floats, localise_on: Sampler | None = None
) -> list[ModalBasis]:
    """Mass-normalised shapes. `rigid` holds, by rigid motion, the elements' end displacements.

    With `localise_on`, a repeated root takes the shapes that are most local among those values.
    """
    families = problem.families(roots) if len(roots.values) else []
    return [_basis(family, rigid, localise_on, buckling=problem.buckling) for family in families]
