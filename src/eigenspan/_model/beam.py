"""A beam: segments in a line that bend in one plane."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, Required

from pydantic import with_config
from typing_extensions import TypedDict

from eigenspan._model import schema
from eigenspan._model.fields import STRICT_KEYS
from eigenspan._model.line import SUPPORT_TYPE, Line, has_point_mass, read_line
from eigenspan._model.sections import Needs, Section, SectionReader
from eigenspan._model.validation import Findings, Notes, validated


class SegmentKeys(schema.PlaneSectionKeys, schema.SectionChoice, total=False):
    length: Required[schema.Length]


@with_config(STRICT_KEYS)
class _AtPoint(TypedDict):
    x: schema.Position


class SupportKeys(_AtPoint, total=False):
    type: Annotated[str, SUPPORT_TYPE]
    stiffness: schema.Stiffness
    rotational_stiffness: schema.RotationalStiffness


class MassKeys(_AtPoint, total=False):
    mass: schema.Mass
    rotary_inertia: schema.RotaryInertia
    stiffness: schema.Stiffness


class HingeKeys(_AtPoint, total=False):
    rotational_stiffness: schema.RotationalStiffness


class BeamKeys(schema.ModelKeys, total=False):
    theory: Annotated[str, schema.THEORY]
    sections: dict[schema.Name, schema.PlaneSectionKeys]
    segments: Required[list[SegmentKeys]]
    supports: list[SupportKeys]
    masses: list[MassKeys]
    hinges: list[HingeKeys]


class BeamModel(NamedTuple):
    description: dict[str, Any]  # as given, in SI
    notes: Notes
    line: Line
    sections: list[Section]  # by segment

    @property
    def total_mass(self) -> float:
        segments = zip(self.description["segments"], self.sections, strict=True)
        spread = math.fsum(keys["length"] * section.mass for keys, section in segments)
        return spread + math.fsum(m.get("mass", 0.0) for m in self.description.get("masses", ()))


def read_beam(data: Mapping[str, Any], source: str | None) -> BeamModel:
    def build(description: dict[str, Any], findings: Findings) -> BeamModel:
        needs = Needs(timoshenko=description.get("theory") == "timoshenko")
        reader = SectionReader(description.get("sections", {}), needs, findings)
        sections = [
            reader.read(keys, ("segments", number))
            for number, keys in enumerate(description["segments"])
        ]
        line = read_line(description, "segments", findings)
        notes = findings.notes(
            source,
            has_mass=any(section.mass != 0.0 for section in sections)
            or has_point_mass(description),
            preloaded=any(section.axial_force for section in sections),
        )
        return BeamModel(description, notes, line, sections)

    return validated(data, BeamKeys, source, build)
