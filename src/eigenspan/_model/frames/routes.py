"""A path of members, end to end, along which a load moves."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from eigenspan._errors import shown
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.reading.validation import Findings

_GAP = 0.02  # of the shorter member, as across a movement joint
_SAME_GAP = 1e-9  # of a member
_STRAIGHT_ON = 0.3  # the cosine of the sharpest turn in a deck


def route(geometry: FrameGeometry, names: Sequence[str]) -> list[tuple[int, bool]]:
    """Each span in turn, and whether it is crossed from its end to its start.

    Errors are whole sentences.
    """
    members = []
    for name in names:
        try:
            members.append(geometry.member(name))
        except ValueError as error:
            raise ValueError(f"{shown(name)} {error}") from None
    if len(set(members)) < len(members) or not members:
        raise ValueError("must list each of the deck's members once, in order.")
    first = geometry.first_span
    ends = [
        geometry.points[[geometry.ends[first[m], 0], geometry.ends[first[m + 1] - 1, 1]]]
        for m in members
    ]

    def gaps(one: int, other: int) -> Any:
        return ((ends[one][:, None] - ends[other]) ** 2).sum(axis=2) ** 0.5

    backwards = [len(members) > 1 and gaps(0, 1)[0].min() < gaps(0, 1)[1].min()]
    for step in range(1, len(members)):
        onward = gaps(step - 1, step)[int(not backwards[-1])]
        if onward.min() > _GAP * min(map(geometry.length_of, members[step - 1 : step + 1])):
            raise ValueError(
                f"{shown(names[step])} does not go on from {shown(names[step - 1])}. "
                "List the deck's members in the order in which they are crossed."
            )
        backwards.append(onward.argmin() == 1)
    return [
        (span, bool(back))
        for member, back in zip(members, backwards, strict=True)
        for span in geometry.spans_of(member)[:: -1 if back else 1]
    ]


def lines_of(geometry: FrameGeometry, members: Sequence[int]) -> list[list[int]]:
    """The members, sorted into runs of those that go on from one another."""
    chosen, first = np.array(members), geometry.first_span
    tips, along = geometry.tips, geometry.directions[chosen]
    ends = np.stack((tips[first[chosen], 0], tips[first[chosen + 1] - 1, 1]), 1).reshape(-1, 3)
    outward = np.stack((-along, along), axis=1).reshape(-1, 3)
    lengths = geometry.member_lengths[chosen].repeat(2)
    onward = []  # by end, the end of another member that meets it
    for end, (point, way) in enumerate(zip(ends, outward, strict=True)):
        gaps = np.linalg.norm(ends - point, axis=1)
        facing = -outward @ way
        meets = (gaps <= _GAP * np.minimum(lengths, lengths[end])) & (facing > _STRAIGHT_ON)
        # A member that lies just beyond a short one is close too, so the nearest comes first.
        nearest = meets & (gaps <= gaps[meets].min(initial=np.inf) + _SAME_GAP * lengths[end])
        onward.append(int(np.where(nearest, facing, 0.0).argmax()) if meets.any() else -1)
    onward = [other if onward[other] == end else -1 for end, other in enumerate(onward)]
    lines, seen = [], set[int]()
    for end in sorted(range(len(ends)), key=lambda end: onward[end] >= 0):  # rings come last
        line = []
        while end >= 0 and end // 2 not in seen:
            seen.add(end // 2)
            line.append(members[end // 2])
            end = onward[end ^ 1]
        lines += [line] * bool(line)
    return lines


def check_path(keys: Mapping[str, Any], geometry: FrameGeometry, findings: Findings) -> None:
    if "path" in keys:
        try:
            route(geometry, keys["path"])
        except ValueError as error:
            findings.refuse(("crossing", "path"), str(error))
