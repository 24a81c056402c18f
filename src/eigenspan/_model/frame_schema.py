"""The keys of plane and space frames."""

from typing import Annotated, Required

from pydantic import with_config
from typing_extensions import TypedDict

from eigenspan._model import schema
from eigenspan._model.fields import STRICT_KEYS, Word
from eigenspan._model.schema import Force, Moment, Name, RotationalStiffness, Stiffness

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
PLANE_FREEDOMS = ("ux", "uy", "rz")
NODE_LOADS = ("fx", "fy", "fz", "mx", "my", "mz")
SPREAD_LOADS = ("wx", "wy", "wz")

_PlaneFreedom = Annotated[str, Word(*PLANE_FREEDOMS)]
_SpaceFreedom = Annotated[str, Word(*FREEDOMS)]
_PlaneTranslation = Annotated[str, Word("ux", "uy")]
_SpaceTranslation = Annotated[str, Word(*FREEDOMS[:3])]


@with_config(STRICT_KEYS)
class _Keys(TypedDict):
    pass


class _PlaneJointSprings(_Keys, total=False):
    rz: RotationalStiffness


class _SpaceJointSprings(_PlaneJointSprings, total=False):
    rx: RotationalStiffness
    ry: RotationalStiffness


class _PlaneSprings(_PlaneJointSprings, total=False):
    ux: Stiffness
    uy: Stiffness


class _SpaceSprings(_PlaneSprings, _SpaceJointSprings, total=False):
    uz: Stiffness


class _Member(schema.SectionChoice, total=False):
    name: Name
    nodes: Required[list[Name]]


class _PlaneMember(schema.PlaneSectionKeys, _Member, total=False):
    start_releases: list[Annotated[str, Word("rz")]]
    end_releases: list[Annotated[str, Word("rz")]]
    start_springs: _PlaneJointSprings
    end_springs: _PlaneJointSprings


class _SpaceMember(schema.SpaceSectionKeys, _Member, total=False):
    z_axis: list[schema.Number]
    start_releases: list[Annotated[str, Word(*FREEDOMS[3:])]]
    end_releases: list[Annotated[str, Word(*FREEDOMS[3:])]]
    start_springs: _SpaceJointSprings
    end_springs: _SpaceJointSprings


class _Support(_Keys, total=False):
    node: Required[Name]
    type: Annotated[str, Word("fixed", "pinned", synonyms={"clamped": "fixed"})]


class _PlaneSupport(_Support, total=False):
    fix: list[_PlaneFreedom]
    springs: _PlaneSprings


class _SpaceSupport(_Support, total=False):
    fix: list[_SpaceFreedom]
    springs: _SpaceSprings


class _Mass(_Keys, total=False):
    node: Required[Name]
    mass: schema.Mass
    stiffness: Stiffness


class _PlaneMass(_Mass, total=False):
    directions: list[_PlaneTranslation]
    rotary_inertia: schema.RotaryInertia


class _RotaryInertias(_Keys, total=False):
    rx: schema.RotaryInertia
    ry: schema.RotaryInertia
    rz: schema.RotaryInertia


class _SpaceMass(_Mass, total=False):
    directions: list[_SpaceTranslation]
    rotary_inertia: _RotaryInertias


class _Group(_Keys):
    nodes: list[Name]


class _PlaneTie(_Group):
    dofs: list[_PlaneFreedom]


class _SpaceTie(_Group):
    dofs: list[_SpaceFreedom]


class _PlaneLoad(_Keys, total=False):
    node: Name
    member: Name
    fx: Force
    fy: Force
    mz: Moment
    wx: schema.ForcePerLength
    wy: schema.ForcePerLength


class _SpaceLoad(_PlaneLoad, total=False):
    fz: Force
    mx: Moment
    my: Moment
    wz: schema.ForcePerLength


class _Frame(schema.ModelKeys, total=False):
    theory: Annotated[str, schema.THEORY]
    inextensible: schema.Switch
    sidesway: schema.Switch
    self_weight: schema.Switch
    nodes: Required[dict[Name, list[schema.Position]]]
    rigid_links: list[_Group]
    diaphragms: list[_Group]
    periodic: list[list[Name]]


class PlaneFrameKeys(_Frame, total=False):
    sections: dict[Name, schema.PlaneSectionKeys]
    members: Required[list[_PlaneMember]]
    supports: list[_PlaneSupport]
    masses: list[_PlaneMass]
    ties: list[_PlaneTie]
    loads: list[_PlaneLoad]


class SpaceFrameKeys(_Frame, total=False):
    sections: dict[Name, schema.SpaceSectionKeys]
    members: Required[list[_SpaceMember]]
    supports: list[_SpaceSupport]
    masses: list[_SpaceMass]
    ties: list[_SpaceTie]
    loads: list[_SpaceLoad]
