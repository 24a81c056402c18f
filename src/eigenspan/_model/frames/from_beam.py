"""A beam as a plane frame along x that cannot move along itself, for code that serves both."""

import numpy as np

from eigenspan._model.beam import BeamModel
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.frames.joints import Joints, PointMass, Release, Rider
from eigenspan._model.frames.member_names import MemberNames
from eigenspan._model.frames.strokes import Spring, Stroke, freedom_of


def as_frame(beam: BeamModel) -> FrameModel:
    """Nodes and members are the beam's joints and stretches. Loads are left behind."""
    line, joints = beam.line, Joints.none()
    count = len(line.lengths)
    for node, joint in enumerate(line.joints):
        along, up, turn = (freedom_of(node, name) for name in ("ux", "uy", "rz"))
        joints.held.update([along], [up] * joint.holds_deflection, [turn] * joint.holds_rotation)
        springs = (
            Spring(Stroke.of(node, "uy"), joint.stiffness, joint.dashpot),
            Spring(Stroke.of(node, "rz"), joint.rotational_stiffness, joint.rotational_dashpot),
        )
        joints.springs.extend(spring for spring in springs if spring.stiffness or spring.dashpot)
        masses = PointMass(up, joint.mass), PointMass(turn, joint.rotary_inertia)
        joints.masses.extend(one for one in masses if one.mass)
        joints.riders.extend(Rider(rider.number, up, *rider[1:]) for rider in joint.sprung)
        if joint.hinge is not None:
            joints.releases.append(Release(node, 0, 2, joint.hinge))
    sections = []
    for joint, segment, length in zip(line.joints, line.segments, line.lengths, strict=False):
        whole, start = (
            beam.description["segments"][segment]["length"],
            joint.x - line.starts[segment],
        )
        sections.append(beam.sections[segment].part(start / whole, (start + length) / whole))
    names = [str(segment + 1) for segment in line.segments]
    geometry = FrameGeometry(
        in_space=False,
        up=1,
        size=line.length,
        nodes={str(node): node for node in range(count + 1)},
        points=np.array([[joint.x, 0.0, 0.0] for joint in line.joints]),
        naming=MemberNames({"name": name} for name in names),
        ends=np.arange(count)[:, None] + np.arange(2),
        lengths=np.array(line.lengths),
        axes=np.tile(np.eye(3), (count, 1, 1)),
        arms=np.zeros((count, 2, 3)),
        first_span=np.arange(count + 1),
    )
    description = {"title": beam.description.get("title", ""), "inextensible": True}
    return FrameModel(description, beam.notes, geometry, sections, joints, [], [], [], [])
