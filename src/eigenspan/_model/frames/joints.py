"""What stands at a frame's joints: supports, springs, masses and members' releases."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from eigenspan._errors import Place, shown
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.frames.keys import FREEDOMS, PLANE_FREEDOMS
from eigenspan._model.line import check_rider
from eigenspan._model.reading.validation import Findings

# A freedom is numbered 6 × its node + its place in FREEDOMS, in a plane too.
PER_NODE = len(FREEDOMS)


class Attachment(NamedTuple):
    """A spring or dashpot to the ground, or a mass, on one freedom."""

    freedom: int
    stiffness: float = 0.0
    mass: float = 0.0
    dashpot: float = 0.0


class Rider(NamedTuple):
    """One direction of a sprung mass."""

    number: int  # its place in `masses`
    freedom: int
    mass: float
    stiffness: float
    dashpot: float


class Release(NamedTuple):
    member: int
    end: int
    axis: int  # local
    stiffness: float


class Joints(NamedTuple):
    held: set[int]
    attachments: list[Attachment]
    riders: list[Rider]
    releases: list[Release]


def freedom_names(geometry: FrameGeometry) -> tuple[str, ...]:
    return FREEDOMS if geometry.in_space else PLANE_FREEDOMS


def translation_names(geometry: FrameGeometry) -> tuple[str, ...]:
    return FREEDOMS[: 2 + geometry.in_space]


def freedom_of(node: int, name: str) -> int:
    return PER_NODE * node + FREEDOMS.index(name)


def _read_supports(
    description: Mapping[str, Any], geometry: FrameGeometry, joints: Joints, findings: Findings
) -> None:
    by_type = {"fixed": freedom_names(geometry), "pinned": translation_names(geometry), None: ()}
    if not description.get("sidesway", True):
        nodes = geometry.nodes.values()
        joints.held.update(freedom_of(node, name) for node in nodes for name in by_type["pinned"])
    springs: list[tuple[Place, Attachment]] = []
    for number, support in enumerate(description.get("supports", ())):
        place = ("supports", number)
        node = geometry.node(support["node"], (*place, "node"), findings)
        if "type" in support and "fix" in support:
            findings.refuse(place, "has both type and fix, which may disagree. Keep one.")
        if not any(value for key, value in support.items() if key != "node"):
            findings.refuse(place, "holds nothing. Give a type, freedoms to fix, or springs.")
        for name in support.get("fix", by_type[support.get("type")]):
            joints.held.add(freedom_of(node, name))
        for name, stiffness in support.get("springs", {}).items():
            springs.append(
                ((*place, "springs", name), Attachment(freedom_of(node, name), stiffness))
            )
        for name, dashpot in support.get("dashpots", {}).items():
            springs.append(
                ((*place, "dashpots", name), Attachment(freedom_of(node, name), dashpot=dashpot))
            )
    for where, spring in springs:
        if spring.freedom in joints.held and spring.freedom >= 0:
            findings.refuse(
                where,
                "would do nothing, since that freedom is held rigidly. "
                "Remove it, or free the freedom.",
            )
        joints.attachments.append(spring)


def _read_masses(
    description: Mapping[str, Any], geometry: FrameGeometry, joints: Joints, findings: Findings
) -> None:
    for number, keys in enumerate(description.get("masses", ())):
        place, mass = ("masses", number), keys.get("mass", 0.0)
        node = geometry.node(keys["node"], (*place, "node"), findings)
        directions = keys.get("directions", translation_names(geometry))
        if "mass" not in keys and ("rotary_inertia" not in keys or "directions" in keys):
            findings.refuse(place, "has no mass. Give a mass, or a rotary_inertia alone.")
        if not directions or len(set(directions)) < len(directions):
            findings.refuse((*place, "directions"), f"{shown(directions)} must list each once.")
        check_rider(keys, place, findings)
        for freedom in (freedom_of(node, name) for name in directions):
            if "stiffness" in keys:
                joints.riders.append(
                    Rider(number, freedom, mass, keys["stiffness"], keys.get("dashpot", 0.0))
                )
            elif mass:
                joints.attachments.append(Attachment(freedom, mass=mass))
        inertia = keys.get("rotary_inertia", {})
        for name, value in (inertia if isinstance(inertia, dict) else {"rz": inertia}).items():
            joints.attachments.append(Attachment(freedom_of(node, name), mass=value))


_END_KEYS = frozenset(("start_releases", "end_releases", "start_springs", "end_springs"))


def _read_releases(description: Mapping[str, Any], joints: Joints, findings: Findings) -> None:
    for number, member in enumerate(description["members"]):
        for end, word in () if _END_KEYS.isdisjoint(member) else enumerate(("start", "end")):
            free = dict.fromkeys(member.get(f"{word}_releases", ()), 0.0)
            springs = member.get(f"{word}_springs", {})
            for name in sorted(free.keys() & springs):
                findings.refuse(
                    ("members", number, f"{word}_springs", name),
                    f"contradicts {word}_releases, which frees {name} fully. Keep one of them.",
                )
            for name, stiffness in {**free, **springs}.items():
                joints.releases.append(Release(number, end, FREEDOMS.index(name) - 3, stiffness))


def read_joints(
    description: Mapping[str, Any], geometry: FrameGeometry, findings: Findings
) -> Joints:
    joints = Joints(set(), [], [], [])
    _read_supports(description, geometry, joints, findings)
    _read_masses(description, geometry, joints, findings)
    _read_releases(description, joints, findings)
    return joints
