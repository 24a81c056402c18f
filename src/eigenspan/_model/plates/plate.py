"""A thin plate: panels in a row, simply supported along both long edges."""

import math
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from eigenspan._model.dynamics import check_dynamics, check_line_loads
from eigenspan._model.line import (
    Line,
    has_point_mass,
    off_the_end,
    point_mass,
    read_line,
)
from eigenspan._model.plates.beams import read_beams
from eigenspan._model.plates.keys import PlateKeys
from eigenspan._model.plates.panels import Panel, read_panel
from eigenspan._model.reading.validation import Findings, Notes, Origin, validated
from eigenspan._model.sections.reader import check_layer
from eigenspan._model.sections.section import Section
from eigenspan._quantities import Remark

_ONLY_BEAMS_SHEAR = (
    "In a plate, Timoshenko's theory lets the beams deform in shear, with no rotary inertia. The "
    "panels stay thin."
)


class PlateModel(NamedTuple):
    description: dict[str, Any]  # as given, in SI
    notes: Notes
    line: Line
    panels: list[Panel]
    beams: list[Section]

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
        parts: list[tuple[float, Panel | Section]] = [*zip(areas, self.panels, strict=True)]
        parts += [(self.width, beam) for beam in self.beams]
        return {
            "members": math.fsum(size * part.own_mass for size, part in parts),
            "added": math.fsum(size * part.added_mass for size, part in parts),
            "point_masses": self.width * point_mass(self.description),
        }


def read_plate(data: Mapping[str, Any], origin: Origin) -> PlateModel:
    def build(description: dict[str, Any], findings: Findings) -> PlateModel:
        beams = description.get("beams", ())
        if description.get("theory") == "timoshenko" and not beams:
            findings.refuse(
                ("theory",), "'timoshenko' is not available for plates, which are thin. Remove it."
            )
        elif description.get("theory") == "timoshenko":
            findings.warnings.append(Remark(_ONLY_BEAMS_SHEAR))
        named, width = description.get("sections", {}), description["width"]
        of_beams = {keys.get("section") for keys in beams}
        for name in (name for name in named if name not in of_beams):
            check_layer(named[name], ("sections", name), findings)
        panels = [
            read_panel(keys, named, width, ("panels", number), findings)
            for number, keys in enumerate(description["panels"])
        ]
        line = read_line(description, "panels", findings)
        sections = read_beams(description, line, panels, findings)
        check_line_loads(description, ("x", "y"), "pressure", line.length, findings)
        for number, keys in enumerate(description.get("harmonic_loads", ())):
            if abs(keys.get("y", 0.0) - 0.5 * width) > 0.5 * width:
                message = off_the_end(keys["y"], "the plate", width)
                findings.refuse(("harmonic_loads", number, "y"), message)
        check_dynamics(description, PlateKeys, ("uz",), findings)
        notes = findings.notes(
            has_mass=any(panel.mass for panel in panels)
            or any(beam.mass for beam in sections)
            or has_point_mass(description),
            preloaded=any(panel.force_along or panel.force_across for panel in panels),
        )
        return PlateModel(description, notes, line, panels, sections)

    return validated(data, PlateKeys, origin, build)
