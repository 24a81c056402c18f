"""Shapes sampled finely enough to draw, for plots and for VTU files."""

from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.values.beam import BeamFields, bar_states
from eigenspan._analysis.values.frame import FrameFields, member_motion
from eigenspan._arrays import Array, Floats, Integers, ramps
from eigenspan._elements import shape
from eigenspan._elements.record import Trial
from eigenspan._files.vtu import Mesh
from eigenspan._solver.motions.motion import Motion

_PER_HALF_WAVE = 12
_MOST_POINTS = 20_000


class Lines(NamedTuple):
    """Points along members, or along a beam's stretches, each with both of its ends."""

    member: Integers
    x: Floats
    points: Floats
    moved: Array  # by case, point and axis


class Surface(NamedTuple):
    x: Floats
    y: Floats
    moved: Floats  # by case, x and y


def _half_waves(motion: Motion, count: int, per_member: int) -> Floats:
    """Of each member, in the highest case."""
    pieces = motion.pieces
    phases = shape.wave_scales(pieces.structure.elements, Trial(*motion.trials[-1]))[:, 0]
    by_element = np.bincount(pieces.parent, 2.0 * phases / np.pi)
    return np.asarray(by_element[: count * per_member].reshape(count, per_member).max(axis=1))


def _stations(lengths: Floats, half_waves: Floats, least: Any) -> tuple[Integers, Floats]:
    steps = np.maximum(_PER_HALF_WAVE * half_waves, least)
    steps = np.maximum(steps * min(1.0, _MOST_POINTS / steps.sum()), 2.0)
    counts = 2 * np.ceil(steps / 2.0).astype(np.int64)
    member, step = ramps(counts + 1)
    return member, lengths[member] * step / counts[member]


def sampled_lines(fields: Any) -> Lines:
    motion = fields._scaled_motion()
    if isinstance(fields, BeamFields):
        line = fields._model.line
        lengths = np.array(line.lengths)
        member, x = _stations(
            lengths, _half_waves(motion, len(lengths), 1), 80.0 * lengths / line.length
        )
        along = np.array([joint.x for joint in line.joints])[member] + x
        deflection = bar_states(motion, member, x)[:, :, shape.DEFLECTION]
        return Lines(
            member, x, np.outer(along, [1.0, 0.0, 0.0]), deflection[:, :, None] * [0.0, 1.0, 0.0]
        )
    assert isinstance(fields, FrameFields)
    assembly, geometry = fields._assembly, fields._model.geometry
    lengths = geometry.lengths
    half_waves = _half_waves(motion, len(lengths), assembly.per_member)
    member, x = _stations(lengths, half_waves, np.maximum(6.0, 30.0 * lengths / geometry.size))
    points = geometry.points[geometry.ends[member, 0]] + x[:, None] * geometry.axes[member, 0]
    return Lines(member, x, points, member_motion(assembly, motion, member, x)[:, :, :3])


def sampled_surface(fields: Any) -> Surface:
    model = fields._model
    line, lengths = model.line, np.array(model.line.lengths)
    waves = np.max(
        [_half_waves(shapes.motion, len(lengths), 1) for _, shapes in fields._strips], axis=0
    )
    stretch, along = _stations(lengths, np.minimum(waves, 30.0), 48.0 * lengths / line.length)
    x = np.unique(
        np.minimum(np.array([joint.x for joint in line.joints])[stretch] + along, line.length)
    )
    y = np.linspace(0.0, model.width, 1 + min(max(24, 8 * int(fields.half_waves.max())), 240))
    return Surface(x, y, fields.deflection(x[:, None], y))


def sampled_mesh(fields: Any) -> tuple[Mesh, Floats]:
    """Also gives the displacements, by case, point and axis."""
    if not isinstance(fields, BeamFields | FrameFields):
        x, y, heights = sampled_surface(fields)
        points = np.stack(np.meshgrid(x, y, [0.0], indexing="ij"), axis=-1).reshape(-1, 3)
        corner = np.arange(len(points)).reshape(len(x), len(y))[:-1, :-1].reshape(-1, 1)
        quads = corner + np.array([0, len(y), len(y) + 1, 1])
        return Mesh(points, "quad", quads), heights.reshape(len(heights), -1, 1) * [0.0, 0.0, 1.0]
    member, _, points, moved = sampled_lines(fields)
    lines = np.flatnonzero(member[1:] == member[:-1])[:, None] + np.arange(2)
    return Mesh(points, "line", lines), moved
