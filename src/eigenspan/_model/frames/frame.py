"""A frame: members between named nodes, in a plane or in space."""

import math
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from eigenspan._model.dynamics import check_dynamics
from eigenspan._model.frames.gaps import warn_of_gaps
from eigenspan._model.frames.geometry import FrameGeometry, read_geometry
from eigenspan._model.frames.joints import Joints, freedom_names, read_joints, translation_names
from eigenspan._model.frames.keys import PlaneFrameKeys, SpaceFrameKeys
from eigenspan._model.frames.links import Link, read_images, read_links
from eigenspan._model.frames.load_keys import FrameLoad, read_load, read_static_loads
from eigenspan._model.frames.weight import warn_if_y_is_up, warn_of_massless_loads
from eigenspan._model.line import has_point_mass, point_mass
from eigenspan._model.reading.fields import folded
from eigenspan._model.reading.validation import Findings, Notes, Origin, has_items, validated
from eigenspan._model.sections.reader import SectionReader
from eigenspan._model.sections.rigidities import Needs
from eigenspan._model.sections.section import Section


class FrameModel(NamedTuple):
    description: dict[str, Any]  # as given, in SI
    notes: Notes
    geometry: FrameGeometry
    sections: list[Section]  # by member
    joints: Joints
    links: list[Link]
    images: list[list[int]]
    loads: list[FrameLoad]
    harmonic_loads: list[FrameLoad]

    @property
    def inextensible(self) -> bool:
        return bool(self.description.get("inextensible"))

    @property
    def self_weight(self) -> bool:
        return bool(self.description.get("self_weight"))

    @property
    def kind(self) -> Literal["frame"]:
        return "frame"

    @property
    def title(self) -> str:
        return str(self.description.get("title", ""))

    @property
    def size(self) -> float:
        return self.geometry.size

    @property
    def directions(self) -> tuple[str, ...]:
        """The rigid motions in which its modes can take part."""
        return freedom_names(self.geometry)

    @property
    def in_space(self) -> bool:
        return self.geometry.in_space

    @property
    def total_mass(self) -> float:
        members = zip(self.geometry.lengths, self.sections, strict=True)
        spread = math.fsum(length * section.mass for length, section in members)
        return spread + point_mass(self.description)


def frame_schema(data: Mapping[str, Any]) -> Any:
    """Plane or space, by how many coordinates the first node has."""
    nodes = next((value for key, value in data.items() if folded(str(key)) == "nodes"), None)
    first: Any = next(iter(nodes.values()), None) if isinstance(nodes, Mapping) else None
    return SpaceFrameKeys if has_items(first) and len(first) >= 3 else PlaneFrameKeys


def read_frame(data: Mapping[str, Any], origin: Origin) -> FrameModel:
    schema = frame_schema(data)

    def build(description: dict[str, Any], findings: Findings) -> FrameModel:
        geometry = read_geometry(description, schema is SpaceFrameKeys, findings)
        needs = Needs(
            timoshenko=description.get("theory") == "timoshenko",
            stretches=not description.get("inextensible"),
            in_space=geometry.in_space,
        )
        reader = SectionReader(description.get("sections", {}), needs, findings)
        sections = [
            reader.read(keys, ("members", number))
            for number, keys in enumerate(description["members"])
        ]
        joints = read_joints(description, geometry, findings)
        links = read_links(description, geometry, findings)
        images = read_images(description, geometry, findings)
        loads = read_static_loads(description, geometry, findings)
        harmonic = [
            read_load(keys, ("harmonic_loads", number), geometry, findings)
            for number, keys in enumerate(description.get("harmonic_loads", ()))
        ]
        check_dynamics(description, translation_names(geometry), findings)
        if not description.get("sidesway", True) and (
            harmonic or description.keys() & {"ground_motion", "response_spectrum"}
        ):
            findings.warn(
                ("sidesway",),
                "false holds every joint like a support, so forces leave at the nearest joint, and "
                "do not reach the members and supports below. For those, remove it.",
            )
        if not findings.problems and math.isfinite(geometry.points.sum()):
            warn_of_gaps(geometry, links, images, findings)
            lengths, masses = geometry.lengths.tolist(), point_mass(description)
            is_si = reader.warn_of_slips(sections, lengths, geometry.size, masses)
            if loads and is_si:  # otherwise gravity is not known
                warn_of_massless_loads(
                    description, geometry, sections, joints, links, loads, findings
                )
            if geometry.in_space:
                warn_if_y_is_up(description, geometry, joints, loads, findings)
        notes = findings.notes(
            has_mass=any(section.mass != 0.0 for section in sections)
            or has_point_mass(description),
            preloaded=not description.get("self_weight")
            and (bool(loads) or any(section.axial_force for section in sections)),
        )
        return FrameModel(
            description, notes, geometry, sections, joints, links, images, loads, harmonic
        )

    return validated(data, schema, origin, build)
