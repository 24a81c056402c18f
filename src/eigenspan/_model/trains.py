"""Rows of axles: the user's own, and the HSLM-A trains of EN 1991-2."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._errors import Place, shown
from eigenspan._model.reading.validation import Findings
from eigenspan._quantities import Measure

MOST_AXLES = 2_000
# Intermediate coaches, coach length in m, bogie axle spacing in m, and axle load in kN.
_HSLM_A = (
    (18, 18, 2.0, 170),
    (17, 19, 3.5, 200),
    (16, 20, 2.0, 180),
    (15, 21, 3.0, 190),
    (14, 22, 2.0, 170),
    (13, 23, 2.0, 180),
    (13, 24, 2.0, 190),
    (12, 25, 2.5, 190),
    (11, 26, 2.0, 210),
    (11, 27, 2.0, 210),
)


class Train(NamedTuple):
    name: str
    positions: Floats  # behind its front
    forces: Floats  # downward


def _hslm_a(number: int) -> Train:
    coaches, length, bogie, load = _HSLM_A[number - 1]
    front = np.array([0.0, 3.0, 14.0, 17.0, 20.525, 20.525 + bogie])
    shared = 18.7625 + length * np.arange(1, coaches + 2)[:, None] + [-0.5 * bogie, 0.5 * bogie]
    positions = np.concatenate(
        (front, shared.ravel(), 37.525 + (coaches + 2) * length - front[::-1])
    )
    return Train(f"HSLM-A{number}", positions, np.full(len(positions), 1e3 * load))


def _standard(name: str) -> Sequence[int]:
    match = re.fullmatch(r"HSLM[-_ ]?A[-_ ]?([1-9]|10)?", name.strip().upper())
    return () if not match else [int(match[1])] if match[1] else range(1, len(_HSLM_A) + 1)


def trains_of(description: Mapping[str, Any]) -> list[Train]:
    trains = list[Train]()
    for number, keys in enumerate(description.get("trains", ()), 1):
        if "positions" in keys:
            name = keys.get("name") or f"train {number}"
            trains.append(Train(name, np.array(keys["positions"]), np.array(keys["forces"])))
        else:
            trains += map(_hslm_a, _standard(keys["name"]))
    return trains


def _warn_unless_rising(positions: Sequence[float], place: Place, findings: Findings) -> None:
    for number, (earlier, later) in enumerate(pairwise(positions), 1):
        if later <= earlier:
            findings.warn(
                (*place, number),
                Measure(later, "m"),
                " is not behind ",
                Measure(earlier, "m"),
                ". The positions are distances from the front of the train, and not the gaps "
                "between axles: list them rising.",
            )
            return


def check_trains(description: Mapping[str, Any], findings: Findings) -> None:
    for number, keys in enumerate(description.get("trains", ())):
        place, positions, forces = (
            ("trains", number),
            keys.get("positions", ()),
            keys.get("forces", ()),
        )
        if not keys.keys() & {"positions", "forces"}:
            if not _standard(keys.get("name", "")):
                findings.refuse(
                    place,
                    f"{shown(keys.get('name', ''))} is no standard train. Name HSLM-A1 to "
                    "HSLM-A10, or HSLM-A for all ten; or give its axles' positions and forces.",
                )
        elif len(positions) != len(forces) or not 0 < len(forces) <= MOST_AXLES:
            findings.refuse(
                place,
                f"has {len(positions):,} positions and {len(forces):,} forces. Give one of each "
                f"for every axle, up to {MOST_AXLES:,}.",
            )
        elif max(forces) <= 0.0:
            findings.warn(place, "has no force above zero. An axle's force is positive downward.")
        else:
            _warn_unless_rising(positions, (*place, "positions"), findings)
    keys = description.get("crossing", {})
    if "path" in keys and description["kind"] == "beam":
        findings.refuse(
            ("crossing", "path"), "is for frames: a train crosses a whole beam. Remove it."
        )
    if "speed_to" in keys and keys["speed_to"] <= keys.get("speed", 0.0):
        findings.refuse(("crossing", "speed_to"), "is not above the speed. Give the lower first.")
