"""A bar's exact dynamic stiffness in natural coordinates (see `equations`).

If the columns of D and F are the natural coordinates and forces of independent solutions, the
stiffness is F D⁻¹. Its poles, the zeros of det D, are the element's clamped frequencies.
"""

from eigenspan._arrays import Array, Floats
from eigenspan._compiled.doubled import (
    add,
    exact_product,
    fitting,
    inverse,
    magnitude,
    multiply,
    reciprocal,
)
from eigenspan._compiled.hyperbolic import with_parity
from eigenspan._compiled.jit import inner
from eigenspan._elements.bar.equations import (
    WIDTH,
    Coefficients,
    State,
    coefficients,
    edge_coupling,
    force_unit,
    in_type,
)
from eigenspan._elements.bar.series import record_unit_solutions, reduce_rows, set_equations
from eigenspan._elements.bar.waves import (
    SERIES_LIMIT,
    WaveNumbers,
    basis_determinant,
    find_roots,
    has_real_roots,
    impedances,
    pinned_counts,
    solutions,
)
from eigenspan._elements.record import UNIFORM, Number, Record, Scratch, Trial

_SHORT = -9.0  # in place of a count


@inner
def is_short(element: Record, roots: WaveNumbers) -> bool:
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
def _fit_determinant(co: Coefficients, product: Number, at: int, out: Array) -> None:
    """Near a pole a half's matrix is huge but almost of rank one.

    Its finite part survives rounding only if the smaller diagonal entry is made to fit the true
    determinant, `product`, to twice the digits.
    """
    sway, rotation = impedances(co)
    first_larger = rotation * magnitude(out[at, at, 0]) > sway * magnitude(out[at + 1, at + 1, 0])
    large, small = (at, at + 1) if first_larger else (at + 1, at)
    zero = fitting(0.0, out)
    wanted = add(exact_product(out[at, at + 1, 0], out[at, at + 1, 0]), (product, zero))
    fitted = multiply(wanted, reciprocal((out[large, large, 0], zero)))
    out[small, small, 0], out[small, small, 1] = fitted


@inner
def _half(co: Coefficients, x: State, y: State, unit: Number, at: int, out: Array) -> Number:
    """Write the stiffness of the half that has solutions x and y; give its det D."""
    determinant = x[0] * y[1] - y[0] * x[1]
    if determinant == 0.0:  # exactly on the pole: step one rounding off it
        determinant += 1e-16 * (magnitude(x[0] * y[1]) + 1e-16 * magnitude(x[0] * y[0]))
    share = unit * inverse(determinant)
    cross = fitting((x[0] * y[2] - y[0] * x[2]) * share, out)
    out[at, at, 0] = fitting((x[2] * y[1] - y[2] * x[1]) * share, out)
    out[at + 1, at + 1, 0] = fitting((x[0] * y[3] - y[0] * x[3]) * share, out)
    out[at, at + 1, 0] = out[at + 1, at, 0] = cross
    product = fitting((x[2] * y[3] - y[2] * x[3]) * share * unit, out)
    if magnitude(cross * cross) > 16.0 * magnitude(product):
        _fit_determinant(in_type(co, out), product, at, out)
    return determinant


@inner
def _long_bar(element: Record, co: Coefficients, unit: Number, out: Array) -> tuple[float, float]:
    """As `stiffness`, or `_SHORT` if the bar is short.

    Clamping the ends of a pinned half takes away one mode or none.
    """
    roots = find_roots(co)
    if is_short(element, roots):
        return _SHORT, 0.0
    even1, even2, odd1, odd2 = solutions(co, roots, 1.0)
    coupling = edge_coupling(element)
    even1, even2 = _natural(even1, coupling, False), _natural(even2, coupling, False)
    odd1, odd2 = _natural(odd1, coupling, True), _natural(odd2, coupling, True)
    per_basis = inverse(basis_determinant(co, roots))
    even = _half(co, even1, even2, unit, 0, out) * per_basis
    odd = _half(co, odd1, odd2, unit, 2, out) * per_basis
    most_even, most_odd = pinned_counts(co, roots)
    count = with_parity(most_even, even.real < 0.0) + with_parity(most_odd, odd.real < 0.0)
    return count, magnitude(even) * magnitude(odd)


@inner
def _short(element: Record, unit: Number, scratch: Scratch) -> float:
    rows, out = scratch.ends, scratch.stiffness
    record_unit_solutions(element, scratch)
    determinant = reduce_rows(rows)
    for i in range(WIDTH):
        for j in range(WIDTH):
            # Of two equal entries take the force of a rigid motion, which is small and so exact.
            if (i % 2, i) <= (j % 2, j):
                out[i, j, 0] = out[j, i, 0] = unit * rows[j, WIDTH + i]
    coupling = unit * edge_coupling(element)
    for i, j in ((0, 1), (1, 0), (2, 3), (3, 2), (2, 2), (2, 2)):
        out[i, j, 0] -= coupling
    return magnitude(determinant)


@inner
def stiffness(
    element: Record, profiles: Floats, trial: Trial, scratch: Scratch
) -> tuple[float, float]:
    out = scratch.stiffness
    co, unit = coefficients(element, trial, out), force_unit(element, trial, out)
    if has_real_roots(co):
        count, size = _long_bar(element, co, unit, out)
    else:
        count, size = _long_bar(element, in_type(co, 0j), unit, out)
    if count != _SHORT:
        return count, size
    set_equations(element, profiles, trial, scratch)
    return 0.0, _short(element, unit, scratch)
