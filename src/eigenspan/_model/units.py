"""Units as engineers write them. Pint supplies each unit's size; it never sees an expression."""

import functools
import math
import re
import threading
from typing import Any, NamedTuple, TypeAlias

from eigenspan._model.numbers import LONGEST_TEXT, tidy

GRAVITY = 9.80665
HIGHEST_POWER = 8

Dimension: TypeAlias = tuple[int, int, int]  # powers of kg, m and s


class Kind(NamedTuple):
    """A kind of quantity. Its name is the key that sets its unit in `[units]`."""

    name: str
    dimension: Dimension
    unit: str  # SI, as shown
    example: str
    is_mass: bool = False  # so a weight may stand for it


LENGTH = Kind("length", (0, 1, 0), "m", "6 m")
AREA = Kind("area", (0, 2, 0), "m2", "53.8 cm2")
SECOND_MOMENT = Kind("second_moment", (0, 4, 0), "m4", "8356 cm4")
MODULUS = Kind("modulus", (1, -1, -2), "Pa", "210 GPa")
DENSITY = Kind("density", (1, -3, 0), "kg/m3", "7850 kg/m3", is_mass=True)
MASS = Kind("mass", (1, 0, 0), "kg", "250 kg", is_mass=True)
MASS_PER_LENGTH = Kind("mass_per_length", (1, -1, 0), "kg/m", "42.2 kg/m", is_mass=True)
ROTARY_INERTIA = Kind("rotary_inertia", (1, 2, 0), "kg m2", "90 kg m2", is_mass=True)
FORCE = Kind("force", (1, 1, -2), "N", "120 kN")
MOMENT = Kind("moment", (1, 2, -2), "N m", "45 kN m")
FORCE_PER_LENGTH = Kind("force_per_length", (1, 0, -2), "N/m", "12 kN/m")
STIFFNESS = Kind("stiffness", (1, 0, -2), "N/m", "500 kN/m")
ROTATIONAL_STIFFNESS = Kind("rotational_stiffness", (1, 2, -2), "N m/rad", "8000 kN m/rad")
FOUNDATION = Kind("foundation", (1, -1, -2), "N/m2", "40 MN/m2")
DASHPOT = Kind("dashpot", (1, 0, -1), "N s/m", "1.2 kN s/m")
ROTATIONAL_DASHPOT = Kind("rotational_dashpot", (1, 2, -1), "N m s/rad", "5 kN m s/rad")
UNBALANCE = Kind("unbalance", (1, 1, 0), "kg m", "0.05 kg m", is_mass=True)
ACCELERATION = Kind("acceleration", (0, 1, -2), "m/s2", "0.3 g")
TIME = Kind("time", (0, 0, 1), "s", "0.5 s")
PRESSURE = Kind("pressure", (1, -1, -2), "Pa", "0.5 kPa")
MASS_PER_AREA = Kind("mass_per_area", (1, -2, 0), "kg/m2", "150 kg/m2", is_mass=True)
# A plate's attachments are per metre of width.
PLATE_FOUNDATION = Kind("plate_foundation", (1, -2, -2), "N/m3", "40 MN/m3")
LINE_STIFFNESS = Kind("line_stiffness", (1, -1, -2), "N/m2", "60 MN/m2")
LINE_ROTATIONAL_STIFFNESS = Kind(
    "line_rotational_stiffness", (1, 1, -2), "N m/rad/m", "20 MN m/rad/m"
)
LINE_ROTARY_INERTIA = Kind("line_rotary_inertia", (1, 1, 0), "kg m2/m", "40 kg m2/m", is_mass=True)
LINE_DASHPOT = Kind("line_dashpot", (1, -1, -1), "N s/m2", "5 kN s/m2")
FREQUENCY = Kind("frequency", (0, 0, -1), "Hz", "2.5 Hz")
ANGLE = Kind("angle", (0, 0, 0), "rad", "90 deg")
PERCENT = Kind("percentage", (0, 0, 0), "", "20 %")
RATIO = Kind("ratio", (0, 0, 0), "", "0.3")

KINDS = {
    kind.name: kind for kind in list(globals().values()) if isinstance(kind, Kind) and kind.unit
}

_SPELLINGS = {
    "'": "ft",
    '"': "in",
    "''": "in",
    "°": "deg",
    "%": "percent",
    "lbs": "lb",
    "lbm": "pound",
    "tf": "force_metric_ton",
    "psf": "lbf/ft2",
    "ksf": "kip/ft2",
    "pcf": "lbf/ft3",
    "kcf": "kip/ft3",
    "pci": "lbf/in3",
    "plf": "lbf/ft",
    "klf": "kip/ft",
    "pli": "lbf/in",
    "Msi": "Mpsi",
    "kgm": "kg m",
    **{
        f"{force}{rest}": f"{force} {rest}"
        for force in ("N", "kN", "MN")
        for rest in ("m", "mm", "cm", "s")
    },
}
# Units whose letter case is forgiven, where Pint's own reading does not fit.
_USUAL = {
    name.casefold(): name
    for group in (
        "m cm mm in ft kg t lb rad deg s",
        "lbf kip kips N kN MN",
        "Pa kPa MPa GPa psi ksi",
    )
    for name in (*group.split(), *_SPELLINGS)
}
_MEANT = {"mt": "t for a tonne", "k": "kip for 1,000 lbf"}  # Pint has a millitonne, and a kelvin
# Pint takes a radian as 1, and so would read 1 rad/s as 1 Hz.
_FREQUENCIES = {
    **dict.fromkeys(("hz", "cps", "rev/s"), 1.0),
    **dict.fromkeys(("rpm", "cpm", "rev/min", "r/min", "1/min", "/min"), 1.0 / 60.0),
    "khz": 1e3,
    "rad/s": 0.5 / math.pi,
}
_TOKEN = re.compile(
    r"""\s*(?:(?P<name>[^\W\d]+|''|['"°%])|(?P<open>\()|(?P<close>\))|(?P<mark>[*·⋅×./-]))"""
)
_POWER = re.compile(r"\s*(?:\^|\*\*)\s*\(([+-]?[0-9]+)\)|\s*(?:\^|\*\*)\s*([+-]?[0-9]+)|(-?[0-9]+)")
_REGISTRY_LOCK = threading.Lock()


class Unit(NamedTuple):
    size: float
    dimension: Dimension

    def times(self, other: "Unit", power: int) -> "Unit":
        kg, m, s = (a + power * b for a, b in zip(self.dimension, other.dimension, strict=True))
        return Unit(self.size * other.size**power, (kg, m, s))


_ONE = Unit(1.0, (0, 0, 0))


@functools.cache
def _registry() -> Any:
    import pint

    try:
        return pint.UnitRegistry(cache_folder=":auto:")
    except Exception:  # its cache is read-only, or another process is halfway through writing it
        return pint.UnitRegistry()


def _named(name: str, forgive_case: bool, pound: str) -> Unit:
    if forgive_case:
        name = _USUAL.get(name.casefold(), name)
    if name.casefold() in _MEANT:
        raise ValueError(f"uses {name!r}, which is unclear. Write {_MEANT[name.casefold()]}.")
    if name.casefold() in ("ton", "tons"):
        raise ValueError(
            f"uses {name!r}, which may be a tonne, a short ton or a long ton. "
            "Write t, short_ton or long_ton."
        )
    if name in _SPELLINGS:
        return _parse(_SPELLINGS[name], False, pound)
    import pint

    with _REGISTRY_LOCK:
        registry = _registry()
        try:
            size, base = registry.get_root_units(registry.get_name(pound if name == "lb" else name))
        except (pint.PintError, ValueError, KeyError):
            raise ValueError(f"has the unknown unit {name!r}. Check its spelling.") from None
        powers = dict(base.dimensionality)
    kg, m, s = (powers.pop(f"[{base}]", 0) for base in ("mass", "length", "time"))
    if powers or size is None or (kg, m, s) != (int(kg), int(m), int(s)):
        raise ValueError(f"uses {name!r}, which is not a mechanical unit. Check its spelling.")
    return Unit(float(size) / 1000.0**kg, (int(kg), int(m), int(s)))  # Pint's root unit is the gram


def _parse(text: str, forgive_case: bool, pound: str) -> Unit:
    """Products and quotients from left to right, with brackets and whole powers."""
    outer: list[tuple[Unit, int]] = []
    total, sign, at, complete = _ONE, 1, 0, True
    while token := _TOKEN.match(text, at):
        at, complete = token.end(), not (token["mark"] or token["open"])
        if token["mark"]:
            sign = -1 if token["mark"] == "/" else sign
        elif token["open"]:
            outer.append((total, sign))
            total, sign = _ONE, 1
        elif token["name"] or outer:
            factor = _named(token["name"], forgive_case, pound) if token["name"] else total
            if token["close"]:
                total, sign = outer.pop()
            if power := _POWER.match(text, at):
                at, sign = power.end(), sign * int(power[power.lastindex or 0])
            if abs(sign) > HIGHEST_POWER:
                raise ValueError(f"has a power above {HIGHEST_POWER}. Check the unit.")
            total, sign = total.times(factor, sign), 1
        else:
            at = -1
            break
    if outer or at != len(text) or not complete:
        raise ValueError("has a unit that cannot be read. Write it like kN/m, cm4 or kN·m/rad.")
    return total


def _fit(unit: Unit, kind: Kind) -> tuple[float, bool] | None:
    kg, m, s = kind.dimension
    if unit.dimension == kind.dimension:
        return unit.size, False
    if kind.is_mass and unit.dimension == (kg, m + 1, s - 2):
        return unit.size / GRAVITY, True
    return None


@functools.lru_cache(maxsize=1024)
def conversion(text: str, kind: Kind) -> tuple[float, bool]:
    """The SI value of one unit, and whether it is a weight. Errors continue the user's text."""
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"is over {LONGEST_TEXT} characters long. Write a shorter unit.")
    text, error = tidy(text), None
    if kind == ACCELERATION and text.casefold() == "g":
        return GRAVITY, False
    if kind == PERCENT:
        if text != "%":
            raise ValueError('is not a percentage. Write it like 20 or "20 %".')
        return 1.0, False
    if kind == FREQUENCY:
        if (size := _FREQUENCIES.get(text.casefold().replace(" ", ""))) is None:
            raise ValueError("has no unit of frequency. Use Hz, kHz, rpm or rad/s.")
        return size, False
    # "lb" is a mass where that fits and a force otherwise; the two never both fit.
    for forgive_case, pound in ((False, "pound"), (False, "lbf"), (True, "pound"), (True, "lbf")):
        try:
            unit = _parse(text, forgive_case, pound)
        except ArithmeticError:
            error = ValueError("has a unit too large or small to hold. Use an ordinary one.")
        except ValueError as failure:
            error = error or failure
        else:
            if fit := _fit(unit, kind):
                return fit
            wanted = kind.name.replace("_", " ") if kind.unit else "a plain number"
            error = ValueError(
                f'does not have the units of {wanted}. Write it like "{kind.example}".'
            )
    raise error or AssertionError
