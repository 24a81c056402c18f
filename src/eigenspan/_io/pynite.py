"""A Pynite `FEModel3D` as a frame. Axes and numbers are taken as they stand."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from eigenspan._errors import ModelError, listing, shown, suggestion
from eigenspan._model.frame_schema import FREEDOMS

_PYNITE_FREEDOMS = ("DX", "DY", "DZ", "RX", "RY", "RZ")
_OTHER_PARTS = {
    "springs": "spring elements",
    "plates": "plates",
    "quads": "quads",
    "meshes": "meshes",
    "shear_walls": "shear walls",
    "mats": "mats",
}

_LeftOut = defaultdict[str, list[str]]


def _support(name: str, node: Any, left_out: _LeftOut) -> dict[str, Any]:
    fix, springs = [], {}
    for ours, theirs in zip(FREEDOMS, _PYNITE_FREEDOMS, strict=True):
        stiffness, direction, *_ = getattr(node, f"spring_{theirs}")
        enforced = getattr(node, f"Enforced{theirs}")
        if enforced:
            left_out["the size of enforced displacements (they hold the node) at"].append(name)
        if getattr(node, f"support_{theirs}") or enforced is not None:
            fix.append(ours)
        elif stiffness:
            springs[ours] = stiffness
            if direction is not None:
                left_out["one-way action of springs (they act both ways) at"].append(name)
    return {"node": name, "fix": fix, "springs": springs}


def _stops(member: Any, names: list[str], points: Any) -> list[str]:
    """Pynite joins a member to every node that lies on it."""
    start = points[names.index(member.i_node.name)]
    length, along = member.L(), member.T()[0, :3]
    distance = (points - start) @ along
    off_line = np.linalg.norm(points - start - np.outer(distance, along), axis=1)
    inside = np.flatnonzero(
        (off_line <= 1e-9 * length) & (np.abs(distance / length - 0.5) < 0.5 - 1e-9)
    )
    return [
        member.i_node.name,
        *(names[i] for i in inside[np.argsort(distance[inside])]),
        member.j_node.name,
    ]


def _spread_weight(member: Any, factors: dict[str, float], force: str, left_out: _LeftOut) -> float:
    total = 0.0
    for direction, first, last, start, end, case, is_own_weight in member.DistLoads:
        whole = first == last and start == 0 and np.isclose(end, member.L())
        if direction == force and case in factors and whole and not is_own_weight:
            total += factors[case] * first
        elif not is_own_weight:
            left_out["loads on members"].append(member.name)
    if member.PtLoads:
        left_out["loads on members"].append(member.name)
    return abs(total)


def _members(
    member: Any, stops: list[str], added: float, gravity: float, left_out: _LeftOut
) -> list[Any]:
    material, section = member.material, member.section
    keys = {
        "E": material.E,
        "G": material.G,
        "density": material.rho / gravity,
        **{name: getattr(section, name) for name in ("A", "Iy", "Iz", "J")},
        "added_mass_per_length": added / gravity,
        "z_axis": member.T()[2, :3].tolist(),
    }
    parts = [
        {
            "name": f"{member.name}/{number}" if len(stops) > 2 else member.name,
            "nodes": list(ends),
            **keys,
        }
        for number, ends in enumerate(pairwise(stops), 1)
    ]
    for part, key, flags in (
        (parts[0], "start_releases", member.Releases[:6]),
        (parts[-1], "end_releases", member.Releases[6:]),
    ):
        part[key] = [name for name, flag in zip(FREEDOMS[3:], flags[3:], strict=True) if flag]
        if any(flags[:3]):
            left_out["releases of translations in members"].append(member.name)
    if member.tension_only or member.comp_only:
        left_out["tension- or compression-only action (they act both ways) of members"].append(
            member.name
        )
    return parts


def read_pynite(
    model: Any, gravity: float, mass_combo: str | None, direction: str, warnings: list[str]
) -> dict[str, Any]:
    if not all(hasattr(model, name) for name in ("nodes", "members", "load_combos")):
        raise ModelError(f"{shown(model)} is not a Pynite model. Give an FEModel3D.")
    if mass_combo is not None and mass_combo not in model.load_combos:
        raise ModelError(
            f"mass_combo: {shown(mass_combo)} is not in the model. "
            f"{suggestion(mass_combo, model.load_combos)}"
        )
    factors = {} if mass_combo is None else model.load_combos[mass_combo].factors
    left_out: _LeftOut = defaultdict(list)
    names, force = list(model.nodes), f"F{direction}"
    points = np.array([[node.X, node.Y, node.Z] for node in model.nodes.values()], np.float64)
    supports, masses, members = [], [], []
    for name, node in model.nodes.items():
        support = _support(name, node, left_out)
        supports += [support] * bool(support["fix"] or support["springs"])
        weights = [
            factors[case] * size
            for kind, size, case in node.NodeLoads
            if kind == force and case in factors
        ]
        masses += [{"node": name, "mass": abs(sum(weights)) / gravity}] * bool(weights)
        if len(weights) < len(node.NodeLoads):
            left_out["loads at nodes"].append(name)
    for member in model.members.values():
        if member.L() == 0.0:
            raise ModelError(
                f"The Pynite member {shown(member.name)} has zero length. Move a node."
            )
        added = _spread_weight(member, factors, force, left_out)
        members += _members(member, _stops(member, names, points), added, gravity, left_out)
    for attribute, what in _OTHER_PARTS.items():
        left_out[what] += list(getattr(model, attribute, ()))
    lost = [
        f"{what} {listing(map(shown, dict.fromkeys(which)))}"
        for what, which in left_out.items()
        if which
    ]
    if lost:
        warnings.append(f"Not carried over from Pynite: {'; '.join(lost)}.")
    warnings.append(
        "Pynite's axes and numbers are taken as they stand, "
        f"and members weigh rho × A / {gravity:g}. "
        'Here "vertical" and self_weight mean along z.'
    )
    nodes = dict(zip(names, points.tolist(), strict=True))
    return {
        "kind": "frame",
        "nodes": nodes,
        "members": members,
        "supports": supports,
        "masses": masses,
    }
