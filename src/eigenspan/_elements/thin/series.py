"""Power-series solutions of a thin-walled part that is short beside every wave and boundary layer.

A *part* is 2⁻ˡᵉᵛᵉˡ of its element, and has a ξ and units of its own. A part's *matrix* has a row
for each natural coordinate and one for the load. Its columns are the natural forces, and then
the hidden unknowns from which its inside is found: here, the series' first four terms.
"""

from typing import NamedTuple

from eigenspan._arrays import Array
from eigenspan._compiled.doubled import fitting, inverse
from eigenspan._compiled.jit import inner, keep_compact, outlined
from eigenspan._elements.record import Halving, Number
from eigenspan._elements.thin.equations import BENDING, LOAD, P_RATE, SHEARING, SWAY, TILT, P, Q

SHORT = 2.0  # the square of the greatest rate along a short part's ξ
_POWERS = (0, 2, 1, 3)  # by natural coordinate, the term that chiefly drives it


class Part(NamedTuple):
    fields: int
    ratio: float  # of its length to its element's
    centre: float  # in its element's ξ
    order: int  # how many terms its series need
    varies: bool


@inner
def series_order(rate_squared: float, varies: bool) -> int:
    if varies:
        return 30
    return 12 if rate_squared < 0.01 else 16 if rate_squared < 0.2 else 22


@outlined
def set_part(part: Part, work: Halving) -> None:
    """Its own equations, from its element's."""
    keep_compact()
    whole, own, square = work.equations, work.local, part.ratio * part.ratio
    for i in range(part.fields):
        own[LOAD, 0, i] = whole[LOAD, 0, i] * (square * part.ratio)
        for j in range(part.fields):
            own[P, i, j] = (whole[P, i, j] + whole[P_RATE, i, j] * part.centre) * square
            own[P_RATE, i, j] = whole[P_RATE, i, j] * (square * part.ratio)
            own[Q, i, j] = whole[Q, i, j] * (square * square)


@inner
def start_series(column: int, value: Number, terms: Array) -> None:
    terms[_POWERS[column % 4], column // 4] = value


@outlined
def expand(part: Part, first: int, step: int, load: float, work: Halving) -> None:
    """Fill in the terms after the first four: all, or only the even or the odd ones."""
    keep_compact()
    own, terms = work.local, work.terms
    for k in range(first, part.order - 4, step):
        share = 1.0 / ((k + 1.0) * (k + 2.0) * (k + 3.0) * (k + 4.0))
        for i in range(part.fields):
            curved, level = fitting(0.0, terms), own[LOAD, 0, i] * (load * (k == 0))
            for j in range(part.fields):
                curved += own[P, i, j] * terms[k + 2, j]
                level -= own[Q, i, j] * terms[k, j]
            if part.varies:
                for j in range(part.fields):
                    level += own[P_RATE, i, j] * terms[k + 1, j] * ((k + 1.0) * (k + 1.0))
            terms[k + 4, i] = (curved * ((k + 1.0) * (k + 2.0)) + level) * share


@outlined
def _record(part: Part, parity: int, load: float, work: Halving, row: Array) -> None:
    """Add the natural forces and coordinates of the even or the odd terms.

    The forces of rigid motions are found by integrating the loads, so small ones stay exact.
    """
    keep_compact()
    own, terms, width = work.local, work.terms, 4 * part.fields
    rigid, bent = (TILT, SHEARING) if parity else (SWAY, BENDING)
    for j in range(part.fields):
        value = slope = moment = mean = lean = fitting(0.0, terms)
        for k in range(part.order - 2 + parity, -1, -2):
            term = terms[k, j]
            value, slope = value + term, slope + term * float(k - parity)
            moment, spread = moment + term * (k * (k - 1.0)), term * (1.0 / (k + 1 + parity))
            mean, lean = mean + spread, lean + spread * float(k)
        row[4 * j + bent] += moment
        row[width + 4 * j + rigid] += value
        row[width + 4 * j + bent] += slope
        for i in range(part.fields):
            row[4 * i + rigid] += own[Q, i, j] * mean
            row[4 * i + TILT] += own[P, i, j] * value if parity else own[P_RATE, i, j] * lean
        if not parity:
            row[4 * j + SWAY] -= own[LOAD, 0, j] * load


@outlined
def exchange(matrix: Array, row: int, column: int, rows: int, columns: int) -> Number:
    """Let that row stand for what that column did, and the reverse. Gives the pivot."""
    keep_compact()
    pivot = matrix[row, column]
    if pivot == 0.0:  # exactly on a pole: step off it
        pivot += 1e-30
    share, source = inverse(pivot), matrix[row]
    for j in range(columns):
        source[j] *= share
    source[column] = share
    for i in range(rows):
        target, weight = matrix[i], matrix[i, column]
        if i != row and weight != 0.0:
            target[column] = 0.0
            for j in range(columns):
                target[j] -= weight * source[j]
    return pivot


@outlined
def solve_part(part: Part, is_loaded: bool, work: Halving, out: Array) -> None:
    """Fill in its matrix."""
    keep_compact()
    width = 4 * part.fields
    set_part(part, work)
    for row in range(width + 1):
        for column in range(2 * width):
            out[row, column] = 0.0
    for row in range(width + is_loaded):
        for column in range(width):
            start_series(column, fitting(1.0 * (column == row), out), work.terms)
        load, parity = 1.0 * (row == width), _POWERS[row % 4] % 2
        expand(part, 0 if part.varies else parity, 1 if part.varies else 2, load, work)
        for half in range(2):
            if part.varies or half == parity:
                _record(part, half, load, work, out[row])
    for row in range(width):
        exchange(out, row, width + row, width + 1, 2 * width)
    for rigid in range(0, width, 2):  # of two equal entries take a rigid motion's small force
        for bent in range(1, width, 2):
            out[rigid, bent] = out[bent, rigid]
