"""Where a frame's nodes and members are, and how its members are turned.

A *span* runs from one joint of a member to the next. Most members are one span.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from eigenspan._arrays import Floats, Integers
from eigenspan._errors import Place, listing, shown, suggestion
from eigenspan._model.frames.member_names import MemberNames
from eigenspan._model.frames.paths import PATH_KEYS, member_stops
from eigenspan._model.line import SAME_POINT
from eigenspan._model.reading.validation import Findings

Vector: TypeAlias = tuple[float, float, float]

UNKNOWN = -1
_PARALLEL = 1e-6  # the sine of an angle
_OUT_OF_PLUMB = 0.01
ROUNDING = 1e-14
_AXES: tuple[Vector, ...] = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


class FrameGeometry(NamedTuple):
    in_space: bool
    up: int  # the vertical axis
    size: float  # the largest extent
    nodes: dict[str, int]
    points: Floats  # by node; z is zero in a plane
    naming: MemberNames
    ends: Integers  # by span, its two nodes
    lengths: Floats  # by span
    axes: Floats  # by span, its local x, y and z as rows
    arms: Floats  # by span and end, the rigid offset from the node
    first_span: Integers  # by member, with one more at the end

    @property
    def tips(self) -> Floats:
        """By span, where its two ends are."""
        return np.asarray(self.points[self.ends] + self.arms)

    @property
    def owner(self) -> Integers:
        """By span, its member."""
        return np.arange(len(self.member_names)).repeat(np.diff(self.first_span))

    @property
    def member_lengths(self) -> Floats:
        return np.bincount(self.owner, self.lengths).astype(np.float64)

    @property
    def directions(self) -> Floats:
        """By member, the unit vector from its start to its end."""
        tips = self.tips
        chords = tips[self.first_span[1:] - 1, 1] - tips[self.first_span[:-1], 0]
        return np.asarray(chords / np.linalg.norm(chords, axis=1, keepdims=True))

    def spans_of(self, member: int) -> range:
        return range(self.first_span[member], self.first_span[member + 1])

    def length_of(self, member: int) -> float:
        return float(self.lengths[self.spans_of(member)].sum())

    def locate(self, members: Integers, x: Floats) -> tuple[Integers, Floats]:
        """The span that holds each point of a member, and the distance along it.

        A point at a joint belongs to the span that starts there.
        """
        spans, last = self.first_span[members], self.first_span[members + 1] - 1
        while (on := (spans < last) & (x > self.lengths[spans] * (1.0 - SAME_POINT))).any():
            x, spans = np.where(on, np.maximum(x - self.lengths[spans], 0.0), x), spans + on
        return spans, x

    def span_names(self) -> list[str]:
        """Each one's member, with its own nodes if the member has several."""
        nodes, counts = list(self.nodes), np.diff(self.first_span)
        return [
            self.member_names[member] + f" ({nodes[a]} to {nodes[b]})" * int(counts[member] > 1)
            for member, (a, b) in zip(self.owner.tolist(), self.ends.tolist(), strict=True)
        ]

    def node(self, name: str, place: Place, findings: Findings) -> int:
        return _node(self.nodes, name, place, findings)

    @property
    def member_names(self) -> list[str]:
        return self.naming.names

    def reference(self, member: int) -> str:
        """Text that `member` reads as this one: its name, or a number that is nobody's name."""
        return self.naming.reference(member)

    def member(self, name: str) -> int:
        """By its name, or else its number from 1. Errors continue a sentence."""
        return self.naming.find(name)


def _node(nodes: Mapping[str, int], name: str, place: Place, findings: Findings) -> int:
    if name not in nodes:
        # Suggestions are slow in a large frame, so only the first few problems get one.
        remedy = suggestion(name, nodes, 8) if len(findings.problems) < 5 else "Add it there."
        findings.refuse(place, f"{shown(name)} is not in nodes. {remedy}")
    return nodes.get(name, UNKNOWN)


def _cross(a: Sequence[float], b: Sequence[float]) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def is_vertical(x: Sequence[float], up: int) -> bool:
    return math.hypot(x[0], x[3 - up]) <= _PARALLEL


def _usual_z_axis(x: Vector, up: int, place: Place, findings: Findings) -> Vector:
    sideways = x[3 - up]
    if _PARALLEL < math.hypot(x[0], sideways) < _OUT_OF_PLUMB and abs(sideways) > 0.05 * abs(x[0]):
        findings.warn(
            place,
            "is almost vertical, so its section is turned toward its lean, and not along x "
            "as a vertical one is. Give it a z_axis, or correct its coordinates.",
        )
    return _AXES[0 if is_vertical(x, up) else up]


def _axes(x: Vector, toward: Sequence[float], place: Place, findings: Findings) -> list[float]:
    if len(toward) != 3:
        findings.refuse((*place, "z_axis"), f"{shown(toward)} is no direction. Give [x, y, z].")
        return [math.nan] * 9
    y = _cross(toward, x)
    if (size := math.hypot(*y)) <= 0.5 * _PARALLEL * math.hypot(*toward):
        findings.refuse(
            (*place, "z_axis"),
            f"{shown(toward)} lies along the member, so it cannot turn the section. "
            "Give a direction across it.",
        )
        return [math.nan] * 9
    y = y[0] / size, y[1] / size, y[2] / size
    return [*x, *y, *_cross(x, y)]


def _points(
    nodes: Mapping[str, list[float]], in_space: bool, findings: Findings
) -> list[list[float]]:
    points = []
    for name, point in nodes.items():
        if len(point) != 2 + in_space:
            wanted = "[x, y, z]" if in_space else "[x, y]"
            remedy = f"Give {wanted}, and the same form for every node."
            findings.refuse(
                ("nodes", name), f"has {len(point)} coordinates, and is no position here. {remedy}"
            )
            point = [math.nan] * (2 + in_space)
        points.append(point if in_space else [*point, 0.0])
    return points


def _direction(a: Sequence[float], b: Sequence[float], length: float) -> Vector:
    return (b[0] - a[0]) / length, (b[1] - a[1]) / length, (b[2] - a[2]) / length


class _Spans:
    """Gathers the members' spans. One that is refused gets a stand-in."""

    def __init__(
        self,
        nodes: dict[str, int],
        points: list[list[float]],
        in_space: bool,
        up: int,
        findings: Findings,
    ) -> None:
        self._nodes, self._points, self._findings = nodes, points, findings
        self._in_space, self._up = in_space, up
        extent = max((max(axis) - min(axis) for axis in zip(*points, strict=True)), default=0.0)
        self.size = extent or 1.0  # springs alone may join nodes that are all at one place
        self.ends, self.lengths, self.frame = list[Sequence[int]](), list[float](), list[int]()
        self.arms: dict[int, tuple[Floats, Floats]] = {}
        # Most members lie as some other does. The first row is for those that are refused.
        self.frames, self._known = [[math.nan] * 9], dict[object, int]()

    def _toward(self, member: Mapping[str, Any], along: Vector, place: Place) -> Sequence[float]:
        if not self._in_space:
            return _AXES[2]
        if "z_axis" in member:
            return tuple(member["z_axis"])
        if member.get("type") == "truss":  # its section faces no way
            return _AXES[0 if abs(along[self._up]) > 0.9 else self._up]
        return _usual_z_axis(along, self._up, place, self._findings)

    def _add(
        self, ends: Sequence[int], length: float, along: Vector, toward: Sequence[float], at: Place
    ) -> None:
        if not (frame := self._known.get((along, toward), 0)):
            frame = len(self.frames)
            self.frames.append(_axes(along, toward, at, self._findings))
            self._known[along, toward] = 0 if self._findings.problems else frame
        self.ends.append(ends)
        self.lengths.append(length)
        self.frame.append(frame)

    def _add_stand_in(self, ends: Sequence[int]) -> None:
        self.ends.append(ends)
        self.lengths.append(math.nan)
        self.frame.append(0)

    def add_member(self, member: Mapping[str, Any], place: Place) -> None:
        findings, pair = self._findings, member["nodes"]
        try:
            found = [*map(self._nodes.__getitem__, pair)]
        except KeyError:
            found = [_node(self._nodes, name, (*place, "nodes"), findings) for name in pair]
        if len(pair) != 2:
            remedy = "Give two nodes" + ", and list those between them in through" * (len(pair) > 2)
            findings.refuse((*place, "nodes"), f"{shown(pair)} is no member. {remedy}.")
            found = [UNKNOWN, UNKNOWN]
        if UNKNOWN in found:
            return self._add_stand_in(found)
        a, b = self._points[found[0]], self._points[found[1]]
        if (length := math.dist(a, b)) <= SAME_POINT * self.size:
            findings.refuse(
                place,
                f"has zero length: {shown(pair[0])} and {shown(pair[1])} are at one place. "
                "Move a node, or join them with a spring, a tie or a rigid link.",
            )
            return self._add_stand_in(found)
        if not PATH_KEYS.isdisjoint(member):
            return self._add_path(member, found, place)
        along = _direction(a, b, length)
        return self._add(found, length, along, self._toward(member, along, place), place)

    def _add_path(self, member: Mapping[str, Any], ends: list[int], place: Place) -> None:
        findings, before = self._findings, len(self._findings.problems)
        through = {
            name: _node(self._nodes, name, (*place, "through"), findings)
            for name in member.get("through", ())
        }
        stops = member_stops(member, ends, through, self._points, self._in_space, place, findings)
        if len(findings.problems) > before or not stops:
            return self._add_stand_in(ends)
        tips = [(self._points[node] + arm).tolist() for node, arm in stops]
        chord = _direction(tips[0], tips[-1], math.dist(tips[0], tips[-1]))
        toward = self._toward(member, chord, place)
        for (a, b), (start, end) in zip(pairwise(tips), pairwise(stops), strict=True):
            self.arms[len(self.ends)], length = (start.arm, end.arm), math.dist(a, b)
            self._add([start.node, end.node], length, _direction(a, b, length), toward, place)
        return None


def read_geometry(
    description: Mapping[str, Any], in_space: bool, findings: Findings
) -> FrameGeometry:
    nodes = {name: index for index, name in enumerate(description["nodes"])}
    points, members = (
        _points(description["nodes"], in_space, findings),
        description.get("members", ()),
    )
    if not (members or description.get("springs") or description.get("masses")):
        state = "empty" if "members" in description else "missing"
        findings.refuse(
            ("members",), f"is {state}. Give at least one, with its nodes and section, or springs."
        )
    up = "xyz".index(description.get("vertical", "z")) if in_space else 1
    spans, first = _Spans(nodes, points, in_space, up, findings), [0]
    for number, member in enumerate(members):
        spans.add_member(member, ("members", number))
        first.append(len(spans.ends))
    given = Counter(member["name"] for member in members if member.get("name"))
    if repeated := [shown(name) for name, count in given.items() if count > 1]:
        findings.refuse(("members",), f"share the name {listing(repeated)}. Give each its own.")
    turned = np.array(spans.frames).reshape(-1, 3, 3)[spans.frame]
    turned[np.abs(turned) < ROUNDING] = 0.0  # cos 90° must not tie two freedoms together
    arms = np.zeros((len(turned), 2, 3))
    for span, pair in spans.arms.items():
        arms[span] = pair
    return FrameGeometry(
        in_space,
        up,
        spans.size,
        nodes,
        np.array(points).reshape(-1, 3),
        MemberNames(members),
        np.array(spans.ends, np.int64).reshape(-1, 2),
        np.array(spans.lengths),
        turned,
        arms,
        np.array(first),
    )
