"""The states inside a thin-walled element, by descending through its halves to a short part."""

import math

from eigenspan._arrays import Array, Floats
from eigenspan._compiled.doubled import fitting
from eigenspan._compiled.jit import inner, keep_compact, outlined
from eigenspan._elements.record import (
    BLOCK,
    DEFLECTION,
    FORCE,
    MOMENT,
    ROTATION,
    SHEAR,
    SLOPE,
    Halving,
    Number,
    Record,
    Scratch,
    Trial,
    damped,
)
from eigenspan._elements.thin.equations import (
    LOAD,
    SHEARING,
    SWAY,
    TILT,
    Q,
    arm,
    force_rate,
    rigidity,
    set_equations,
    set_load,
)
from eigenspan._elements.thin.halving import Tree, half_of, plan, slot_of, solve_tree
from eigenspan._elements.thin.series import Part, expand, set_part, start_series

# Rows of `Halving.path`. A force is carried down by balance, since a short part's coordinates
# would not give it to all digits.
_NOW, _HIDDEN, _LEFT, _START_FORCE, _START_AREA, _AREA = range(6)


@outlined
def _solved(
    element: Record, profiles: Floats, trial: Trial, loads: Array | None, work: Halving
) -> Tree:
    keep_compact()
    set_equations(element, profiles, trial, work.equations)
    if loads is not None:
        set_load(element, trial, loads, work.equations)
    tree = plan(element, work.equations)
    solve_tree(tree, 0.0, loads is not None, work)
    return tree


@outlined
def _clamped_forces(
    element: Record, profiles: Floats, trial: Trial, loads: Array, work: Halving | None, out: Array
) -> None:
    keep_compact()
    if work is None:
        return
    tree = _solved(element, profiles, trial, loads, work)
    unit = damped(trial, out) * (4.0 / element.length)
    for i in range(element.width):
        out[i] = work.matrices[1, element.width, i] * unit * math.sqrt(rigidity(element, i // 4))
    for plane in range(1, tree.fields):
        out[SWAY] -= out[4 * plane + SWAY] * arm(element, plane)
        out[TILT] += (out[4 * plane + SHEARING] - out[4 * plane + TILT]) * arm(element, plane)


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
    for i in range(element.width):
        coordinates[i] = 0.0
    _clamped_forces(element, profiles, trial, loads, scratch.halving, forces)


@outlined
def _column(matrix: Array, column: int, coordinates: Array, width: int) -> Number:
    keep_compact()
    total = matrix[width, column]
    for row in range(width):
        total += coordinates[row] * matrix[row, column]
    return total


@outlined
def _set_half(fields: int, side: float, path: Array, out: Array) -> None:
    keep_compact()
    now = path[_NOW]
    for i in range(fields):
        a, whole = 4 * i, (now[4 * i], now[4 * i + 1], now[4 * i + 2], now[4 * i + 3])
        half = half_of(whole, path[_HIDDEN, 2 * i], path[_HIDDEN, 2 * i + 1], side)
        out[a], out[a + 1], out[a + 2], out[a + 3] = half


@inner
def _start(element: Record, coordinates: Array, forces: Array, path: Array) -> None:
    """The whole element's coordinates in the kernels' units, and F at its start in SI."""
    now, start = path[_NOW], path[_START_FORCE]
    for i in range(element.width // 4):
        a, lever, root = 4 * i, arm(element, i), math.sqrt(rigidity(element, i))
        now[a + SWAY] = (coordinates[a + SWAY] - coordinates[SWAY] * lever) * root
        now[a + 1] = coordinates[a + 1] * root
        now[a + TILT] = (coordinates[a + TILT] - coordinates[TILT] * lever) * root
        now[a + SHEARING] = (coordinates[a + SHEARING] + coordinates[TILT] * lever) * root
        net = forces[a + TILT] - forces[a + SHEARING] - forces[a + SWAY]
        start[i] = net * (1.0 / element.length)
        start[0] += start[i] * lever


@outlined
def _descend(element: Record, trial: Trial, tree: Tree, xi: float, work: Halving) -> Part:
    """From `_start`, find the short part that holds ξ, and its series."""
    keep_compact()
    path, n, width, centre = work.path, tree.fields, 4 * tree.fields, 0.0
    for level in range(tree.levels):
        matrix, step = work.matrices[slot_of(tree, level, centre, work)], 0.5 ** (level + 1)
        for hidden in range(2 * n):
            path[_HIDDEN, hidden] = _column(matrix, width + hidden, path[_NOW], width)
        side = 1.0 if xi >= centre else -1.0
        if side > 0.0:
            _set_half(n, -1.0, path, path[_LEFT])
            left = work.matrices[slot_of(tree, level + 1, centre - step, work)]
            unit = damped(trial, path) * (8.0 / (element.length * step) ** 2)
            for i in range(n):
                net = _column(left, 4 * i + SWAY, path[_LEFT], width)
                path[_START_FORCE, i] += net * unit * math.sqrt(rigidity(element, i))
        _set_half(n, side, path, path[_NOW])
        centre += side * step
    part = Part(n, 0.5**tree.levels, centre, tree.order, tree.nodes > 1)
    matrix = work.matrices[slot_of(tree, tree.levels, centre, work)]
    for column in range(width):
        start_series(column, _column(matrix, width + column, path[_NOW], width), work.terms)
    set_part(part, work)
    expand(part, 0, 1, 1.0, work)
    for i in range(n):
        path[_START_AREA, i] = _field_at(part, i, -1.0, work.terms)[3]
    return part


@outlined
def _field_at(
    part: Part, field: int, xi: float, terms: Array
) -> tuple[Number, Number, Number, Number]:
    """Its value, its first two derivatives, and its integral from the middle."""
    keep_compact()
    value = slope = curve = area = fitting(0.0, terms)
    for k in range(part.order - 1, -1, -1):
        curve, slope = curve * xi + slope, slope * xi + value
        value, area = value * xi + terms[k, field], area * xi + terms[k, field] * (1.0 / (k + 1))
    return value, slope, curve * 2.0, area * xi


@inner
def _state(
    element: Record, trial: Trial, part: Part, xi: float, force: float, work: Halving, out: Array
) -> None:
    """ξ is the part's own, and `force` is N there."""
    path, h, damping = work.path, 0.5 * element.length * part.ratio, damped(trial, out)
    for i in range(part.fields):
        value, slope, curve, area = _field_at(part, i, xi, work.terms)
        root, at = math.sqrt(rigidity(element, i)), BLOCK * i
        path[_AREA, i] = area - path[_START_AREA, i]
        out[at + DEFLECTION], out[at + ROTATION] = value * (h / root), slope * (1.0 / root)
        out[at + MOMENT] = curve * damping * (root / h)
    for i in range(part.fields):
        gained = -work.local[LOAD, 0, i] * (xi + 1.0)
        for j in range(part.fields):
            gained += work.local[Q, i, j] * path[_AREA, j]
        unit = damping * (math.sqrt(rigidity(element, i)) / (h * h))
        out[BLOCK * i + FORCE] = path[_START_FORCE, i] + gained * unit
    out[SLOPE] = out[ROTATION]
    out[SHEAR] = out[FORCE] - out[SLOPE] * (force * element.polar)
    for plane in range(1, part.fields):
        at, lever = BLOCK * plane, arm(element, plane)
        out[at + DEFLECTION] += out[DEFLECTION] * lever
        out[at + SLOPE] = out[at + ROTATION] + out[ROTATION] * lever
        out[at + SHEAR] = out[at + FORCE] - out[at + SLOPE] * force
        out[FORCE] -= out[at + FORCE] * lever
        out[SHEAR] -= out[at + SLOPE] * (force * lever)


@outlined
def _sample(
    element: Record,
    profiles: Floats,
    trial: Trial,
    ends: tuple[Array, Array],
    loads: Array | None,
    xi: Floats,
    work: Halving | None,
    out: Array,
) -> None:
    keep_compact()
    if work is None:
        return
    tree, rate = _solved(element, profiles, trial, loads, work), force_rate(element, profiles)
    part = Part(tree.fields, 0.0, 9.0, 0, False)
    for point in range(len(xi)):
        if not abs(xi[point] - part.centre) <= part.ratio:
            _start(element, ends[0], ends[1], work.path)
            part = _descend(element, trial, tree, xi[point], work)
        force = trial.load_factor * (element.force + rate * xi[point])
        own = (xi[point] - part.centre) / part.ratio
        _state(element, trial, part, own, force, work, out[point])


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
    """The twist's FORCE is the torque about the centroid, which the joints feel. Its SHEAR is the
    section's own, GJ φ' - EIw φ''', about the shear centre."""
    _sample(element, profiles, trial, (coordinates, forces), loads, xi, scratch.halving, out)
