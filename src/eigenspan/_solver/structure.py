"""What the solver solves: elements whose ends are linear in a set of freedoms.

Beams, frames and plate strips are all put in this form. Every freedom is a length: a rotation
is multiplied by the model's size, so that entries of a row can be compared.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from eigenspan._arrays import Array, Floats, Integers, ramps
from eigenspan._elements.record import PROFILE_FIELDS, PROFILE_TERMS
from eigenspan._solver.kernels.sparse import Rows, product

# From distances along an element to its properties there, stacked as `element.PROFILE_FIELDS`.
Variation: TypeAlias = Callable[[Floats], Floats]

NO_PROFILES = np.zeros((0, len(PROFILE_FIELDS), PROFILE_TERMS))


class Structure(NamedTuple):
    elements: Array
    ends: Rows  # w₁, ψ₁, w₂, ψ₂ of each bar, w₁, w₂ of each rod and w of each point
    size: int
    variations: Mapping[int, Variation]
    banded: bool = False  # the freedoms are already in a good order for elimination


class Pieces(NamedTuple):
    """A structure whose elements are parts of another's, in the same order.

    The original freedoms come first.
    """

    structure: Structure
    parent: Integers
    offset: Floats  # from the start of the parent
    profiles: Floats = NO_PROFILES


def whole(structure: Structure) -> Pieces:
    count = len(structure.elements)
    return Pieces(structure, np.arange(count), np.zeros(count))


def single_entries(column: Integers, value: Floats | None = None) -> Rows:
    """Rows with one entry each, or none where the column is negative."""
    used = column >= 0
    start = np.concatenate(([0], np.cumsum(used)))
    return Rows(start, column[used], np.ones(start[-1]) if value is None else value[used])


def stacked(top: Rows, bottom: Rows) -> Rows:
    return Rows(
        np.concatenate((top.start, bottom.start[1:] + top.start[-1])),
        np.concatenate((top.column, bottom.column)),
        np.concatenate((top.value, bottom.value)),
    )


def times(rows: Rows, vectors: Array) -> Array:
    """Apply the rows to each vector of a stack."""
    out = np.zeros((*vectors.shape[:-1], len(rows.start) - 1), vectors.dtype)
    filled = np.flatnonzero(np.diff(rows.start))
    if len(filled):
        terms = vectors[..., rows.column] * rows.value
        out[..., filled] = np.add.reduceat(terms, rows.start[filled], axis=-1)
    return out


def cut(structure: Structure, parent: Integers, offset: Floats) -> Pieces:
    """Cut elements at the offsets, adding freedoms there. Each parent starts at offset 0."""
    old = structure.elements
    starts = np.concatenate(([True], parent[1:] != parent[:-1]))
    stops = np.roll(starts, -1)
    elements = old[parent]
    elements["length"] = np.where(stops, elements["length"], np.roll(offset, -1)) - offset

    half = elements["kind"] // 2
    added = np.where(stops, 0, half)
    old_rows = len(structure.ends.start) - 1
    joint = old_rows + np.cumsum(added) - added  # the first new row at each piece's far end
    piece, place = ramps(elements["kind"])
    far = place >= half[piece]
    is_old = np.where(far, stops[piece], starts[piece])
    old_row = (np.cumsum(old["kind"]) - old["kind"])[parent[piece]] + place
    new_row = joint[piece] + place - half[piece]

    piece, place = ramps(added)
    scale = np.where(place == 1, 1.0 / old["length"][parent[piece]], 1.0)
    size = structure.size + len(piece)
    fresh = single_entries(np.arange(structure.size, size), scale)
    chosen = single_entries(np.where(is_old, old_row, new_row))
    ends = product(chosen, stacked(structure.ends, fresh), size)
    return Pieces(Structure(elements, ends, size, {}), parent, offset)


def in_compression(elements: Array) -> bool:
    """Whether any is compressed, along itself or across a plate."""
    return bool(min(elements["force"].min(), elements["force_across"].min()) < 0.0)


def with_preload_times(structure: Structure, factor: float) -> Structure:
    elements = structure.elements.copy()
    elements["force"] *= factor
    elements["force_across"] *= factor
    scales = np.where(np.array(PROFILE_FIELDS) == "force", factor, 1.0)

    def scaled(variation: Variation) -> Variation:
        return lambda x: np.moveaxis(np.moveaxis(variation(x), 0, -1) * scales, -1, 0)

    variations = {index: scaled(variation) for index, variation in structure.variations.items()}
    return structure._replace(elements=elements, variations=variations)
