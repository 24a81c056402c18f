"""Warn where a truss member, which is held straight, would bend between its ends."""

import math
from collections.abc import Iterator

from eigenspan._analysis.assembled.base import Assembled
from eigenspan._errors import listing, shown
from eigenspan._model.kinds import AnyModel
from eigenspan._quantities import Remark

_REMEDY = 'To include that, remove type = "truss", and release the ends.'


def _pinned_bars(assembled: Assembled[AnyModel]) -> Iterator[tuple[str, float, float, float]]:
    """Of each whose section is known, in each plane: its name, the axial force that buckles it,
    its own, and its ω² for each unit of the difference."""
    for name, section, length, force in assembled.truss_members():
        wave = (math.pi / length) ** 2
        for plane in section.bending:
            if plane.rigidity:
                critical = -plane.rigidity * wave - plane.foundation / wave
                yield name, critical, force, wave / section.mass if section.mass else math.inf


def _named(lowest: dict[str, float]) -> str:
    names = listing(map(shown, sorted(lowest, key=lambda name: lowest[name])), 3)
    return f"The truss member{'s' * (len(lowest) > 1)} {names}"


def truss_in_modes(assembled: Assembled[AnyModel], s: float) -> tuple[str, ...]:
    """For an answer that reaches this ω²."""
    buckled, lowest = dict[str, float](), dict[str, float]()
    for name, critical, force, per_force in _pinned_bars(assembled):
        if force <= critical:
            buckled[name] = min(critical / force, buckled.get(name, 1.0))
        elif (root := (force - critical) * per_force) <= lowest.get(name, s):
            lowest[name] = root
    doubts = []
    if buckled:
        doubts.append(
            f"{_named(buckled)} would have buckled between the ends, at "
            f"{min(buckled.values()):.3g} times the preload. Results take no account of that."
        )
    if lowest:
        doubts.append(
            f"{_named(lowest)} would also bend between the ends, from about "
            f"{math.sqrt(min(lowest.values())) / (2.0 * math.pi):.4g} Hz, in modes that are left "
            f"out. {_REMEDY}"
        )
    cables = {
        name: root
        for name, section, length, force in assembled.truss_members()
        if section.axial_force > 0.0
        and section.mass
        and not any(one.rigidity for one in section.bending)
        if 0.0 < (root := force / section.mass * (math.pi / length) ** 2) <= s
    }
    if cables:
        doubts.append(
            Remark(
                f"{_named(cables)} would, as taut cables, also vibrate between the ends from "
                f"{math.sqrt(min(cables.values())) / (2.0 * math.pi):.4g} Hz. "
                "Those modes are left out."
            )
        )
    return tuple(doubts)


def truss_in_buckling(assembled: Assembled[AnyModel], factor: float) -> tuple[str, ...]:
    """For an answer that reaches this load factor."""
    lowest = dict[str, float]()
    for name, critical, force, _ in _pinned_bars(assembled):
        if force < 0.0 and critical / force <= lowest.get(name, factor):
            lowest[name] = critical / force
    unknown = {
        name: force
        for name, section, _, force in assembled.truss_members()
        if force < 0.0 and not all(plane.rigidity for plane in section.bending)
    }
    doubts = []
    if lowest:
        doubts.append(
            f"{_named(lowest)} would buckle between the ends, from a factor of "
            f"{min(lowest.values()):.4g}, in modes that are left out. {_REMEDY}"
        )
    if unknown:
        doubts.append(
            f"{_named(unknown)} may buckle between the ends at a far lower factor. Give a second "
            "moment of area to have that checked."
        )
    return tuple(doubts)
