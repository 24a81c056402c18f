"""A starter workbook: a small model in everyday units, with a sheet that lists every column."""

import typing
from typing import Any

from typing_extensions import is_typeddict

from eigenspan._files.grids import heading
from eigenspan._files.workbook import write_sheets
from eigenspan._io.sheets import layout
from eigenspan._io.sheets.writing import Sheet, as_sheets
from eigenspan._model.reading.fields import Word
from eigenspan._model.reading.validation import field_of, keys_of
from eigenspan._model.sections.shapes import DIMENSIONS
from eigenspan._quantities import SECTION_SIZE, Display

_EVERYDAY = {
    "m2": ("cm2", 1e-4),
    "m4": ("cm4", 1e-8),
    "Pa": ("GPa", 1e9),
    "N/m": ("kN/m", 1e3),
    "N m/rad": ("kN m/rad", 1e3),
    "N/m2": ("MN/m2", 1e6),
}


def _in_everyday_units(sheet: Sheet, display: Display) -> None:
    for column, title in enumerate(sheet[0]):
        name, si = heading(title)
        unit, size = display.unit(SECTION_SIZE if name in DIMENSIONS else si)
        if not display.is_us:
            unit, size = _EVERYDAY.get(si, (si, 1.0))
        if size != 1.0:
            sheet[0][column] = f"{name} [{unit}]"
            for row in sheet[1:]:
                row[column] = None if row[column] is None else float(f"{row[column] / size:.12g}")


def _accepts(hint: Any) -> str:
    is_list = typing.get_origin(hint) is list
    field = field_of(typing.get_args(hint)[0] if is_list else hint)
    unit = layout.unit_of(hint)
    what = (
        ", ".join(field.words)
        if isinstance(field, Word)
        else f"{unit} or any like unit"
        if unit
        else ""
    )
    return f"a list with commas{': ' * bool(what)}{what}" if is_list else what


def _notes(schema: Any) -> Sheet:
    rows: Sheet = [
        ["sheet", "column or key", "takes"],
        [None, None, "Units go in the headers: E [GPa], length (ft). Add any of these."],
    ]
    lists = layout.list_keys(schema)
    for path, hint in layout.leaves(schema):
        if path[0] not in (*lists, "units", "format") and path[-1] not in layout.SPECTRUM_LISTS:
            rows.append([layout.SETTINGS, ".".join(path), _accepts(hint)])
    for key in lists:
        if is_typeddict(inner := typing.get_args(keys_of(schema)[key])[-1]):
            rows += [[key, ".".join(path), _accepts(hint)] for path, hint in layout.leaves(inner)]
    return rows


def template_workbook(description: dict[str, Any], display: Display) -> bytes:
    sheets = as_sheets(description)
    for name, sheet in sheets.items():
        if name != layout.SETTINGS:
            _in_everyday_units(sheet, display)
    schema = layout.schema_for(description["kind"], len(sheets.get("nodes", [[]])[0]) == 4)
    return write_sheets({**sheets, "notes": _notes(schema)})
