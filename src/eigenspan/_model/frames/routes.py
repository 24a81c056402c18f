"""A path of members, end to end, along which a load moves."""

from collections.abc import Mapping, Sequence
from typing import Any

from eigenspan._errors import shown
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.reading.validation import Findings

_GAP = 0.02  # of the shorter member, as across a movement joint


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


def check_path(keys: Mapping[str, Any], geometry: FrameGeometry, findings: Findings) -> None:
    if "path" in keys:
        try:
            route(geometry, keys["path"])
        except ValueError as error:
            findings.refuse(("crossing", "path"), str(error))
