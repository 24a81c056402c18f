"""An element's exact dynamic stiffness in natural coordinates (see `element`).

If the columns of D and F are the natural coordinates and forces of independent solutions, the
stiffness is F D⁻¹. Its poles, the zeros of det D, are the element's clamped frequencies.
"""

import math

from eigenspan._arrays import Complexes, Floats
from eigenspan._members.doubled import add, exact_product, inverse, magnitude, multiply, reciprocal
from eigenspan._members.element import (
    BAR,
    POINT,
    ROD,
    UNIFORM,
    Coefficients,
    Record,
    State,
    Trial,
    coefficients,
    edge_coupling,
    force_unit,
)
from eigenspan._members.jit import inner
from eigenspan._members.series import Scratch, record_unit_solutions, reduce_rows, set_equations
from eigenspan._members.waves import (
    SERIES_LIMIT,
    Roots,
    basis_determinant,
    find_roots,
    hyperbolic,
    impedances,
    pinned_counts,
    solutions,
)


@inner
def is_short(element: Record, roots: Roots) -> bool:
    """Whether `series` solves the element, rather than `waves`."""
    short: bool = element.profile != UNIFORM or magnitude(roots.z1) <= SERIES_LIMIT
    return short


@inner
def _natural(state: State, coupling: float, odd: bool) -> State:
    """The natural coordinates and forces of one half, from its state at ξ = 1."""
    w, psi, v, m = state
    v, m = v - coupling * psi, m - coupling * w
    return (w, psi - w, v + m, m) if odd else (w, psi, v, m)


@inner
def _half(x: State, y: State, unit: complex, balance: float, at: int, out: Complexes) -> complex:
    """Write the stiffness of the half that has solutions x and y; give its det D."""
    determinant = x[0] * y[1] - y[0] * x[1]
    if determinant == 0.0:  # exactly on the pole: step one rounding off it
        determinant = 1e-16 * (magnitude(x[0] * y[1]) + 1e-16 * magnitude(x[0] * y[0])) + 0j
    share = unit * inverse(determinant)
    cross = (x[0] * y[2] - y[0] * x[2]) * share
    out[at, at, 0] = (x[2] * y[1] - y[2] * x[1]) * share
    out[at + 1, at + 1, 0] = (x[0] * y[3] - y[0] * x[3]) * share
    out[at, at + 1, 0] = out[at + 1, at, 0] = cross
    product = (x[2] * y[3] - y[2] * x[3]) * share * unit
    if magnitude(cross * cross) > 16.0 * magnitude(product):
        # Near a pole the matrix is huge but almost of rank one. Its finite part survives
        # rounding only if the smaller diagonal entry is made to fit the true determinant.
        first_larger = magnitude(out[at, at, 0]) > balance * magnitude(out[at + 1, at + 1, 0])
        large, small = (at, at + 1) if first_larger else (at + 1, at)
        wanted = add(exact_product(cross, cross), (product, 0j))
        fitted = multiply(wanted, reciprocal((out[large, large, 0], 0j)))
        out[small, small, 0], out[small, small, 1] = fitted
    return determinant


@inner
def _with_parity(most: float, determinant: complex) -> float:
    """`most` or one less: the sign of det D tells which, even within rounding of a tie."""
    return most if (most % 2.0 == 1.0) == (determinant.real < 0.0) else most - 1.0


@inner
def _long_bar(
    element: Record, co: Coefficients, roots: Roots, unit: complex, out: Complexes
) -> tuple[float, float]:
    """Clamping the ends of a pinned half takes away one mode or none."""
    ends = solutions(co, roots, 1.0)
    most = pinned_counts(co, roots)
    coupling = edge_coupling(element)
    sway, rotation = impedances(co)
    per_basis = inverse(basis_determinant(co, roots))
    count, size = 0.0, 1.0
    for half in range(2):
        x = _natural(ends[2 * half], coupling, half == 1)
        y = _natural(ends[2 * half + 1], coupling, half == 1)
        determinant = _half(x, y, unit, sway / rotation, 2 * half, out) * per_basis
        count += _with_parity(most[half], determinant)
        size *= magnitude(determinant)
    return count, size


@inner
def _long_rod(co: Coefficients, r: complex, unit: complex, out: Complexes) -> tuple[float, float]:
    """The halves are q tanh(r)/r and r/(f tanh r), with poles at zeros of cosh r and sinh r."""
    cosh, sinh = hyperbolic(r, 1.0)
    out[0, 0, 0] = unit * co[3] * sinh * inverse(cosh)
    out[1, 1, 0] = unit * cosh * inverse(co[1] * sinh)
    turns = abs(r.imag) / math.pi
    count = _with_parity(turns + 1.0 - turns % 1.0, cosh)
    count += _with_parity(turns + 0.5 - (turns + 0.5) % 1.0, sinh)
    return count, magnitude(cosh * sinh * co[1])


@inner
def _short(element: Record, unit: complex, scratch: Scratch) -> float:
    rows, out, size = scratch.ends, scratch.stiffness, element.kind
    record_unit_solutions(element, scratch)
    if size == ROD and element.stiffness == math.inf:
        size = 1  # a constraint holds the stretch at zero
    determinant = reduce_rows(rows, size)
    for i in range(size):
        for j in range(size):
            # Of two equal entries take the force of a rigid motion, which is small and so exact.
            if (i % 2, i) <= (j % 2, j):
                out[i, j, 0] = out[j, i, 0] = unit * rows[j, 4 + i]
    if size == BAR:
        coupling = unit * edge_coupling(element)
        for i, j in ((0, 1), (1, 0), (2, 3), (3, 2), (2, 2), (2, 2)):
            out[i, j, 0] -= coupling
    return magnitude(determinant)


@inner
def evaluate(
    element: Record, profiles: Floats, trial: Trial, scratch: Scratch
) -> tuple[float, float]:
    """Fill `scratch.stiffness`. Give the clamped count, and |det D|, which cancels the poles."""
    out = scratch.stiffness
    for i in range(element.kind):
        for j in range(element.kind):
            out[i, j, 0] = out[i, j, 1] = 0.0
    if element.kind == POINT:
        real = element.stiffness - element.mass * trial.omega_squared
        out[0, 0, 0] = complex(real, element.dashpot * trial.dashpot_omega)
        return 0.0, 1.0
    co = coefficients(element, trial)
    roots = find_roots(co)
    unit = force_unit(element, trial)
    if is_short(element, roots):
        set_equations(element, profiles, trial, scratch)
        return 0.0, _short(element, unit, scratch)
    if element.kind == ROD:
        return _long_rod(co, roots.r1, unit, out)
    return _long_bar(element, co, roots, unit, out)
