"""The greatest motion of a deck while a train crosses it, with no history kept."""

from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Complexes, Floats, Integers
from eigenspan._compiled.jit import inner, large_kernel

ACCELERATION, DEFLECTION = range(2)
PEAK, POINT = range(2)
_LIKELY = 0.7, 0.9  # of the peaks at the speed before
_SLACK = 1.0005  # a sample is looked at only if it could pass the greatest by this much


class Passage(NamedTuple):
    """One train at even steps of its travel, which serve for every speed."""

    poles: Complexes
    drives: Complexes  # B × inputs, by step and pole
    shapes: Floats  # by quantity, each pole's real and then imaginary part, and point of the deck
    reach: Floats  # the greatest size of each of those shapes
    rest: Floats  # the deflection in the modes left out, by every `thinning`-th step and point
    drift: Floats  # at those steps, a bound on how far that has moved in all
    thinning: int


class Runs(NamedTuple):
    """By speed."""

    stride: Integers  # in steps
    stop: Integers
    gains: Complexes  # on z, on the last drive and on the next; by pole


@large_kernel
def add_axles(table: Floats, shifts: Floats, forces: Floats, thinning: int, out: Floats) -> None:
    """Add the rows of `table`, delayed by each axle's steps and times its force.

    `out` has every `thinning`-th row. The table starts and ends with a row of zeros.
    """
    for axle in range(len(shifts)):
        whole = int(np.ceil(shifts[axle]))
        later = forces[axle] * (whole - shifts[axle])
        earlier = forces[axle] - later
        for row in range(-(-whole // thinning), len(out)):
            at = row * thinning - whole
            if at + 1 >= len(table):
                break
            for column in range(table.shape[1]):
                out[row, column] += earlier * table[at, column] + later * table[at + 1, column]


class _Work(NamedTuple):
    states: Complexes
    parts: Floats  # by quantity, the weights of its shapes
    seen: Floats  # those at the last look
    values: Floats  # along the deck


@inner
def _look(passage: Passage, kind: int, step: int, floor: float, work: _Work, out: Floats) -> float:
    """Give the greatest size along the deck, and keep it if it passes `floor`."""
    values, row = work.values, step // passage.thinning
    late = kind * (step - row * passage.thinning) / passage.thinning
    early, before, after = kind - late, passage.rest[row], passage.rest[row + 1]
    for point in range(len(values)):
        values[point] = early * before[point] + late * after[point]
    for part in range(work.parts.shape[1]):
        weight = work.seen[kind, part] = work.parts[kind, part]
        if passage.reach[kind, part] > 0.0:
            shape = passage.shapes[kind, part]
            for point in range(len(values)):
                values[point] += weight * shape[point]
    most = other = 0.0
    half = len(values) // 2
    for point in range(len(values) - half):  # two chains, which a processor runs side by side
        most, other = max(most, abs(values[point])), max(other, abs(values[half + point]))
    most = max(most, other)
    if most > floor:
        where = 0
        while abs(values[where]) < most:
            where += 1
        out[kind, PEAK], out[kind, POINT] = most, where
    return most


@inner
def _cross(
    passage: Passage, stride: int, stop: int, gains: Complexes, work: _Work, out: Floats
) -> None:
    """`out` comes with the peaks to be passed."""
    poles, drives, reach, count = passage.poles, passage.drives, passage.reach, len(passage.poles)
    z, parts, seen = work.states, work.parts, work.seen
    for j in range(count):
        z[j] = 0j
        seen[0, j] = seen[0, count + j] = seen[1, j] = seen[1, count + j] = 0.0
    quick = far = drifted = 0.0  # each as it was at its last look
    row = 0
    for step in range(stride, stop, stride):
        quicker = further = whole = 0.0
        for j in range(count):
            drive = drives[step, j]
            now = gains[0, j] * z[j] + (
                gains[1, j] * drives[step - stride, j] + gains[2, j] * drive
            )
            z[j], rate, k = now, poles[j] * (poles[j] * now + drive), count + j
            parts[0, j], parts[0, k], parts[1, j], parts[1, k] = (
                rate.real,
                rate.imag,
                now.real,
                now.imag,
            )
            whole += reach[0, j] * abs(rate.real) + reach[0, k] * abs(rate.imag)
            quicker += reach[0, j] * abs(rate.real - seen[0, j]) + reach[0, k] * abs(
                rate.imag - seen[0, k]
            )
            further += reach[1, j] * abs(now.real - seen[1, j]) + reach[1, k] * abs(
                now.imag - seen[1, k]
            )
        while (row + 1) * passage.thinning <= step:
            row += 1
        if min(quick + quicker, whole) > _SLACK * out[ACCELERATION, PEAK]:
            quick = _look(passage, ACCELERATION, step, out[ACCELERATION, PEAK], work, out)
        if far + further + passage.drift[row + 1] - drifted > _SLACK * out[DEFLECTION, PEAK]:
            far = _look(passage, DEFLECTION, step, out[DEFLECTION, PEAK], work, out)
            drifted = passage.drift[row]


@large_kernel
def greatest_motions(passage: Passage, runs: Runs, out: Floats) -> None:
    """Fill `out` by speed, quantity, and PEAK and POINT.

    The deck is looked at only when the change since the last look could have made a new peak.
    A crossing first looks for peaks near those at the speed before.
    """
    count = len(passage.poles)
    parts, seen = np.zeros((2, 2 * count)), np.zeros((2, 2 * count))
    work = _Work(np.zeros(count, np.complex128), parts, seen, np.zeros(passage.shapes.shape[2]))
    for run in range(len(out)):
        found = out[run]
        for kind in range(2):
            found[kind, PEAK], found[kind, POINT] = _LIKELY[kind] * out[run - 1, kind, PEAK], -1.0
        for _ in range(2):
            _cross(passage, runs.stride[run], runs.stop[run], runs.gains[run], work, found)
            if min(found[0, POINT], found[1, POINT]) >= 0.0:
                break
            for kind in range(2):
                if found[kind, POINT] < 0.0:
                    found[kind, PEAK] = found[kind, POINT] = 0.0
