"""Each span's section: its part of its member's, with the mass of loads and the hold of a slab."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from eigenspan._errors import shown
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.frames.load_keys import FrameLoad
from eigenspan._model.reading.validation import Findings
from eigenspan._model.sections.section import Section

_SQUARE = 1e-6  # the cosine of a right angle, as a z_axis is typed


def _by_span(sections: list[Section], geometry: FrameGeometry) -> list[Section]:
    if len(sections) == len(geometry.lengths):
        return sections
    parts: list[Section] = []
    for member, section in enumerate(sections):
        edges = np.concatenate(([0.0], geometry.lengths[geometry.spans_of(member)].cumsum()))
        shares = (edges / edges[-1]).tolist()
        parts += map(section.part, shares, shares[1:])
    return parts


def _held_planes(
    description: Mapping[str, Any],
    geometry: FrameGeometry,
    sections: Sequence[Section],
    findings: Findings,
) -> dict[int, int]:
    """By span, the plane of bending in which a diaphragm keeps it straight."""
    held = {}
    for number, keys in enumerate(description.get("diaphragms", ())):
        if not (keys.get("holds_members") and geometry.in_space):
            continue
        level = [geometry.nodes[name] for name in keys["nodes"]]
        for span in np.flatnonzero(np.isin(geometry.ends, level).all(axis=1)).tolist():
            rise = np.abs(geometry.axes[span, 1:, geometry.up])
            if rise.min() <= _SQUARE:
                held[span] = int(rise.argmin())
            elif not sections[span].is_truss:
                findings.refuse(
                    ("diaphragms", number, "holds_members"),
                    f"cannot hold {shown(geometry.span_names()[span])}, whose section is tilted. "
                    + (
                        "An angle's principal axes always are: give it a slab in place of this."
                        if sections[span].tilt
                        else "Give it a z_axis that is vertical or level."
                    ),
                )
    _refuse_kinks(geometry, held, findings)
    return held


def _refuse_kinks(geometry: FrameGeometry, held: Mapping[int, int], findings: Findings) -> None:
    """Held spans have no stiffness in plan. If they hang below a node that is free to roll, they
    would fold there."""
    hangs = np.zeros(geometry.ends.shape, np.bool_)
    hangs[[*held]] = geometry.arms[[*held], :, geometry.up] != 0.0
    for name, node in geometry.nodes.items() if hangs.any() else ():
        spans, ends = np.nonzero(geometry.ends == node)
        lines = geometry.axes[spans, 0]
        if len(spans) > 1 and hangs[spans, ends].all() and np.abs(lines @ lines[0]).min() > 0.99:
            findings.refuse(
                ("diaphragms",),
                f"cannot hold {shown(geometry.span_names()[spans[0]])} straight: it is offset from "
                f"the floor at {shown(name)}, where no other member stops it rolling. Remove that "
                "node, or the offset; a slab in its section gives the stiffness of a downstand.",
            )


def _warn_of_slabs_on_edge(
    geometry: FrameGeometry, sections: Sequence[Section], findings: Findings
) -> None:
    has_slab = np.array([bool(section.composite) for section in sections])
    if len(turned := np.flatnonzero(has_slab & (np.abs(geometry.axes[:, 1, geometry.up]) > 0.5))):
        findings.warn(
            ("members", int(geometry.owner[turned[0]])),
            "has its slab at its side, since a slab lies toward the z_axis. Remove the z_axis; "
            'axis = "minor" turns the section alone.',
        )


def span_sections(
    description: Mapping[str, Any],
    geometry: FrameGeometry,
    by_member: list[Section],
    loads: Sequence[FrameLoad],
    findings: Findings,
) -> list[Section]:
    sections, carried = _by_span(by_member, geometry), dict[int, float]()
    for load in loads:
        if load.mass and load.member is not None:
            for span in geometry.spans_of(load.member):
                carried[span] = carried.get(span, 0.0) + load.mass
    held = _held_planes(description, geometry, sections, findings)
    if geometry.in_space and any(section.composite for section in by_member):
        _warn_of_slabs_on_edge(geometry, sections, findings)
    if not carried and not held:
        return sections
    changed, made = list(sections), dict[object, Section]()  # equal spans go on sharing a section
    for span in carried.keys() | held.keys():
        key = id(sections[span]), carried.get(span, 0.0), held.get(span)
        if key not in made:
            section = sections[span].carrying(key[1])
            made[key] = section if key[2] is None else section.straightened(key[2])
        changed[span] = made[key]
    return changed
