"""The path of a member that has offsets, or is joined to nodes along its length."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._errors import Place, shown
from eigenspan._model.reading.validation import Findings
from eigenspan._quantities import Measure

PATH_KEYS = frozenset(("through", "start_offset", "end_offset"))
_ON_THE_LINE = 1e-3  # of the member's length: as near as rounded coordinates come
_NO_LENGTH = 1e-9  # of the same
_FAR = 4.0  # an offset of this many lengths is probably in another unit


class Stop(NamedTuple):
    node: int
    arm: Floats  # from the node to the member's axis


def _offset(
    member: Mapping[str, Any], key: str, in_space: bool, place: Place, findings: Findings
) -> Floats:
    given = member.get(key, [0.0] * (2 + in_space))
    if len(given) != 2 + in_space:
        wanted = "[x, y, z]" if in_space else "[x, y]"
        findings.refuse(
            (*place, key), f"{shown(given)} is no offset. Give {wanted}, in global axes."
        )
        return np.zeros(3)
    return np.array([*given, 0.0][:3])


def _foot(point: Floats, line: Floats) -> tuple[float, Floats]:
    """The nearest point of a line through two others, and its share of the way between them."""
    start, end = line
    share = float((point - start) @ (end - start) / ((end - start) @ (end - start)))
    return share, start + share * (end - start)


def member_stops(
    member: Mapping[str, Any],
    ends: Sequence[int],
    through: Mapping[str, int],
    points: Sequence[Sequence[float]],
    in_space: bool,
    place: Place,
    findings: Findings,
) -> list[Stop]:
    """Its joints in order; none if it is refused.

    A node in `through` lies on the member's axis, or else on the line between its end nodes, and
    then has the same eccentricity as the member there. The member passes through it as placed.
    """
    before = len(findings.problems)
    arms = [
        _offset(member, key, in_space, place, findings) for key in ("start_offset", "end_offset")
    ]
    line = np.array([points[node] for node in ends])
    axis, chord = line + arms, line[1] - line[0]
    length = float(np.linalg.norm(chord))
    if (axis[1] - axis[0]) @ chord <= _NO_LENGTH * length**2:
        findings.refuse(
            place,
            "has offsets that leave it no length, between nodes ",
            Measure(length, "m"),
            " apart. Shorten them; each runs from its node to the member's end, in global axes.",
        )
    elif (reach := float(np.linalg.norm(arms, axis=1).max())) > _FAR * length:
        findings.warn(
            place,
            "has an offset of ",
            Measure(reach, "m"),
            ", between nodes ",
            Measure(length, "m"),
            ' apart. A bare number is in metres: write units, such as "150 mm".',
        )
    if len(through) < len(member.get("through", ())):
        findings.refuse((*place, "through"), "names a node twice. List each once.")
    if len(findings.problems) > before or min(through.values(), default=0) < 0:
        return []
    inside = []
    for name, node in through.items():
        point, arm = np.array(points[node]), np.zeros(3)
        (share, on_axis), (_, on_line) = _foot(point, axis), _foot(point, line)
        gaps = np.linalg.norm([point - on_axis, point - on_line], axis=1)
        if gaps[1] < gaps[0]:
            share, on_axis = _foot(on_line, axis)
            arm = np.where(np.abs(on_axis - on_line) > 1e-14 * length, on_axis - on_line, 0.0)
        if gaps.min() > _ON_THE_LINE * length:
            findings.refuse(
                (*place, "through"),
                f"{shown(name)} is ",
                Measure(float(gaps.min()), "m", ".4g"),
                " off the member. Move it on, or make two members that meet there.",
            )
        elif abs(share - 0.5) >= 0.5 - _NO_LENGTH:
            findings.refuse(
                (*place, "through"),
                f"{shown(name)} is not between the member's ends. Move it, or leave it out.",
            )
        inside.append((share, name, Stop(node, arm)))
    inside.sort(key=lambda one: one[0])
    for (first, name, _), (second, other, _) in pairwise(inside):
        if second - first <= _NO_LENGTH:
            findings.refuse(
                (*place, "through"),
                f"{shown(name)} and {shown(other)} are at one place. Keep one, and tie the other.",
            )
    return [Stop(ends[0], arms[0]), *(stop for *_, stop in inside), Stop(ends[1], arms[1])]
