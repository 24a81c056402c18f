"""Rolled and hollow steel sections by name. `tools/make_catalogue.py` writes the table."""

import csv
import difflib
import functools
import re
from importlib import resources
from typing import Any, NamedTuple

from eigenspan._errors import ModelError, listing, shown
from eigenspan._model.reading.numbers import tidy
from eigenspan._model.sections.materials import MATERIALS
from eigenspan._model.sections.shapes import SectionProperties

# Each standard's own modulus: 210 GPa, and 29,000 ksi.
_STEEL = {"EN": MATERIALS["steel"], "AISC": {**MATERIALS["steel"], "E": 199.948e9}}


class Entry(NamedTuple):
    name: str
    standard: str
    geometry: SectionProperties

    @property
    def mass(self) -> float:
        """In kg/m."""
        return float(self.geometry.A * _STEEL[self.standard]["density"])

    def keys(self) -> dict[str, Any]:
        return {**_STEEL[self.standard], "catalogue": self.geometry}


def _key(name: str) -> str:
    """One spelling for "HE 200 B", "heb200" and "HE-B 200", or "305×165×40 UB"."""
    key = re.sub(r"[\s_-]", "", tidy(name[:60]).upper()).replace("×", "X").replace("*", "X")
    key = re.sub(r"(\.\d*?)0+(?!\d)", r"\1", key.replace(",", "."))
    key = re.sub(r"\.(?!\d)|(?<=X)0(?=\.)", "", key)
    return re.sub(r"^(HE|)([\dX.]+)([ABM]|U[BC])$", r"\1\3\2", key)


@functools.cache
def _entries() -> dict[str, Entry]:
    lines = (resources.files(__package__) / "catalogue.csv").read_text("utf-8").splitlines()
    return {
        _key(name): Entry(name, standard, SectionProperties(*map(float, [*values, "0", "0"])))
        for name, standard, *values in csv.reader(lines[1:])
    }


def find(name: str) -> Entry | None:
    return _entries().get(_key(name))


def search(text: str) -> list[Entry]:
    """Those whose names start with the text or, failing that, hold it."""
    wanted, entries = _key(text), _entries().items()
    starting = [entry for key, entry in entries if key.startswith(wanted)]
    return starting or [entry for key, entry in entries if wanted in key]


def family(text: object) -> list[Entry]:
    """Lightest first, those of a series such as "IPE", or of one size in it such as "W14"."""
    wanted = _key(text) if isinstance(text, str) else ""
    boundary = r"\d" if wanted[-1:].isalpha() else "X|$"
    kin = re.compile(f"{re.escape(wanted)}({boundary})")
    if found := [entry for key, entry in _entries().items() if wanted and kin.match(key)]:
        return sorted(found, key=lambda entry: (round(entry.mass, 6), -entry.geometry.Iy))
    series = dict.fromkeys(re.sub(r"[\d.].*", "", key) for key in _entries())
    raise ModelError(
        f"family: {shown(text)} is not in the catalogue. Use {listing(series, 30, 'or')}, or one "
        "size such as W14."
    )


@functools.lru_cache(maxsize=64)
def nearest_names(name: str) -> list[str]:
    """In the same family, those of the nearest size; otherwise those of the nearest spelling."""

    def parts(key: str) -> tuple[str, list[float]]:
        return re.sub(r"[\d.].*", "", key), [float(n) for n in re.findall(r"\d+(?:\.\d+)?", key)]

    def distance(key: str) -> list[float]:
        return [abs(a - b) for a, b in zip(sizes, parts(key)[1], strict=False)]

    family, sizes = parts(wanted := _key(name))
    kin = [key for key in _entries() if sizes and parts(key)[0] == family]
    close = sorted(kin, key=distance)[:3] or difflib.get_close_matches(wanted, _entries(), 3, 0.7)
    return [_entries()[key].name for key in close]
