"""Which ends of thin-walled members warp together, and how their sections face."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any, cast

import numpy as np

from eigenspan._arrays import Flags, Integers
from eigenspan._errors import listing, shown
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.frames.keys import WARPING
from eigenspan._model.reading.validation import Findings
from eigenspan._model.sections.section import Section, ThinWall

HELD = -1
NO_WARPING = np.zeros((0, 2), np.int64)
_WORDS = ("start", "end")
_TOUCHING, _NEARLY_ALIKE = 1e-3, 0.1
_IN_LINE = np.cos(0.01)
_NEEDS_WARPING = "does nothing unless the frame has warping = true. Add that, or remove this."


def with_principal_axes(
    description: Mapping[str, Any],
    geometry: FrameGeometry,
    by_member: Sequence[Section],
    findings: Findings,
) -> FrameGeometry:
    """An angle's legs follow its z_axis, so its local axes are turned from there."""
    if not any(section.tilt for section in by_member):
        return geometry
    for number, (keys, section) in enumerate(zip(description["members"], by_member, strict=True)):
        ends = (
            {*keys.get(f"{word}_releases", ()), *keys.get(f"{word}_springs", ())} for word in _WORDS
        )
        if section.tilt and any(len(names & {"ry", "rz"}) == 1 for names in ends):
            findings.warn(
                ("members", number),
                "is released about one of its principal axes, which are inclined to its legs. "
                "For a pinned end, release both ry and rz.",
            )
    tilt = np.array([section.tilt for section in by_member])[geometry.owner, None]
    x, y, z = geometry.axes.transpose(1, 0, 2)
    turned = x, np.cos(tilt) * y + np.sin(tilt) * z, np.cos(tilt) * z - np.sin(tilt) * y
    return geometry._replace(axes=np.stack(turned, axis=1))


def _check(
    description: Mapping[str, Any],
    geometry: FrameGeometry,
    sections: Sequence[Section],
    findings: Findings,
) -> None:
    if description.get("periodic"):
        findings.refuse(("warping",), "cannot be combined with periodic. Model several bays.")
    for span, section in enumerate(sections):
        if section.straight and section.thin and {*section.straight} & {*section.thin.planes}:
            findings.refuse(
                ("members", int(geometry.owner[span])),
                "stays straight in a plane whose bending is coupled to its twist. Give it "
                "shear_centre = [0, 0], or let it bend.",
            )


def _refuse_idle_keys(description: Mapping[str, Any], findings: Findings) -> None:
    for number, keys in enumerate(description.get("supports", ())):
        if WARPING in keys.get("fix", ()):
            findings.refuse(("supports", number, "fix"), f"has warping, which {_NEEDS_WARPING}")
    for number, keys in enumerate(description.get("members", ())):
        if "start_warping" in keys or "end_warping" in keys:
            key = "start_warping" if "start_warping" in keys else "end_warping"
            findings.refuse(("members", number, key), _NEEDS_WARPING)


def _end_states(
    description: Mapping[str, Any],
    geometry: FrameGeometry,
    sections: Sequence[Section],
    findings: Findings,
) -> dict[tuple[int, int], str]:
    """By span and end, "free" or "fixed" where something decides it."""
    supports = [(geometry.nodes[keys["node"]], keys) for keys in description.get("supports", ())]
    built_in = {node for node, keys in supports if keys.get("type") == "fixed"}
    held = {node for node, keys in supports if WARPING in keys.get("fix", ())}
    spans, sides = np.nonzero(np.isin(geometry.ends, [*built_in, *held]))
    states = dict.fromkeys(zip(spans.tolist(), sides.tolist(), strict=True), "fixed")
    first, ends = geometry.first_span.tolist(), geometry.ends.tolist()
    for number, keys in enumerate(description.get("members", ())):
        for end, word in enumerate(_WORDS):
            span, given = first[number + end] - end, keys.get(f"{word}_warping")
            if given == "fixed" and not (sections[span].thin and sections[span].thin.warping):
                findings.warn(
                    ("members", number, f"{word}_warping"),
                    "does nothing, since the member does not warp. Give a beam an Iw, or remove "
                    "this.",
                )
            if given or (keys.get(f"{word}_releases") and ends[span][end] not in held):
                states[span, end] = given or "free"
    return states


def _named(geometry: FrameGeometry, pairs: Integers) -> str:
    names = geometry.span_names()
    return listing((f"{shown(names[a])} and {shown(names[b])}" for a, b in pairs), 2)


def _warn_if_turned(
    geometry: FrameGeometry, sections: Sequence[Section], pairs: Integers, findings: Findings
) -> None:
    """Of two spans that run straight through a node. One that is drawn backwards has its local y,
    and so perhaps its shear centre, on the other side."""
    one, other = geometry.axes[pairs[:, 0]], geometry.axes[pairs[:, 1]]
    arms = np.array([sections[span].thin.arms for span in pairs[:, 0]])
    facing = np.sum(one[:, :0:-1] * other[:, :0:-1], axis=2)  # by plane, the axis of its arm
    turned = np.any(np.where(arms != 0.0, facing, np.abs(facing)) < 0.99, axis=1)
    if turned.any():
        both = _named(geometry, pairs[turned])
        findings.warn(
            ("members",),
            f"{both} are in line, but their sections face different ways. If they are one piece, "
            "list their nodes in the same direction, with the same z_axis.",
        )


def _in_line(geometry: FrameGeometry, meeting: Sequence[Any]) -> Integers:
    """Of pairs of ends at a node, those that run straight on: by pair, side, and span or end."""
    pairs = np.array(meeting, np.int64).reshape(-1, 2, 2)
    (one, its_end), (other, other_end) = pairs.transpose(1, 2, 0)
    cosine = np.sum(geometry.axes[one, 0] * geometry.axes[other, 0], axis=1)
    gap = np.linalg.norm(geometry.arms[one, its_end] - geometry.arms[other, other_end], axis=1)
    touch = gap <= _TOUCHING * np.maximum(geometry.lengths[one], geometry.lengths[other])
    return np.asarray(
        pairs[touch & (cosine * np.where(its_end == other_end, -1.0, 1.0) > _IN_LINE)]
    )


def _of_one_section(
    description: Mapping[str, Any],
    geometry: FrameGeometry,
    sections: Sequence[Section],
    pairs: Integers,
    findings: Findings,
) -> Flags:
    """Two spans are if they name one, or warp alike. Their materials may differ."""
    if not len(pairs):
        return np.zeros(0, np.bool_)
    walls = [cast(ThinWall, sections[span].thin) for span in pairs.ravel().tolist()]
    sizes = np.reshape([(wall.constant, *wall.arms) for wall in walls], (-1, 2, 3))
    misfit = np.abs(sizes[:, 0] - sizes[:, 1]) / np.maximum(np.abs(sizes).max(axis=1), 1e-300)
    names = np.array([keys.get("section", "") for keys in description["members"]])
    one, other = names[geometry.owner[pairs]].T
    same = (misfit.max(axis=1) < _TOUCHING) | ((one == other) & (one != ""))
    if (nearly := ~same & (misfit.max(axis=1) < _NEARLY_ALIKE)).any():
        findings.warn(
            ("members",),
            f"{_named(geometry, pairs[nearly])} are in line, but their sections differ a little, "
            "so each warps freely there. If they are one piece, let both name one section.",
        )
    return np.asarray(same)


def read_warping(
    description: Mapping[str, Any],
    geometry: FrameGeometry,
    sections: Sequence[Section],
    findings: Findings,
) -> Integers:
    """By span and end, the number of its freedom in warping, or `HELD`."""
    if not description.get("warping"):
        _refuse_idle_keys(description, findings)
        return NO_WARPING
    _check(description, geometry, sections, findings)
    states = _end_states(description, geometry, sections, findings)
    numbers, ends = np.full(geometry.ends.shape, HELD), geometry.ends.tolist()
    meeting, count = defaultdict[int, list[tuple[int, int]]](list), 0
    for span, section in enumerate(sections):
        for end in range(2 * bool(section.thin)):
            warps = bool(section.thin and section.thin.warping)
            if not warps or states.get((span, end)) != "fixed":
                numbers[span, end], count = count, count + 1
            if warps and (span, end) not in states:
                meeting[ends[span][end]].append((span, end))
    in_line = _in_line(
        geometry, [pair for ends in meeting.values() for pair in combinations(ends, 2)]
    )
    pairs = in_line[_of_one_section(description, geometry, sections, in_line[:, :, 0], findings)]
    if len(pairs):
        numbers[*pairs[:, 1].T] = numbers[*pairs[:, 0].T]
        _warn_if_turned(geometry, sections, pairs[:, :, 0], findings)
    return numbers
