"""Check the arguments of a request, and explain a model that cannot answer it."""

import contextlib
import math
import numbers
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._errors import ModelError, listing, shown
from eigenspan._model.line import off_the_end
from eigenspan._model.reading import units
from eigenspan._model.reading.fields import Quantity, Reading
from eigenspan._model.reading.numbers import split_number
from eigenspan._quantities import (
    METRIC,
    Message,
    WrittenUnits,
    in_units,
)

MOST_MODES = 1_000_000
DEFAULT_MODES = 10
POSITION = Quantity(units.LENGTH, "any")


def quantity(name: str, value: object, field: Quantity) -> float:
    """An argument in SI, from a number or from text with a unit."""
    try:
        return field.in_si(value, Reading())
    except ValueError as error:
        raise ModelError(f"{name}: {shown(value)} {error}") from None


def quantities(name: str, values: object, field: Quantity) -> Floats:
    """As `quantity`, for a value or any nest of them; the shape is kept."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
        for extreme in (values.min(), values.max()) if values.size else ():
            quantity(name, float(extreme), field)
        return values.astype(np.float64)
    given = np.array(values, dtype=object)
    return np.reshape([quantity(name, value, field) for value in given.flat], given.shape)


def written_units(values: object, field: Quantity) -> WrittenUnits | None:
    """The units in which an argument was written, if it has any, for a message to quote."""
    reading = Reading()
    for value in np.array(values, dtype=object).flat:
        if isinstance(value, str):
            field.in_si(value, reading)
    return WrittenUnits(reading.written) if reading.has_units else None


def units_on_all_or_none(name: str, words: list[str]) -> list[str]:
    """In "1, 2, 3 t" the first two would be in kg, which nobody means."""
    bare, has_unit = [], False
    for word in words:
        with contextlib.suppress(ValueError):  # it may be a name; if not, its reader will say
            value, unit = split_number(word)
            bare += [word] * bool(value and not unit)
            has_unit |= bool(value) and unit not in ("", "%")
    if bare and has_unit:
        raise ModelError(f"{name}: {shown(bare[0])} has no unit, but others do. Give each its own.")
    return words


def hertz(name: str, value: object) -> float:
    return quantity(name, value, Quantity(units.FREQUENCY, "not negative"))


def positions(name: str, values: object, length: float, what: str) -> Floats:
    x = quantities(name, values, POSITION)
    outside = np.abs(x - 0.5 * length) > (0.5 + 1e-12) * length
    if outside.any():
        message = Message(f"{name}: ", off_the_end(float(x[outside][0]), what, length))
        raise ModelError(in_units(message, written_units(values, POSITION) or METRIC))
    return x


def whole_number(name: str, value: object, most: int = MOST_MODES, least: int = 1) -> int:
    if (
        isinstance(value, numbers.Integral)
        and not isinstance(value, bool)
        and least <= int(value) <= most
    ):
        return int(value)
    raise ModelError(
        f"{name}: {shown(value)} cannot be used. Give a whole number from {least} to {most:,}."
    )


def choice(name: str, value: object, allowed: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise ModelError(
            f"{name}: {shown(value)} is not known here. Use {listing(allowed, 20, 'or')}."
        )
    return value


def omega_squared(frequency: float) -> float:
    return (2.0 * math.pi * frequency) ** 2


class Request(NamedTuple):
    """The first `n` modes or, if that is None, those in a band of ω²."""

    n: int | None
    lower: float = 0.0
    upper: float = math.inf


def mode_request(n: object, below: object, between: object) -> Request:
    if (n is not None) + (below is not None) + (between is not None) > 1:
        raise ModelError("Give one of n, below and between, not several.")
    if below is not None:
        return Request(None, 0.0, omega_squared(hertz("below", below)))
    if between is None:
        return Request(DEFAULT_MODES if n is None else whole_number("n", n))
    band = quantities("between", between, Quantity(units.FREQUENCY, "not negative"))
    if band.shape != (2,) or band[0] >= band[1]:
        raise ModelError(f"{shown(between)} is no band. Give two frequencies, lower first.")
    return Request(None, omega_squared(float(band[0])), omega_squared(float(band[1])))
