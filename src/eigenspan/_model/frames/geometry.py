"""Where a frame's nodes and members are, and how its members are turned."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from eigenspan._arrays import Floats, Integers
from eigenspan._errors import Place, listing, shown, suggestion
from eigenspan._model.line import SAME_POINT
from eigenspan._model.reading.validation import Findings

Vector: TypeAlias = tuple[float, float, float]

UNKNOWN = -1
_PARALLEL = 1e-6  # the sine of an angle
_OUT_OF_PLUMB = 0.01
_ROUNDING = 1e-14
_AXES: tuple[Vector, ...] = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


class FrameGeometry(NamedTuple):
    in_space: bool
    up: int  # the vertical axis
    size: float  # the largest extent
    nodes: dict[str, int]
    points: Floats  # by node; z is zero in a plane
    member_names: list[str]  # as given, or else "start-end"
    by_name: dict[str, int]  # UNKNOWN for a name that several members share
    ends: Integers  # by member, its two nodes
    lengths: Floats
    axes: Floats  # by member, its local x, y and z as rows

    def node(self, name: str, place: Place, findings: Findings) -> int:
        return _node(self.nodes, name, place, findings)

    def reference(self, member: int) -> str:
        """Text that `member` reads as this one: its name, or a number that is nobody's name."""
        name, number = self.member_names[member], str(member + 1)
        if self.by_name.get(name) == member:
            return name
        while number in self.by_name:
            number = f"0{number}"
        return number

    def member(self, name: str) -> int:
        """By its name, or else its number from 1. Errors continue a sentence."""
        if self.by_name.get(name, UNKNOWN) != UNKNOWN:
            return self.by_name[name]
        if name in self.by_name:
            raise ValueError("fits several members. Give them names, or use a number.")
        if name.isdecimal() and len(name) < 10 and 1 <= int(name) <= len(self.member_names):
            return int(name) - 1
        raise ValueError(f"is not a member. {suggestion(name, self.member_names[:2000], 8)}")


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


def _axes(
    x: Vector, toward: Sequence[float] | None, up: int, place: Place, findings: Findings
) -> list[float]:
    if toward is None:
        toward, sideways = _AXES[0 if is_vertical(x, up) else up], x[3 - up]
        if _PARALLEL < math.hypot(x[0], sideways) < _OUT_OF_PLUMB and abs(sideways) > 0.05 * abs(
            x[0]
        ):
            findings.warn(
                place,
                "is almost vertical, so its section is turned toward its lean, and not along x "
                "as a vertical one is. Give it a z_axis, or correct its coordinates.",
            )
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


def read_geometry(
    description: Mapping[str, Any], in_space: bool, findings: Findings
) -> FrameGeometry:
    nodes = {name: index for index, name in enumerate(description["nodes"])}
    points = _points(description["nodes"], in_space, findings)
    size = max((max(axis) - min(axis) for axis in zip(*points, strict=True)), default=math.nan)
    if not description["members"]:
        findings.refuse(("members",), "is empty. Give at least one, with its nodes and section.")
    up = "xyz".index(description.get("vertical", "z")) if in_space else 1
    names, ends, lengths, axes = [], [], [], []
    # Most members lie as some other does. The first row is for those that are refused.
    frames, known = [[math.nan] * 9], dict[object, int]()
    for number, member in enumerate(description["members"]):
        place, pair = ("members", number), member["nodes"]
        names.append(member.get("name") or "-".join(pair))
        try:
            found = [*map(nodes.__getitem__, pair)]
        except KeyError:
            found = [_node(nodes, name, (*place, "nodes"), findings) for name in pair]
        length, frame = math.nan, 0
        if len(pair) != 2:
            findings.refuse((*place, "nodes"), f"{shown(pair)} is no member. Give two nodes.")
            found = [UNKNOWN, UNKNOWN]
        elif UNKNOWN not in found:
            a, b = points[found[0]], points[found[1]]
            if (length := math.dist(a, b)) <= SAME_POINT * size:
                findings.refuse(
                    place,
                    f"has zero length: {shown(pair[0])} and {shown(pair[1])} are at one place. "
                    "Move a node, or join them with a tie or a rigid link.",
                )
            else:
                along = (b[0] - a[0]) / length, (b[1] - a[1]) / length, (b[2] - a[2]) / length
                toward = member.get("z_axis") if in_space else _AXES[2]
                frame = known.get(key := (along, toward and tuple(toward)), 0)
                if not frame:
                    said = len(findings.problems) + len(findings.warnings)
                    frame = len(frames)
                    frames.append(_axes(along, toward, up, place, findings))
                    known[key] = frame * (said == len(findings.problems) + len(findings.warnings))
        ends.append(found)
        lengths.append(length)
        axes.append(frame)
    given = Counter(member["name"] for member in description["members"] if member.get("name"))
    if repeated := [shown(name) for name, count in given.items() if count > 1]:
        findings.refuse(("members",), f"share the name {listing(repeated)}. Give each its own.")
    by_name: dict[str, int] = {}
    for number, name in enumerate(names):
        by_name[name] = UNKNOWN if name in by_name else number
    turned = np.array(frames).reshape(-1, 3, 3)[axes]
    turned[np.abs(turned) < _ROUNDING] = 0.0  # cos 90° must not tie two freedoms together
    return FrameGeometry(
        in_space,
        up,
        size,
        nodes,
        np.array(points),
        names,
        by_name,
        np.array(ends),
        np.array(lengths),
        turned,
    )
