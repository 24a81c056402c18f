"""The keys of a plate."""

from typing import Annotated, Required

from eigenspan._model import schema
from eigenspan._model.beam import AtPoint
from eigenspan._model.line import SUPPORT_TYPE
from eigenspan._model.reading import units
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.plausible import Plausible
from eigenspan._model.reading.relations import Carried
from eigenspan._quantities import PRESSURE

_LineRotationalStiffness = Annotated[
    float, Quantity(units.LINE_ROTATIONAL_STIFFNESS, "not negative")
]


_Rigidity = Annotated[float, Quantity(units.PLATE_RIGIDITY)]


class PanelSectionKeys(schema.MaterialKeys, total=False):
    E: Annotated[schema.Modulus, schema.SLAB_MODULUS, Carried(is_material=True)]
    thickness: Annotated[schema.SectionSize, schema.SLAB_THICKNESS]
    D_along: _Rigidity
    D_across: _Rigidity
    D_twist: Annotated[float, Quantity(units.PLATE_RIGIDITY, "not negative")]
    D_coupling: Annotated[float, Quantity(units.PLATE_RIGIDITY, "any")]
    mass_per_area: Annotated[schema.MassPerArea, Plausible(0.0, 10_000.0)]
    added_mass_per_area: Annotated[schema.MassPerArea, schema.PER_AREA, schema.CARRIED]
    foundation: Annotated[float, Quantity(units.PLATE_FOUNDATION, "not negative"), schema.CARRIED]
    force_along: Annotated[schema.ForcePerLength, schema.CARRIED]
    force_across: Annotated[schema.ForcePerLength, schema.CARRIED]


class BeamSectionKeys(schema.ProfileKeys, schema.PlaneBendingKeys, total=False):
    J: schema.SecondMoment
    GJ: schema.Rigidity


class _SectionKeys(PanelSectionKeys, BeamSectionKeys, total=False):
    pass


class _BeamKeys(AtPoint, BeamSectionKeys, total=False):
    pass


class _PanelKeys(PanelSectionKeys, total=False):
    length: Required[schema.SegmentLengthKey]
    section: schema.SectionName


class _SupportKeys(AtPoint, total=False):
    type: Annotated[str, SUPPORT_TYPE]
    stiffness: Annotated[float, Quantity(units.LINE_STIFFNESS, "not negative")]
    rotational_stiffness: _LineRotationalStiffness
    dashpot: Annotated[float, Quantity(units.LINE_DASHPOT, "not negative")]


class _MassKeys(AtPoint, total=False):
    mass: schema.MassPerLength
    rotary_inertia: Annotated[float, Quantity(units.LINE_ROTARY_INERTIA, "not negative")]


class _HingeKeys(AtPoint, total=False):
    rotational_stiffness: _LineRotationalStiffness


class _HarmonicLoadKeys(schema.Keys, total=False):
    x: schema.LinePosition
    y: schema.Position
    force: schema.Force
    unbalance: schema.Unbalance
    pressure: Annotated[float, Quantity(units.PRESSURE, "any", PRESSURE)]
    start: schema.LinePosition
    end: schema.LinePosition
    phase: schema.Angle


class PlateKeys(schema.ModelKeys, total=False):
    width: Required[Annotated[schema.Length, schema.SPAN]]
    sections: dict[schema.Name, _SectionKeys]
    panels: Required[list[_PanelKeys]]
    beams: list[_BeamKeys]
    supports: list[_SupportKeys]
    masses: list[_MassKeys]
    hinges: list[_HingeKeys]
    harmonic_loads: list[_HarmonicLoadKeys]
