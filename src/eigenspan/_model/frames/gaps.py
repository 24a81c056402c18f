"""Warn of the parts of a frame that look joined, and are not, or not rigidly."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from eigenspan._arrays import Floats, Integers, ramps
from eigenspan._errors import listing, shown
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.frames.links import Link
from eigenspan._model.frames.strokes import GROUND, Spring
from eigenspan._model.reading.validation import Findings
from eigenspan._model.sections.section import Section

_TOUCHING = 1e-3  # of the median member's length: as near as rounded coordinates come
_SLANT = np.array([0.5257, 0.3090, 0.7926])  # a unit vector along which no grid lines up
_SLIGHT_KINK = 0.05  # radians
_MOST_PAIRS = 1_000_000  # compared at once


def connected_parts(count: int, groups: Iterable[Iterable[int]]) -> list[int]:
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


def _between(keys: Floats, low: Floats, high: Floats) -> Iterator[tuple[Integers, Integers]]:
    """Pairs of a range and a key that lies inside it, in batches."""
    order = keys.argsort()
    first, last = keys[order].searchsorted((low, high))
    counts = np.maximum(last - first, 0)
    if total := int(counts.sum()):
        for batch in np.array_split(np.flatnonzero(counts), 1 + total // _MOST_PAIRS):
            owner, step = ramps(counts[batch])
            yield batch[owner], order[first[batch[owner]] + step]


def _nodes_on_members(geometry: FrameGeometry, near: float) -> Iterator[tuple[int, int]]:
    """Each node that lies between a span's ends, with that span."""
    points, along = geometry.points, geometry.axes[:, 0]
    # Only nodes between its ends along its chief axis can. On a grid, there are none.
    chief = np.abs(along).argmax(axis=1)
    keys = points - points.min(axis=0) + 2.0 * geometry.size * np.arange(3)
    ends = keys[geometry.ends, chief[:, None]]
    if geometry.arms.any():
        ends += geometry.arms[np.arange(len(chief)), :, chief]
    for member, key in _between(keys.ravel(), ends.min(axis=1) + near, ends.max(axis=1) - near):
        node = key // 3
        arm = points[node] - geometry.tips[member, 0]
        aside = np.linalg.norm(np.cross(arm, along[member]), axis=1)
        yield from zip(node[aside <= near].tolist(), member[aside <= near].tolist(), strict=True)


def _nodes_together(points: Floats, near: float) -> Iterator[tuple[int, int]]:
    keys = points @ _SLANT
    if len(keys) > 1 and np.diff(np.sort(keys)).min() <= near:
        for one, other in _between(keys, keys - near, keys + near):
            close = (one < other) & (np.linalg.norm(points[one] - points[other], axis=1) <= near)
            yield from zip(one[close].tolist(), other[close].tolist(), strict=True)


def _warn_of_touching(
    geometry: FrameGeometry, joined: list[list[int]], rigid: list[list[int]], findings: Findings
) -> None:
    names, lengths = list(geometry.nodes), geometry.lengths
    near = _TOUCHING * (sorted(lengths.tolist()) or [geometry.size])[len(lengths) // 2]
    together = list(_nodes_together(geometry.points, near))
    on_members = list(_nodes_on_members(geometry, near))
    if not together and not on_members:
        return
    short = geometry.ends[lengths <= 10.0 * near].tolist()
    linked, body = (connected_parts(len(names), groups + short) for groups in (joined, rigid))
    if loose := [(a, b) for a, b in together if linked[a] != linked[b]]:
        sets = listing(f"{shown(names[a])} = {shown(names[b])}" for a, b in loose)
        findings.warn(
            (),
            f"Nodes at one place are not joined: {sets}. To join them, use one node, a tie or "
            "springs.",
        )
    # A diaphragm's master node, which has no member, may lie anywhere.
    masters = {node for nodes in joined for node in nodes}.difference(
        geometry.ends.ravel().tolist()
    )
    owner = geometry.owner
    places = [
        f"{shown(names[node])} lies on member {shown(geometry.member_names[owner[span]])}"
        for node, span in on_members
        if node not in masters
        and node not in geometry.ends[span]
        and {body[end] for end in geometry.ends[span]} != {body[node]}
    ]
    if places:
        findings.warn(
            ("nodes",),
            f"{listing(places, 4)}, but is not joined to it. To join it there, list the node in "
            "the member's through.",
        )


def _coincide(geometry: FrameGeometry, nodes: frozenset[int], count: int) -> bool:
    """Whether some of the spans between these nodes are not kept apart by offsets."""
    if not geometry.arms.any():
        return True
    arms = geometry.arms[np.isin(geometry.ends, list(nodes)).all(axis=1)]
    return len(np.unique(arms.sum(axis=1), axis=0)) < count


def warn_of_gaps(
    geometry: FrameGeometry,
    links: list[Link],
    images: list[list[int]],
    springs: list[Spring],
    findings: Findings,
) -> None:
    joined = [link.nodes for link in links] + images
    joined += [[stroke.base, stroke.node] for stroke, *_ in springs if stroke.base != GROUND]
    names, ends = list(geometry.nodes), geometry.ends.tolist()
    parts: defaultdict[int, list[str]] = defaultdict(list)
    for name, part in zip(names, connected_parts(len(names), ends + joined), strict=True):
        parts[part].append(name)
    if len(parts) > 1:
        apart = sorted(parts.values(), key=len, reverse=True)[1:]
        nodes = listing(shown(name) for part in apart for name in part)
        findings.warn(
            (), f"The frame is in {len(parts)} unconnected parts. Apart from the largest: {nodes}."
        )

    rigid = [link.nodes for link in links if link.is_body(geometry)]
    _warn_of_touching(geometry, joined, rigid, findings)
    pairs = Counter(map(frozenset, ends))
    if twice := [
        sorted(pair)
        for pair, members in pairs.items()
        if members > 1 and _coincide(geometry, pair, members)
    ]:
        between = listing(" to ".join(shown(names[node]) for node in pair) for pair in twice)
        findings.warn((), f"Several members join {between}. Remove any that is a repeat.")

    if images:
        image, present = {pair[0]: pair[1] for pair in images}, set(map(frozenset, ends))
        for name, (a, b) in zip(geometry.span_names(), ends, strict=True):
            if frozenset((image.get(a), image.get(b))) in present:
                findings.warn(
                    (),
                    f"Member {shown(name)} has its image in the model too, "
                    "so every bay has two of it.",
                )


def warn_of_kinks(
    geometry: FrameGeometry, sections: Sequence[Section], restrained: set[int], findings: Findings
) -> None:
    """With no torsion, the least kink is a hinge: the joint spins until no moment is left.

    `restrained` holds the nodes whose rotations something besides members resists.
    """
    bends = np.array([not section.is_truss for section in sections], np.bool_)
    twists = np.array([bool(section.torsional_rigidity) for section in sections], np.bool_)
    if not geometry.in_space or (twists == bends).all():
        return
    meeting = defaultdict[int, list[int]](list)
    for span in np.flatnonzero(bends).tolist():
        for node in geometry.ends[span].tolist():
            meeting[node].append(span)
    kinked = [
        shown(name)
        for name, node in geometry.nodes.items()
        if len(spans := meeting[node]) == 2
        and node not in restrained
        and not twists[spans].any()
        and 1e-12 < np.linalg.norm(np.cross(*geometry.axes[spans, 0])) < _SLIGHT_KINK
    ]
    if kinked:
        findings.warn(
            ("nodes",),
            f"Members with no torsion are almost in line at {listing(kinked, 4)}, and any kink in "
            "those is a hinge. Put the nodes exactly in line, or give the members a J.",
        )
