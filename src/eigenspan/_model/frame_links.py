"""What joins a frame's nodes besides members, and warnings about what is not joined."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from eigenspan._errors import Place, listing, shown
from eigenspan._model.frame_geometry import UNKNOWN, Geometry
from eigenspan._model.frame_joints import freedom_names
from eigenspan._model.validation import Findings

_SAME_PLACE = 1e-9  # of the frame's size


class Link(NamedTuple):
    """These freedoms of the other nodes follow the first node's."""

    nodes: list[int]
    freedoms: tuple[str, ...]
    rigid: bool  # so the first node's rotations, among those freedoms, move the others too


def _group(names: list[str], place: Place, geometry: Geometry, findings: Findings) -> list[int]:
    if len(names) < 2 or len(set(names)) < len(names):
        findings.refuse(
            place,
            f"{shown(names)} joins nothing, or a node to itself. Give two or more different nodes.",
        )
    return [geometry.node(name, place, findings) for name in names]


def read_links(
    description: Mapping[str, Any], geometry: Geometry, findings: Findings
) -> list[Link]:
    links = []
    level = ("ux", "uy", "rz") if geometry.in_space else ("ux",)
    for key, freedoms in (
        ("ties", ()),
        ("rigid_links", freedom_names(geometry)),
        ("diaphragms", level),
    ):
        for number, keys in enumerate(description.get(key, ())):
            nodes = _group(keys["nodes"], (key, number, "nodes"), geometry, findings)
            links.append(Link(nodes, tuple(keys.get("dofs", freedoms)), rigid=key != "ties"))
            if not links[-1].freedoms:
                findings.refuse((key, number, "dofs"), "is empty. List the freedoms to tie.")
            if key == "diaphragms" and nodes and UNKNOWN not in nodes:
                heights = geometry.points[nodes, geometry.up]
                if np.ptp(heights) > _SAME_PLACE * geometry.size:
                    findings.refuse(
                        (key, number),
                        f"has nodes at heights from {shown(float(heights.min()))} to "
                        f"{shown(float(heights.max()))} m. Give one for each level.",
                    )
    return links


def read_images(
    description: Mapping[str, Any], geometry: Geometry, findings: Findings
) -> list[list[int]]:
    """An endless frame's pairs: a node, and its image in the next bay."""
    pairs: list[list[int]] = []
    for number, names in enumerate(description.get("periodic", ())):
        place = ("periodic", number)
        pair = _group(names, place, geometry, findings)
        if len(pair) > 2:
            findings.refuse(place, f"{shown(names)} is no pair. Give a node and its image.")
        elif len(pair) == 2 and UNKNOWN not in pair:
            pairs.append(pair)
            # A bay may also repeat round a circle, but then its freedoms would have to turn.
            first, last = (np.diff(geometry.points[p], axis=0)[0] for p in (pairs[0], pair))
            if np.abs(last - first).max() > _SAME_PLACE * geometry.size:
                findings.refuse(
                    place,
                    f"{shown(names)} is not one bay apart in the same direction as the first pair. "
                    "Give each node, then its image in the next bay.",
                )
    return pairs


def _parts(count: int, groups: Iterable[Iterable[int]]) -> list[int]:
    """For each node, the lowest node of the connected part that it is in."""
    leader = list(range(count))

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = node = leader[leader[node]]
        return node

    for first, *others in groups:
        for other in others:
            a, b = find(first), find(other)
            leader[max(a, b)] = min(a, b)
    return [find(node) for node in range(count)]


def warn_of_gaps(
    geometry: Geometry, links: list[Link], images: list[list[int]], findings: Findings
) -> None:
    names, joined = list(geometry.nodes), [link.nodes for link in links] + images
    ends = geometry.ends.tolist()
    parts: defaultdict[int, list[str]] = defaultdict(list)
    for name, part in zip(names, _parts(len(names), ends + joined), strict=True):
        parts[part].append(name)
    if len(parts) > 1:
        apart = sorted(parts.values(), key=len, reverse=True)[1:]
        nodes = listing(shown(name) for part in apart for name in part)
        findings.warn(
            (), f"The frame is in {len(parts)} unconnected parts. Apart from the largest: {nodes}."
        )

    pairs = Counter(map(frozenset, ends))
    if twice := [sorted(pair) for pair, members in pairs.items() if members > 1]:
        between = listing(" to ".join(shown(names[node]) for node in pair) for pair in twice)
        findings.warn((), f"Several members join {between}. Remove any that is a repeat.")

    at_place: defaultdict[tuple[float, ...], list[int]] = defaultdict(list)
    grid = np.round(geometry.points / (_SAME_PLACE * geometry.size) + 0.137)
    for node, place in enumerate(grid.tolist()):
        at_place[tuple(place)].append(node)
    if len(at_place) < len(names):
        linked = _parts(len(names), joined)
        loose = [nodes for nodes in at_place.values() if len({linked[node] for node in nodes}) > 1]
        if loose:
            sets = listing(" = ".join(shown(names[node]) for node in nodes) for nodes in loose)
            findings.warn(
                (),
                f"Nodes at one place are not joined: {sets}. To join them, use one node or a tie.",
            )

    if images:
        image, present = {pair[0]: pair[1] for pair in images}, set(map(frozenset, ends))
        for name, (a, b) in zip(geometry.member_names, ends, strict=True):
            if frozenset((image.get(a), image.get(b))) in present:
                findings.warn(
                    (),
                    f"Member {shown(name)} has its image in the model too, "
                    "so every bay has two of it.",
                )
