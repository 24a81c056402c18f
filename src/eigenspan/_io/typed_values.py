"""Values as people type them into a form, and read them there: bare numbers in the unit on show."""

import re
from typing import Any

from eigenspan._model.reading import units
from eigenspan._model.reading.fields import Flag, Quantity, Reading, Whole
from eigenspan._quantities import (
    MODULUS,
    SECTION_AREA,
    SECTION_MOMENT,
    SECTION_SIZE,
    Display,
    Scale,
    Unit,
)

_BARE = re.compile(r"[+-]?(\d+([.,]\d*)?|\.\d+)(e[+-]?\d{1,3})?", re.IGNORECASE | re.ASCII)
_USUAL = {
    units.MODULUS: MODULUS,
    units.AREA: SECTION_AREA,
    units.SECOND_MOMENT: SECTION_MOMENT,
}
IN_PERCENT = Quantity(units.RATIO, "not negative", Unit("", ("%", 0.01), ("%", 0.01)))
IN_RPM = Quantity(units.FREQUENCY, shown_as=Unit("Hz", ("rpm", 1.0 / 60.0), ("rpm", 1.0 / 60.0)))
_IN_KILONEWTONS = ("N", "N/m", "N/m2", "N m", "N m2", "N m/rad")


def scale_of(field: object, display: Display) -> Scale:
    """The unit on show, and its size. A plain ratio has none."""
    if not isinstance(field, Quantity) or (
        field.kind in (units.RATIO, units.PERCENT) and not field.shown_as
    ):
        return "", 1.0
    if field.kind == units.ANGLE:
        return "deg", Quantity(units.ANGLE).in_si("1 deg", Reading())
    if field.kind == units.MASS_PER_AREA and display.is_us:
        return "psf", display.unit("kg/m2")[1]
    if field.shown_as == SECTION_SIZE and not display.is_us:
        return "mm", 1e-3
    name, size = display.unit(field.shown_as or _USUAL.get(field.kind, field.unit))
    return (f"k{name}", 1e3) if name in _IN_KILONEWTONS and not field.shown_as else (name, size)


def _in_si(value: object, field: Quantity, bare_units: dict[str, str]) -> float | None:
    """None if it cannot be read. `bare_units` are as from `bare_units_of`."""
    try:
        return field.in_si(value, Reading(bare_units))
    except ValueError:
        return None


def with_unit(value: float, field: Quantity, display: Display) -> float | str:
    """A value in SI, as it is written into a model."""
    name, size = scale_of(field, display)
    return f"{value / size:.12g} {name}" if name else value


def as_shown(
    value: object, field: object, display: Display, bare_units: dict[str, str] | None = None
) -> str:
    """What cannot be read is shown as it was typed."""
    if isinstance(value, list):
        items = [as_shown(item, field, display, bare_units) for item in value]
        if not any("," in item for item in items):
            return ", ".join(items)
        return "; ".join(items) + ";" * (len(items) == 1)
    name, size = scale_of(field, display)
    if (
        name
        and isinstance(field, Quantity)
        and (number := _in_si(value, field, bare_units or {})) is not None
    ):
        return f"{number / size + 0.0:.7g}"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def as_meant(text: str, field: object, display: Display, *, is_list: bool = False) -> Any:
    """What is typed, as a model's value. A bare number gets its unit, and so stays what it was."""
    text = text.strip()
    if is_list:
        return [
            as_meant(item, field, display)
            for item in text.rstrip(";").split(";" if ";" in text else ",")
        ]
    if isinstance(field, Flag):
        return {"true": True, "false": False}.get(text.lower(), text)
    if not isinstance(field, Quantity | Whole) or not _BARE.fullmatch(text):
        return text
    if name := scale_of(field, display)[0]:
        return f"{text} {name}"
    return (
        text
        if "," in text or len(text) > 15 or "e" in text.lower()
        else int(text)
        if "." not in text
        else float(text)
    )
