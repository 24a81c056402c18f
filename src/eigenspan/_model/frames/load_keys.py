"""Loads on a frame, static or harmonic, in global directions."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from eigenspan._errors import Place, listing, shown
from eigenspan._model.dynamics import turned
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.frames.joints import Joints
from eigenspan._model.frames.keys import FREEDOMS, IF_Y_IS_UP, NODE_LOADS, SPREAD_LOADS
from eigenspan._model.frames.strokes import PER_NODE
from eigenspan._model.isolators import check_on_mass, warn_if_isolated
from eigenspan._model.line import SAME_POINT, off_the_end
from eigenspan._model.reading.units import GRAVITY
from eigenspan._model.reading.validation import Findings


class FrameLoad(NamedTuple):
    """At a node, on a member, or else on a sprung mass."""

    node: int | None
    member: int | None
    forces: tuple[complex, ...]  # as NODE_LOADS
    spread: tuple[complex, ...]  # as SPREAD_LOADS
    x: float | None = None  # of forces on a member
    unbalance: tuple[complex, ...] = (0.0,) * 6  # forces per ω²
    on_mass: int | None = None  # a place in `masses`
    mass: float = 0.0  # that a static load also is; per length on a member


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
    if "x" in keys:
        length = geometry.length_of(member)
        if abs(keys["x"] - 0.5 * length) > (0.5 + SAME_POINT) * length:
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


def _read_load(
    keys: Mapping[str, Any], place: Place, geometry: FrameGeometry, findings: Findings
) -> FrameLoad:
    node, member = (None, None) if "on_mass" in keys else _target(keys, place, geometry, findings)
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


def read_dynamic_loads(
    description: Mapping[str, Any],
    name: str,
    geometry: FrameGeometry,
    joints: Joints,
    findings: Findings,
) -> list[FrameLoad]:
    loads = []
    for number, keys in enumerate(description.get(name, ())):
        place = (name, number)
        if "on_mass" in keys and not check_on_mass(
            description, keys, (*NODE_LOADS[: 2 + geometry.in_space], "unbalance"), place, findings
        ):
            continue
        load = _read_load(keys, place, geometry, findings)
        if "on_mass" in keys:
            load = load._replace(on_mass=keys["on_mass"] - 1)
            rides = {one.freedom % PER_NODE for one in joints.riders if one.number == load.on_mass}
            pushed = (axis for axis in range(3) if load.forces[axis] or load.unbalance[axis])
            if stray := [FREEDOMS[axis] for axis in pushed if axis not in rides]:
                findings.refuse(
                    place,
                    f"acts in {listing(stray)}, in which masses[{keys['on_mass']}] has no spring. "
                    "Add that to the mass's directions, or put this part on its node.",
                )
        elif load.node is not None:
            driven = {PER_NODE * load.node + axis for axis in range(3) if load.unbalance[axis]}
            sprung = [(one.number, one.mass) for one in joints.riders if one.freedom in driven]
            fixed = (one.mass for one in joints.masses if sprung and one.freedom in driven)
            warn_if_isolated(sprung, max(fixed, default=0.0), place, findings)
        loads.append(load)
    return loads


def _with_mass(
    load: FrameLoad, share: float | None, usual: float, up: int, place: Place, findings: Findings
) -> FrameLoad:
    weight = -(load.forces[up] + load.spread[up]).real
    if share is not None and share > 1.0:
        remedy = f'Give a share up to 1, or a percentage as "{shown(share)} %".'
        findings.refuse((*place, "as_mass"), f"{shown(share)} is more than the load. {remedy}")
    elif share and weight <= 0.0 and any((*load.forces, *load.spread)):
        findings.refuse(
            (*place, "as_mass"),
            f"would do nothing, since the load has no downward part. A weight has a negative "
            f"{(NODE_LOADS if load.member is None else SPREAD_LOADS)[up]}; {'xyz'[up]} is up."
            + IF_Y_IS_UP
            * (up == 2),
        )
    return load._replace(mass=(usual if share is None else share) * max(weight, 0.0) / GRAVITY)


def read_static_loads(
    description: Mapping[str, Any], geometry: FrameGeometry, findings: Findings
) -> list[FrameLoad]:
    loads, usual = [], float(description.get("loads_as_mass", False))
    for number, keys in enumerate(description.get("loads", ())):
        load = _read_load(keys, place := ("loads", number), geometry, findings)
        if usual or "as_mass" in keys:
            load = _with_mass(load, keys.get("as_mass"), usual, geometry.up, place, findings)
        loads.append(load)
    if (
        usual
        and loads
        and not findings.problems
        and not any(
            load.mass or "as_mass" in keys
            for load, keys in zip(loads, description["loads"], strict=True)
        )
    ):
        findings.warn(
            ("loads_as_mass",),
            f"adds no mass, since no load acts downward, along -{'xyz'[geometry.up]}. Check the "
            "loads' signs" + ", and vertical" * geometry.in_space + ".",
        )
    if (loads or description.get("self_weight")) and not description.get("sidesway", True):
        findings.refuse(
            ("sidesway",),
            "false holds every joint, so the loads would go to those restraints and the "
            "members' axial forces are indeterminate. Give members an axial_force instead, "
            "or hold the frame by supports.",
        )
    return loads
