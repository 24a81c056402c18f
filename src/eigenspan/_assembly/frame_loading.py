"""A frame's loads as the solver takes them, and the axial forces that static ones cause."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Array, Floats
from eigenspan._assembly.equilibrium import constraint_forces
from eigenspan._assembly.frame import FrameAssembly, Preloads, assemble_frame
from eigenspan._assembly.members import AXIAL
from eigenspan._assembly.rigid_motions import rigid_elements
from eigenspan._elements.kinds import end_rows, first_rows
from eigenspan._errors import ModelError, Problem, listing, shown
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.joints import PER_NODE
from eigenspan._model.frames.load_keys import FrameLoad
from eigenspan._model.line import SAME_POINT
from eigenspan._model.reading.units import GRAVITY
from eigenspan._solver.kernels.sparse import transpose
from eigenspan._solver.motions.motion import end_forces
from eigenspan._solver.motions.steady_state import (
    Loading,
    PointLoad,
    UnresistedError,
    static_motion,
)
from eigenspan._solver.structure import times

_ROUNDING = 1e-12  # an axial force this small, beside the largest force, is none


def moving_nodes(assembly: FrameAssembly, motions: Floats, *, turning: bool = True) -> str:
    """The names of the nodes that any of these motions moves."""
    geometry = assembly.model.geometry
    full = np.abs(assembly.reduction.full(motions))
    nodes = full[:, : PER_NODE * len(geometry.nodes)].reshape(len(motions), -1, PER_NODE)
    sizes = nodes[:, :, : PER_NODE if turning else 3].max(axis=2)
    moves = np.any(sizes > 1e-7 * full.max(axis=1, keepdims=True), axis=0)
    if turning:  # a member that spins on its own axis moves no node, so name its ends
        released = full[:, nodes[0].size :].max(axis=0) > 1e-7 * full.max()
        for release, spins in zip(assembly.model.joints.releases, released, strict=False):
            moves[geometry.ends[release.member, release.end]] |= spins and release.axis == 0
    return listing(shown(name) for name, moved in zip(geometry.nodes, moves, strict=True) if moved)


class FrameLoading(NamedTuple):
    loading: Loading
    on_joints: Array  # on the full freedoms, by the loading's two parts
    moved: list[tuple[int, float, Array]]  # member, x and amount of axial loads put at its start


def _reduced(assembly: FrameAssembly, on_joints: Array) -> Array:
    reduction = assembly.reduction
    loads = times(transpose(reduction.basis, len(reduction.used)), on_joints)
    loaded = np.any(
        np.abs(loads) > _ROUNDING * np.abs(on_joints).max(axis=1, keepdims=True), axis=0
    )
    if len(stray := np.flatnonzero(loaded & ~reduction.used)):
        moved = np.flatnonzero(times(reduction.basis, np.eye(1, len(loaded), stray[0]))[0])
        node = list(assembly.model.geometry.nodes)[moved[0] // PER_NODE]
        raise ModelError(
            f"Nothing resists the load at node {shown(node)}. Add a support, or remove a release.",
            assembly.model.notes.source,
        )
    return loads[:, reduction.used]


def frame_loading(assembly: FrameAssembly, loads: Iterable[FrameLoad]) -> FrameLoading:
    model, geometry = assembly.model, assembly.model.geometry
    local_ends, rows = assembly.local_ends, end_rows(assembly.structure.elements)
    on_joints = np.zeros((2, len(assembly.reduction.basis.start) - 1), np.complex128)
    on_ends = np.zeros((2, len(rows.element)), np.complex128)
    on_elements = np.zeros((2, len(rows.element), 2), np.complex128)
    first_row = local_ends.member.searchsorted(np.arange(len(geometry.lengths) + 1))
    inside, moved = [], []
    for load in loads:
        forces = np.array([load.forces, load.unbalance])
        if load.member is None:
            first = PER_NODE * (load.node or 0)
            on_joints[:, first : first + PER_NODE] += forces / np.repeat([1.0, geometry.size], 3)
            continue
        own, axes = np.arange(*first_row[load.member : load.member + 2]), geometry.axes[load.member]
        if load.x is None:
            starts = own[(local_ends.end[own] == 0) & (local_ends.freedom[own] < 3)]
            on_elements[0, starts, 0] += (
                local_ends.sign[starts] * (axes @ load.spread)[local_ends.freedom[starts]]
            )
            continue
        local = (forces.reshape(2, 2, 3) @ axes.T).reshape(2, PER_NODE)
        share = load.x / geometry.lengths[load.member]
        at_end = int(share > 0.5) if min(share, 1.0 - share) < SAME_POINT else None
        for row in own.tolist():
            end, freedom = local_ends.end[row], local_ends.freedom[row]
            amount = local_ends.sign[row] * local[:, freedom]
            uncut = freedom == 0 and model.inextensible and at_end is None
            if end == (0 if uncut else at_end):
                on_ends[:, row] += amount
                moved += [(load.member, load.x, amount)] * bool(uncut)
            elif end == 0 and at_end is None and amount.any():
                inside.append(
                    PointLoad(int(rows.element[row]), load.x, int(rows.place[row]), amount)
                )
    on_joints += times(transpose(assembly.ends, on_joints.shape[1]), on_ends)
    return FrameLoading(
        Loading(_reduced(assembly, on_joints), on_elements, inside), on_joints, moved
    )


def unresisted(assembly: FrameAssembly, error: UnresistedError) -> ModelError:
    nodes = moving_nodes(assembly, error.args[0][None])
    return ModelError(
        f"The loads drive a motion of {nodes} that nothing resists. Add a support, "
        "or balance them.",
        assembly.model.notes.source,
    )


def indeterminate_members(model: FrameModel, which: Iterable[int]) -> ModelError:
    names = listing(shown(model.geometry.member_names[member]) for member in which)
    message = (
        f"leaves the axial force indeterminate in {names}: there are more length constraints than "
        "motions, so only the members' stretch could share the load out. "
        "Remove inextensible, and give each section an A."
    )
    return ModelError([Problem(("inextensible",), message)], model.notes.source)


def static_preloads(model: FrameModel) -> Preloads | None:
    """The members' axial forces by first-order statics."""
    if not model.loads and not model.self_weight:
        return None
    assembly, geometry = assemble_frame(model, None), model.geometry
    loading, full, _ = frame_loading(assembly, model.loads)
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
    forces, axial = (
        end_forces(elements, motion)[0],
        first_rows(elements)[assembly.members.elements(AXIAL)],
    )
    starts = -forces[axial]
    if model.inextensible:
        held = constraint_forces(assembly, motion, on_joints)
        if held.indeterminate[:count].any():
            raise indeterminate_members(model, np.flatnonzero(held.indeterminate[:count]))
        starts += held.values[0, :count]
    translating = np.flatnonzero(assembly.local_ends.freedom < 3)
    least = (
        10.0
        * _ROUNDING
        * max(np.abs(starts).max(), np.abs(forces[translating]).max(), np.abs(on_joints).max())
    )
    starts[np.abs(starts) <= least] = 0.0
    per_length, per_mass = on_elements[axial].T
    change = geometry.lengths * (
        per_length + per_mass * elements["mass"][assembly.members.elements(AXIAL)]
    )
    # At a free end, leave no trace of compression.
    return Preloads(
        np.where(np.abs(starts - change) <= least, change, starts), per_length, per_mass
    )


def preloaded_frame(model: FrameModel) -> FrameAssembly:
    return assemble_frame(model, static_preloads(model))
