"""Warn where open sections twist, since the stiffness that warping adds is left out.

Over a length L between restraints, warping adds about EIw (π/L)² to GJ. The roots are found again
with that, and those that it raises are the ones in doubt.
"""

import math

import numpy as np

from eigenspan._analysis.doubts.shear import NOTICEABLE
from eigenspan._arrays import Floats
from eigenspan._assembly.frame import TORSION, FrameAssembly
from eigenspan._errors import listing, shown
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.gaps import connected_parts
from eigenspan._model.frames.joints import PER_NODE
from eigenspan._solver.roots.bracketing import Roots
from eigenspan._solver.roots.large import vibration_solver

MOST_COMPARED = 200  # modes


def has_open_sections(model: FrameModel) -> bool:
    return model.geometry.in_space and any(section.warping_rigidity for section in model.sections)


def _unbraced_lengths(model: FrameModel) -> Floats:
    """By member, the length of the run that it is in: a node that only divides one is no brace."""
    geometry = model.geometry
    ends = geometry.ends.ravel()
    divides = np.bincount(ends, minlength=len(geometry.nodes)) == 2
    divides[[freedom // PER_NODE for freedom in model.joints.held if freedom % PER_NODE >= 3]] = (
        False
    )
    order = np.argsort(ends, kind="stable")
    pairs = (order[divides[ends[order]]] // 2).reshape(-1, 2)
    cosines = np.sum(geometry.axes[pairs[:, 0], 0] * geometry.axes[pairs[:, 1], 0], axis=1)
    run = connected_parts(len(geometry.lengths), pairs[np.abs(cosines) > 0.9].tolist())
    return np.bincount(run, geometry.lengths).astype(np.float64)[run]


def warping_warning(assembly: FrameAssembly, spectrum: Roots) -> tuple[str, ...]:
    model, structure, values = assembly.model, assembly.structure, spectrum.values
    if not len(values) or values[-1] == 0.0:
        return ()
    rigidities = np.array([section.warping_rigidity for section in model.sections])
    members = np.flatnonzero(rigidities)
    twisting, elements = assembly.elements_of(members, TORSION), structure.elements.copy()
    elements["stiffness"][twisting] += (rigidities * (math.pi / _unbraced_lengths(model)) ** 2)[
        members
    ]
    variations = {i: along for i, along in structure.variations.items() if i not in twisting}
    stiffened = vibration_solver(structure._replace(elements=elements, variations=variations))
    rise = (1.0 + NOTICEABLE) ** 2
    if (wanted := spectrum.skipped + len(values)) > MOST_COMPARED and spectrum.skipped:
        raised = np.array([stiffened.count(rise * values[0]) <= spectrum.skipped])
    else:
        compared = stiffened.lowest(min(wanted, MOST_COMPARED)).values[spectrum.skipped :]
        raised = compared > rise * values[: len(compared)]
    if not raised.any():
        return ()
    keys = model.description["members"]
    names = dict.fromkeys(keys[i].get("section") or model.geometry.member_names[i] for i in members)
    first = int(raised.argmax())
    return (
        f"Open sections ({listing(map(shown, names), 3)}) twist in the modes from about number "
        f"{spectrum.skipped + first + 1} ({math.sqrt(values[first]) / (2.0 * math.pi):.4g} Hz) on. "
        "Restrained warping is left out, so those modes are too low, often by half. If a slab or "
        "bracing stops the twist, hold it in the model; otherwise take them as lower bounds.",
    )
