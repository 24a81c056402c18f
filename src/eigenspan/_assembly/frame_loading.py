"""A frame's loads as the solver takes them."""

from collections.abc import Iterable, Sequence

import numpy as np

from eigenspan._arrays import Array, Floats, Integers
from eigenspan._assembly.applied import Applied
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._elements.kinds import end_rows
from eigenspan._errors import ModelError, Problem, listing, shown
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.geometry import ROUNDING
from eigenspan._model.frames.load_keys import FrameLoad
from eigenspan._model.frames.strokes import PER_NODE
from eigenspan._model.line import SAME_POINT
from eigenspan._solver.kernels.sparse import transpose
from eigenspan._solver.motions.steady_state import (
    Loading,
    PointLoad,
    UnresistedError,
)
from eigenspan._solver.structure import times

_NO_LOAD = 1e-12  # of the largest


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
            moves[geometry.ends[release.span, release.end]] |= spins and release.axis == 0
    return listing(shown(name) for name, moved in zip(geometry.nodes, moves, strict=True) if moved)


def _reduced(assembly: FrameAssembly, on_joints: Array) -> Array:
    reduction = assembly.reduction
    loads = times(transpose(reduction.basis, len(reduction.used)), on_joints)
    loaded = np.any(np.abs(loads) > _NO_LOAD * np.abs(on_joints).max(axis=1, keepdims=True), axis=0)
    if len(stray := np.flatnonzero(loaded & ~reduction.used)):
        moved = np.flatnonzero(times(reduction.basis, np.eye(1, len(loaded), stray[0]))[0])
        node = list(assembly.model.geometry.nodes)[moved[0] // PER_NODE]
        raise ModelError(
            f"Nothing resists the load at node {shown(node)}. Add a support, or remove a release.",
            assembly.model.notes.source,
        )
    return loads[:, reduction.used]


class _Loader:
    """Gathers loads into parts."""

    def __init__(self, assembly: FrameAssembly, parts: int, dtype: type) -> None:
        self._assembly, self._geometry = assembly, assembly.model.geometry
        self._rows = end_rows(assembly.structure.elements)
        self._first_row = assembly.local_ends.span.searchsorted(
            np.arange(len(self._geometry.lengths) + 1)
        )
        self._on_joints: Array = np.zeros((parts, len(assembly.reduction.basis.start) - 1), dtype)
        self._on_ends: Array = np.zeros((parts, len(self._rows.element)), dtype)
        self._on_elements: Array = np.zeros((parts, len(self._rows.element), 2), dtype)
        self._inside, self._moved = list[PointLoad](), list[tuple[int, float, Array]]()

    def add(self, load: FrameLoad, steady: Floats, growing: Floats) -> None:
        """The last two say, by part, how much there is of its forces and of its unbalance."""
        geometry, joints = self._geometry, self._assembly.model.joints
        forces = np.outer(steady, load.forces) + np.outer(growing, load.unbalance)
        if load.node is not None:
            first = PER_NODE * load.node
            self._on_joints[:, first : first + PER_NODE] += forces / np.repeat(
                [1.0, geometry.size], 3
            )
        elif load.member is None:
            extra = PER_NODE * len(geometry.nodes) + len(joints.releases)
            for freedom, rider in enumerate(joints.riders, extra):
                if rider.number == load.on_mass:
                    self._on_joints[:, freedom] += forces[:, rider.freedom % PER_NODE]
        elif load.x is None:
            for span in geometry.spans_of(load.member):
                self._spread(span, np.outer(steady, geometry.axes[span] @ load.spread))
        else:
            (span,), (x,) = geometry.locate(np.array([load.member]), np.array([load.x]))
            local = (forces.reshape(-1, 2, 3) @ geometry.axes[span].T).reshape(-1, PER_NODE)
            self._refuse_loose_torque(span, local)
            self._at_point(int(span), float(x), local)

    def _spread(self, span: int, local: Array) -> None:
        ends, own = self._assembly.local_ends, np.arange(*self._first_row[span : span + 2])
        starts = own[(ends.end[own] == 0) & (ends.freedom[own] < 3)]
        self._on_elements[:, starts, 0] += ends.sign[starts] * local[:, ends.freedom[starts]]

    def _refuse_loose_torque(self, span: int, local: Array) -> None:
        model = self._assembly.model
        twists = np.abs(local[:, 3]).max() > ROUNDING * np.abs(local[:, 3:]).max()
        if twists and not model.sections[span].torsional_rigidity:
            raise ModelError(
                f"Nothing resists the torque on {shown(model.geometry.span_names()[span])}, which "
                "cannot twist. Put it on a node, or give the member a J.",
                model.notes.source,
            )

    def _at_point(self, span: int, x: float, local: Array) -> None:
        model, ends, length = (
            self._assembly.model,
            self._assembly.local_ends,
            self._geometry.lengths[span],
        )
        share = x / length
        at_end = int(share > 0.5) if min(share, 1.0 - share) < SAME_POINT else None
        for row in range(*self._first_row[span : span + 2]):
            end, freedom = ends.end[row], ends.freedom[row]
            if freedom == PER_NODE:  # no load is a bimoment
                continue
            amount = ends.sign[row] * local[:, freedom]
            uncut = freedom == 0 and model.inextensible and at_end is None
            if freedom - 1 in model.sections[span].straight:  # it is a lever between its ends
                couple = (local[:, 5] if freedom == 1 else -local[:, 4]) / length
                self._on_ends[:, row] += (
                    share * amount + couple if end else (1 - share) * amount - couple
                )
            elif end == (0 if uncut else at_end):
                self._on_ends[:, row] += amount
                self._moved += [(span, x, amount)] * bool(uncut)
            elif end == 0 and at_end is None and amount.any():
                element, place = int(self._rows.element[row]), int(self._rows.place[row])
                self._inside.append(PointLoad(element, x, place, amount))

    def gathered(self) -> Applied:
        to_joints = transpose(self._assembly.ends, self._on_joints.shape[1])
        on_joints = self._on_joints + times(to_joints, self._on_ends)
        loading = Loading(_reduced(self._assembly, on_joints), self._on_elements, self._inside)
        return Applied(loading, on_joints, self._moved)


def frame_loading(assembly: FrameAssembly, loads: Iterable[FrameLoad]) -> Applied:
    """One part is of constant size, and the other grows with ω²."""
    loader = _Loader(assembly, 2, np.complex128)
    for load in loads:
        loader.add(load, *np.eye(2))
    return loader.gathered()


def loads_apart(assembly: FrameAssembly, loads: Sequence[FrameLoad]) -> Applied:
    """A part for each."""
    loader = _Loader(assembly, len(loads), np.float64)
    for load, own in zip(loads, np.eye(len(loads)), strict=True):
        loader.add(load, own, 0.0 * own)
    return loader.gathered()


def unresisted(assembly: FrameAssembly, error: UnresistedError) -> ModelError:
    nodes = moving_nodes(assembly, error.args[0][None])
    return ModelError(
        f"The loads drive a motion of {nodes} that nothing resists. Add a support, "
        "or balance them.",
        assembly.model.notes.source,
    )


def indeterminate_spans(model: FrameModel, which: Integers) -> ModelError:
    members = np.unique(model.geometry.owner[which])
    names = listing(shown(model.geometry.member_names[member]) for member in members)
    message = (
        f"leaves the axial force indeterminate in {names}: there are more length constraints than "
        "motions, so only the members' stretch could share the load out. "
        "Remove inextensible, and give each section an A."
    )
    return ModelError([Problem(("inextensible",), message)], model.notes.source)
