"""The keys of plane and space frames."""

from typing import Annotated, Required

from eigenspan._model import schema
from eigenspan._model.reading.fields import Word
from eigenspan._model.schema import Force, Keys, Moment, Name, RotationalStiffness, Stiffness

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
PLANE_FREEDOMS = ("ux", "uy", "rz")
NODE_LOADS = ("fx", "fy", "fz", "mx", "my", "mz")
SPREAD_LOADS = ("wx", "wy", "wz")

_PlaneFreedom = Annotated[str, Word(*PLANE_FREEDOMS)]
_SpaceFreedom = Annotated[str, Word(*FREEDOMS)]
_PlaneTranslation = Annotated[str, Word("ux", "uy")]
_SpaceTranslation = Annotated[str, Word(*FREEDOMS[:3])]


class _PlaneJointSprings(Keys, total=False):
    rz: RotationalStiffness


class _SpaceJointSprings(_PlaneJointSprings, total=False):
    rx: RotationalStiffness
    ry: RotationalStiffness


class _PlaneSprings(_PlaneJointSprings, total=False):
    ux: Stiffness
    uy: Stiffness


class _SpaceSprings(_PlaneSprings, _SpaceJointSprings, total=False):
    uz: Stiffness


class _PlaneDashpots(Keys, total=False):
    ux: schema.Dashpot
    uy: schema.Dashpot
    rz: schema.RotationalDashpot


class _SpaceDashpots(_PlaneDashpots, total=False):
    uz: schema.Dashpot
    rx: schema.RotationalDashpot
    ry: schema.RotationalDashpot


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


class _Support(Keys, total=False):
    node: Required[Name]
    type: Annotated[str, Word("fixed", "pinned", synonyms={"clamped": "fixed"})]


class _PlaneSupport(_Support, total=False):
    fix: list[_PlaneFreedom]
    springs: _PlaneSprings
    dashpots: _PlaneDashpots


class _SpaceSupport(_Support, total=False):
    fix: list[_SpaceFreedom]
    springs: _SpaceSprings
    dashpots: _SpaceDashpots


class _Mass(Keys, total=False):
    node: Required[Name]
    mass: schema.Mass
    stiffness: Stiffness
    dashpot: schema.Dashpot


class _PlaneMass(_Mass, total=False):
    directions: list[_PlaneTranslation]
    rotary_inertia: schema.RotaryInertia


class _RotaryInertias(Keys, total=False):
    rx: schema.RotaryInertia
    ry: schema.RotaryInertia
    rz: schema.RotaryInertia


class _SpaceMass(_Mass, total=False):
    directions: list[_SpaceTranslation]
    rotary_inertia: _RotaryInertias


class _Group(Keys):
    nodes: list[Name]


class _PlaneTie(_Group):
    dofs: list[_PlaneFreedom]


class _SpaceTie(_Group):
    dofs: list[_SpaceFreedom]


class _PlaneLoad(Keys, total=False):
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


class _Harmonic(Keys, total=False):
    x: schema.Position
    phase: schema.Angle
    unbalance: schema.Unbalance


class _PlaneHarmonicLoad(_PlaneLoad, _Harmonic, total=False):
    directions: list[_PlaneTranslation]


class _SpaceHarmonicLoad(_SpaceLoad, _Harmonic, total=False):
    directions: list[_SpaceTranslation]


class _Frame(schema.ModelKeys, schema.ShakenKeys, total=False):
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
    harmonic_loads: list[_PlaneHarmonicLoad]


class SpaceFrameKeys(_Frame, total=False):
    vertical: Annotated[str, Word("z", "y")]
    sections: dict[Name, schema.SpaceSectionKeys]
    members: Required[list[_SpaceMember]]
    supports: list[_SpaceSupport]
    masses: list[_SpaceMass]
    ties: list[_SpaceTie]
    loads: list[_SpaceLoad]
    harmonic_loads: list[_SpaceHarmonicLoad]
