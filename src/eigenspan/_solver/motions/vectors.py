"""Mode vectors at known roots, by inverse iteration on coordinates and forces together.

Loads alone cannot excite a mode that leaves every joint at rest. So long elements are also
given a misfit between their ends and the joints, which reaches their own clamped modes.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._elements.kinds import each_kind
from eigenspan._elements.record import Trial
from eigenspan._solver.kernels.elements import all_wave_scales
from eigenspan._solver.kinematics import Settled, unstrained_state
from eigenspan._solver.motions.motion import Motion, joined
from eigenspan._solver.system import System

# For each run of nearby roots: independent vectors, and the runs of equal roots among them.
Clusters: TypeAlias = Iterator[tuple[Motion, list[slice]]]

EQUAL = 1e-11  # roots this close are one repeated root
_OFF_ROOT = 3e-14  # keeps the factors finite
_ROUNDS = 3
_NEAR = 1e-5  # roots this close have vectors that rounding mixes


def runs(values: Floats, gap: float) -> list[slice]:
    """Split ascending values wherever neighbours differ by more than the relative gap."""
    breaks = np.flatnonzero(np.diff(values) > gap * values[1:]) + 1
    return [slice(*ends) for ends in pairwise([0, *breaks.tolist(), len(values)]) if ends[1]]


def _softening_rates(system: System, buckling: bool) -> Floats:
    """Roughly how fast each coordinate's stiffness falls as s grows."""
    rates = np.zeros(len(system.owner))
    for kind, chosen in each_kind(system.elements["kind"]):
        rates[chosen[system.owner]] = kind.softening(system.elements[chosen], buckling).ravel()
    return rates


def _iterate(system: System, trial: Trial, weights: Floats, multiplicity: int) -> Motion:
    _, typical = all_wave_scales(system.elements, trial)
    is_long = typical > 0.0
    coordinate_scale = np.sqrt(np.where(is_long, np.minimum(weights, typical), weights))
    force_scale = coordinate_scale * is_long / np.where(is_long, typical, 1.0)
    scales = np.stack((coordinate_scale, force_scale))

    system.count(trial)
    shape = (multiplicity, *scales.shape)
    scaled = np.random.default_rng(1953).standard_normal(shape)
    for _ in range(_ROUNDS):
        freedoms = np.zeros((multiplicity, system.size))
        forces, coordinates = (scaled * scales).transpose(1, 0, 2).copy()
        forces *= -1.0  # a force in an element is a load of the opposite sign on its joints
        for case in zip(freedoms, coordinates, forces, strict=True):
            system.solve(*case)
        scaled = np.stack((coordinates, forces), axis=1) * scales
        basis, triangle = np.linalg.qr(scaled.reshape(multiplicity, -1).T)
        scaled = basis.T.reshape(shape)
    trials = np.tile(trial, (multiplicity, 1))
    motion = Motion(system.pieces, trials, system.structure_freedoms(freedoms), coordinates, forces)
    return motion.combined(np.linalg.inv(triangle.T))


def clusters(
    values: Floats, settled: Settled, load_factor: float, elastic: Callable[[slice], Motion]
) -> Clusters:
    """`elastic` gives the vectors of one run of equal roots above zero."""
    system, free, *_ = settled

    def vectors(equal: slice) -> Motion:
        if values[equal.start] > 0.0:
            return elastic(equal)
        trials = np.tile(Trial(0.0, load_factor), (len(free), 1))
        state = unstrained_state(system, free, load_factor)
        return Motion(system.pieces, trials, system.structure_freedoms(free), *state)

    for near in runs(values, _NEAR):
        groups = runs(values[near], EQUAL)
        places = (slice(near.start + group.start, near.start + group.stop) for group in groups)
        yield joined([vectors(place) for place in places]), groups


def iterated_clusters(
    values: Floats, settled: Settled, trial_at: Callable[[float], Trial], *, buckling: bool
) -> Clusters:
    rates = _softening_rates(settled.system, buckling)

    def elastic(equal: slice) -> Motion:
        s = float(values[equal][-1]) * (1.0 + _OFF_ROOT)
        return _iterate(settled.system, trial_at(s), s * rates, equal.stop - equal.start)

    return clusters(values, settled, trial_at(0.0).load_factor, elastic)
