"""Solved states of a structure, and their values anywhere inside its elements."""

from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Array, Floats, Integers
from eigenspan._elements.kinds import (
    each_kind,
    end_rows,
    first_rows,
    new_scratch,
    state_columns,
)
from eigenspan._elements.record import PROFILE_FIELDS, UNIFORM, Trial
from eigenspan._solver.kernels.elements import Cases, sample_states
from eigenspan._solver.kernels.quadrature import all_points
from eigenspan._solver.parallel import in_parts
from eigenspan._solver.structure import Pieces


class Points(NamedTuple):
    """Places inside pieces, in order along each."""

    piece: Integers
    xi: Floats
    weight: Floats  # length for integration; 1 at a point element


class Motion(NamedTuple):
    """A stack of cases, each with its own trial. Real for modes, complex for a response."""

    pieces: Pieces
    trials: Floats
    freedoms: Array
    coordinates: Array
    forces: Array
    loads: Array | None = None  # by case and end row: force per length, and per mass

    def cases(self, chosen: slice | Integers) -> "Motion":
        return Motion(
            self.pieces,
            self.trials[chosen],
            self.freedoms[chosen],
            self.coordinates[chosen],
            self.forces[chosen],
            None if self.loads is None else self.loads[chosen],
        )

    def combined(self, weights: Floats) -> "Motion":
        """Mix unloaded cases. Those mixed by more than rounding must share their trial."""
        return self._replace(
            freedoms=weights @ self.freedoms,
            coordinates=weights @ self.coordinates,
            forces=weights @ self.forces,
        )

    def scaled(self, factors: Floats) -> "Motion":
        """Scale each unloaded case."""
        return self._replace(
            freedoms=factors[:, None] * self.freedoms,
            coordinates=factors[:, None] * self.coordinates,
            forces=factors[:, None] * self.forces,
        )

    def for_kernels(self) -> Cases:
        elements, dtype = self.pieces.structure.elements, self.forces.dtype.type
        return Cases(
            elements,
            self.pieces.profiles,
            first_rows(elements),
            np.ascontiguousarray(self.trials),
            np.ascontiguousarray(self.coordinates, dtype),
            np.ascontiguousarray(self.forces, dtype),
            new_scratch(elements, dtype),
        )

    def sample(self, piece: Integers, xi: Floats) -> Array:
        """States by case, point and the columns in `record`."""
        dtype, places = self.forces.dtype, (np.array(piece, np.int64), np.array(xi, np.float64))
        columns = state_columns(self.pieces.structure.elements)
        out = np.empty((len(self.trials), len(piece), columns), dtype)

        def fill(part: slice) -> None:
            loads = None if self.loads is None else np.ascontiguousarray(self.loads[part], dtype)
            sample_states(self.cases(part).for_kernels(), loads, *places, out[part])

        in_parts("Sampling shapes", fill, len(out), 2e-7 * (len(piece) + 2))
        return out

    def at(self, element: Integers, distance: Floats) -> Array:
        """States at distances from the starts of the original elements."""
        return self.sample(*locate(self.pieces, element, distance))


def joined(motions: list[Motion]) -> Motion:
    return motions[0]._replace(
        trials=np.concatenate([motion.trials for motion in motions]),
        freedoms=np.concatenate([motion.freedoms for motion in motions]),
        coordinates=np.concatenate([motion.coordinates for motion in motions]),
        forces=np.concatenate([motion.forces for motion in motions]),
    )


def restated(motion: Motion, pieces: Pieces, size: int) -> Motion:
    """The same unloaded motion on other pieces of the same elements, and their first freedoms."""
    old, elements = motion.pieces, pieces.structure.elements
    if old is pieces:
        return motion._replace(freedoms=motion.freedoms[:, :size])
    same = locate(old, pieces.parent, pieces.offset)[0]
    before = old.structure.elements
    is_same = (old.offset[same] == pieces.offset) & (before["length"][same] == elements["length"])
    rows = end_rows(elements)
    copied = first_rows(before)[same[rows.element]] + rows.place
    coordinates, forces = motion.coordinates[:, copied], motion.forces[:, copied]
    for kind, chosen in each_kind(np.where(is_same, -1, elements["kind"])):
        own, length = np.flatnonzero(chosen[rows.element]), elements["length"][chosen]
        along = pieces.offset[chosen, None] + np.outer(length, (0.0, 1.0))
        states = motion.at(pieces.parent[chosen].repeat(2), along.ravel())
        share, displacement, force = np.transpose(kind.ends)
        states = states.reshape(len(states), len(length), 2, -1)
        natural = kind.natural[0] + kind.natural[1] / length[:, None, None]
        ends, loads = (
            states[:, :, share, displacement],
            states[:, :, share, force] * (2 * share - 1),
        )
        coordinates[:, own] = np.einsum("pij,cpj->cpi", natural, ends).reshape(len(ends), -1)
        conjugates = np.einsum("pji,cpj->cpi", np.linalg.inv(natural), loads)
        forces[:, own] = conjugates.reshape(len(ends), -1)
    return Motion(pieces, motion.trials, motion.freedoms[:, :size], coordinates, forces)


def locate(pieces: Pieces, element: Integers, distance: Floats) -> tuple[Integers, Floats]:
    # Complex numbers sort by real part first, which makes one search of two.
    keys = pieces.parent + 1j * pieces.offset
    piece = np.searchsorted(keys, element + 1j * np.maximum(distance, 0.0), side="right") - 1
    length = pieces.structure.elements["length"][piece]
    share = (distance - pieces.offset[piece]) / np.where(length > 0.0, length, 1.0)
    return piece, np.clip(2.0 * share - 1.0, -1.0, 1.0)


def distances(pieces: Pieces, points: Points) -> Floats:
    """From the start of each point's original element."""
    length = pieces.structure.elements["length"][points.piece]
    along: Floats = pieces.offset[points.piece] + 0.5 * (points.xi + 1.0) * length
    return along


def property_at(pieces: Pieces, name: str, piece: Integers, xi: Floats) -> Floats:
    """A field of `Element`, at points."""
    elements = pieces.structure.elements
    values: Floats = elements[name][piece]
    profile = elements["profile"][piece]
    if (varying := profile != UNIFORM).any():
        series = pieces.profiles[profile[varying], PROFILE_FIELDS.index(name)]
        local = np.polynomial.polynomial.polyval(xi[varying], series.T, tensor=False)
        with np.errstate(divide="ignore"):  # an inextensible rod
            values[varying] = 1.0 / local if name == "stiffness" else local
    return values


def quadrature(pieces: Pieces, trial: Trial) -> Points:
    """Gauss points that integrate products of states at the trial, boundary layers included."""
    return Points(*all_points(pieces.structure.elements, trial))


def end_forces(elements: Array, motion: Motion) -> Array:
    """By case, the forces that the joints put on the ends of the original elements."""
    rows = end_rows(elements)
    states = motion.at(rows.element, rows.share * elements["length"][rows.element])
    return states[:, np.arange(len(rows.force)), rows.force] * (2.0 * rows.share - 1.0)
