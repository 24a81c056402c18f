"""An endless frame over all phase shifts between its bays: extremes, and stability."""

import math
from collections.abc import Callable

import numpy as np

from eigenspan._analysis.problems import AnyModel, buckled, buckling_problem
from eigenspan._arrays import Floats
from eigenspan._assembly.frame import assemble_frame
from eigenspan._assembly.frame_loading import static_preloads
from eigenspan._model.frames.frame import FrameModel
from eigenspan._solver.structure import in_compression

PHASES = np.linspace(0.0, math.pi, 37)
_TOUCHING = 1e-9


def extreme(branch: Callable[[float], float], phases: Floats, values: Floats, sign: float) -> float:
    """The least of sign × the branch. Its ends are stationary; between them it is refined."""
    from scipy.optimize import minimize_scalar

    best = int(np.argmin(sign * values))
    if best in (0, len(phases) - 1) or np.ptp(values) <= _TOUCHING * values.max():
        return float(values[best])
    bounds = phases[best - 1], phases[best + 1]
    found = minimize_scalar(lambda x: sign * branch(x), bounds=bounds, options={"xatol": 1e-10})
    return sign * min(float(found.fun), sign * float(values[best]))


def _least_factor(model: AnyModel) -> float:
    """The buckling factor at the weakest phase; infinite unless endless and in compression."""
    if not isinstance(model, FrameModel) or not model.images:
        return math.inf
    preloads = static_preloads(model)
    if not in_compression(assemble_frame(model, preloads).structure.elements):
        return math.inf

    def factor(phase: float) -> float:
        structure = assemble_frame(model, preloads, phase).structure
        return float(buckling_problem(model, structure).lowest(1).values[0])

    return extreme(factor, PHASES, np.array([factor(phase) for phase in PHASES]), 1.0)


def refuse_if_buckled(model: AnyModel) -> None:
    if (factor := _least_factor(model)) <= 1.0:
        raise buckled(model, factor)


def weaker_phase(model: AnyModel, in_phase: float) -> tuple[str, ...]:
    if (factor := _least_factor(model)) >= in_phase * (1.0 - _TOUCHING):
        return ()
    return (
        f"The endless frame buckles at a factor of {factor:.7g}, with its bays out of phase. "
        "The results here have all bays in phase; repeat a longer stretch to see the weaker shape.",
    )
