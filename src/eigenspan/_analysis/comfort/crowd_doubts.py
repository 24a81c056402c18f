"""Warnings about what the guides' way of loading a footbridge may miss."""

import numpy as np

from eigenspan._analysis.comfort.crowd_response import Working
from eigenspan._analysis.comfort.walkway import Walkway
from eigenspan._analysis.preparation import Prepared, prepare
from eigenspan._analysis.requests import omega_squared
from eigenspan._errors import listing
from eigenspan._model.comfort import guides


def twist_doubt(prepared: Prepared, walkway: Walkway, top: float) -> tuple[str, ...]:
    spread, s = walkway.with_added_mass_spread(), omega_squared(top)
    if spread is None or prepare(spread).problem.count(s) == prepared.problem.count(s):
        return ()
    return (
        "The deck's added mass lies on its axis, with no inertia in twist. Spread across the "
        "width, "
        f"it would bring another mode under {top:g} Hz. Model the deck on two lines of members, or "
        "give its nodes a rotary_inertia.",
    )


def _filling_doubt(workings: list[Working]) -> list[str]:
    """The guides take a bridge empty and full. A light one may resonate only in between."""
    numbers = set()
    for one in workings:
        found, stream, between = one.found, one.stream, np.linspace(*one.frequencies)
        pressure = stream.forces(one.load, between).max() * one.walkers / stream.area
        peak = pressure * one.integral / (2.0 * found.damping_ratio * found.modal_mass)
        if found.crowd_mass and one.is_required and not one.is_coupled and peak > found.limit:
            numbers.add(found.number)
    return [
        f"Mode {listing(sorted(numbers))} passes through the range of walking as the crowd's mass "
        "comes on, and may then be over its limit. Assess lower densities too."
    ] * bool(numbers)


def _jogger_doubt(workings: list[Working]) -> list[str]:
    lowest, highest = guides.JOGGING
    numbers = {
        one.found.number
        for one in workings
        if one.found.direction == "vertical" and lowest < one.found.frequency < highest
    }
    if not numbers:
        return []
    return [
        f"A vertical mode ({listing(sorted(numbers), 4)}) lies from {lowest:g} to {highest:g} Hz, "
        "where one jogger can shake a bridge more than a walking crowd does. Joggers are not "
        "assessed, so a pass is for walkers alone. If people may run on it, check that separately."
    ]


def doubts_of_verdict(workings: list[Working]) -> list[str]:
    """List what the verdict on these modes leaves out."""
    over = [one for one in workings if one.found.utilisation > 1.0]
    doubts = []
    if not any(one.is_required for one in over):  # only a pass needs these
        doubts += [*_filling_doubt(workings), *_jogger_doubt(workings)]
    if spared := sorted({one.found.number for one in over if not one.is_required}):
        doubts.append(
            f"Mode {listing(spared)} is over its limit, but Sétra does not ask for it in class "
            "III, so it is not in the verdict. To count it, give the density in place of the class."
        )
    return doubts
