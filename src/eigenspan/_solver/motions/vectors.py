"""Mode vectors at known roots, by inverse iteration."""

from itertools import pairwise

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._elements.kinds import each_kind
from eigenspan._elements.record import Trial
from eigenspan._progress import report
from eigenspan._solver.kernels.iteration import ROUNDS, iterate, set_scales, simple_vectors
from eigenspan._solver.kinematics import Settled, unstrained_state
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.system import System

EQUAL = 1e-11  # roots this close are one repeated root
_OFF_ROOT = 3e-14  # keeps the factors finite


def runs(values: Floats, gap: float) -> list[slice]:
    """Split ascending values wherever neighbours differ by more than the relative gap."""
    breaks = np.flatnonzero(values[1:] - values[:-1] > gap * values[1:]) + 1
    return [slice(*ends) for ends in pairwise([0, *breaks.tolist(), len(values)]) if ends[1]]


def trials_at(values: Floats, *, buckling: bool) -> Floats:
    trials = np.zeros((len(values), len(Trial._fields)))
    trials[:, 1] = 1.0
    trials[:, int(buckling)] = values
    return trials


def zero_modes(settled: Settled) -> Motion:
    """The motions at zero frequency."""
    system, free, *_ = settled
    trials, state = np.tile(Trial(0.0), (len(free), 1)), unstrained_state(system, free, 1.0)
    return Motion(system.pieces, trials, system.structure_freedoms(free), *state)


def _softening_rates(system: System, buckling: bool) -> Floats:
    """Roughly how fast each coordinate's stiffness falls as s grows."""
    rates = np.zeros(len(system.owner))
    for kind, chosen in each_kind(system.elements["kind"]):
        rates[chosen[system.owner]] = kind.softening(system.elements[chosen], buckling).ravel()
    return rates


def _repeated(system: System, trial: Trial, s: float, rates: Floats, out: list[Floats]) -> None:
    """Fill in the freedoms, coordinates and forces of a repeated root's vectors."""
    scales, fixed = np.zeros((2, len(rates))), (system.layout, system.pattern, system.work)
    set_scales(system.layout, trial, s, rates, scales)
    system.count(trial)
    scaled = np.random.default_rng(1953).standard_normal((len(out[0]), *scales.shape))
    for _ in range(ROUNDS):
        for case in zip(scaled, *out, strict=True):
            iterate(*fixed, scales, *case)
        basis, triangle = np.linalg.qr(scaled.reshape(len(scaled), -1).T)
        scaled = np.ascontiguousarray(basis.T).reshape(scaled.shape)
    for array in out:
        array[:] = np.linalg.inv(triangle.T) @ array


def iterated_vectors(values: Floats, system: System, *, buckling: bool) -> Motion:
    """For ascending roots above zero."""
    rates, roots = _softening_rates(system, buckling), values * (1.0 + _OFF_ROOT)
    count, step, start = len(values), 1 + system.counts_per_slice() // 4, 0
    trials = trials_at(roots, buckling=buckling)
    out = [np.zeros((count, size)) for size in (system.size, len(rates), len(rates))]
    repeated = [equal for equal in runs(values, EQUAL) if equal.stop - equal.start > 1]
    fixed = system.layout, system.pattern, system.scratch, system.work, rates
    for equal in [*repeated, slice(count, count)]:
        for begin in range(start, equal.start, step):
            part = slice(begin, min(begin + step, equal.start))
            simple_vectors(*fixed, roots[part], trials[part], *(array[part] for array in out))
            report("Finding shapes", part.stop, count)
        if (start := equal.stop) > equal.start:
            trials[equal] = trials[start - 1]
            trial = Trial(*trials[start - 1].tolist())
            _repeated(system, trial, roots[start - 1], rates, [array[equal] for array in out])
            report("Finding shapes", start, count)
    return Motion(system.pieces, trials, system.structure_freedoms(out[0]), out[1], out[2])
