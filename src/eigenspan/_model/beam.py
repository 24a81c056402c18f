"""A beam: segments in a line that bend in one plane."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple, Required

from eigenspan._model import schema
from eigenspan._model.dynamics import check_dynamics, check_line_loads, dynamic_loads
from eigenspan._model.isolators import check_on_mass, warn_if_isolated
from eigenspan._model.line import SUPPORT_TYPE, Line, has_point_mass, mass_of, point_mass, read_line
from eigenspan._model.reading.relations import EndOfSegment, Replaces
from eigenspan._model.reading.validation import Findings, Notes, Origin, validated
from eigenspan._model.sections.reader import SectionReader
from eigenspan._model.sections.rigidities import Needs
from eigenspan._model.sections.section import Section


class SegmentKeys(schema.PlaneSectionKeys, schema.SectionChoice, total=False):
    length: Required[schema.SegmentLengthKey]


class AtPoint(schema.Keys, total=False):
    x: Annotated[schema.LinePosition, Replaces("after")]
    after: Annotated[schema.Count, EndOfSegment(), Replaces("x")]


class SupportKeys(AtPoint, total=False):
    type: Annotated[str, SUPPORT_TYPE]
    stiffness: schema.Stiffness
    rotational_stiffness: schema.RotationalStiffness
    dashpot: schema.Dashpot
    rotational_dashpot: schema.RotationalDashpot


class MassKeys(AtPoint, total=False):
    mass: schema.Mass
    rotary_inertia: schema.RotaryInertia
    stiffness: schema.Stiffness
    dashpot: schema.Dashpot


class HingeKeys(AtPoint, total=False):
    rotational_stiffness: schema.RotationalStiffness


class _LoadKeys(schema.Keys, total=False):
    x: schema.LinePosition
    on_mass: schema.MassNumber
    force: schema.Force
    moment: schema.Moment
    force_per_length: schema.ForcePerLength
    start: schema.LinePosition
    end: schema.LinePosition


class HarmonicLoadKeys(_LoadKeys, total=False):
    unbalance: schema.MachineUnbalance
    phase: schema.Angle


class TimedLoadKeys(_LoadKeys, schema.TimingKeys, total=False):
    pass


class BeamKeys(schema.ModelKeys, schema.ShakenKeys, total=False):
    sections: dict[schema.Name, schema.PlaneSectionKeys]
    segments: Required[list[SegmentKeys]]
    supports: list[SupportKeys]
    masses: list[MassKeys]
    hinges: list[HingeKeys]
    harmonic_loads: list[HarmonicLoadKeys]
    timed_loads: list[TimedLoadKeys]


class BeamModel(NamedTuple):
    description: dict[str, Any]  # as given, in SI
    notes: Notes
    line: Line
    sections: list[Section]  # by segment

    @property
    def kind(self) -> Literal["beam"]:
        return "beam"

    @property
    def title(self) -> str:
        return str(self.description.get("title", ""))

    @property
    def size(self) -> float:
        return self.line.length

    @property
    def directions(self) -> tuple[str, ...]:
        """The rigid motions in which its modes can take part."""
        return ("uy",)

    @property
    def in_space(self) -> bool:
        return False

    @property
    def total_mass(self) -> float:
        return math.fsum(self.mass_by_source.values())

    @property
    def mass_by_source(self) -> dict[str, float]:
        lengths = [keys["length"] for keys in self.description["segments"]]
        return mass_of(self.description, lengths, self.sections)


def _check_isolators(description: Mapping[str, Any], line: Line, findings: Findings) -> None:
    for place, keys in dynamic_loads(description):
        if "on_mass" in keys:
            check_on_mass(description, keys, ("force", "unbalance"), place, findings)
        elif "unbalance" in keys and "x" in keys and not findings.problems:
            joint = line.joints[line.joint_near(keys["x"])]
            warn_if_isolated(
                [(rider.number, rider.mass) for rider in joint.sprung], joint.mass, place, findings
            )


def _with_rollers(origin: Origin, data: Mapping[str, Any]) -> Origin:
    supports = data.get("supports")
    rollers = tuple(
        number
        for number, keys in enumerate(supports if isinstance(supports, list) else ())
        if isinstance(keys, dict) and str(keys.get("type")).strip().lower() == "roller"
    )
    return origin._replace(rollers=rollers) if rollers else origin


def read_beam(data: Mapping[str, Any], origin: Origin) -> BeamModel:
    def build(description: dict[str, Any], findings: Findings) -> BeamModel:
        needs = Needs(timoshenko=description.get("theory") == "timoshenko")
        reader = SectionReader(description.get("sections", {}), needs, findings)
        sections = [
            reader.read(keys, ("segments", number))
            for number, keys in enumerate(description["segments"])
        ]
        for number, section in enumerate(sections):
            if section.straight:
                findings.refuse(
                    ("segments", number),
                    "has no bending stiffness, and a beam has no other. Give I above zero.",
                )
        line = read_line(description, "segments", findings)
        if not findings.problems:
            stretches = [sections[index] for index in line.segments]
            reader.warn_of_slips(stretches, line.lengths, line.length, point_mass(description))
        check_line_loads(description, ("x",), "force_per_length", line.length, findings)
        check_dynamics(description, BeamKeys, ("uy",), findings)
        _check_isolators(description, line, findings)
        notes = findings.notes(
            has_mass=any(section.mass != 0.0 for section in sections)
            or has_point_mass(description),
            preloaded=any(section.axial_force for section in sections),
        )
        return BeamModel(description, notes, line, sections)

    return validated(data, BeamKeys, _with_rollers(origin, data), build)
