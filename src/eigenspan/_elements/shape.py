"""The state inside an element, from its natural coordinates and forces (see `element`).

Coordinates alone cannot give it: at a pole they are zero while the element vibrates, and in a
very short element the deformation is lost in rounding. So each half is fitted to whichever of
its end displacements and end forces fix it best.

A load is a pair: force per length, and force per mass.
"""

import numpy as np

from eigenspan._arrays import Array, Floats, Integers
from eigenspan._compiled.doubled import fitting, inverse, magnitude
from eigenspan._compiled.jit import allocating_kernel, inner
from eigenspan._elements import series
from eigenspan._elements.record import (
    BAR,
    POINT,
    ROD,
    Coefficients,
    Number,
    Record,
    State,
    Trial,
    coefficients,
    edge_coupling,
    force_unit,
    in_type,
    rigidity,
)
from eigenspan._elements.series import Scratch
from eigenspan._elements.stiffness import is_short
from eigenspan._elements.waves import (
    WaveNumbers,
    find_roots,
    hyperbolic,
    impedances,
    loaded_solution,
    solutions,
)

# Columns of the table that `sample` fills. A rod or point has deflection and force alone.
DEFLECTION, ROTATION, FORCE, MOMENT, SLOPE = range(5)

_NOTHING = (0j, 0j, 0j, 0j)


@inner
def _waves(element: Record, trial: Trial, like: Array) -> tuple[Coefficients, WaveNumbers]:
    """Always complex: shapes are not worth a second compilation."""
    co = in_type(coefficients(element, trial, like), 0j)
    return co, find_roots(co)


@inner
def _end_halves(kind: int, d: Array, f: Array, coupling: float) -> tuple[State, State]:
    """The symmetric and antisymmetric states at ξ = 1."""
    if kind == ROD:
        zero = fitting(0.0, d)
        return (d[0], zero, f[0], zero), (d[1], zero, f[1], zero)
    psi = d[2] + d[3]
    return (
        (d[0], d[1], f[0] + coupling * d[1], f[1] + coupling * d[0]),
        (d[2], psi, f[2] - f[3] + coupling * psi, f[3] + coupling * d[2]),
    )


@inner
def _plus(x: State, amount: complex, y: State) -> State:
    return x[0] + amount * y[0], x[1] + amount * y[1], x[2] + amount * y[2], x[3] + amount * y[3]


@inner
def _fit_half(x: State, y: State, end: State, co: Coefficients) -> tuple[complex, complex]:
    """The amounts of x and y in `end`, from w or V, and from ψ or M."""
    sway, rotation = impedances(co)
    weights = (sway, rotation, 1.0, 1.0)
    best, first, second = -1.0, 0j, 0j
    for i, j in ((0, 1), (0, 3), (2, 1), (2, 3)):
        determinant = x[i] * y[j] - y[i] * x[j]
        quality = magnitude(determinant) * weights[i] * weights[j]
        if quality > best:
            best, share = quality, inverse(determinant)
            first = (end[i] * y[j] - y[i] * end[j]) * share
            second = (x[i] * end[j] - end[i] * x[j]) * share
    return first, second


@inner
def _long_state(
    kind: int, co: Coefficients, roots: WaveNumbers, amounts: State, xi: float
) -> State:
    if kind == ROD:
        cosh, sinh = hyperbolic(roots.r1, xi)
        w = amounts[0] * cosh + amounts[2] * co[1] * sinh
        return w, 0j, amounts[0] * co[3] * sinh + amounts[2] * cosh, 0j
    state, basis = _NOTHING, solutions(co, roots, xi)
    for i in range(4):
        state = _plus(state, amounts[i], basis[i])
    return state


@inner
def _long_loaded_state(kind: int, co: Coefficients, roots: WaveNumbers, xi: float) -> State:
    return (inverse(co[3]), 0j, 0j, 0j) if kind == ROD else loaded_solution(co, roots, xi)


@inner
def _fit_long(kind: int, co: Coefficients, roots: WaveNumbers, even: State, odd: State) -> State:
    if kind == ROD:
        cosh, sinh = hyperbolic(roots.r1, 1.0)
        if magnitude(cosh) > magnitude(sinh * roots.r1):
            return even[0] * inverse(cosh), 0j, odd[2] * inverse(cosh), 0j
        return even[2] * inverse(co[3] * sinh), 0j, odd[0] * inverse(co[1] * sinh), 0j
    basis = solutions(co, roots, 1.0)
    return _fit_half(basis[0], basis[1], even, co) + _fit_half(basis[2], basis[3], odd, co)


@inner
def _fixing_values(kind: int, even: State, odd: State) -> State:
    """The end values that fix a short element, in the order of `series.middle_state`."""
    return (even[0], odd[2], odd[1], odd[1]) if kind == ROD else (even[0], even[3], odd[1], odd[2])


@inner
def _fit_short(element: Record, even: State, odd: State, loaded: bool, scratch: Scratch) -> None:
    """Leave in `scratch.terms` the solution with these ends."""
    rows, size = scratch.ends, element.kind
    series.record_unit_solutions(element, scratch)
    for i in range(size):
        halves = _end_halves(size, rows[i], rows[i, 4:], 0.0)
        values = _fixing_values(size, halves[0], halves[1])
        for j in range(4):
            rows[i, j], rows[i, 4 + j] = values[j], i == j
    series.reduce_rows(rows, size)
    values = _fixing_values(size, even, odd)
    parts = in_type(_NOTHING, rows)
    for i in range(size):
        parts = _plus(parts, values[i], (rows[i, 4], rows[i, 5], rows[i, 6], rows[i, 7]))
    middle = series.middle_state(element, parts)
    series.expand(element, middle, 1.0 if loaded else 0.0, scratch)


@inner
def loaded_ends(
    element: Record, profiles: Floats, trial: Trial, load: Array, scratch: Scratch
) -> Number:
    """Write in `scratch.ends[4]` the natural coordinates and forces of one loaded solution.

    Gives the load per length in the kernels' units, and leaves a short element's equations set.
    """
    co, roots = _waves(element, trial, scratch.ends)
    out = scratch.ends[4]
    unit = (
        0.125
        * element.length
        * element.length
        * element.length
        * inverse(rigidity(element, trial, out))
    )
    intensity = unit * (load[0] + load[1] * element.mass)
    for i in range(8):
        out[i] = 0.0
    if is_short(element, roots):
        series.set_equations(element, profiles, trial, scratch)
        if load[0] != 0.0 or load[1] != 0.0:
            series.set_load(unit * load[0], unit * load[1], scratch)
            series.expand(element, in_type(_NOTHING, out), 1.0, scratch)
            series.record_ends(element, scratch, out)
    elif intensity != 0.0:
        end = _plus(_NOTHING, intensity + 0j, _long_loaded_state(element.kind, co, roots, 1.0))
        out[0], out[1], out[4], out[5] = in_type(end, out)
    coupling = edge_coupling(element)
    out[4] -= coupling * out[1]
    out[5] -= coupling * out[0]
    return intensity


@allocating_kernel
def sample(
    elements: Record,
    profiles: Floats,
    first: Integers,
    trials: Floats,
    coordinates: Array,
    forces: Array,
    loads: Array | None,
    where: Integers,
    xi: Floats,
    scratch: Scratch,
) -> Array:
    """States in SI by case, point and column. Quickest with each element's points together.

    `loads` is by case and element.
    """
    out = np.zeros((len(trials), len(where), 5), forces.dtype)
    ends = np.zeros(8, forces.dtype)
    for case in range(len(trials)):
        trial = Trial(trials[case, 0], trials[case, 1], trials[case, 2], trials[case, 3])
        start = 0
        while start < len(where):
            index, stop = where[start], start + 1
            while stop < len(where) and where[stop] == index:
                stop += 1
            for i in range(elements[index].kind):
                ends[i] = coordinates[case, first[index] + i]
                ends[4 + i] = forces[case, first[index] + i]
            load = None if loads is None else loads[case, index]
            _sample_element(
                elements[index],
                profiles,
                trial,
                ends,
                load,
                xi[start:stop],
                scratch,
                out[case, start:stop],
            )
            start = stop
    return out


@inner
def _sample_element(
    element: Record,
    profiles: Floats,
    trial: Trial,
    ends: Array,
    load: Array | None,
    xi: Floats,
    scratch: Scratch,
    out: Array,
) -> None:
    kind = element.kind
    if kind == POINT:
        for point in range(len(xi)):
            out[point, DEFLECTION], out[point, FORCE] = ends[0], ends[4]
        return
    co, roots = _waves(element, trial, scratch.ends)
    short, coupling, h = is_short(element, roots), edge_coupling(element), 0.5 * element.length
    per_unit, intensity, loaded = inverse(force_unit(element, trial, out)), 0j, False
    for i in range(kind):
        ends[4 + i] *= per_unit
    if load is not None:
        intensity += loaded_ends(element, profiles, trial, load, scratch)
        loaded = load[0] != 0.0 or load[1] != 0.0
        for i in range(8):
            ends[i] -= scratch.ends[4, i]
    elif short:
        series.set_equations(element, profiles, trial, scratch)
    even, odd = _end_halves(kind, ends, ends[4:], coupling)
    amounts = _NOTHING
    if short:
        _fit_short(element, even, odd, loaded, scratch)
    else:
        amounts = _fit_long(kind, co, roots, in_type(even, 0j), in_type(odd, 0j))
    moment_unit = rigidity(element, trial, out) * (1.0 / h)
    for point in range(len(xi)):
        if short:
            state, slope = series.state_at(element, xi[point], scratch)
        else:
            wave = _long_state(kind, co, roots, amounts, xi[point])
            if load is not None and intensity != 0.0:
                wave = _plus(wave, intensity, _long_loaded_state(kind, co, roots, xi[point]))
            state, slope = in_type(wave, out), fitting(co[0] * wave[1] + co[1] * wave[2], out)
        w, psi, v, m = state
        out[point, DEFLECTION], out[point, SLOPE] = w * h, slope
        out[point, FORCE] = (v - coupling * psi) * moment_unit * (1.0 / h)
        if kind == BAR:
            out[point, ROTATION], out[point, MOMENT] = psi, (m - coupling * w) * moment_unit


@allocating_kernel
def wave_scales(elements: Record, trial: Trial) -> Floats:
    """By element: the largest |Im r| and |Re r|, and for a long one its typical end stiffnesses."""
    out = np.zeros((len(elements), 4))
    for index in range(len(elements)):
        element = elements[index]
        if element.kind == POINT:
            continue
        co, roots = _waves(element, trial, out)
        out[index, 0] = max(abs(roots.r1.imag), abs(roots.r2.imag))
        out[index, 1] = max(abs(roots.r1.real), abs(roots.r2.real))
        if not is_short(element, roots):
            sway, rotation = impedances(co)
            unit = magnitude(force_unit(element, trial, out))
            out[index, 2] = unit * sway
            out[index, 3] = unit * (rotation if element.kind == BAR else sway)
    return out
