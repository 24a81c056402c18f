"""Warn of unit slips that would still give a plausible answer.

Any consistent set of units gives right frequencies, and so do dimensionless numbers. Those stay
quiet; only values that match no real material in any one system are questioned.
"""

import functools
import math
from collections.abc import Mapping, Sequence
from typing import Any

from eigenspan._model.reading.units import GRAVITY
from eigenspan._model.sections.materials import GENERAL
from eigenspan._model.sections.section import Section
from eigenspan._quantities import SECTION_SIZE, Measure, Message, WrittenUnits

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
_LIGHT_TIMBER, _LIGHT_CONCRETE, _STIFFEST_TIMBER = 300.0, 1400.0, 16e9
_STEEL_SPEED = 5_000.0  # m/s, and that of timber too: EA over its square is a beam's own mass
_MOST_SLENDER = 5_000.0
_FARTHEST = 30.0  # radii of gyration, within which all of a section and its slab lie
_WIDEST_STRIP = 10.0  # over the structure's size
_IN_METRES = 'A bare number is in metres: write units, such as "300 mm".'
_SOFTEST, _STIFFEST = 5e5, 1.3e12  # Pa: soft rubber, and diamond
_RUBBER = _SOFTEST, 1e8
_LARGEST_RUBBER = 1e-6  # m⁴, a 60 mm square
_SLOWEST, _FASTEST = 250.0, 20_000.0  # m/s; lead is 1,200 and diamond 18,000


def _units_that_fit(value: float, real: float, units: dict[str, float], spread: float) -> list[str]:
    return [name for name, size in units.items() if 1.0 / spread < value * size / real < spread]


def _mixed_units(modulus: float, density: float) -> str | None:
    """A named material that the two values fit, but only in units that do not go together."""
    fits = [
        (name, modulus_unit, density_unit)
        for name, real in GENERAL.items()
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
    is_rubber = _RUBBER[0] <= modulus <= _RUBBER[1] and 850.0 <= density <= 1500.0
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


_WRITE_UNITS = 'Write each value with its unit, such as "210 GPa".'


def _wave_speed_slip(keys: Mapping[str, Any], written: WrittenUnits) -> Message | None:
    modulus, own = keys["E"], "mass_per_length" not in keys
    density = keys.get("density", 0.0) if own else keys["mass_per_length"] / keys.get("A", math.inf)
    if not density > 0.0 or not (cause := _material_slip(modulus, density, own)):
        return None
    if written.scale_for(Measure(modulus, "Pa"))[0] != "Pa":  # so it is no bare number
        cause = "One of them is probably out by a unit factor, as psi is for ksi."
    return Message(
        "has E = ",
        Measure(modulus, "Pa"),
        " and a density of ",
        Measure(density, "kg/m3", ".6g"),
        ", so sound would travel at ",
        Measure(math.sqrt(modulus / density), "m/s", ".3g"),
        f" in it. {cause} {_WRITE_UNITS}",
    )


def _modulus_slip(keys: Mapping[str, Any], has_units: bool, carried: float) -> Message | None:
    """Judges E where the density is not known, or says nothing against it."""
    modulus, moment = keys["E"], keys.get("I") or keys.get("Iy") or math.nan
    own = keys.get("mass_per_length", keys.get("density", 0.0) * keys.get("A", 1.0))
    # √I is within a few times of any section's area. An I of 1 only stands beside a rigidity in E.
    density = 0.0 if moment == 1.0 else (own or carried) / math.sqrt(moment)
    is_known = own > 0.0 and ("A" in keys or "mass_per_length" not in keys)
    looks_real = density >= _LOOKS_REAL[0]
    could_be_rubber = _RUBBER[0] <= modulus <= _RUBBER[1] and moment < _LARGEST_RUBBER
    is_slow = looks_real and modulus < min(1e9, density * _SLOWEST**2) and not could_be_rubber
    if (has_units and modulus < _SOFTEST and moment != 1.0) or (is_slow and not is_known):
        cause = "softer than any solid that such a member could be made of"
    elif modulus > _STIFFEST and own > 0.0 and moment != 1.0 and (has_units or looks_real):
        cause = "stiffer than any solid"  # a massless one stands for a rigid part
    else:
        return None
    return Message(
        "has E = ",
        Measure(modulus, "Pa"),
        f", which is {cause}. Check its size and its unit: "
        f"a bare number is read as Pa. {_WRITE_UNITS}",
    )


def likely_slip(
    keys: Mapping[str, Any], written: WrittenUnits, carried: float = 0.0
) -> Message | None:
    """What is doubtful about a section's material, if anything.

    If `written` is empty, the model names no unit, and may be dimensionless. `carried`
    is its point masses per length of member, by which a massless member is judged.
    """
    if not keys.get("E", 0.0) > 0.0:
        return None
    slab = keys.get("slab", {})
    if slab.get("E", math.inf) < 1e-3 * keys["E"]:
        return Message("has a slab with E = ", Measure(slab["E"], "Pa"), f". {_WRITE_UNITS}")
    if slab.get("above", math.inf) < 0.9 * keys.get("top", 0.0):
        return Message(
            "has its slab ",
            Measure(slab["above"], SECTION_SIZE),
            " above its centroid, and so inside it. For a gap over the section, give rib_height.",
        )
    if keys["E"] > 1e3 * keys.get("G", math.inf):
        moduli = "has E = ", Measure(keys["E"], "Pa"), " but G = ", Measure(keys["G"], "Pa")
        return Message(*moduli, ". G is probably in another unit.")
    return _wave_speed_slip(keys, written) or _modulus_slip(keys, bool(written.values), carried)


def _detail_slip(keys: Mapping[str, Any], radius: float) -> Message | None:
    """Of a slab's height, a shear centre or an Iw, beside the radius of gyration."""
    slab, reach = (
        keys.get("slab", {}),
        _FARTHEST * max(radius, math.sqrt(keys.get("Iz", 0.0) / keys.get("A", math.inf))),
    )
    sizes = {
        f"a slab's {key} of ": slab.get(key, 0.0) for key in ("thickness", "above", "rib_height")
    }
    sizes["a shear centre off by "] = math.hypot(*keys.get("shear_centre", ()))
    for name, size in sizes.items():
        if 0.0 < reach < size:
            return Message(name, Measure(size, "m"))
    if reach and keys.get("Iw", 0.0) > max(keys.get("Iy", 0.0), keys.get("Iz", 0.0)) * reach**2:
        return Message("Iw = ", Measure(keys["Iw"], "m6"))
    return None


def proportion_slip(keys: Mapping[str, Any], size: float, length: float) -> Message | None:
    """What is doubtful about a real material's section, in a member and a structure so long."""
    if not keys.get("E", 0.0) >= 1e9:
        return None
    if (width := keys.get("tributary_width", 0.0)) > _WIDEST_STRIP * size:
        carries = "carries a width of ", Measure(width, "m"), ", in a structure "
        return Message(*carries, Measure(size, "m", ".3g"), f" long. {_IN_METRES}")
    moment = keys.get("I") or keys.get("Iy", 0.0)
    # With no area given, take as much as the lightest solid would need.
    area = keys.get("A") or keys.get("mass_per_length", 0.0) / _LOOKS_REAL[0]
    radius = math.sqrt(moment / area) if area > 0.0 else 0.0
    if slip := _detail_slip(keys, radius):
        return Message(
            "has ", slip, ', which does not fit its section. Write units, such as "60 mm".'
        )
    if radius > size:
        shape = Message(
            "a radius of gyration of ",
            Measure(radius, "m", ".3g"),
            ", in a structure ",
            Measure(size, "m", ".3g"),
            " long",
        )
    elif "catalogue" in keys and 0.0 < _MOST_SLENDER * radius < length:
        shape = Message("a rolled section, and is ", Measure(length, "m", ".6g"), " long")
    else:
        return None
    return Message("has ", shape, f". {_IN_METRES}")


def weightless_slab(sections: Sequence[Section], carried: float) -> Message | None:
    """Of a slab that stiffens its beam, though the beam has not half of its likely mass."""
    for section in sections:
        if slab := section.composite:
            density = _LIGHT_CONCRETE if slab.slab_modulus > _STIFFEST_TIMBER else _LIGHT_TIMBER
            beyond = section.mass + carried - min(section.own_mass, slab.axial / _STEEL_SPEED**2)
            if beyond < 0.5 * density * slab.width * slab.thickness:
                return Message(
                    "A slab adds stiffness but no mass, and its beam has only ",
                    Measure(section.mass, "kg/m"),
                    ". Give the slab a density, or the beam an added_mass_per_area.",
                )
    return None
