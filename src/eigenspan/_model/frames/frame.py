"""A frame: members between named nodes, in a plane or in space."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from eigenspan._arrays import Floats, Integers
from eigenspan._errors import shown
from eigenspan._model.dynamics import DYNAMIC_LOADS, check_dynamics
from eigenspan._model.frames.gaps import warn_of_gaps, warn_of_kinks
from eigenspan._model.frames.geometry import FrameGeometry, read_geometry
from eigenspan._model.frames.joints import Joints, PointMass, read_joints
from eigenspan._model.frames.keys import PlaneFrameKeys, SpaceFrameKeys
from eigenspan._model.frames.links import Link, read_images, read_links
from eigenspan._model.frames.load_keys import FrameLoad, read_dynamic_loads, read_static_loads
from eigenspan._model.frames.routes import check_path
from eigenspan._model.frames.spans import span_sections
from eigenspan._model.frames.strokes import PER_NODE, freedom_names, freedom_of, translation_names
from eigenspan._model.frames.warping import NO_WARPING, read_warping, with_principal_axes
from eigenspan._model.frames.weight import warn_if_y_is_up, warn_of_massless_loads
from eigenspan._model.line import has_point_mass, mass_of, point_mass
from eigenspan._model.reading.fields import folded
from eigenspan._model.reading.units import GRAVITY
from eigenspan._model.reading.validation import Findings, Notes, Origin, has_items, validated
from eigenspan._model.sections.reader import SectionReader
from eigenspan._model.sections.rigidities import Needs
from eigenspan._model.sections.section import Section

_NO_NOTES = Notes(Origin(), (), (), ())


class FrameModel(NamedTuple):
    description: dict[str, Any]  # as given, in SI
    notes: Notes
    geometry: FrameGeometry
    sections: list[Section]  # by span
    joints: Joints
    links: list[Link]
    images: list[list[int]]
    loads: list[FrameLoad]
    harmonic_loads: list[FrameLoad]
    timed_loads: Sequence[FrameLoad] = ()
    warping: Integers = NO_WARPING  # by span and end, as from `read_warping`

    @property
    def warping_count(self) -> int:
        return int(self.warping.max(initial=-1)) + 1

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
        return math.fsum(self.mass_by_source.values())

    @property
    def mass_by_source(self) -> dict[str, float]:
        geometry = self.geometry
        loads = math.fsum(
            load.mass * (1.0 if load.member is None else geometry.length_of(load.member))
            for load in self.loads
            if load.mass
        )
        sources = mass_of(self.description, geometry.lengths.tolist(), self.sections)
        return {**sources, "point_masses": math.fsum(self._point_masses()), "loads": loads}

    def _point_masses(self) -> Floats:
        """By node, the mass of its `masses`.

        One body may be listed twice, as sprung one way and as fixed the other ways. So a node has
        the most that moves in any one direction.
        """
        names = translation_names(self.geometry)
        masses = np.zeros((len(self.geometry.nodes), len(names)))
        for keys in self.description.get("masses", ()):
            moves = [name in keys.get("directions", names) for name in names]
            masses[self.geometry.nodes[keys["node"]], moves] += keys.get("mass", 0.0)
        return np.asarray(masses.max(axis=1))

    def node_masses(self) -> Floats:
        """By node, its point masses and the mass of its loads."""
        masses = self._point_masses()
        for load in self.loads:
            if load.node is not None:
                masses[load.node] += load.mass
        return masses


def frame_schema(data: Mapping[str, Any]) -> Any:
    """Plane or space, by how many coordinates the first node has."""
    nodes = next((value for key, value in data.items() if folded(str(key)) == "nodes"), None)
    first: Any = next(iter(nodes.values()), None) if isinstance(nodes, Mapping) else None
    return SpaceFrameKeys if has_items(first) and len(first) >= 3 else PlaneFrameKeys


def _turn_resisted(model: FrameModel) -> set[int]:
    """The nodes at which something besides members takes a moment."""
    joints, groups = model.joints, (*(link.nodes for link in model.links), *model.images)
    strokes = [*joints.turned, *(spring.stroke for spring in joints.springs)]
    return {
        *(node for nodes in groups for node in nodes),
        *(node for stroke in strokes if stroke.turns for node in (stroke.node, stroke.base)),
        *(
            one // PER_NODE
            for one in (*joints.held, *dict(joints.masses_by_freedom()))
            if one % PER_NODE >= 3
        ),
    }


def _check_pins(model: FrameModel, findings: Findings) -> None:
    """Of the joints that members with no moment or torque reach."""
    geometry, sections = model.geometry, model.sections
    if not any(
        one.is_truss or (geometry.in_space and not one.torsional_rigidity) for one in sections
    ):
        return
    resisted = _turn_resisted(model)
    warn_of_kinks(geometry, sections, resisted, findings)
    is_pin = np.array([one.is_truss for one in sections])[:, None] & ~geometry.arms.any(axis=2)
    resisted.update(geometry.ends[~is_pin].tolist())
    for key, loads in zip(
        ("loads", *DYNAMIC_LOADS),
        (model.loads, model.harmonic_loads, model.timed_loads),
        strict=True,
    ):
        for number, load in enumerate(loads):
            if load.node is not None and load.node not in resisted and any(load.forces[3:]):
                findings.refuse(
                    (key, number),
                    f"is a moment on {shown(list(geometry.nodes)[load.node])}, which only truss "
                    "members reach, so nothing resists it. Give it as a pair of forces.",
                )


def _warn_of_slips(model: FrameModel, reader: SectionReader, findings: Findings) -> None:
    description, _, geometry, sections, joints, links, images, loads, *_ = model
    warn_of_gaps(geometry, links, images, joints.springs, findings)
    lengths, masses = geometry.lengths.tolist(), point_mass(description)
    is_si = not sections or reader.warn_of_slips(sections, lengths, geometry.size, masses)
    if not is_si and any(load.mass for load in loads):
        findings.warn(
            ("loads",),
            f"are divided by {GRAVITY} to give mass, which is right only if lengths are in metres. "
            "Write the values with their units.",
        )
    elif is_si and loads and "loads_as_mass" not in description:
        warn_of_massless_loads(description, geometry, sections, joints, links, loads, findings)
    if geometry.in_space:
        warn_if_y_is_up(description, geometry, joints, loads, findings)


def read_frame(data: Mapping[str, Any], origin: Origin) -> FrameModel:
    schema = frame_schema(data)

    def build(description: dict[str, Any], findings: Findings) -> FrameModel:
        geometry = read_geometry(description, schema is SpaceFrameKeys, findings)
        needs = Needs(
            timoshenko=description.get("theory") == "timoshenko",
            stretches=not description.get("inextensible"),
            in_space=geometry.in_space,
            warping=description.get("warping"),
        )
        reader = SectionReader(description.get("sections", {}), needs, findings)
        sections = [
            reader.read(keys, ("members", number))
            for number, keys in enumerate(description.get("members", ()))
        ]
        joints = read_joints(description, geometry, findings)
        links = read_links(description, geometry, findings)
        images = read_images(description, geometry, findings)
        loads = read_static_loads(description, geometry, findings)
        joints.masses.extend(
            PointMass(freedom_of(load.node, name), load.mass)
            for load in loads
            if load.mass and load.node is not None
            for name in translation_names(geometry)
        )
        harmonic, timed = (
            read_dynamic_loads(description, name, geometry, joints, findings)
            for name in DYNAMIC_LOADS
        )
        check_dynamics(description, schema, translation_names(geometry), findings)
        if not description.get("sidesway", True) and (
            harmonic
            or timed
            or description.keys() & {"ground_motion", "response_spectrum", "records"}
        ):
            findings.warn(
                ("sidesway",),
                "false holds every joint like a support, so forces leave at the nearest joint, and "
                "do not reach the members and supports below. For those, remove it.",
            )
        is_sound = not findings.problems and math.isfinite(geometry.points.sum())
        warping = NO_WARPING
        if is_sound and "crossing" in description:
            check_path(description["crossing"], geometry, findings)
        if is_sound and geometry.in_space:
            geometry = with_principal_axes(description, geometry, sections, findings)
        if is_sound:
            sections = span_sections(description, geometry, sections, loads, findings)
        if is_sound and geometry.in_space:
            warping = read_warping(description, geometry, sections, findings)
        model = FrameModel(
            description,
            _NO_NOTES,
            geometry,
            sections,
            joints,
            links,
            images,
            loads,
            harmonic,
            timed,
            warping,
        )
        if is_sound:
            _check_pins(model, findings)
            _warn_of_slips(model, reader, findings)
        notes = findings.notes(
            has_mass=any(section.mass != 0.0 for section in sections)
            or has_point_mass(description)
            or any(load.mass for load in loads),
            preloaded=not description.get("self_weight")
            and (bool(loads) or any(section.axial_force for section in sections)),
        )
        return model._replace(notes=notes)

    return validated(data, schema, origin, build)
