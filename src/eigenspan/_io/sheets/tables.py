"""One sheet as a table of items under a header, or as rows of settings."""

import json
import re
import typing
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from eigenspan._errors import ModelError, Problem, listing, problems_of, shown, suggestion
from eigenspan._files.grids import (
    Grid,
    Heading,
    Row,
    filled_rows,
    heading,
    require_value,
    with_unit,
)
from eigenspan._io.sheets import layout
from eigenspan._io.sheets.asides import is_aside_row, is_misspelt, looks_like_data, names_remarks
from eigenspan._model.reading.fields import Quantity, Text, folded
from eigenspan._model.reading.units import conversion
from eigenspan._model.reading.validation import field_of
from eigenspan._quantities import Remark

_ROW_LABELS = frozenset(("#", "no", "no.", "number", "id", "name", "span"))
_SYNONYMS = {
    "nodes": dict.fromkeys(("node", "id"), "name"),
    "sections": dict.fromkeys(("id",), "name"),
    "members": {
        **dict.fromkeys(("id", "member"), "name"),
        **dict.fromkeys(("from", "start_node", "node_1", "node1", "node_i"), "start"),
        **dict.fromkeys(("to", "end_node", "node_2", "node2", "node_j"), "end"),
    },
    "segments": {"l": "length", "span_length": "length"},
}
_BLANKS = ("-", "–", "—")
_SETTING_HEADINGS = ("key", "setting", "name", "parameter")

Columns: typing.TypeAlias = dict[str, tuple[tuple[str, ...], Any]]  # by folded name: path and type


def columns_of(schema: Any, **extra: Any) -> Columns:
    known = [
        *(layout.leaves(schema) if schema else ()),
        *(((name,), hint) for name, hint in extra.items()),
    ]
    return {folded(" ".join(path)): (path, hint) for path, hint in known}


def column_name(title: Heading, sheet: str, columns: Columns) -> str:
    name = folded(title.name.replace(".", " ")) or title.name
    if name == "span" and title.unit:
        return "length"
    return name if name in columns else _SYNONYMS.get(sheet, {}).get(name, name)


def header_fit(cells: Sequence[Any], sheet: str, columns: Columns) -> int:
    return sum(
        column_name(heading(cell), sheet, columns) in columns
        for cell in cells[:200]
        if cell is not None
    )


def _items(cell: Any) -> Any:
    # Version 0.1 wrote the names in `crossing.path` and in a spectrum's `directions` this way.
    if isinstance(cell, str) and re.fullmatch(r"\['[^'\\]*'(, '[^'\\]*')*\]", cell):
        return re.findall(r"'([^']*)'", cell)
    if isinstance(cell, str) and cell.startswith("["):
        try:
            return json.loads(cell)
        except (ValueError, RecursionError):
            cell = cell.strip("[]")
    text = str(cell)
    return (
        [item.strip() for item in text.split(";" if ";" in text else ",")]
        if isinstance(cell, str)
        else [cell]
    )


def _words(item: Any, is_quantity: bool) -> list[Any]:
    """Spaces part a list too, unless they stand between a number and its unit."""
    if not isinstance(item, str) or (is_quantity and re.search(r"\s[^\s\d.+−-]", item)):
        return [item]
    return list(item.split())


def _is_name(hint: Any) -> bool:
    return type(field_of(hint)) is Text


def cell_value(cell: Any, unit: str, hint: Any, decimal_mark: str | None) -> Any:
    """Errors continue a sentence that names the cell."""
    require_value(cell)
    is_quantity = layout.unit_of(hint) is not None
    if typing.get_origin(hint) is not list:
        return with_unit(cell, unit, decimal_mark) if is_quantity else cell
    items = _items(cell)
    if _is_name(typing.get_args(hint)[0]):
        return items
    words = [word for item in items for word in _words(item, is_quantity)]
    return [with_unit(word, unit, decimal_mark) for word in words] if unit else words


def put(table: dict[str, Any], path: Sequence[str], value: Any) -> None:
    for key in path[:-1]:
        table = table.setdefault(key, {})
    if not isinstance(table, dict) or path[-1] in table:
        raise ValueError("is given twice. Give it once.")
    table[path[-1]] = value


class Table(NamedTuple):
    preamble: list[Row]
    rows: list[tuple[int, dict[str, Any]]]


def _header(
    cells: Sequence[Any], below: Sequence[Row], sheet: str, columns: Columns, refuse: Any
) -> tuple[dict[int, tuple[str, str]], list[str]]:
    """By position, each column's name and unit; and the headings that were taken for remarks.

    Remarks and row labels get an empty name.
    """
    found: dict[int, tuple[str, str]] = {}
    known, asides = [".".join(path) for path, _ in columns.values()], []
    for index, cell in enumerate(cells):
        if cell is None:
            continue
        title = heading(cell)
        name = column_name(title, sheet, columns)
        if name not in columns:
            if name in _ROW_LABELS or names_remarks(name):
                pass
            elif (
                title.unit
                or is_misspelt(name, known)
                or any(looks_like_data(row[index]) for _, row in below if index < len(row))
            ):
                refuse(
                    f"the column {shown(cell)} is not known. "
                    f"{suggestion(title.name, known)} Head remarks 'notes'."
                )
            else:
                asides.append(f"the column {shown(title.name)}")
            name = ""
        elif any(name == other for other, _ in found.values()):
            refuse(f"the column {shown(cell)} appears twice. Keep one.")
        elif title.unit and layout.unit_of(columns[name][1]) is None:
            refuse(f"the column {shown(cell)} takes no unit. Remove it.")
        found[index] = name, title.unit
    return found, asides


def _with_row_of_units(
    titles: Sequence[Any], cells: Sequence[Any], sheet: str, columns: Columns
) -> list[Any] | None:
    """The headings with their units, if the row under them holds units and no values."""
    merged, found = list(titles), False
    for index, (title, cell) in enumerate(zip(titles, cells, strict=False)):
        _, hint = columns.get(column_name(heading(title), sheet, columns), ((), None))
        if (unit := str("" if cell is None else cell).strip("[]() -")) and hint is not None:
            if not isinstance(field := field_of(hint), Quantity):
                return None
            try:
                size = conversion(unit, field.kind)
                if heading(title).unit and conversion(heading(title).unit, field.kind) != size:
                    return None
            except ValueError:
                return None
            merged[index], found = f"{heading(title).name} [{unit}]", True
    return merged if found else None


def read_table(grid: Grid, sheet: str, columns: Columns, messages: list[str]) -> Table:
    """The header is the row, among the first, that names the most columns."""
    problems: list[Problem] = []
    fits = [header_fit(cells, sheet, columns) for _, cells in grid.rows[:20]]
    if not any(fits):
        known = ", ".join(".".join(path) for path, _ in list(columns.values())[:8])
        raise ModelError(
            f"{sheet}: has no header row. Name the columns with keys, such as {known}."
        )
    start = fits.index(max(fits))
    number, cells = grid.rows[start]

    def refuse(message: str) -> None:
        problems.append(Problem((), f"{sheet}, row {number}: {message}"))

    below = grid.rows[start + 1 :]
    if below and (with_units := _with_row_of_units(cells, below[0][1], sheet, columns)):
        cells, below = with_units, below[1:]
    (header, asides), rows = _header(cells, below, sheet, columns, refuse), []
    for number, cells in below:
        if "name" not in dict(header.values()) and is_aside_row(cells):
            asides.append(f"row {number}")
            continue
        item: dict[str, Any] = {}
        for index, cell in enumerate(cells):
            if cell is None or (index in header and not header[index][0]):
                continue
            if index not in header and not looks_like_data(cell):
                asides.append(f"the text beside row {number}")
                continue
            if index not in header:
                refuse(
                    f"{shown(cell)} is in a column with no heading. Check for a stray delimiter, "
                    "or a decimal comma."
                )
                continue
            name, unit = header[index]
            path, hint = columns[name]
            if cell in _BLANKS and not _is_name(hint):
                continue
            try:
                put(item, path, cell_value(cell, unit, hint, grid.decimal_mark))
            except ModelError as error:
                problems += problems_of(error)
            except ValueError as error:
                refuse(f"{'.'.join(path)}: {error}")
        if item:
            rows.append((number, item))
    if problems:
        raise ModelError(problems)
    messages += grid.doubts
    if asides:
        messages.append(
            Remark(f"{sheet}: {listing(asides, 4)} was taken as a remark, and not read.")
        )
    return Table(grid.rows[:start], rows)


def _qualifies(cell: Any, hint: Any) -> bool:
    """Whether a cell after a setting's value could be more of it: a unit, or another value."""
    if isinstance(field_of(hint), Quantity) and isinstance(cell, str):
        return " " not in cell or any(map(looks_like_data, (cell, f"1 {cell}")))
    return looks_like_data(cell)


def _key_first(rows: Sequence[Row]) -> Iterator[Row]:
    """Under a header, the key, value and unit may stand in any order, among columns of remarks."""
    order: list[int] = []
    for number, cells in rows:
        names = [folded(heading(cell).name) for cell in cells]
        if not order and "value" in names and (keys := {*_SETTING_HEADINGS}.intersection(names)):
            order = [min(map(names.index, keys)), names.index("value")]
            order += [index for index, name in enumerate(names) if name in ("unit", "units")]
            order += [index for index, name in enumerate(names) if not name]
            width = len(names)
        elif order:
            cells = [*(cells[i] if i < len(cells) else None for i in order), *cells[width:]]
            yield from ((number, filled) for _, filled in filled_rows([cells]))
        else:
            yield number, cells


def read_settings(rows: Sequence[Row], schema: Any, decimal_mark: str | None) -> dict[str, Any]:
    """Rows of a key and its value. A line of text alone above them is the title."""
    columns, settings, titles = columns_of(schema), dict[str, Any](), []
    for number, cells in _key_first(rows):
        key, *rest = cells[next(i for i, cell in enumerate(cells) if cell is not None) :]
        title = heading(key)
        name = folded(title.name.replace(".", " "))
        path, hint = columns.get(name) or (
            tuple(part.strip() for part in title.name.split(".")),
            None,
        )
        if name in _SETTING_HEADINGS or (not rest and hint):
            continue
        if not rest:
            titles.append(str(key))
            continue
        while len(rest) > 1 and not _qualifies(rest[-1], hint):  # a remark beside the value
            rest.pop()
        try:
            if len(rest) > 1 and (len(rest) > 2 or title.unit or layout.unit_of(hint) is None):
                raise ValueError(
                    f"has the extra value {shown(rest[-1])}. Give a key and one value in each row."
                )
            unit = str(rest[1]) if len(rest) > 1 else title.unit
            put(settings, path, cell_value(rest[0], unit, hint, decimal_mark))
        except ModelError:
            raise
        except ValueError as error:
            raise ModelError(f"row {number}: {shown(key)} {error}") from None
    if titles:
        settings.setdefault("title", titles[0])
    return settings
