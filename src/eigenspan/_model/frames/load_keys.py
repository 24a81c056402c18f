"""Loads on a frame, static or harmonic, in global directions."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from eigenspan._errors import Place, listing, shown
from eigenspan._model.dynamics import turned
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.frames.keys import FREEDOMS, NODE_LOADS, SPREAD_LOADS
from eigenspan._model.line import SAME_POINT, off_the_end
from eigenspan._model.reading.validation import Findings


class FrameLoad(NamedTuple):
    """At a node, or else on a member."""

    node: int | None
    member: int | None
    forces: tuple[complex, ...]  # as NODE_LOADS
    spread: tuple[complex, ...]  # as SPREAD_LOADS
    x: float | None = None  # of forces on a member
    unbalance: tuple[complex, ...] = (0.0,) * 6  # forces per ω²


def _target(
    keys: Mapping[str, Any], place: Place, geometry: FrameGeometry, findings: Findings
) -> tuple[int | None, int | None]:
    if ("node" in keys) == ("member" in keys) or ("node" in keys and "x" in keys):
        findings.refuse(place, "needs a node, or else a member and perhaps x along it.")
        return None, None
    if "node" in keys:
        return geometry.node(keys["node"], (*place, "node"), findings), None
    try:
        member = geometry.member(keys["member"])
    except ValueError as error:
        findings.refuse((*place, "member"), f"{shown(keys['member'])} {error}")
        return None, None
    length = float(geometry.lengths[member])
    if abs(keys.get("x", 0.0) - 0.5 * length) > (0.5 + SAME_POINT) * length:
        findings.refuse((*place, "x"), off_the_end(keys["x"], "the member", length))
    return None, member


def _unbalance(keys: Mapping[str, Any], place: Place, findings: Findings) -> tuple[complex, ...]:
    """It turns from its first direction toward its second, so the second lags by a quarter turn."""
    directions = keys.get("directions", ())
    if ("unbalance" in keys) != (0 < len(set(directions)) == len(directions) <= 2):
        findings.refuse(
            place,
            'needs unbalance and directions together: one direction, such as ["uy"], or the two '
            "of the plane in which it turns.",
        )
    parts = dict(zip(directions, (1.0, -1j), strict=False))
    return tuple(
        keys.get("unbalance", 0.0) * parts.get(name, 0.0) * turned(keys) for name in FREEDOMS
    )


def read_load(
    keys: Mapping[str, Any], place: Place, geometry: FrameGeometry, findings: Findings
) -> FrameLoad:
    node, member = _target(keys, place, geometry, findings)
    at_point = (*NODE_LOADS, "unbalance")
    fitting = SPREAD_LOADS if "member" in keys and "x" not in keys else at_point
    given = [key for key in (*at_point, *SPREAD_LOADS) if key in keys]
    if misplaced := [key for key in given if key not in fitting]:
        remedy = "Forces act at a node or at x along a member; wx, wy and wz act on a whole member."
        findings.refuse(place, f"cannot have {listing(misplaced)} there. {remedy}")
    elif not given:
        findings.refuse(place, f"has no load. Give one, such as {fitting[1]}.")
    forces, spread = (
        tuple(keys.get(key, 0.0) * turned(keys) for key in names)
        for names in (NODE_LOADS, SPREAD_LOADS)
    )
    return FrameLoad(node, member, forces, spread, keys.get("x"), _unbalance(keys, place, findings))


def read_static_loads(
    description: Mapping[str, Any], geometry: FrameGeometry, findings: Findings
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
