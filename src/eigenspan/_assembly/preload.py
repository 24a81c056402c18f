"""The forces that static loads cause in a frame, by first-order statics."""

from collections.abc import Iterator

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._assembly.constraints import link_relations
from eigenspan._assembly.equilibrium import constraint_forces
from eigenspan._assembly.frame import FrameAssembly, Preloads, assemble_frame
from eigenspan._assembly.frame_loading import frame_loading, indeterminate_spans, unresisted
from eigenspan._assembly.members import AXIAL
from eigenspan._assembly.rigid_motions import rigid_elements
from eigenspan._assembly.softening import PartForces, softening
from eigenspan._elements.kinds import first_rows
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.load_keys import FrameLoad
from eigenspan._model.frames.strokes import PER_NODE
from eigenspan._model.reading.units import GRAVITY
from eigenspan._solver.motions.motion import end_forces
from eigenspan._solver.motions.steady_state import UnresistedError, static_motion

_ROUNDING = 1e-11  # a force this small, beside the largest, is none


def _beyond_self_weight(model: FrameModel) -> Iterator[FrameLoad]:
    """The loads, less the weight that their own mass is given."""
    up = np.eye(PER_NODE)[model.geometry.up] * GRAVITY
    for load in model.loads:
        if not (load.mass and model.self_weight):
            yield load
        elif load.node is None:
            yield load._replace(spread=tuple(load.spread + load.mass * up[:3]))
        else:
            yield load._replace(forces=tuple(load.forces + load.mass * up))


def _part_forces(assembly: FrameAssembly, forces: Floats, held: Floats, least: float) -> PartForces:
    """From the forces on the elements' ends, and in the relations."""
    model, local = assembly.model, assembly.local_ends
    geometry, rows = model.geometry, np.flatnonzero(local.freedom < 3)
    pulls = np.zeros(geometry.arms.shape)
    pulls[local.span[rows], local.end[rows], local.freedom[rows]] = -(
        forces[rows] * local.sign[rows]
    )
    if model.inextensible:
        pulls[:, :, 0] += np.outer(held[: len(pulls)], [1.0, -1.0])
    on_bodies = []
    for link, places in zip(model.links, link_relations(model), strict=False):
        if link.is_body(geometry):
            on_others = np.zeros((len(link.nodes) - 1, 3))
            count = 2 + geometry.in_space
            on_others[:, :count] = held[places].reshape(len(on_others), -1)[:, :count]
            on_bodies.append(np.vstack((-on_others.sum(axis=0), on_others)))
    springs = forces[len(local.span) : len(local.span) + len(model.joints.springs)]
    return PartForces(pulls @ geometry.axes, on_bodies, springs, least)


def _statics(model: FrameModel) -> tuple[Preloads, PartForces]:
    assembly, geometry = assemble_frame(model), model.geometry
    loading, full, _ = frame_loading(assembly, _beyond_self_weight(model))
    on_joints, on_elements = full[0].real, loading.on_elements[0].real
    if model.self_weight:
        on_elements[:, 1] = -GRAVITY * rigid_elements(assembly)[geometry.up]
    try:
        motion = static_motion(
            assembly.structure, loading.on_joints[0].real, on_elements, load_factor=0.0
        )
    except UnresistedError as error:
        raise unresisted(assembly, error) from None
    count, elements = len(model.sections), assembly.structure.elements
    forces, rods = end_forces(elements, motion)[0], assembly.members.elements(AXIAL)
    axial, held = first_rows(elements)[rods], np.zeros(len(assembly.reduction.relations))
    if model.inextensible or any(link.is_body(geometry) for link in model.links):
        (held,), indeterminate = constraint_forces(assembly, motion, on_joints)
        if model.inextensible and indeterminate[:count].any():
            raise indeterminate_spans(model, np.flatnonzero(indeterminate[:count]))
    starts = held[:count] - forces[axial] if model.inextensible else -forces[axial]
    translating = forces[np.flatnonzero(assembly.local_ends.freedom < 3)]
    least = _ROUNDING * float(np.abs(np.concatenate((starts, translating, on_joints))).max())
    starts[np.abs(starts) <= least] = 0.0
    per_length, per_mass = on_elements[axial].T
    change = geometry.lengths * (per_length + per_mass * elements["mass"][rods])
    # At a free end, leave no trace of compression.
    starts = np.where(np.abs(starts - change) <= least, change, starts)
    return Preloads(starts, per_length, per_mass), _part_forces(assembly, forces, held, least)


def preloaded_frame(model: FrameModel) -> FrameAssembly:
    preloads, forces = _statics(model) if model.loads or model.self_weight else (None, None)
    return assemble_frame(model, preloads, softening(model, forces))
