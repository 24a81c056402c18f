"""Warn of unit slips that would still give a plausible answer.

Any consistent set of units gives right frequencies, and so do dimensionless numbers. Those stay
quiet; only values that match no real material in any one system are questioned.
"""

import functools
import math
from collections.abc import Mapping
from typing import Any

from eigenspan._errors import shown
from eigenspan._model.materials import MATERIALS
from eigenspan._model.units import GRAVITY

_PSI, _POUND_PER_CUBIC_INCH = 6894.757, 27679.9
_MODULUS_UNITS = {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "psi": _PSI, "ksi": 1e3 * _PSI}
_DENSITY_UNITS = {
    "kg/m3": 1.0,
    "t/m3": 1e3,
    "N/m3": 1.0 / GRAVITY,
    "kN/m3": 1e3 / GRAVITY,
    "kg/mm3": 1e9,
    "N/mm3": 1e9 / GRAVITY,
    "t/mm3": 1e12,
    "lb/in3": _POUND_PER_CUBIC_INCH,
    "kip/in3": 1e3 * _POUND_PER_CUBIC_INCH,
    "pcf": _POUND_PER_CUBIC_INCH / 1728.0,
}
_CONSISTENT = {("Pa", "kg/m3"), ("kPa", "t/m3"), ("MPa", "t/mm3"), ("GPa", "kg/mm3")}
_LOOKS_REAL = 100.0, 25_000.0  # kg/m³
_MOST_SLENDER = 5_000.0
_SLOWEST, _FASTEST = 250.0, 20_000.0  # m/s; lead is 1,200 and diamond 18,000


def _units_that_fit(value: float, real: float, units: dict[str, float], spread: float) -> list[str]:
    return [name for name, size in units.items() if 1.0 / spread < value * size / real < spread]


def _mixed_units(modulus: float, density: float) -> str | None:
    """A named material that the two values fit, but only in units that do not go together."""
    fits = [
        (name, modulus_unit, density_unit)
        for name, real in MATERIALS.items()
        for modulus_unit in _units_that_fit(modulus, real["E"], _MODULUS_UNITS, 1.35)
        for density_unit in _units_that_fit(density, real["density"], _DENSITY_UNITS, 1.08)
    ]
    if not fits or any(fit[1:] in _CONSISTENT for fit in fits):
        return None
    name, modulus_unit, density_unit = fits[0]
    weight = ", which is a weight" if density_unit.startswith(("N", "kN")) else ""
    return f"They look like {name} with E in {modulus_unit} and density in {density_unit}{weight}."


@functools.lru_cache(maxsize=256)
def _material_slip(modulus: float, density: float, is_own_density: bool) -> str | None:
    speed = math.sqrt(modulus / density)
    is_rubber = 5e5 <= modulus <= 1e8 and 850.0 <= density <= 1500.0
    in_centimetres = 0.3 < density < 25.0 and 2e5 < speed < 7e5
    if is_own_density and not in_centimetres and (cause := _mixed_units(modulus, density)):
        return cause
    if speed < _SLOWEST and density >= _LOOKS_REAL[0] and modulus < 1e9 and not is_rubber:
        return "E is probably in kPa, MPa or GPa, while a bare number is read as Pa."
    if speed > _FASTEST and modulus >= 1e9 and is_own_density and not in_centimetres:
        is_real = _LOOKS_REAL[0] <= density <= _LOOKS_REAL[1]
        return (
            "E is probably too large by a unit factor."
            if is_real
            else "The density is probably not in kg/m3."
        )
    return None


def likely_slip(keys: Mapping[str, Any]) -> str | None:
    """What is doubtful about a section's material, if anything."""
    modulus, own = keys.get("E", math.nan), "mass_per_length" not in keys
    density = keys.get("density", 0.0) if own else keys["mass_per_length"] / keys.get("A", math.inf)
    if modulus > 1e3 * keys.get("G", math.inf):
        return (
            f"has E = {shown(modulus)} but G = {shown(keys['G'])}. G is probably in another unit."
        )
    if not (modulus > 0.0 and density > 0.0) or not (
        cause := _material_slip(modulus, density, own)
    ):
        return None
    return (
        f"has E = {shown(modulus)} Pa and a density of {density:.6g} kg/m3, so sound would travel "
        f"at {math.sqrt(modulus / density):.3g} m/s in it. {cause} Write each value with its "
        "unit, "
        'such as "210 GPa".'
    )


def proportion_slip(keys: Mapping[str, Any], size: float, length: float) -> str | None:
    """What is doubtful about a real material's section, in a member and a structure so long."""
    if not keys.get("E", 0.0) >= 1e9:
        return None
    moment = keys.get("I") or keys.get("Iy", 0.0)
    # With no area given, take as much as the lightest solid would need.
    area = keys.get("A") or keys.get("mass_per_length", 0.0) / _LOOKS_REAL[0]
    radius = math.sqrt(moment / area) if area > 0.0 else 0.0
    if radius > size:
        shape = f"a radius of gyration of {radius:.3g} m, in a structure {size:.3g} m long"
    elif "catalogue" in keys and length > _MOST_SLENDER * radius:
        shape = f"a rolled section, and is {length:.6g} m long"
    else:
        return None
    return f'has {shape}. A bare number is in metres: write units, such as "300 mm".'
