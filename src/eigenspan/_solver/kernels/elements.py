"""Loops over a table of elements, each of which is asked through its kind."""

import numpy as np

from eigenspan._arrays import Array, Floats, Integers
from eigenspan._compiled.jit import allocating_kernel, inner, kernel
from eigenspan._elements.kinds import STATE_COLUMNS, particular, sample, stiffness, wave_scales
from eigenspan._elements.record import Record, Scratch, Trial


@inner
def trial_of(row: Floats) -> Trial:
    return Trial(row[0], row[1], row[2], row[3])


@inner
def evaluate(
    element: Record, profiles: Floats, trial: Trial, scratch: Scratch
) -> tuple[float, float]:
    """Fill `scratch.stiffness`. Give the clamped count, and a size that cancels the poles."""
    for i in range(element.width):
        for j in range(element.width):
            scratch.stiffness[i, j, 0] = scratch.stiffness[i, j, 1] = 0.0
    return stiffness(element, profiles, trial, scratch)


@kernel
def element_stiffnesses(
    elements: Record, profiles: Floats, trial: Trial, scratch: Scratch, out: Array, counts: Floats
) -> None:
    """Fill S in plain precision, by coordinate and place, and each element's clamped count."""
    first = 0
    for e in range(len(elements)):
        counts[e], _ = evaluate(elements[e], profiles, trial, scratch)
        for i in range(elements[e].width):
            for j in range(elements[e].width):
                out[first + i, j] = scratch.stiffness[i, j, 0]
        first += elements[e].width


@kernel
def particular_solutions(
    elements: Record,
    profiles: Floats,
    trials: Floats,
    loads: Array,
    scratch: Scratch,
    coordinates: Array,
    forces: Array,
) -> None:
    """Fill in the natural coordinates and forces of one solution under each element's loads.

    The arrays are by case and row, and the last two come as zeros.
    """
    for case in range(len(trials)):
        trial, first = trial_of(trials[case]), 0
        for e in range(len(elements)):
            last, is_loaded = first + elements[e].width, False
            for row in range(first, last):
                is_loaded |= loads[case, row, 0] != 0.0 or loads[case, row, 1] != 0.0
            if is_loaded:
                own, ends = loads[case, first:last], coordinates[case, first:last]
                particular(
                    elements[e], profiles, trial, own, scratch, ends, forces[case, first:last]
                )
            first = last


@allocating_kernel
def sample_states(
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
    """States in SI by case, point and column. Quickest with each element's points together."""
    out = np.zeros((len(trials), len(where), STATE_COLUMNS), forces.dtype)
    for case in range(len(trials)):
        trial, start = trial_of(trials[case]), 0
        while start < len(where):
            index, stop = where[start], start + 1
            while stop < len(where) and where[stop] == index:
                stop += 1
            rows = slice(first[index], first[index] + elements[index].width)
            own = None if loads is None else loads[case, rows]
            ends = coordinates[case, rows], forces[case, rows]
            sample(
                elements[index],
                profiles,
                trial,
                ends[0],
                ends[1],
                own,
                xi[start:stop],
                scratch,
                out[case, start:stop],
            )
            start = stop
    return out


@allocating_kernel
def all_wave_scales(elements: Record, trial: Trial) -> tuple[Floats, Floats]:
    """By element, its rates of oscillation and of decay; and by coordinate, as `Kernels` says."""
    rows = 0
    for e in range(len(elements)):
        rows += elements[e].width
    rates, typical, first = np.zeros((len(elements), 2)), np.zeros(rows), 0
    for e in range(len(elements)):
        rates[e, 0], rates[e, 1] = wave_scales(elements[e], trial, typical[first:])
        first += elements[e].width
    return rates, typical
