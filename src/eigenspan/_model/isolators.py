"""Harmonic loads that act on a sprung mass, as a machine's do on its isolators."""

from collections.abc import Mapping, Sequence
from typing import Any

from eigenspan._errors import Place, listing
from eigenspan._model.reading.validation import Findings
from eigenspan._model.timing import TIMING


def check_on_mass(
    description: Mapping[str, Any],
    keys: Mapping[str, Any],
    forces: Sequence[str],
    place: Place,
    findings: Findings,
) -> bool:
    """Whether the load's `on_mass` is a sprung mass, and its other keys are among `forces`."""
    masses, number, before = description.get("masses", ()), keys["on_mass"], len(findings.problems)
    sprung = [index for index, mass in enumerate(masses, 1) if "stiffness" in mass]
    if number not in sprung:
        remedy = (
            f"Give {listing(sprung, joint='or')}, counting from 1."
            if sprung
            else "Give that mass a stiffness, or put the load on the structure."
        )
        findings.refuse((*place, "on_mass"), f"{number} is no mass on a spring. {remedy}")
    if extra := sorted(keys.keys() - {"on_mass", "phase", "directions", *forces, *TIMING}):
        findings.refuse(place, f"acts on a mass, so it cannot have {listing(extra)}. Remove that.")
    elif keys.keys().isdisjoint(forces):
        findings.refuse(place, f"has no load. Give {listing(forces, joint='or')}.")
    return len(findings.problems) == before


def warn_if_isolated(
    sprung: Sequence[tuple[int, float]], fixed: float, place: Place, findings: Findings
) -> None:
    """Of an unbalance at a point with these sprung masses, by number, and this fixed mass.

    Beside a heavier fixed mass, a sprung one is that machine's damper.
    """
    number, mass = max(sprung, key=lambda rider: rider[1], default=(0, 0.0))
    if mass > fixed:
        findings.warn(
            place,
            f"is an unbalance on the structure itself, under the spring of masses[{number + 1}], "
            "which therefore isolates nothing. If that mass is the machine, give the load "
            f"on_mass = {number + 1} in place of its position.",
        )
