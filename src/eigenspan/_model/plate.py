"""A thin plate: panels in a row, simply supported along both long edges."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple, Required

from eigenspan._errors import Place, Problem, shown, suggestion
from eigenspan._model import schema
from eigenspan._model.beam import AtPoint
from eigenspan._model.dynamics import check_dynamics, check_line_loads
from eigenspan._model.line import (
    SUPPORT_TYPE,
    Line,
    has_point_mass,
    off_the_end,
    point_mass,
    read_line,
)
from eigenspan._model.reading import units
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.validation import Findings, Notes, Origin, validated
from eigenspan._model.sections.reader import check_layer
from eigenspan._model.sections.rigidities import layered
from eigenspan._model.sections.slips import likely_slip
from eigenspan._quantities import PRESSURE, SECTION_SIZE, Measure

_LineRotationalStiffness = Annotated[
    float, Quantity(units.LINE_ROTATIONAL_STIFFNESS, "not negative")
]


class _SectionKeys(schema.MaterialKeys, total=False):
    thickness: schema.SectionSize
    added_mass_per_area: schema.MassPerArea
    foundation: Annotated[float, Quantity(units.PLATE_FOUNDATION, "not negative")]
    force_along: schema.ForcePerLength
    force_across: schema.ForcePerLength


class _PanelKeys(_SectionKeys, total=False):
    length: Required[schema.Length]
    section: schema.Name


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
    x: schema.Position
    y: schema.Position
    force: schema.Force
    unbalance: schema.Unbalance
    pressure: Annotated[float, Quantity(units.PRESSURE, "any", PRESSURE)]
    start: schema.Position
    end: schema.Position
    phase: schema.Angle


class PlateKeys(schema.ModelKeys, total=False):
    width: Required[schema.Length]
    sections: dict[schema.Name, _SectionKeys]
    panels: Required[list[_PanelKeys]]
    supports: list[_SupportKeys]
    masses: list[_MassKeys]
    hinges: list[_HingeKeys]
    harmonic_loads: list[_HarmonicLoadKeys]


class Panel(NamedTuple):
    """Per area, in SI."""

    rigidity: float
    poisson: float
    own_mass: float
    added_mass: float
    foundation: float
    force_along: float
    force_across: float
    thickness: float

    @property
    def mass(self) -> float:
        return self.own_mass + self.added_mass


class PlateModel(NamedTuple):
    description: dict[str, Any]  # as given, in SI
    notes: Notes
    line: Line
    panels: list[Panel]

    @property
    def width(self) -> float:
        return float(self.description["width"])

    @property
    def kind(self) -> Literal["plate"]:
        return "plate"

    @property
    def title(self) -> str:
        return str(self.description.get("title", ""))

    @property
    def size(self) -> float:
        return self.line.length

    @property
    def directions(self) -> tuple[str, ...]:
        """The rigid motions in which its modes can take part."""
        return ("uz",)

    @property
    def in_space(self) -> bool:
        return False

    @property
    def total_mass(self) -> float:
        return math.fsum(self.mass_by_source.values())

    @property
    def mass_by_source(self) -> dict[str, float]:
        areas = (self.width * keys["length"] for keys in self.description["panels"])
        panels = list(zip(areas, self.panels, strict=True))
        return {
            "members": math.fsum(area * panel.own_mass for area, panel in panels),
            "added": math.fsum(area * panel.added_mass for area, panel in panels),
            "point_masses": self.width * point_mass(self.description),
        }


def _panel(
    own: Mapping[str, Any], named: Mapping[str, Any], place: Place, findings: Findings
) -> Panel:
    check_layer(own, place, findings)
    if (name := own.get("section")) is not None and name not in named:
        findings.refuse(
            (*place, "section"), f"{shown(name)} is not in [sections]. {suggestion(name, named)}"
        )
        return Panel(*[math.nan] * 8)
    keys = layered(named.get(name or "", {}), own)
    for key in ("thickness", "E", "nu"):
        if key not in keys:
            findings.refuse(
                place,
                f"needs {key}. Add it{'' if key == 'thickness' else ', or an isotropic material'}.",
            )
    if "density" not in keys:
        findings.lacks_mass.append(Problem(place, "needs a mass. Give a density or a material."))
    if slip := likely_slip(keys, findings.origin.written):
        findings.warn(place, slip)
    thickness, modulus, poisson = (keys.get(key, math.nan) for key in ("thickness", "E", "nu"))
    return Panel(
        modulus * thickness**3 / 12.0 / ((1.0 - poisson**2) or math.nan),
        poisson,
        keys.get("density", 0.0) * thickness,
        keys.get("added_mass_per_area", 0.0),
        *(keys.get(key, 0.0) for key in ("foundation", "force_along", "force_across", "thickness")),
    )


def read_plate(data: Mapping[str, Any], origin: Origin) -> PlateModel:
    def build(description: dict[str, Any], findings: Findings) -> PlateModel:
        if description.get("theory") == "timoshenko":
            findings.refuse(
                ("theory",), "'timoshenko' is not available for plates, which are thin. Remove it."
            )
        named = description.get("sections", {})
        for name, keys in named.items():
            check_layer(keys, ("sections", name), findings)
        panels = [
            _panel(keys, named, ("panels", number), findings)
            for number, keys in enumerate(description["panels"])
        ]
        line, width = read_line(description, "panels", findings), description["width"]
        for number, panel in enumerate(panels):
            if panel.thickness > width and panel.rigidity > 1e8 * panel.thickness**3:
                remedy = 'A bare number is in metres: write units, such as "200 mm".'
                findings.warn(
                    ("panels", number),
                    "is ",
                    Measure(panel.thickness, SECTION_SIZE),
                    f" thick, which is more than its width. {remedy}",
                )
        check_line_loads(description, ("x", "y"), "pressure", line.length, findings)
        for number, keys in enumerate(description.get("harmonic_loads", ())):
            if abs(keys.get("y", 0.0) - 0.5 * width) > 0.5 * width:
                message = off_the_end(keys["y"], "the plate", width)
                findings.refuse(("harmonic_loads", number, "y"), message)
        check_dynamics(description, ("uz",), findings)
        notes = findings.notes(
            has_mass=any(panel.mass != 0.0 for panel in panels) or has_point_mass(description),
            preloaded=any(panel.force_along or panel.force_across for panel in panels),
        )
        return PlateModel(description, notes, line, panels)

    return validated(data, PlateKeys, origin, build)
