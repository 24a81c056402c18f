"""SI or US customary units, for showing results."""

import re
from typing import Any, NamedTuple

from eigenspan._analysis.requests import choice
from eigenspan._tables import Column, Table

_FOOT, _INCH, _POUND = 0.3048, 0.0254, 0.45359237
_KIP = 1000.0 * _POUND * 9.80665
# By SI unit: the US one, and its size in SI.
US_UNITS = {
    "m": ("ft", _FOOT),
    "m2": ("in2", _INCH**2),
    "m4": ("in4", _INCH**4),
    "m/s": ("ft/s", _FOOT),
    "m/s2": ("ft/s2", _FOOT),
    "kg": ("lb", _POUND),
    "kg/m": ("lb/ft", _POUND / _FOOT),
    "kg/m2": ("lb/ft2", _POUND / _FOOT**2),
    "kg/m3": ("lb/ft3", _POUND / _FOOT**3),
    "kg m": ("lb in", _POUND * _INCH),
    "kg m2": ("lb ft2", _POUND * _FOOT**2),
    "kg m2/m": ("lb ft2/ft", _POUND * _FOOT),
    "Pa": ("ksi", _KIP / _INCH**2),
    "N": ("kip", _KIP),
    "N/m": ("kip/ft", _KIP / _FOOT),
    "N/m2": ("kip/ft2", _KIP / _FOOT**2),
    "N/m3": ("kip/ft3", _KIP / _FOOT**3),
    "N m": ("kip ft", _KIP * _FOOT),
    "N m2": ("kip ft2", _KIP * _FOOT**2),
    "N m/m": ("kip ft/ft", _KIP),
    "N m/rad": ("kip ft/rad", _KIP * _FOOT),
    "N m/rad/m": ("kip ft/rad/ft", _KIP),
    "N s/m": ("kip s/ft", _KIP / _FOOT),
    "N s/m2": ("kip s/ft2", _KIP / _FOOT**2),
    "N m s/rad": ("kip ft s/rad", _KIP * _FOOT),
}
_IN_NOTE = re.compile(r"(?<![\w.])([0-9.]+(?:e[+-][0-9]+)?) (kg|N|m/s2|m/s|m)(?![\w/]| m)")


class Display(NamedTuple):
    is_us: bool

    @classmethod
    def named(cls, units: str) -> "Display":
        return cls(choice("units", units, ("si", "us")) == "us")

    def unit(self, si: str) -> tuple[str, float]:
        """The unit to show for an SI one, and its size."""
        return US_UNITS.get(si, (si, 1.0)) if self.is_us else (si, 1.0)

    def quantity(self, value: float, si: str, style: str = ".4g") -> str:
        name, size = self.unit(si)
        return f"{value / size:{style}} {name}"

    def axis(self, title: str, si: str, values: Any) -> tuple[str, Any]:
        name, size = self.unit(si)
        return f"{title} ({name})" if name else title, values / size

    def _column(self, column: Column) -> Column:
        top, line, si = column.heading.rpartition("\n")
        name, size = self.unit(si if line else "")
        if size == 1.0:
            return column
        values = [value / size if isinstance(value, float) else value for value in column.values]
        return column._replace(heading=f"{top}\n{name}", values=values)

    def table(self, table: Table) -> Table:
        """With the units under its headings, and in its notes, converted."""
        if not self.is_us:
            return table
        notes = [
            _IN_NOTE.sub(lambda found: self.quantity(float(found[1]), found[2], ".6g"), note)
            for note in table.notes
        ]
        return table._replace(
            columns=[self._column(column) for column in table.columns], notes=notes
        )
