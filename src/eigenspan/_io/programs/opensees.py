"""A beam or frame as an OpenSeesPy script, so that each program can check the other."""

from collections.abc import Iterator

import numpy as np

from eigenspan._analysis.assembled.frame import AssembledFrame
from eigenspan._analysis.preparation import Prepared
from eigenspan._arrays import Floats
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._errors import ModelError
from eigenspan._io.programs.opensees_constraints import STIFF, Constraints
from eigenspan._io.programs.opensees_script import Script
from eigenspan._model.beam import BeamModel
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.from_beam import as_frame
from eigenspan._model.frames.gaps import connected_parts
from eigenspan._model.frames.joints import PER_NODE, freedom_names
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.kinds import AnyModel
from eigenspan._model.plate import PlateModel
from eigenspan._quantities import Remark
from eigenspan._solver.kinematics import Settled, freedoms_that_stop

_HEAD = """\
# Written by eigenspan: {elements} elements to each member, with consistent mass.
# Tapers are stepped, foundations are lumped, and axial forces act through taut strings. All of
# these converge as the mesh is refined. Inextensible members have a very large EA.
import math

import openseespy.opensees as ops

TITLE = {title}

ops.wipe()
"""
_TAIL = """

for number, root in enumerate(ops.eigen({solver}{modes}), 1):
    print(f"mode {{number}}: {{math.sqrt(max(root, 0.0)) / (2 * math.pi):.10g}} Hz")
"""
_MOST_CONTRAST = 1e11
_OVERLAP = Remark(
    "OpenSees cannot chain constraints, so where they overlap the script has springs "
    f"{STIFF:,.0f} times as stiff as the members there."
)


def _contrast(model: FrameModel, elements: int) -> float:
    """The stiffest element's resistance to sway, over that of the softest member as a whole."""
    lengths = model.geometry.lengths
    rigidities = np.array([[plane.rigidity for plane in one.bending] for one in model.sections])
    stiffest = np.max(rigidities.max(axis=1) * (elements / lengths) ** 3)
    return float(stiffest / np.min(rigidities.min(axis=1) / lengths**3))


def _scales(model: FrameModel) -> Floats:
    """By node and freedom, about the stiffness of the stiffest member at it, or linked to it."""
    geometry, scales = model.geometry, np.zeros((len(model.geometry.nodes), PER_NODE))
    for section, length, ends in zip(model.sections, geometry.lengths, geometry.ends, strict=True):
        rigidity = max(plane.rigidity for plane in section.bending)
        shear = min(plane.shear_flexibility for plane in section.bending)
        sway = 1.0 / (length**3 / (12.0 * rigidity) + length * shear)
        moving = max(sway, 0.0 if model.inextensible else section.axial_rigidity / length)
        turning = max(4.0 * rigidity, section.torsional_rigidity) / length
        scales[ends] = np.maximum(scales[ends], np.repeat([moving, turning], 3))
    groups = [link.nodes for link in model.links] + model.images
    part, linked = connected_parts(len(scales), groups), np.zeros_like(scales)
    np.maximum.at(linked, part, scales)
    return np.where(linked[part] > 0.0, linked[part], scales.max(axis=0))


def _idle_freedoms(assembly: FrameAssembly, settled: Settled) -> Iterator[int]:
    """One for each motion with neither stiffness nor mass. A spring there changes no mode."""
    reduction = assembly.reduction
    basis, untouched = reduction.basis, set(np.flatnonzero(~reduction.used).tolist())
    for freedom in np.flatnonzero(np.diff(basis.start) == 1).tolist():
        if (column := int(basis.column[basis.start[freedom]])) in untouched:
            untouched.remove(column)
            yield freedom
    if len(settled.idle):
        yield from freedoms_that_stop(
            reduction.full(settled.before.structure_freedoms(settled.idle))
        )


class _Export:
    def __init__(self, assembly: FrameAssembly, idle: set[int]) -> None:
        self._model, self._preloads, self._idle = assembly.model, assembly.preloads, idle
        geometry, self._scales = assembly.model.geometry, _scales(assembly.model)
        self.script = Script(geometry)
        self.constraints = Constraints(self.script)
        points, is_held = geometry.points.copy(), np.diff(assembly.reduction.basis.start) == 0
        for keys in assembly.model.description.get("diaphragms", ()):
            # OpenSees drops a node whose height differs, if only by rounding.
            level = [geometry.nodes[name] for name in keys["nodes"]]
            points[level, geometry.up] = points[level[0], geometry.up]
        for node, point in enumerate(points):
            held = is_held[PER_NODE * node : PER_NODE * (node + 1)]
            self.script.node(point, np.flatnonzero(held).tolist())

    def add_links(self) -> None:
        model, every = self._model, freedom_names(self._model.geometry)
        links = sorted(model.links, key=lambda link: (not link.rigid, -len(link.freedoms)))
        for nodes, names, rigid in (*links, *((pair, every, False) for pair in model.images)):
            freedoms = sorted({FREEDOMS.index(name) for name in names})
            tags = [node + 1 for node in nodes]
            self.constraints.join(tags, freedoms, self._scales[nodes[0]], rigid=rigid)

    def _end_node(self, member: int, end: int) -> int:
        model, script = self._model, self.script
        joint, axes = int(model.geometry.ends[member, end]), model.geometry.axes[member]
        numbered = enumerate(model.joints.releases, PER_NODE * len(model.geometry.nodes))
        releases = {n: r for n, r in numbered if (r.member, r.end) == (member, end)}
        if not releases:
            return joint + 1
        node, scale = script.node(script.points[joint + 1]), self._scales[joint]
        loose = {3 + release.axis: release.stiffness for release in releases.values()}
        self.constraints.hinge(joint + 1, node, loose, axes, scale)
        spins = (3 + release.axis for number, release in releases.items() if number in self._idle)
        script.grounded(node, {freedom: scale[freedom] for freedom in spins}, axes)
        return node

    def add_member(self, member: int, elements: int) -> None:
        geometry, section, script = self._model.geometry, self._model.sections[member], self.script
        axes, length = geometry.axes[member], geometry.lengths[member]
        step, preloads = length / elements, self._preloads
        start, finish = geometry.points[geometry.ends[member]]
        points = np.linspace(start, finish, elements + 1)
        nodes = [
            self._end_node(member, 0),
            *map(script.node, points[1:-1]),
            self._end_node(member, 1),
        ]
        stretch = STIFF * length * self._scales[geometry.ends[member], 0].max()
        turn = script.tagged("geomTransf", "Linear", *(axes[2] if geometry.in_space else ()))
        for index in range(elements):
            share = (index + 0.5) / elements
            script.bar(nodes[index], nodes[index + 1], section.at(share), step, turn, stretch)
            extra = (
                preloads.at(member, section, length, np.array(share * length)) if preloads else 0.0
            )
            if force := section.axial_force + extra:
                script.string(nodes[index], nodes[index + 1], float(force))
        for index, node in enumerate(nodes):
            reach = step * (0.5 if index in (0, elements) else 1.0)
            bed = {axis: reach * plane.foundation for axis, plane in enumerate(section.bending, 1)}
            script.grounded(node, bed, axes)

    def add_joints(self) -> None:
        script, joints = self.script, self._model.joints
        for freedom, stiffness, mass, _ in joints.attachments:
            node, axis = divmod(freedom, PER_NODE)
            script.masses[node + 1][axis] += mass
            script.grounded(node + 1, {axis: stiffness})
        for node, axis in (divmod(freedom, PER_NODE) for freedom in sorted(self._idle)):
            if node < len(self._scales) and axis in script.freedoms:
                script.grounded(node + 1, {axis: self._scales[node, axis]})
        for rider in joints.riders:
            node, axis = divmod(rider.freedom, PER_NODE)
            body = script.node(script.points[node + 1], set(range(PER_NODE)) - {axis})
            script.masses[body][axis] = rider.mass
            script.springs(node + 1, body, {axis: rider.stiffness})
        for node, masses in script.masses.items():
            if masses.any():
                script.call("mass", node, *masses[script.freedoms])


def opensees_script(given: AnyModel, elements: int, modes: int) -> tuple[str, tuple[str, ...]]:
    """The script, and any warnings and remarks."""
    if isinstance(given, PlateModel):
        raise ModelError("Only beams and frames can be written for OpenSees.", given.notes.source)
    model = as_frame(given) if isinstance(given, BeamModel) else given
    prepared = Prepared(frame := AssembledFrame(model))
    export = _Export(frame.assembly, set(_idle_freedoms(frame.assembly, prepared.problem.settled)))
    export.add_links()
    for member in range(len(model.sections)):
        export.add_member(member, elements)
    export.add_joints()
    script, messages = export.script, list[str]([_OVERLAP] * export.constraints.has_springs)
    if (contrast := _contrast(model, elements)) > _MOST_CONTRAST:
        messages.append(
            f"The stiffest element is {contrast:.0e} times as stiff as the softest member, so "
            "OpenSees may lose every digit to rounding. Use fewer elements, or merge points "
            "that are very close."
        )
    lumped = not any(section.mass for section in model.sections)
    if lumped and (exist := len(prepared.problem.lowest(modes).values)) < modes:
        messages.append(
            Remark(f"The script asks for the {exist} modes that exist, and not {modes}.")
        )
        modes = exist
    # ARPACK needs many more masses than modes, and a stiffness that is not singular.
    massive = sum(section.mass > 0.0 for section in model.sections) * (elements - 1)
    massive += len(model.description.get("masses", ()))
    is_dense = massive < 2 * modes + 8 or len(prepared.problem.settled.free) > 0
    script.call("constraints", "Transformation")
    script.call("numberer", "RCM")
    script.call("system", "FullGeneral" if is_dense else "UmfPack")
    script.call("algorithm", "Linear")
    script.call("integrator", "LoadControl", 0.0)
    script.call("analysis", "Static")
    head = _HEAD.format(elements=elements, title=ascii(model.title))
    tail = _TAIL.format(solver='"-fullGenLapack", ' * is_dense, modes=modes)
    return head + "\n".join(script.lines) + tail, tuple(messages)
