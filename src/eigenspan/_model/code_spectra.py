"""The horizontal design spectra of EN 1998-1:2004 and ASCE 7-16."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._errors import Place, listing
from eigenspan._model.reading.validation import Findings

# By type and ground: the recommended S, TB, TC and TD.
_EN_1998 = {
    1: {
        "A": (1.0, 0.15, 0.4, 2.0),
        "B": (1.2, 0.15, 0.5, 2.0),
        "C": (1.15, 0.2, 0.6, 2.0),
        "D": (1.35, 0.2, 0.8, 2.0),
        "E": (1.4, 0.15, 0.5, 2.0),
    },
    2: {
        "A": (1.0, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.5, 0.1, 0.25, 1.2),
        "D": (1.8, 0.1, 0.3, 1.2),
        "E": (1.6, 0.05, 0.25, 1.2),
    },
}
_NEEDED = {"en1998-1": ("type", "ground", "ag"), "asce7-16": ("sds", "sd1", "tl")}
_OPTIONAL = {
    "en1998-1": ("behaviour_factor", "soil_factor", "corner_periods", "lower_bound"),
    "asce7-16": ("behaviour_factor",),
}
CODE_KEYS = frozenset(
    ("code", *(key for group in (*_NEEDED.values(), *_OPTIONAL.values()) for key in group))
)
_LIKELY_IN_G = {"ag": 0.6, "sds": 2.5}  # up to these, a bare number is more likely in g than in SI


def check_code(keys: Mapping[str, Any], place: Place, findings: Findings) -> None:
    code = keys.get("code", "")
    needed = _NEEDED.get(code, ())
    if extra := sorted(keys.keys() & CODE_KEYS - {"code", *needed, *_OPTIONAL.get(code, ())}):
        remedy = f"{code} has no such key." if code else "Give a code too."
        findings.refuse(place, f"would not use {listing(extra)}. {remedy}")
    if missing := [key for key in needed if key not in keys]:
        findings.refuse(place, f"needs {listing(missing)} for {code}.")
    if code and keys.keys() & {"periods", "file"}:
        findings.refuse(place, "has both a code and a table. Keep one.")
    if keys.get("type", 1) not in _EN_1998:
        findings.refuse((*place, "type"), f"{keys['type']} is no type of spectrum. Give 1 or 2.")
    if len(corners := keys.get("corner_periods", (1, 2, 3))) != 3 or list(corners) != sorted(
        corners
    ):
        findings.refuse((*place, "corner_periods"), "must be TB, TC and TD, rising.")
    if keys.get("behaviour_factor", 1.0) < 1.0:
        findings.refuse((*place, "behaviour_factor"), "divides the forces. Give 1 or more.")
    if "lower_bound" in keys and "behaviour_factor" not in keys:
        findings.refuse(
            (*place, "lower_bound"), "is for a design spectrum. Give a behaviour_factor."
        )
    if code == "asce7-16" and keys.get("damping_ratio", 0.05) != 0.05:
        findings.warn((*place, "damping_ratio"), "is used for CQC alone. The spectrum is for 5%.")
    with_units = {value for _, value, unit in findings.origin.written.values if unit}
    for key, most in _LIKELY_IN_G.items():
        if (value := keys.get(key, math.inf)) <= most and value not in with_units:
            findings.warn(
                (*place, key),
                f'is {value:g} m/s², which is little. If it is in g, write "{value:g} g".',
            )


def _eurocode(keys: Mapping[str, Any], periods: Floats) -> Floats:
    soil, *corners = _EN_1998[keys["type"]][keys["ground"]]
    ground, (rise, flat, long) = (
        keys["ag"] * keys.get("soil_factor", soil),
        keys.get("corner_periods", corners),
    )
    falling = flat / np.maximum(periods, flat) * long / np.maximum(periods, long)
    if "behaviour_factor" not in keys:
        correction = max(math.sqrt(10.0 / (5.0 + 100.0 * keys["damping_ratio"])), 0.55)
        return np.asarray(
            ground * np.interp(periods, (0.0, rise), (1.0, 2.5 * correction)) * falling
        )
    shape = np.interp(periods, (0.0, rise), (2.0 / 3.0, 2.5 / keys["behaviour_factor"]))
    least = keys.get("lower_bound", 0.2) * keys["ag"] * (periods >= flat)
    return np.asarray(np.maximum(ground * shape * falling, least))


def code_spectrum(keys: Mapping[str, Any], periods: Floats) -> Floats:
    """In m/s². `keys` has its damping ratio."""
    if keys["code"] == "en1998-1":
        return _eurocode(keys, periods)
    flat, long = keys["sd1"] / keys["sds"], keys["tl"]
    falling = flat / np.maximum(periods, flat) * long / np.maximum(periods, long)
    elastic = keys["sds"] * np.interp(periods, (0.0, 0.2 * flat), (0.4, 1.0)) * falling
    return np.asarray(elastic / keys.get("behaviour_factor", 1.0))
