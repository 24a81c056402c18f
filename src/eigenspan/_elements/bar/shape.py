"""The state inside a bar, from its natural coordinates and forces (see `equations`).

Coordinates alone cannot give it: at a pole they are zero while the element vibrates, and in a
very short element the deformation is lost in rounding. So each half is fitted to whichever of
its end displacements and end forces fix it best.

A load is a pair: force per length, and force per mass.
"""

from eigenspan._arrays import Array, Floats
from eigenspan._compiled.doubled import fitting, inverse, magnitude
from eigenspan._compiled.jit import inner
from eigenspan._elements.bar.equations import (
    WIDTH,
    Coefficients,
    State,
    coefficients,
    edge_coupling,
    force_unit,
    in_type,
    rigidity,
)
from eigenspan._elements.bar.series import (
    expand,
    middle_state,
    record_ends,
    record_unit_solutions,
    reduce_rows,
    set_equations,
    set_load,
    state_at,
)
from eigenspan._elements.bar.stiffness import is_short
from eigenspan._elements.bar.waves import (
    WaveNumbers,
    find_roots,
    has_real_roots,
    impedances,
    loaded_solution,
    solutions,
)
from eigenspan._elements.record import (
    DEFLECTION,
    FORCE,
    MOMENT,
    PRELOAD,
    PROFILE_TERMS,
    ROTATION,
    SHEAR,
    SLOPE,
    UNIFORM,
    Number,
    Record,
    Scratch,
    Trial,
)

_NOTHING = (0j, 0j, 0j, 0j)


@inner
def _waves(element: Record, trial: Trial, like: Array) -> tuple[Coefficients, WaveNumbers]:
    """In complex numbers, which serve for any roots."""
    co = in_type(coefficients(element, trial, like), 0j)
    return co, find_roots(co)


@inner
def _end_halves(d: Array, f: Array, coupling: float) -> tuple[State, State]:
    """The symmetric and antisymmetric states at ξ = 1."""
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
    best, first, second = -1.0, fitting(0.0, co[0]), fitting(0.0, co[0])
    for i, j in ((0, 1), (0, 3), (2, 1), (2, 3)):
        determinant = x[i] * y[j] - y[i] * x[j]
        quality = magnitude(determinant) * weights[i] * weights[j]
        if quality > best:
            best, share = quality, inverse(determinant)
            first = (end[i] * y[j] - y[i] * end[j]) * share
            second = (x[i] * end[j] - end[i] * x[j]) * share
    return first, second


@inner
def _store(state: State, slope: Number, out: Array) -> None:
    out[DEFLECTION], out[ROTATION], out[FORCE], out[MOMENT] = in_type(state, out)
    out[SLOPE] = fitting(slope, out)


@inner
def _sample_long(co: Coefficients, even: State, odd: State, xi: Floats, out: Array) -> None:
    """Fill in the free solution with these ends, in the kernels' units."""
    roots = find_roots(co)
    ends = solutions(co, roots, 1.0)
    a, b = _fit_half(ends[0], ends[1], in_type(even, co[0]), co)
    c, d = _fit_half(ends[2], ends[3], in_type(odd, co[0]), co)
    for point in range(len(xi)):
        if 2 * point >= len(xi) and xi[point] == -xi[len(xi) - 1 - point]:
            continue  # done with its mirror image, as Gauss points are
        basis, zero = solutions(co, roots, xi[point]), in_type(_NOTHING, a)
        halves = (
            _plus(_plus(zero, a, basis[0]), b, basis[1]),
            _plus(_plus(zero, c, basis[2]), d, basis[3]),
        )
        state = _plus(halves[0], 1.0, halves[1])
        _store(state, co[0] * state[1] + co[1] * state[2], out[point])
        if xi[point] == -xi[len(xi) - 1 - point] and 2 * point < len(xi) - 1:
            w, psi, v, m = _plus(halves[0], -1.0, halves[1])
            _store((w, -psi, -v, m), -(co[0] * psi + co[1] * v), out[len(xi) - 1 - point])


@inner
def _fixing_values(even: State, odd: State) -> State:
    """The end values that fix a short bar, in the order of `series.middle_state`."""
    return even[0], even[3], odd[1], odd[2]


@inner
def _fit_short(element: Record, even: State, odd: State, loaded: bool, scratch: Scratch) -> None:
    """Leave in `scratch.terms` the solution with these ends."""
    rows = scratch.ends
    record_unit_solutions(element, scratch)
    for i in range(WIDTH):
        halves = _end_halves(rows[i], rows[i, WIDTH:], 0.0)
        values = _fixing_values(halves[0], halves[1])
        for j in range(WIDTH):
            rows[i, j], rows[i, WIDTH + j] = values[j], i == j
    reduce_rows(rows)
    values = _fixing_values(even, odd)
    parts = in_type(_NOTHING, rows)
    for i in range(WIDTH):
        parts = _plus(parts, values[i], (rows[i, 4], rows[i, 5], rows[i, 6], rows[i, 7]))
    expand(element, middle_state(parts), 1.0 if loaded else 0.0, scratch)


@inner
def _loaded_ends(
    element: Record, profiles: Floats, trial: Trial, load: Array, scratch: Scratch
) -> Number:
    """Write in the last row of `scratch.ends` the ends of one loaded solution.

    Gives the load per length, and leaves a short bar's equations set. All is in the kernels' units.
    """
    co, roots = _waves(element, trial, scratch.ends)
    out, h = scratch.ends[-1], 0.5 * element.length
    unit = h * h * h * inverse(rigidity(element, trial, out))
    intensity = unit * (load[0] + load[1] * element.mass)
    for i in range(2 * WIDTH):
        out[i] = 0.0
    if is_short(element, roots):
        set_equations(element, profiles, trial, scratch)
        if load[0] != 0.0 or load[1] != 0.0:
            set_load(unit * load[0], unit * load[1], scratch)
            expand(element, in_type(_NOTHING, out), 1.0, scratch)
            record_ends(element, scratch, out)
    elif intensity != 0.0:
        end = _plus(_NOTHING, intensity + 0j, loaded_solution(co, roots, 1.0))
        out[0], out[1], out[4], out[5] = in_type(end, out)
    coupling = edge_coupling(element)
    out[4] -= coupling * out[1]
    out[5] -= coupling * out[0]
    return intensity


@inner
def particular(
    element: Record,
    profiles: Floats,
    trial: Trial,
    loads: Array,
    scratch: Scratch,
    coordinates: Array,
    forces: Array,
) -> None:
    _loaded_ends(element, profiles, trial, loads[0], scratch)
    unit = force_unit(element, trial, forces)
    for i in range(WIDTH):
        coordinates[i], forces[i] = scratch.ends[-1, i], unit * scratch.ends[-1, WIDTH + i]


@inner
def _preload_at(element: Record, profiles: Floats, xi: float) -> float:
    if element.profile == UNIFORM:
        return float(element.force)
    force = 0.0
    for n in range(PROFILE_TERMS - 1, -1, -1):
        force = force * xi + profiles[element.profile, PRELOAD, n]
    return force


@inner
def sample(
    element: Record,
    profiles: Floats,
    trial: Trial,
    coordinates: Array,
    forces: Array,
    loads: Array | None,
    xi: Floats,
    scratch: Scratch,
    out: Array,
) -> None:
    co, roots = _waves(element, trial, scratch.ends)
    short, coupling, h = is_short(element, roots), edge_coupling(element), 0.5 * element.length
    per_unit, intensity, loaded = inverse(force_unit(element, trial, out)), 0j, False
    ends = scratch.ends[-1]  # of the free solution
    if loads is not None:
        intensity += _loaded_ends(element, profiles, trial, loads[0], scratch)
        loaded = loads[0, 0] != 0.0 or loads[0, 1] != 0.0
    else:
        for i in range(2 * WIDTH):
            ends[i] = 0.0
        if short:
            set_equations(element, profiles, trial, scratch)
    for i in range(WIDTH):
        ends[i], ends[WIDTH + i] = coordinates[i] - ends[i], forces[i] * per_unit - ends[WIDTH + i]
    even, odd = _end_halves(ends, ends[WIDTH:], coupling)
    usual = coefficients(element, trial, out)
    if short:
        _fit_short(element, even, odd, loaded, scratch)
        for point in range(len(xi)):
            state, slope = state_at(element, xi[point], scratch)
            _store(state, slope, out[point])
    elif has_real_roots(usual):
        _sample_long(usual, even, odd, xi, out)
    else:
        _sample_long(co, even, odd, xi, out)
    moment_unit = rigidity(element, trial, out) * (1.0 / h)
    for point in range(len(xi)):
        row = out[point]
        state, slope = (row[DEFLECTION], row[ROTATION], row[FORCE], row[MOMENT]), row[SLOPE]
        if loads is not None and intensity != 0.0 and not short:
            wave = _plus(_NOTHING, intensity, loaded_solution(co, roots, xi[point]))
            state = _plus(state, 1.0, in_type(wave, out))
            slope += fitting(co[0] * wave[1] + co[1] * wave[2], out)
        w, psi, v, m = state
        force = (v - coupling * psi) * moment_unit * (1.0 / h)
        out[point, DEFLECTION], out[point, ROTATION], out[point, SLOPE] = w * h, psi, slope
        out[point, FORCE], out[point, MOMENT] = force, (m - coupling * w) * moment_unit
        preload = trial.load_factor * _preload_at(element, profiles, xi[point])
        out[point, SHEAR] = preload * slope - force


@inner
def wave_scales(element: Record, trial: Trial, typical: Floats) -> tuple[float, float, bool]:
    co, roots = _waves(element, trial, typical)
    if not is_short(element, roots):
        sway, rotation = impedances(co)
        unit = magnitude(force_unit(element, trial, typical))
        typical[0] = typical[2] = unit * sway
        typical[1] = typical[3] = unit * rotation
    r1, r2 = roots.r1, roots.r2
    is_sine = (
        element.profile == UNIFORM and roots.gap.imag == 0.0 and (roots.z1 * roots.z2).real < 0.0
    )
    return max(abs(r1.imag), abs(r2.imag)), max(abs(r1.real), abs(r2.real)), is_sine
