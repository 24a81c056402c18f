"""Loads on a frame, static or harmonic, in global directions."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from eigenspan._errors import Place, listing, shown
from eigenspan._model.frame_geometry import Geometry
from eigenspan._model.frame_schema import NODE_LOADS, SPREAD_LOADS
from eigenspan._model.validation import Findings


class FrameLoad(NamedTuple):
    """At a node, or else on a member."""

    place: Place
    node: int | None
    member: int | None
    forces: tuple[float, ...]  # as NODE_LOADS
    spread: tuple[float, ...]  # as SPREAD_LOADS


def read_load(
    keys: Mapping[str, Any], place: Place, geometry: Geometry, findings: Findings
) -> FrameLoad:
    node = member = None
    if ("node" in keys) == ("member" in keys):
        findings.refuse(place, "needs a node or a member, and not both.")
    elif "node" in keys:
        node = geometry.node(keys["node"], (*place, "node"), findings)
    else:
        try:
            member = geometry.member(keys["member"])
        except ValueError as error:
            findings.refuse((*place, "member"), f"{shown(keys['member'])} {error}")
    fitting = SPREAD_LOADS if "member" in keys else NODE_LOADS
    given = [key for key in (*NODE_LOADS, *SPREAD_LOADS) if key in keys]
    if misplaced := [key for key in given if key not in fitting]:
        findings.refuse(
            place, f"cannot have {listing(misplaced)} there. Give {listing(fitting, joint='or')}."
        )
    elif not given:
        findings.refuse(place, f"has no load. Give {listing(fitting, joint='or')}.")
    forces, spread = (
        tuple(keys.get(key, 0.0) for key in names) for names in (NODE_LOADS, SPREAD_LOADS)
    )
    return FrameLoad(place, node, member, forces, spread)


def read_static_loads(
    description: Mapping[str, Any], geometry: Geometry, findings: Findings
) -> list[FrameLoad]:
    loads = [
        read_load(keys, ("loads", number), geometry, findings)
        for number, keys in enumerate(description.get("loads", ()))
    ]
    if loads or description.get("self_weight"):
        if not description.get("sidesway", True):
            findings.refuse(
                ("sidesway",),
                "false holds every joint, so the loads would go to those restraints and the "
                "members' axial forces are indeterminate. Give members an axial_force instead, "
                "or hold the frame by supports.",
            )
        if description.get("rigid_links"):
            findings.warn(
                ("rigid_links",),
                "pass loads on, but the force in a link itself does not soften the frame. "
                "Where a link stands in compression, use a stiff member instead.",
            )
    return loads
