"""What the preload in offsets, rigid links and axial springs adds to a frame's stiffness.

Forces F at points r of a rigid body give it the stress resultant T = Σ F rᵀ. Twice the work that
they then resist, as it turns by θ, is θᵀ (tr T - T) θ. As in members, bending moments are left out,
so T is taken within the line or plane of the points. An axial spring resists with N/L
across itself.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.frames.links import SAME_PLACE, Link
from eigenspan._model.frames.strokes import PER_NODE, Spring, Stroke

_CANCELLED = 1e-13


class PartForces(NamedTuple):
    """In global axes."""

    on_arms: Floats  # by span and end: the force that the span puts on its offset's tip
    on_bodies: list[Floats]  # by rigid link and node
    in_springs: Floats  # tension, by the model's springs
    rounding: float = 0.0  # a force no larger is none


def _given_forces(model: FrameModel, bodies: list[Link]) -> PartForces:
    """Those of members' own `axial_force`.

    What these leave unbalanced on a link is taken by its supports, or else where they act.
    """
    geometry, joints = model.geometry, model.joints
    tension = np.array([section.axial_force for section in model.sections]).reshape(-1, 1, 1)
    pulls = tension * geometry.axes[:, None, 0] * [[1.0], [-1.0]]
    at_nodes, is_supported = np.zeros_like(geometry.points), np.zeros(len(geometry.points))
    np.add.at(at_nodes, geometry.ends, pulls)
    is_supported[[freedom // PER_NODE for freedom in joints.held if freedom % PER_NODE < 3]] = 1.0
    is_supported[[stroke.node for stroke in joints.grounded() if not stroke.turns]] = 1.0
    on_bodies = []
    for nodes, *_ in bodies:
        forces = at_nodes[nodes]
        shares = (
            is_supported[nodes] if is_supported[nodes].any() else np.linalg.norm(forces, axis=1)
        )
        on_bodies.append(forces - np.outer(shares / (shares.sum() or 1.0), forces.sum(axis=0)))
    rounding = _CANCELLED * float(np.abs(tension).max(initial=0.0))
    return PartForces(pulls, on_bodies, np.zeros(len(joints.springs)), rounding)


def _turning_stiffness(arms: Floats, forces: Floats, near: float) -> Floats:
    """Of a body with these forces on it, at these places from one of its points."""
    _, sizes, directions = np.linalg.svd(arms, full_matrices=False)
    within = directions[sizes > near].T @ directions[sizes > near]
    stress = within @ (0.5 * (forces.T @ arms + arms.T @ forces)) @ within
    return np.asarray(np.trace(stress) * np.eye(3) - stress)


def _principal(
    stiffness: Floats, least: float, stroke: Stroke, geometry: FrameGeometry
) -> Iterator[Spring]:
    """Springs that together have this stiffness. `stroke` lacks only their directions."""
    if not geometry.in_space:
        exists = np.array([1.0, 1.0, 0.0]) != stroke.turns
        stiffness = stiffness * np.outer(exists, exists)
    values, directions = np.linalg.eigh(stiffness)
    for value, direction in zip(values.tolist(), directions.T.tolist(), strict=True):
        if abs(value) > max(least, _CANCELLED * np.abs(values).max()):
            yield Spring(Stroke.along(stroke.node, stroke.turns, direction, stroke.base), value)


def softening(model: FrameModel, static: PartForces | None) -> list[Spring]:
    """Springs whose stiffness grows with the load factor; negative under compression."""
    geometry, springs = model.geometry, list[Spring]()
    bodies = [link for link in model.links if link.is_body(geometry)]
    if not (bodies or geometry.arms.any() or (static and model.joints.springs)):
        return springs
    turning = defaultdict[int, Floats](lambda: np.zeros((3, 3)))
    near, rounding = SAME_PLACE * geometry.size, 0.0
    for forces in filter(None, (_given_forces(model, bodies), static)):
        rounding = max(rounding, forces.rounding)
        for span, end in np.argwhere(geometry.arms.any(axis=2) & forces.on_arms.any(axis=2)):
            arm, pull = geometry.arms[span, end], forces.on_arms[span, end]
            across = np.eye(3) - np.outer(arm, arm) / (arm @ arm)
            turning[int(geometry.ends[span, end])] += (pull @ arm) * across
        for (nodes, *_), on_body in zip(bodies, forces.on_bodies, strict=True):
            arms = geometry.points[nodes] - geometry.points[nodes[0]]
            turning[nodes[0]] += _turning_stiffness(arms, on_body, near)
        for spring, tension in zip(model.joints.springs, forces.in_springs, strict=True):
            if spring.name == "axial" and abs(tension) > rounding:
                stroke = spring.stroke
                length = np.linalg.norm(geometry.points[stroke.node] - geometry.points[stroke.base])
                across = np.eye(3) - np.outer(stroke.direction, stroke.direction)
                springs += _principal(across * tension / length, 0.0, stroke, geometry)
    for node, stiffness in turning.items():
        springs += _principal(stiffness, rounding * geometry.size, Stroke.of(node, "rz"), geometry)
    return springs
