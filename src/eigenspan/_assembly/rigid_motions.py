"""Unit rigid motions of a frame, for participation and for ground motion."""

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.frames.strokes import freedom_names
from eigenspan._solver.structure import times


def centre_of_mass(model: FrameModel) -> Floats:
    geometry = model.geometry
    # Simpson's rule is exact for the first moment of a quadratic mass.
    ends = np.reshape(
        [[s.at(0.0).mass, s.at(0.5).mass, s.at(1.0).mass] for s in model.sections], (-1, 3)
    )
    shares = (ends[:, [0, 2]] + 2.0 * ends[:, [1]]) * geometry.lengths[:, None] / 6.0
    masses = np.concatenate((model.node_masses(), shares.ravel()))
    points = np.concatenate((geometry.points, geometry.tips.reshape(-1, 3)))
    return np.asarray(np.average(points, axis=0, weights=masses if masses.any() else None))


def rigid_freedoms(model: FrameModel) -> Floats:
    """By direction, the full freedoms. Rotations are about the centre of mass."""
    geometry, joints = model.geometry, model.joints
    arms = geometry.points - centre_of_mass(model)
    motions = []
    for name in freedom_names(geometry):
        shift, turn = np.eye(6)[FREEDOMS.index(name)].reshape(2, 3)
        turns = np.broadcast_to(turn * geometry.size, arms.shape)
        nodes = np.hstack((shift + np.cross(turn, arms), turns)).ravel()
        released = [geometry.axes[end.span, end.axis] @ turns[0] for end in joints.releases]
        riding = [nodes[rider.freedom] for rider in joints.riders]
        motions.append(np.concatenate((nodes, released, riding, np.zeros(model.warping_count))))
    return np.array(motions)


def rigid_elements(assembly: FrameAssembly) -> Floats:
    """By direction, the elements' end displacements."""
    return times(assembly.ends, rigid_freedoms(assembly.model))
