"""A beam or frame as an OpenSeesPy script, so that each program can check the other."""

from collections.abc import Callable
from typing import Any

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._assembly.frame_loads import static_preloads
from eigenspan._errors import ModelError
from eigenspan._model.beam import BeamModel
from eigenspan._model.beam_as_frame import as_frame
from eigenspan._model.frame import FrameModel
from eigenspan._model.frame_joints import PER_NODE, freedom_names
from eigenspan._model.frame_schema import FREEDOMS
from eigenspan._model.sections import Section

_RIGID = 1e7  # times the stiffest member: what stands for an exact constraint

_HEAD = """\
# Written by eigenspan: {elements} elements to each member, with consistent mass.
# Tapers are stepped, foundations are lumped, axial forces act through taut strings, and exact
# constraints are very stiff springs. All of these converge as the mesh is refined.
import math

import openseespy.opensees as ops

TITLE = {title}

ops.wipe()
"""
_TAIL = """
for number, root in enumerate(ops.eigen({solver}{modes}), 1):
    print(f"mode {{number}}: {{math.sqrt(max(root, 0.0)) / (2 * math.pi):.10g}} Hz")
"""


class _Script:
    def __init__(self, model: FrameModel) -> None:
        geometry = model.geometry
        self.lines: list[str] = []
        self.in_space, self.dimensions = geometry.in_space, 2 + geometry.in_space
        self.freedoms = [FREEDOMS.index(name) for name in freedom_names(geometry)]
        self.masses: list[Floats] = []
        self._tags = 0
        self.rigid = _RIGID * max(
            max(
                12.0 * plane.rigidity / length**3,
                plane.rigidity / length,
                0.0 if model.inextensible else section.axial_rigidity / length,
            )
            for section, length in zip(model.sections, geometry.lengths, strict=True)
            for plane in section.bending
        )
        self.call("model", "basic", "-ndm", self.dimensions, "-ndf", len(self.freedoms))

    def call(self, command: str, *arguments: Any) -> None:
        words = (repr(a if isinstance(a, str | int) else float(a)) for a in arguments)
        self.lines.append(f"ops.{command}({', '.join(words)})")

    def tagged(self, command: str, kind: str, *arguments: Any) -> int:
        self._tags += 1
        self.call(command, kind, self._tags, *arguments)
        return self._tags

    def node(self, point: Floats) -> int:
        self.masses.append(np.zeros(PER_NODE))
        self.call("node", len(self.masses), *point[: self.dimensions])
        return len(self.masses)

    def fix(self, node: int, held: Callable[[int], bool]) -> None:
        if any(flags := [int(held(freedom)) for freedom in self.freedoms]):
            self.call("fix", node, *flags)

    def springs(
        self, a: int, b: int, stiffnesses: dict[int, float], axes: Floats | None = None
    ) -> None:
        if used := {
            freedom: k for freedom, k in stiffnesses.items() if k and freedom in self.freedoms
        }:
            materials = [self.tagged("uniaxialMaterial", "Elastic", k) for k in used.values()]
            turned = () if axes is None else ("-orient", *axes[0], *axes[1])
            directions = [self.freedoms.index(freedom) + 1 for freedom in used]
            self.tagged(
                "element", "zeroLength", a, b, "-mat", *materials, "-dir", *directions, *turned
            )

    def grounded(
        self, node: int, point: Floats, stiffnesses: dict[int, float], axes: Floats | None = None
    ) -> None:
        if any(stiffnesses.values()):
            self.fix(ground := self.node(point), lambda _: True)
            self.springs(ground, node, stiffnesses, axes)

    def bar(self, a: int, b: int, section: Section, length: float, turn: int) -> None:
        """With E = 1, so that each property is a rigidity. OpenSees takes inertias from ratios."""
        y, z = section.bending[0], section.bending[-1]
        area = (
            section.axial_rigidity if np.isfinite(section.axial_rigidity) else self.rigid * length
        )
        mass = section.mass
        if y.shear_flexibility:
            if not np.isfinite(section.axial_rigidity):
                self.tagged(
                    "element", "Truss", a, b, 1.0, self.tagged("uniaxialMaterial", "Elastic", area)
                )
                area = y.rigidity * mass / y.rotary_inertia if y.rotary_inertia else area
            mass = min(y.rotary_inertia * area / y.rigidity, mass)
            for node in (a, b):  # added mass has no rotary inertia
                self.masses[node - 1][:3] += 0.5 * length * (section.mass - mass)
        polar = (
            section.torsional_inertia * area / mass
            if section.torsional_inertia
            else 1e-9 * y.rigidity
        )
        shear = section.torsional_rigidity / polar if self.in_space else 1.0
        if y.shear_flexibility:
            areas = [1.0 / (shear * plane.shear_flexibility) for plane in section.bending]
            values = (polar, z.rigidity, y.rigidity) if self.in_space else (y.rigidity,)
            kind, properties = "ElasticTimoshenkoBeam", (1.0, shear, area, *values, *areas)
        else:
            kind = "elasticBeamColumn"
            properties = (
                (area, 1.0, shear, polar, z.rigidity, y.rigidity)
                if self.in_space
                else (area, 1.0, y.rigidity)
            )
        self.tagged("element", kind, a, b, *properties, turn, "-mass", mass, "-cMass")

    def string(self, a: int, b: int, force: float) -> None:
        slack = self.tagged("uniaxialMaterial", "Elastic", abs(force))
        self.tagged(
            "element",
            "corotTruss",
            a,
            b,
            1.0,
            self.tagged("uniaxialMaterial", "InitStressMaterial", slack, force),
        )


def _add_member(
    script: _Script, model: FrameModel, member: int, elements: int, preload: Any
) -> None:
    geometry, section = model.geometry, model.sections[member]
    axes, step = geometry.axes[member], geometry.lengths[member] / elements
    start, finish = geometry.points[geometry.ends[member]]
    points = np.linspace(start, finish, elements + 1)
    nodes = [
        int(geometry.ends[member, 0]) + 1,
        *map(script.node, points[1:-1]),
        int(geometry.ends[member, 1]) + 1,
    ]
    for end in (0, 1):
        if loose := {
            3 + r.axis: r.stiffness
            for r in model.joints.releases
            if (r.member, r.end) == (member, end)
        }:
            joint, nodes[-end] = nodes[-end], script.node(points[-end])
            # A trace of stiffness keeps a joint whose members are all released from spinning.
            springs = {freedom: k or 1e-16 * script.rigid for freedom, k in loose.items()}
            script.springs(
                joint, nodes[-end], dict.fromkeys(range(PER_NODE), script.rigid) | springs, axes
            )
    turn = script.tagged("geomTransf", "Linear", *(axes[2] if geometry.in_space else ()))
    for index in range(elements):
        share = (index + 0.5) / elements
        script.bar(nodes[index], nodes[index + 1], section.at(share), step, turn)
        extra = preload(np.array(share * step * elements)) if callable(preload) else preload
        if force := section.axial_force + extra:
            script.string(nodes[index], nodes[index + 1], force)
    for index, node in enumerate(nodes):
        reach = step * (0.5 if index in (0, elements) else 1.0)
        bed = {axis: reach * plane.foundation for axis, plane in enumerate(section.bending, 1)}
        script.grounded(node, points[index], bed, axes)


def _add_joints(script: _Script, model: FrameModel) -> None:
    geometry, joints = model.geometry, model.joints
    for node in range(len(geometry.nodes)):
        script.fix(node + 1, lambda freedom, first=PER_NODE * node: first + freedom in joints.held)  # type: ignore[misc]
    for freedom, stiffness, mass, _ in joints.attachments:
        node, axis = divmod(freedom, PER_NODE)
        script.masses[node][axis] += mass
        script.grounded(node + 1, geometry.points[node], {axis: stiffness})
    for rider in joints.riders:
        node, axis = divmod(rider.freedom, PER_NODE)
        body = script.node(geometry.points[node])
        script.masses[body - 1][axis] = rider.mass
        script.fix(body, lambda freedom, free=axis: freedom != free)  # type: ignore[misc]
        script.springs(node + 1, body, {axis: rider.stiffness})
    every = freedom_names(geometry)
    ties = [(link.nodes, link.freedoms, link.rigid) for link in model.links] + [
        (pair, every, False) for pair in model.images
    ]
    for (leader, *others), names, rigid in ties:
        for node in others:
            if rigid and names == every:
                script.call("rigidLink", "beam", leader + 1, node + 1)
            elif rigid and geometry.in_space:
                script.call("rigidDiaphragm", 3, leader + 1, node + 1)
            else:
                script.call(
                    "equalDOF", leader + 1, node + 1, *(every.index(name) + 1 for name in names)
                )
    for node, masses in enumerate(script.masses, 1):
        if masses.any():
            script.call("mass", node, *masses[script.freedoms])


def opensees_script(given: Any, elements: int, modes: int) -> str:
    if not isinstance(given, BeamModel | FrameModel):
        raise ModelError("Only beams and frames can be written for OpenSees.", given.notes.source)
    if given.notes.lacks_mass:
        raise ModelError(given.notes.lacks_mass, given.notes.source)
    model = as_frame(given) if isinstance(given, BeamModel) else given
    script, preloads = _Script(model), static_preloads(model)
    for point in model.geometry.points:
        script.node(point)
    for member in range(len(model.sections)):
        _add_member(script, model, member, elements, preloads.get(member, 0.0))
    _add_joints(script, model)
    script.call(
        "constraints",
        *(("Penalty", script.rigid, script.rigid) if model.links or model.images else ("Plain",)),
    )
    script.call("numberer", "RCM")
    is_small = len(script.masses) * len(script.freedoms) < 4 * modes + 60
    script.call("system", "FullGeneral" if is_small else "UmfPack")
    script.call("algorithm", "Linear")
    script.call("integrator", "LoadControl", 0.0)
    script.call("analysis", "Static")
    head = _HEAD.format(elements=elements, title=ascii(model.description.get("title", "")))
    return (
        head
        + "\n".join(script.lines)
        + _TAIL.format(solver='"-fullGenLapack", ' * is_small, modes=modes)
    )
