"""A beam as a plane frame along x that cannot move along itself, for code that serves both."""

import numpy as np

from eigenspan._model.beam import BeamModel
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.frames.joints import Attachment, Joints, Release, Rider, freedom_of


def as_frame(beam: BeamModel) -> FrameModel:
    """Nodes and members are the beam's joints and stretches. Loads are left behind."""
    line, joints = beam.line, Joints(set(), [], [], [])
    count = len(line.lengths)
    for node, joint in enumerate(line.joints):
        along, up, turn = (freedom_of(node, name) for name in ("ux", "uy", "rz"))
        joints.held.update([along], [up] * joint.holds_deflection, [turn] * joint.holds_rotation)
        attached = (
            Attachment(up, joint.stiffness, joint.mass, joint.dashpot),
            Attachment(
                turn, joint.rotational_stiffness, joint.rotary_inertia, joint.rotational_dashpot
            ),
        )
        joints.attachments.extend(attachment for attachment in attached if any(attachment[1:]))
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
        member_names=names,
        by_name={},
        ends=np.arange(count)[:, None] + np.arange(2),
        lengths=np.array(line.lengths),
        axes=np.tile(np.eye(3), (count, 1, 1)),
    )
    description = {"title": beam.description.get("title", ""), "inextensible": True}
    return FrameModel(description, beam.notes, geometry, sections, joints, [], [], [], [])
