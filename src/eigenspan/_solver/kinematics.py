"""Rigid-body motions and mechanisms, found from geometry and never from a small eigenvalue."""

from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._elements.kinds import (
    tilt_rows,
)
from eigenspan._elements.record import (
    Trial,
)
from eigenspan._solver.kernels.factor import hold_free_motions
from eigenspan._solver.kernels.measures import MOVES_MASS, RESISTED
from eigenspan._solver.kernels.sparse import row_sizes
from eigenspan._solver.structure import times
from eigenspan._solver.system import System

_NEGLIGIBLE = 1e-11


class Settled(NamedTuple):
    """A system without the motions that have neither stiffness nor mass, which are no modes."""

    system: System
    free: Floats  # motions at zero frequency, in the system's freedoms
    idle: Floats  # the motions taken out, in the freedoms that the system had before
    topples: bool  # compression drives a motion that nothing else resists
    before: System
    safely_stiff: bool = False  # known to be stable, and far from any mechanism
    preload_lever: float = 1.0  # of the motions that tension alone resists

    def lever(self) -> float:
        return 1.0 if self.safely_stiff else min(weakest_lever(self.before), self.preload_lever)


def unstrained_motions(system: System) -> Floats:
    """An orthonormal basis of the motions that strain nothing."""
    weights = system.measures[RESISTED]
    if not hold_free_motions(system.layout, system.pattern, weights, system.work):
        return np.zeros((0, system.size))
    held = np.flatnonzero(system.work.per_pivot[:, 0] == 0.0)
    motions = np.zeros((len(held), system.size))
    for motion, freedom in zip(motions, held, strict=True):
        motion[freedom] = 1.0
        misfit = -times(system.rows, motion)
        motion[freedom] = 0.0
        system.solve(motion, misfit, np.zeros_like(misfit))
        motion[freedom] = 1.0
    return np.linalg.qr(motions.T)[0].T


def unstrained_state(system: System, motions: Floats, load_factor: float) -> tuple[Floats, Floats]:
    """Natural coordinates and forces of such motions. Only a tilted preload makes a force."""
    coordinates = times(system.rows, motions) * (system.measures[RESISTED] == 0.0)
    tilts, forces = tilt_rows(system.elements), np.zeros_like(coordinates)
    stiffness, first = system.stiffness(Trial(0.0, load_factor)), system.first[system.owner[tilts]]
    for place in range(stiffness.shape[1]):
        inside = place < system.elements["width"][system.owner[tilts]]
        rows, tilt = first[inside] + place, tilts[inside]
        np.add.at(forces.T, rows, (stiffness[rows, tilt - first[inside]] * coordinates[:, tilt]).T)
    return coordinates, forces


def _split_by_effect(motions: Floats, effects: Floats, scale: float) -> tuple[Floats, Floats]:
    """Combine orthonormal motions into those with no effect, and the rest."""
    if not len(motions):
        return motions, motions
    square = np.linalg.qr(effects.T, mode="r")
    _, sizes, combinations = np.linalg.svd(square)
    rank = int(np.sum(sizes > _NEGLIGIBLE * scale))
    return combinations[rank:] @ motions, combinations[:rank] @ motions


def _split_by_preload(
    system: System, motions: Floats, load_factor: float
) -> tuple[Floats, bool, float]:
    """The motions that leave the preload in balance, whether it drives any of the others, and
    the weakest lever by which it holds them."""
    _, forces = unstrained_state(system, motions, load_factor)
    elements = system.elements
    if not len(rows := tilt_rows(elements)):
        return motions, False, 1.0
    bars, tilt_sizes = system.owner[rows], row_sizes(system.rows)[rows]
    preloads = np.abs(load_factor * elements["force"][bars]) * elements["length"][bars]
    # A true tilt is about 1/length, and the rounding in one is in proportion to its row.
    tilts = 1.0 / elements["length"].max() + 1e-3 * tilt_sizes
    scale = float(np.max(preloads * tilt_sizes * tilts, initial=0.0))
    if scale == 0.0:
        return motions, False, 1.0
    balanced, rest = _split_by_effect(motions, times(system.layout.columns, forces), scale)
    coordinates, forces = unstrained_state(system, rest, load_factor)
    energies = np.linalg.eigvalsh(coordinates @ forces.T)
    compressed = load_factor * elements["force"][system.owner] < 0.0
    terms = np.max(np.abs(coordinates * compressed) @ np.abs(forces).T, initial=0.0)
    topples = bool(terms > 0.0 and np.any(energies <= _NEGLIGIBLE * terms))
    weakest = float(np.min(energies / np.abs(energies).max(initial=1e-300), initial=1.0))
    return balanced, topples, max(weakest, _NEGLIGIBLE**2) ** 0.5


def freedoms_that_stop(motions: Floats) -> list[int]:
    """One freedom for each motion; holding them all stops every combination."""
    motions, chosen = motions.copy(), []
    for motion in motions:
        chosen.append(int(np.argmax(np.abs(motion))))
        motions -= np.outer(motions[:, chosen[-1]] / motion[chosen[-1]], motion)
    return chosen


def settle(system: System, load_factor: float) -> Settled:
    if system.fronts and system.factorisation.is_safely_definite(Trial(0.0, load_factor)):
        nothing = np.zeros((0, system.size))
        return Settled(system, nothing, nothing, False, system, safely_stiff=True)
    free, topples = unstrained_motions(system), False
    if not len(free):
        return Settled(system, free, free, topples, system)
    free, topples, lever = _split_by_preload(system, free, load_factor)
    inertia = times(system.rows, free) * np.sqrt(system.measures[MOVES_MASS])
    idle, free = _split_by_effect(free, inertia, 1.0)
    held = freedoms_that_stop(idle)
    if held:
        free = np.delete(free - free[:, held] @ np.linalg.solve(idle[:, held], idle), held, axis=1)
    return Settled(system.holding(held), free, idle, topples, system, preload_lever=lever)


def lumped_mode_count(system: System) -> int:
    """The rank of the mass matrix: the number of modes, when no element has any of its own."""
    weights = system.measures[MOVES_MASS]
    return system.size - hold_free_motions(system.layout, system.pattern, weights, system.work)


def weakest_lever(system: System) -> float:
    """About the least strain that a motion of unit size can cause, if it causes any."""
    weights, columns = system.measures[RESISTED], system.layout.columns
    hold_free_motions(system.layout, system.pattern, weights, system.work)
    diagonal = times(columns._replace(value=columns.value**2), weights)
    ratios = system.work.per_pivot[:, 0] * diagonal
    return float(ratios.max(initial=1.0) ** -0.5)
