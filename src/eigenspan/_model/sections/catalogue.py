"""Steel sections and sawn lumber by name. `tools/make_catalogue.py` writes the table."""

import functools
import math
import re
from collections.abc import Callable, Iterable
from importlib import resources
from typing import Any, NamedTuple

from eigenspan._errors import ModelError, listing, shown
from eigenspan._model.sections.hollow import hot_finished
from eigenspan._model.sections.materials import AMERICAN_STEEL, GENERAL, Material
from eigenspan._model.sections.names import key_of, series_of, sizes_of
from eigenspan._model.sections.shapes import SectionProperties

_PSI = 6894.757
_LUMBER = "LUMBER"  # what to ask for, since its names have no letters
_NEAR_DEPTH, _NEAR_OTHERWISE = math.log(1.25), math.log(2.0)


def _douglas_fir(psi: float) -> Material:
    """The density is the NDS's for a specific gravity of 0.50, at 12% moisture."""
    return {"E": psi * _PSI, "G": psi * _PSI / 16.0, "density": 531.0}


_MATERIAL_OF = {
    "EN": GENERAL["steel"],
    "AISC": AMERICAN_STEEL,
    "NDS lumber": _douglas_fir(1.6e6),
    "NDS timber": _douglas_fir(1.3e6),
}


class Entry(NamedTuple):
    name: str
    standard: str
    geometry: SectionProperties
    density: float  # above steel's where the listed weight is by a thicker wall than the area

    @property
    def mass(self) -> float:
        """In kg/m."""
        return float(self.geometry.A * self.density)

    def keys(self) -> dict[str, Any]:
        material = _MATERIAL_OF[self.standard]
        listed = {"density": self.density, "listed_density": (material["density"], self.density)}
        return {**material, **listed, "catalogue": self.geometry}


class _Index(NamedTuple):
    """Unparsed rows, by the key of each one's own name, and by those of its other names."""

    own: dict[str, str]
    other: dict[str, str]


@functools.cache
def _index() -> _Index:
    index = _Index({}, {})
    for line in (resources.files(__package__) / "catalogue.csv").read_text("utf-8").split("\n")[1:]:
        if line:
            key, others, row = line.split(",", 2)
            index.own[key] = row
            for other in others.split():
                index.other[other] = row
    return index


@functools.cache
def _entry(row: str) -> Entry:
    name, standard, density, *values = row.split(",")
    geometry = SectionProperties(*map(float, values))
    return Entry(name, standard, geometry, float(density or _MATERIAL_OF[standard]["density"]))


def _matching(is_wanted: Callable[[str], object]) -> list[Entry]:
    """By their own names or, failing that, by their others: W10 is no start of W1000X222."""
    for rows in _index():
        if found := dict.fromkeys(row for key, row in rows.items() if is_wanted(key)):
            return [*map(_entry, found)]
    return []


def _in_series(wanted: str) -> list[Entry]:
    series = "" if wanted == _LUMBER else wanted
    return _matching(lambda key: series_of(key) == series) if wanted.isalpha() else []


def series_names() -> list[str]:
    names = (series_of(row.partition(",")[0]) for row in _index().own.values())
    return [name or _LUMBER.lower() for name in dict.fromkeys(names)]


def _unlisted_hollow(key: str) -> Entry | None:
    """Mills make more sizes than the standard lists, and the name of one is all its dimensions."""
    series, sizes = series_of(key), sizes_of(key)
    if series not in ("SHS", "RHS", "CHS") or key != series + "X".join(f"{s:g}" for s in sizes):
        return None
    if series == "SHS" and len(sizes) == 2:
        sizes.insert(0, sizes[0])
    if (geometry := hot_finished(series, sizes)) is None:
        return None
    name = series + "x".join(f"{size:g}" for size in sizes)
    return Entry(name, "EN", geometry, _MATERIAL_OF["EN"]["density"])


def find(name: str) -> Entry | None:
    key, (own, other) = key_of(name), _index()
    row = own.get(key) or other.get(key)
    return _entry(row) if row else _unlisted_hollow(key)


def search(text: str) -> list[Entry]:
    """A series; or else those whose names start with the text or, failing that, hold it."""
    wanted = key_of(text)
    if wanted not in _index().own and (entry := find(text)):
        return [entry]
    return (
        _in_series(wanted)
        or _matching(lambda key: key.startswith(wanted))
        or _matching(lambda key: wanted in key)
    )


def family(text: object) -> list[Entry]:
    """Lightest first, those of a series such as "IPE", or of one size in it such as "W14"."""
    wanted = key_of(text) if isinstance(text, str) else ""
    boundary = r"[\d.]" if wanted[-1:].isalpha() else r"(?![\d.])"
    kin = re.compile(re.escape(wanted) + boundary)
    if wanted and (found := _in_series(wanted) or _matching(kin.match)):
        return sorted(found, key=lambda entry: (round(entry.mass, 6), -entry.geometry.Iy))
    raise ModelError(
        f"family: {shown(text)} is not in the catalogue. Use {listing(series_names(), 30, 'or')}, "
        "or one size such as W14."
    )


def _nearest_sizes(sizes: list[float], kin: Iterable[str]) -> list[str]:
    """Those that are near in every size, the nearest in depth first."""
    sized = {key: its for key in kin if len(its := sizes_of(key)) >= len(sizes)}
    gaps = {
        key: [abs(math.log(a / b)) for a, b in zip(sizes, its, strict=False)]
        for key, its in sized.items()
    }
    near = [key for key, gap in gaps.items() if gap[0] < _NEAR_DEPTH and max(gap) < _NEAR_OTHERWISE]
    # A round HSS has two sizes and a rectangular one has three: neither stands for the other.
    alike = [key for key in near if len(sized[key]) == len(sizes)]
    return sorted(alike or near, key=gaps.__getitem__)


@functools.lru_cache(maxsize=64)
def nearest_names(name: str) -> list[str]:
    """Those of the same series and nearly the same size, in the units that were typed."""
    wanted, (own, other) = key_of(name), _index()
    series, sizes, rows = series_of(wanted), sizes_of(wanted), own | other
    if (
        not sizes
        or not all(sizes)
        or (not series and re.search(r"[A-WYZ]|^\s*\d+-\d+X", name.upper()))
    ):
        return []
    kin = [key for key in rows if key.startswith(series) and series_of(key) == series]
    close = [key for key in kin if key.startswith(wanted) and key[len(wanted) :][:1].isalpha()]
    if series in ("", "RHS", "HSS", "L") and len(sizes) > (2 if series else 1):
        sizes[:2] = sorted(sizes[:2], reverse=bool(series))  # as their names are ordered
    close = close or _nearest_sizes(sizes, kin)
    if not close and not (series and kin):  # the series may be cut short, or its letters swapped
        size = wanted[len(series) :]
        close = [
            key
            for key in own
            if key.endswith(size)
            and (its := series_of(key)) + size == key
            and (its.startswith(series) or sorted(its) == sorted(series))
        ]
    names: dict[str, str] = {}
    for key in close:
        is_metric = key in other and _entry(rows[key]).standard == "AISC" and series != "PIPE"
        names.setdefault(rows[key], key if is_metric else _entry(rows[key]).name)
    return [*names.values()][:3]
