"""The factorisation in double-double arithmetic: slow on a large system, but trusted."""

from typing import TYPE_CHECKING

from eigenspan._arrays import Array, Floats
from eigenspan._elements.kinds import new_scratch
from eigenspan._elements.record import Trial
from eigenspan._progress import report
from eigenspan._solver.kernels import factor

if TYPE_CHECKING:
    from eigenspan._solver.system import System


class DoubledFactorisation:
    def __init__(self, system: "System") -> None:
        self._system = system

    def count(self, trial: Trial) -> float:
        return self._system.count(trial)[0]

    def solve(self, trials: Floats, freedoms: Array, coordinates: Array, forces: Array) -> None:
        system, dtype = self._system, forces.dtype.type
        fixed = system.layout, system.pattern, new_scratch(system.elements, dtype)
        work, step = factor.new_work(*fixed[:2], dtype), 1 + system.counts_per_slice() // 4
        for start in range(0, len(trials), step):
            part = slice(start, start + step)
            factor.solve_trials(
                *fixed, work, trials[part], freedoms[part], coordinates[part], forces[part]
            )
            report("Solving", min(part.stop, len(trials)), len(trials))

    def is_safely_definite(self, trial: Trial) -> bool:
        return False  # it has the digits to find mechanisms from the geometry instead
