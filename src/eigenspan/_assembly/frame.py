"""A frame as elements on freedoms.

Each member is a run of elements: an axial rod and a bar that bends along local y and, in space,
a bar that bends along local z and a twisting rod. Point elements follow the members.

The *full* freedoms are six for each node, one for each released member end, and one for each
direction of a sprung mass. Supports and constraints reduce them to the structure's.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from eigenspan._arrays import Array, Floats, Integers
from eigenspan._assembly.constraints import Reduction, reduce_freedoms
from eigenspan._assembly.members import bar, bar_variation, rod, rod_variation
from eigenspan._elements.record import ELEMENT, POINT, Element
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.joints import PER_NODE
from eigenspan._model.sections.reader import Section
from eigenspan._solver.elimination import Relation, as_rows
from eigenspan._solver.kernels.sparse import Rows
from eigenspan._solver.structure import Structure, Variation, stacked

AXIAL, BENDING_Y, BENDING_Z, TORSION = range(4)

# For each end displacement of a member's elements: the end, 3 if it is a rotation, the local
# axis, the sign, and the element. Rotation about y tips a member down in z, so that ψ is -θy.
MEMBER_ENDS = np.array(
    [
        *((end, 0, 0, 1, AXIAL) for end in (0, 1)),
        *((end, *row, BENDING_Y) for end in (0, 1) for row in ((0, 1, 1), (3, 2, 1))),
        *((end, *row, BENDING_Z) for end in (0, 1) for row in ((0, 2, 1), (3, 1, -1))),
        *((end, 3, 0, 1, TORSION) for end in (0, 1)),
    ]
)

# By member: the axial force that static loads add, a constant or a function of distance.
Preloads: TypeAlias = Mapping[int, float | Callable[[Floats], Floats]]


class FrameAssembly(NamedTuple):
    model: FrameModel
    structure: Structure
    ends: Rows  # the elements' ends on the full freedoms
    reduction: Reduction
    rider_elements: list[int]  # the mass of each of the model's riders
    preloads: Preloads

    @property
    def per_member(self) -> int:
        return 4 if self.model.geometry.in_space else 2

    def elements_of(self, members: Integers, slot: int) -> Integers:
        return members * self.per_member + slot


def _member_elements(section: Section, in_space: bool) -> list[Element]:
    elements = [rod(section, 0.0, twisting=False), bar(section, 0.0)]
    return (
        [*elements, bar(section, 0.0, 1), rod(section, 0.0, twisting=True)]
        if in_space
        else elements
    )


def _members(model: FrameModel, preloads: Preloads) -> tuple[Array, dict[int, Variation]]:
    geometry = model.geometry
    distinct = {id(section): section for section in model.sections}
    rows = [_member_elements(section, geometry.in_space) for section in distinct.values()]
    row_of = {key: row for row, key in enumerate(distinct)}
    table = np.array(rows, ELEMENT)[[row_of[id(section)] for section in model.sections]]
    table["length"] = geometry.lengths[:, None]
    per_member, variations = table.shape[1], {}
    tapered = [index for index, section in enumerate(model.sections) if section.taper]
    for member in {*tapered, *preloads}:
        section, length, first = (
            model.sections[member],
            geometry.lengths[member],
            member * per_member,
        )
        preload = preloads.get(member, 0.0)
        along = preload if callable(preload) else lambda x, force=preload: np.full_like(x, force)
        table["force"][member, BENDING_Y:TORSION] += along(np.array([0.0, length])).min()
        if section.taper or callable(preload):
            for plane in range(len(section.bending)):
                variations[first + BENDING_Y + plane] = bar_variation(
                    section, plane, length, 0.0, along
                )
        if section.taper and not model.inextensible:
            variations[first + AXIAL] = rod_variation(section, length, 0.0, twisting=False)
        if section.taper and geometry.in_space:
            variations[first + TORSION] = rod_variation(section, length, 0.0, twisting=True)
    return table.ravel(), variations


def _member_ends(model: FrameModel) -> Rows:
    geometry = model.geometry
    count = 12 if geometry.in_space else 6
    end, turns, axis, sign, _ = MEMBER_ENDS[:count].T
    scale = sign * np.where(turns, 1.0 / geometry.size, 1.0)
    column = (PER_NODE * geometry.ends[:, end] + turns)[:, :, None] + np.arange(3)
    value = geometry.axes[:, axis] * scale[:, None]
    for freedom, release in enumerate(model.joints.releases, PER_NODE * len(geometry.nodes)):
        row = np.flatnonzero((end == release.end) & (turns > 0) & (axis == release.axis))[0]
        column[release.member, row], value[release.member, row] = freedom, (scale[row], 0.0, 0.0)
    return Rows(np.arange(0, column.size + 1, 3), column.ravel(), value.ravel())


def _points(model: FrameModel) -> tuple[list[Element], list[Relation], list[int]]:
    """The point elements, their rows, and which of them are the riders' masses."""
    geometry, joints = model.geometry, model.joints
    per_size, extra = 1.0 / geometry.size, PER_NODE * len(geometry.nodes)
    elements, rows, riders = [], [], []
    for freedom, stiffness, mass, dashpot in joints.attachments:
        elements.append(Element(POINT, 0.0, stiffness, mass, dashpot=dashpot))
        rows.append({freedom: per_size if freedom % PER_NODE >= 3 else 1.0})
    for freedom, (member, end, axis, stiffness) in enumerate(joints.releases, extra):
        if stiffness:
            first = PER_NODE * int(geometry.ends[member, end]) + 3
            joint = enumerate((-per_size * geometry.axes[member, axis]).tolist(), first)
            elements.append(Element(POINT, 0.0, stiffness))
            rows.append({freedom: per_size, **dict(joint)})
    for freedom, rider in enumerate(joints.riders, extra + len(joints.releases)):
        riders.append(len(elements))
        elements += [
            Element(POINT, mass=rider.mass),
            Element(POINT, 0.0, rider.stiffness, dashpot=rider.dashpot),
        ]
        rows += [{freedom: 1.0}, {freedom: 1.0, rider.freedom: -1.0}]
    return elements, rows, riders


def assemble_frame(
    model: FrameModel, preloads: Preloads, phase: float | None = None
) -> FrameAssembly:
    """With a `phase` between bays, the structure is two bays: the real and imaginary parts.

    Every root of that structure is then double.
    """
    members, variations = _members(model, preloads)
    ends = _member_ends(model)
    points, rows, riders = _points(model)
    elements = members
    if points:
        elements = np.concatenate((members, np.array(points, ELEMENT)))
        ends = stacked(ends, as_rows(rows))
    size = (
        PER_NODE * len(model.geometry.nodes) + len(model.joints.releases) + len(model.joints.riders)
    )
    if phase is not None:
        variations |= {index + len(elements): along for index, along in variations.items()}
        elements = np.tile(elements, 2)
        ends = stacked(ends, ends._replace(column=ends.column + size))
    reduction, reduced_ends = reduce_freedoms(model, ends, size, phase)
    structure = Structure(elements, reduced_ends, int(reduction.used.sum()), variations)
    return FrameAssembly(
        model, structure, ends, reduction, [len(members) + r for r in riders], preloads
    )
