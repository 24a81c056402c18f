"""Warn of bare numbers that stay in SI, in a model that is written in other units."""

import contextlib
from collections.abc import Callable, Iterable
from typing import Any

from eigenspan._errors import Place, listing, place_text
from eigenspan._model.reading.fields import Quantity, Reading
from eigenspan._model.reading.numbers import is_us_unit, split_number
from eigenspan._model.reading.units import KINDS, MODULUS, Kind, conversion

# A unit for one of these looks like a choice for all that is built on it: by power of kg or m.
_BASE_KINDS = {"length": 1, "force": 0, "mass": 0, "force_per_length": 0, "moment": 0}
_TIMES = ("", "s", "Hz", "rad")  # the same in any system
_LEAST_SI_MODULUS = 1e9


def _bare_number(value: Any) -> float:
    """Zero if it has a unit, or is no number: zero is the same in any unit."""
    with contextlib.suppress(ValueError, TypeError, OverflowError):
        number, unit = split_number(value) if isinstance(value, str) else (float(value), "")
        return 0.0 if unit else number
    return 0.0


def stranded_in_si(
    reading: Reading, values: Callable[[], Iterable[tuple[Place, Quantity, Any]]]
) -> list[str]:
    """`values` gives the description's quantities as they were written."""
    named = {
        kind: unit
        for kind, unit in reading.bare_units.items()
        if kind in _BASE_KINDS and conversion(unit, KINDS[kind])[0] != 1.0
    }
    lengths = {
        scale and scale[0] for unit, value, scale in reading.written if unit == "m" and value
    }
    written = {scale[0] for unit, _, scale in reading.written if scale and unit not in _TIMES}
    in_feet = any(unit and is_us_unit(unit) for unit in lengths) or (
        bool(written) and all(map(is_us_unit, written))
    )
    if not named and not in_feet:
        return []
    is_us = in_feet or any(map(is_us_unit, named.values()))
    powers = {0, 1} if is_us else {_BASE_KINDS[kind] for kind in named}
    stranded: dict[Kind, str] = {}
    for place, field, value in values():
        kind = field.kind
        if kind in stranded or kind.name in reading.bare_units:
            continue
        number = _bare_number(value) * any(kind.dimension[power] for power in powers)
        if number and (named or kind != MODULUS or number < _LEAST_SI_MODULUS):
            stranded[kind] = f"{place_text(place)} = {number:g} is read in {kind.unit}"
    if not stranded:
        return []
    cause = (
        f"units: names {listing(f'{kind} in {unit}' for kind, unit in named.items())}, but bare "
        "numbers of other kinds stay in SI"
        if named
        else "The model is in US units, but bare numbers stay in SI"
    )
    return [
        f"{cause}: {listing(stranded.values(), 5)}. Write each with its unit, or name "
        f"{listing(kind.name for kind in stranded)} in units."
    ]
