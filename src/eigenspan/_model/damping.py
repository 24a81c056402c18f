"""A model's viscous damping, mode by mode."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._errors import Place, listing, shown
from eigenspan._model.reading.validation import Findings


def has_modal_damping(description: Mapping[str, Any]) -> bool:
    keys = description.get("damping", {})
    return bool(keys.get("ratio") or any(keys.get("ratios", ())))


def modal_ratios(description: Mapping[str, Any], omega: Floats, first: int = 0) -> Floats:
    """For consecutive modes, of which `first` lie below these."""
    keys = description.get("damping", {})
    if "rayleigh" in keys:
        low, high = (2.0 * math.pi * hertz for hertz in keys["rayleigh"])
        return np.asarray(keys["ratio"] * (low * high / omega + omega) / (low + high))
    listed = np.array(keys.get("ratios", [keys.get("ratio", 0.0)]))
    return np.asarray(listed[np.minimum(first + np.arange(len(omega)), len(listed) - 1)])


def stiff_lag(description: Mapping[str, Any]) -> float:
    """In s, how far modes that are too stiff to vibrate lag their loads: Rayleigh's β."""
    keys = description.get("damping", {})
    return float(keys["ratio"] / (math.pi * sum(keys["rayleigh"]))) if "rayleigh" in keys else 0.0


def damping_in_words(description: Mapping[str, Any]) -> str:
    keys = description.get("damping", {})
    if "rayleigh" in keys:
        low, high = keys["rayleigh"]
        return f"Rayleigh's, of {100 * keys['ratio']:g}% at {low:.4g} and {high:.4g} Hz"
    if "ratios" in keys:
        shares = listing(f"{100 * ratio:g}%" for ratio in keys["ratios"])
        return f"{shares} by mode, and the last of those in any more"
    return f"{100 * keys['ratio']:g}% in every mode" if keys.get("ratio") else "none in the modes"


def check_share(keys: Mapping[str, Any], key: str, place: Place, findings: Findings) -> None:
    if keys.get(key, 0.0) >= 1.0:
        remedy = f'Give a fraction, or a percentage as "{shown(keys[key])} %".'
        findings.refuse((*place, key), f"{shown(keys[key])} is not below 1. {remedy}")


def check_damping(keys: Mapping[str, Any], findings: Findings) -> None:
    place = ("damping",)
    if len(ways := sorted(keys.keys() - {"rayleigh"})) > 1:
        findings.refuse(place, f"has both {ways[0]} and {ways[1]}. Keep one.")
    check_share(keys, "ratio", place, findings)
    if "ratios" in keys:
        check_share({"ratios": max(keys["ratios"], default=0.0)}, "ratios", place, findings)
        if not keys["ratios"]:
            findings.refuse((*place, "ratios"), "is empty. Give one for each of the lowest modes.")
    if "rayleigh" in keys and (len(keys["rayleigh"]) != 2 or "ratio" not in keys):
        findings.refuse(
            (*place, "rayleigh"), "needs two frequencies, and the ratio that holds at both."
        )
