"""Power-series solutions of a short bar's equations (see `equations`), about its middle.

This serves uniform elements whose waves are longer than themselves, where closed forms cancel,
and every piece whose properties vary. Such an element has no clamped mode below the trial.
"""

from eigenspan._arrays import Array, Floats
from eigenspan._compiled.doubled import fitting, inverse
from eigenspan._compiled.jit import inner
from eigenspan._elements.bar.equations import (
    WIDTH,
    State,
    coefficients,
    in_type,
    rigidity,
)
from eigenspan._elements.record import (
    FLEXIBILITY,
    FOUNDATION,
    MASS,
    PRELOAD,
    PROFILE_TERMS,
    ROTARY,
    SERIES_TERMS,
    SHEAR_FLEXIBILITY,
    UNIFORM,
    Number,
    Record,
    Scratch,
    Trial,
    damped,
)

_UNIFORM_ORDER = 20  # 1/20! is below rounding

# Rows of `Scratch.equations`: a, f, p, q, 1 - a, EI₀/EI, the load and the mass.
_A, _F, _P, _Q, _B, _C, _LOAD, _MASS = range(8)


@inner
def _set_varying(element: Record, profile: Floats, trial: Trial, out: Array) -> None:
    h2 = 0.25 * element.length * element.length
    softening = inverse(damped(trial, out))
    unit = h2 * inverse(rigidity(element, trial, out))
    stretch = out[_LOAD]  # N/GA, in a row that is filled later
    for n in range(element.terms):
        out[_MASS, n] = profile[MASS, n]
        out[_Q, n] = (profile[FOUNDATION, n] - profile[MASS, n] * trial.omega_squared) * h2 * unit
        stretch[n] = 0.0
        for k in range(n + 1):
            stretch[n] += profile[PRELOAD, k] * profile[SHEAR_FLEXIBILITY, n - k]
        stretch[n] *= trial.load_factor * softening
        b = stretch[n]
        for k in range(1, n + 1):
            b -= stretch[k] * out[_B, n - k]
        out[_B, n] = b * inverse(1.0 + stretch[0])
        out[_A, n] = -out[_B, n] if n else inverse(1.0 + stretch[0])
        f = p = fitting(0.0, out)
        for k in range(n + 1):
            f += out[_A, k] * profile[SHEAR_FLEXIBILITY, n - k]
            p += out[_A, k] * profile[PRELOAD, n - k]
        out[_F, n] = f * (element.stiffness / h2)
        out[_P, n] = (trial.load_factor * p - profile[ROTARY, n] * trial.omega_squared) * unit
        out[_C, n] = profile[FLEXIBILITY, n] * element.stiffness


@inner
def set_equations(element: Record, profiles: Floats, trial: Trial, scratch: Scratch) -> None:
    out = scratch.equations
    if element.profile != UNIFORM:
        _set_varying(element, profiles[element.profile], trial, out)
        return
    out[_A, 0], out[_F, 0], out[_P, 0], out[_Q, 0] = coefficients(element, trial, out)
    stretch = trial.load_factor * element.force * element.shear_flexibility
    out[_B, 0] = out[_A, 0] * stretch * inverse(damped(trial, out))
    out[_C, 0] = 1.0
    out[_MASS, 0] = element.mass


@inner
def set_load(per_length: complex, per_mass: complex, scratch: Scratch) -> None:
    for n in range(PROFILE_TERMS):
        scratch.equations[_LOAD, n] = per_mass * scratch.equations[_MASS, n]
    scratch.equations[_LOAD, 0] += per_length


@inner
def _extent(element: Record) -> tuple[int, int]:
    """How many terms the equations have, and how many their solutions need."""
    return element.terms, _UNIFORM_ORDER if element.profile == UNIFORM else SERIES_TERMS


@inner
def expand(element: Record, middle: State, load: float, scratch: Scratch) -> None:
    """Fill `terms` with the solution that has the given state at ξ = 0."""
    co, y = scratch.equations, scratch.terms
    degree, order = _extent(element)
    y[0, 0], y[0, 1], y[0, 2], y[0, 3] = w0, psi0, v0, m0 = middle
    a, f, c, q, p = co[_A, 0], co[_F, 0], co[_C, 0], co[_Q, 0], co[_P, 0]
    for n in range(order - 1):
        w, psi, v, m = a * psi0 + f * v0, c * m0, q * w0, p * psi0 - a * v0
        if load != 0.0 and n < degree:
            v -= load * co[_LOAD, n]
        for k in range(1, min(n + 1, degree)):
            j = n - k
            w += co[_A, k] * y[j, 1] + co[_F, k] * y[j, 2]
            psi += co[_C, k] * y[j, 3]
            v += co[_Q, k] * y[j, 0]
            m += co[_P, k] * y[j, 1] - co[_A, k] * y[j, 2]
        share = 1.0 / (n + 1)
        w0, psi0, v0, m0 = w * share, psi * share, v * share, m * share
        y[n + 1, 0], y[n + 1, 1], y[n + 1, 2], y[n + 1, 3] = w0, psi0, v0, m0


@inner
def _tail(y: Array, start: int, order: int) -> State:
    """The sum of every second term from `start`."""
    w = psi = v = m = fitting(0.0, y)
    for n in range(start, order, 2):
        w, psi, v, m = w + y[n, 0], psi + y[n, 1], v + y[n, 2], m + y[n, 3]
    return w, psi, v, m


@inner
def record_ends(element: Record, scratch: Scratch, out: Array) -> None:
    """Write the natural coordinates and forces of the solution in `terms`.

    The leading terms that cancel in a rigid rotation are cancelled by algebra, not by rounding.
    """
    co, y = scratch.equations, scratch.terms
    _, order = _extent(element)
    even, odd = _tail(y, 2, order), _tail(y, 3, order)
    w, psi, v, m = y[0, 0], y[0, 1], y[0, 2], y[0, 3]
    out[0], out[1], out[2] = w + even[0], y[1, 1] + odd[1], y[1, 0] + odd[0]
    out[3] = (co[_B, 0] * psi - co[_F, 0] * v) + (even[1] - odd[0])
    out[4], out[5], out[7] = y[1, 2] + odd[2], m + even[3], y[1, 3] + odd[3]
    out[6] = (co[_P, 0] * psi + co[_B, 0] * v) + (even[2] + odd[3])


@inner
def middle_state(parts: State) -> State:
    """The middle state whose part i chiefly drives natural coordinate i."""
    c0, c1, c2, c3 = parts
    return c0, c2, c3, c1


@inner
def record_unit_solutions(element: Record, scratch: Scratch) -> None:
    """Fill a row of `ends` for each unit state at the middle."""
    for i in range(WIDTH):
        unit = in_type(
            (1.0 * (i == 0), 1.0 * (i == 1), 1.0 * (i == 2), 1.0 * (i == 3)), scratch.ends
        )
        expand(element, middle_state(unit), 0.0, scratch)
        record_ends(element, scratch, scratch.ends[i])


@inner
def reduce_rows(rows: Array) -> Number:
    """Combine the first rows until their first columns are the identity; give the determinant.

    No pivoting: the columns are near a diagonal already, and their order keeps small entries true.
    """
    determinant = fitting(1.0, rows)
    for i in range(WIDTH):
        determinant *= rows[i, i]
        share = inverse(rows[i, i])
        for column in range(2 * WIDTH):
            rows[i, column] *= share
        for j in range(WIDTH):
            share = rows[j, i]
            if j != i and share != 0.0:
                for column in range(2 * WIDTH):
                    rows[j, column] -= share * rows[i, column]
    return determinant


@inner
def state_at(element: Record, xi: float, scratch: Scratch) -> tuple[State, complex]:
    """The state and dw/dx at ξ of the solution in `terms`."""
    y = scratch.terms
    w = psi = v = m = slope = fitting(0.0, y)
    for n in range(_extent(element)[1] - 1, -1, -1):
        slope = slope * xi + w
        w, psi, v, m = w * xi + y[n, 0], psi * xi + y[n, 1], v * xi + y[n, 2], m * xi + y[n, 3]
    return (w, psi, v, m), slope
