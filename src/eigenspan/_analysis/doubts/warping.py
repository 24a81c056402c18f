"""Warn where open sections twist, since the stiffness that warping adds is left out."""

import math

import numpy as np

from eigenspan._analysis.doubts.shear import NOTICEABLE
from eigenspan._errors import listing, shown
from eigenspan._solver.roots.problem import Eigenproblem, Roots

MOST_COMPARED = 200  # modes


def warping_warning(stiffened: Eigenproblem, names: list[str], roots: Roots) -> tuple[str, ...]:
    """`stiffened` has an estimate of the warping stiffness of the sections with these names."""
    if not len(values := roots.values) or values[-1] == 0.0:
        return ()
    rise = (1.0 + NOTICEABLE) ** 2
    if (wanted := roots.skipped + len(values)) > MOST_COMPARED and roots.skipped:
        raised = np.array([stiffened.count(rise * values[0]) <= roots.skipped])
    else:
        compared = stiffened.lowest(min(wanted, MOST_COMPARED)).values[roots.skipped :]
        raised = compared > rise * values[: len(compared)]
    if not raised.any():
        return ()
    first = int(raised.argmax())
    return (
        f"Open sections ({listing(map(shown, names), 3)}) twist in the modes from about number "
        f"{roots.skipped + first + 1} ({math.sqrt(values[first]) / (2.0 * math.pi):.4g} Hz) on. "
        "Restrained warping is left out, so those modes are too low, often by half. It needs "
        "warping = true on the frame, and an Iw on any section that is given by numbers. If a slab "
        "or bracing stops the twist, hold it in the model.",
    )
