"""The keys of plane and space frames."""

from typing import Annotated, Required

from eigenspan._model import schema
from eigenspan._model.reading.fields import Word
from eigenspan._model.schema import Force, Keys, Moment, Name, RotationalStiffness, Stiffness

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
WARPING = "warping"  # the rate of twist, which is a seventh freedom of a thin-walled member's end
PLANE_FREEDOMS = ("ux", "uy", "rz")
NODE_LOADS = ("fx", "fy", "fz", "mx", "my", "mz")
SPREAD_LOADS = ("wx", "wy", "wz")
IF_Y_IS_UP = ' If y is up, give the frame vertical = "y".'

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


class _PlaneLinkSprings(_PlaneSprings, total=False):
    axial: Stiffness


class _SpaceLinkSprings(_SpaceSprings, total=False):
    axial: Stiffness


class _PlaneLinkDashpots(_PlaneDashpots, total=False):
    axial: schema.Dashpot


class _SpaceLinkDashpots(_SpaceDashpots, total=False):
    axial: schema.Dashpot


class _PlaneAxes(Keys, total=False):
    x_axis: list[schema.Number]


class _SpaceAxes(_PlaneAxes, total=False):
    y_axis: list[schema.Number]


class _Spring(Keys, total=False):
    name: Name
    nodes: Required[list[schema.JoinedNode]]


class _PlaneSpring(_Spring, _PlaneAxes, total=False):
    stiffness: _PlaneLinkSprings
    dashpots: _PlaneLinkDashpots


class _SpaceSpring(_Spring, _SpaceAxes, total=False):
    stiffness: _SpaceLinkSprings
    dashpots: _SpaceLinkDashpots


class _Member(schema.SectionChoice, total=False):
    name: Name
    nodes: Required[list[schema.JoinedNode]]
    type: Annotated[str, Word("beam", "truss")]
    through: list[schema.NodeName]
    start_offset: list[schema.Position]
    end_offset: list[schema.Position]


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
    start_warping: Annotated[str, Word("free", "fixed")]
    end_warping: Annotated[str, Word("free", "fixed")]


class _Support(Keys, total=False):
    node: Required[schema.NodeName]
    type: Annotated[str, Word("fixed", "pinned", "roller", synonyms={"clamped": "fixed"})]
    angle: schema.Angle


class _PlaneSupport(_Support, _PlaneAxes, total=False):
    fix: list[_PlaneFreedom]
    springs: _PlaneSprings
    dashpots: _PlaneDashpots


class _SpaceSupport(_Support, _SpaceAxes, total=False):
    fix: list[Annotated[str, Word(*FREEDOMS, WARPING)]]
    springs: _SpaceSprings
    dashpots: _SpaceDashpots


class _Mass(Keys, total=False):
    node: Required[schema.NodeName]
    mass: schema.Mass
    stiffness: Stiffness
    dashpot: schema.Dashpot


class _PlaneMass(_Mass, _PlaneAxes, total=False):
    directions: list[_PlaneTranslation]
    rotary_inertia: schema.RotaryInertia


class _RotaryInertias(Keys, total=False):
    rx: schema.RotaryInertia
    ry: schema.RotaryInertia
    rz: schema.RotaryInertia


class _SpaceMass(_Mass, _SpaceAxes, total=False):
    directions: list[_SpaceTranslation]
    rotary_inertia: _RotaryInertias


class _Group(Keys):
    nodes: list[schema.JoinedNode]


class _Diaphragm(_Group, total=False):
    holds_members: schema.Switch


class _PlaneTie(_Group, _PlaneAxes):
    dofs: list[_PlaneFreedom]


class _SpaceTie(_Group, _SpaceAxes):
    dofs: list[_SpaceFreedom]


class _PlaneLoad(Keys, total=False):
    node: schema.NodeName
    member: schema.MemberName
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


class _PlaneStaticLoad(_PlaneLoad, total=False):
    as_mass: schema.Share


class _SpaceStaticLoad(_SpaceLoad, total=False):
    as_mass: schema.Share


class _Dynamic(Keys, total=False):
    on_mass: schema.MassNumber
    x: schema.Position


class _PlaneTimedLoad(_PlaneLoad, _Dynamic, schema.TimingKeys, total=False):
    pass


class _SpaceTimedLoad(_SpaceLoad, _Dynamic, schema.TimingKeys, total=False):
    pass


class _Harmonic(_Dynamic, total=False):
    phase: schema.Angle
    unbalance: schema.MachineUnbalance


class _PlaneHarmonicLoad(_PlaneLoad, _Harmonic, total=False):
    directions: list[_PlaneTranslation]


class _SpaceHarmonicLoad(_SpaceLoad, _Harmonic, total=False):
    directions: list[_SpaceTranslation]


class _Frame(schema.ModelKeys, schema.ShakenKeys, total=False):
    inextensible: schema.Switch
    sidesway: schema.Switch
    self_weight: schema.Switch
    loads_as_mass: schema.Switch
    nodes: Required[dict[Name, list[schema.Position]]]
    rigid_links: list[_Group]
    diaphragms: list[_Diaphragm]
    periodic: list[list[schema.JoinedNode]]


class PlaneFrameKeys(_Frame, total=False):
    sections: dict[Name, schema.PlaneSectionKeys]
    members: list[_PlaneMember]
    springs: list[_PlaneSpring]
    supports: list[_PlaneSupport]
    masses: list[_PlaneMass]
    ties: list[_PlaneTie]
    loads: list[_PlaneStaticLoad]
    harmonic_loads: list[_PlaneHarmonicLoad]
    timed_loads: list[_PlaneTimedLoad]


class SpaceFrameKeys(_Frame, total=False):
    vertical: Annotated[str, Word("z", "y")]
    warping: schema.Switch
    sections: dict[Name, schema.SpaceSectionKeys]
    members: list[_SpaceMember]
    springs: list[_SpaceSpring]
    supports: list[_SpaceSupport]
    masses: list[_SpaceMass]
    ties: list[_SpaceTie]
    loads: list[_SpaceStaticLoad]
    harmonic_loads: list[_SpaceHarmonicLoad]
    timed_loads: list[_SpaceTimedLoad]
